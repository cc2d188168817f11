// The WebSocket endpoint, /sync/PART?token=TOKEN, that the stock y-websocket client speaks to.
import type { IncomingMessage, Server } from "node:http";
import { InputError } from "@manyview/part";
import { type WebSocket, WebSocketServer } from "ws";
import { type Access, checkOrigin, type Member } from "../access.ts";
import { GapError } from "../footprint.ts";
import { MAX_MEGABYTES } from "../limits.ts";
import { log } from "../log.ts";
import { Refusal, unavailable } from "../refusal.ts";
import { decodeMessage, type Message } from "./messages.ts";
import { closeWith, Peer } from "./peer.ts";
import type { Room } from "./room.ts";
import type { Rooms } from "./rooms.ts";

const PING_INTERVAL_MS = 30_000;

/** Returns the handler of one connection's messages. */
function conversation(room: Room, peer: Peer): (message: Message) => void {
  let hasCaughtUp = false;
  let request: Uint8Array | undefined;
  return (message) => {
    switch (message.type) {
      case "stateVector":
        // A returning client hears nothing until its own edits are stored: it would discard those that lose.
        if (room.greet(peer, message.payload) && !hasCaughtUp) request = message.payload;
        else room.sendMissing(peer, message.payload);
        return;
      case "missing":
        room.edit(peer, message.payload, true);
        if (request) room.sendMissing(peer, request);
        [hasCaughtUp, request] = [true, undefined];
        return;
      case "update":
        try {
          return room.edit(peer, message.payload, false);
        } catch (error) {
          // An edit made on reconnecting can overtake those made offline. It comes again together with them.
          if (hasCaughtUp || !(error instanceof GapError)) throw error;
          return;
        }
      case "awareness":
        return room.presence.receive(peer, message.payload);
      case "watch":
        return room.feed.watch(peer, message.view);
      case "save":
        return hasCaughtUp ? room.acknowledge(peer, message.mark) : undefined;
    }
  };
}

/** Resolves when the connection has ended. */
export async function attend(room: Room, socket: WebSocket, member: Member): Promise<void> {
  const peer = new Peer(socket, member);
  if (!peer.isOpen) return;
  const handle = conversation(room, peer);
  room.join(peer);
  socket.on("message", (data: Buffer) => {
    try {
      if (peer.isOpen) handle(decodeMessage(data));
    } catch (error) {
      const reason = error instanceof InputError ? error.message : "The message is malformed.";
      peer.close(error instanceof Refusal ? error : new Refusal(400, reason));
    }
  });
  socket.on("pong", (data) => peer.isOpen && room.confirm(peer, Number(String(data))));
  socket.resume();
  const code = await new Promise<number>((resolve) => socket.once("close", resolve));
  room.leave(peer, peer.hasSignedOff(code));
}

async function admit(request: IncomingMessage, access: Access): Promise<Member> {
  checkOrigin(request);
  const [, partId, query] = /^\/sync\/([^/?]+)(?:\?(.*))?$/.exec(request.url ?? "") ?? [];
  const account = await access.authenticate(new URLSearchParams(query).get("token") ?? undefined);
  return access.member(account, partId);
}

function dropWhenSilent(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (hasAnswered) socket.ping();
    else socket.terminate();
    hasAnswered = false;
  }, PING_INTERVAL_MS).unref();
  socket.on("pong", () => {
    hasAnswered = true;
  });
  socket.on("close", () => clearInterval(timer));
}

/** Returns a function that cuts all connections. */
export function acceptSockets(server: Server, access: Access, rooms: Rooms): () => void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MEGABYTES * 2 ** 20 });

  // Even a stranger is upgraded first: a close code stops the stock client, whereas an HTTP error makes it retry.
  async function connect(socket: WebSocket, request: IncomingMessage): Promise<void> {
    socket.pause();
    socket.on("error", (error) => log.warn({ reason: error.message }, "A connection broke the WebSocket protocol"));
    dropWhenSilent(socket);
    try {
      const member = await admit(request, access);
      await rooms.use(member.partId, (room) => attend(room, socket, member));
    } catch (error) {
      if (!(error instanceof Refusal)) log.error({ err: error }, "A connection could not be served");
      closeWith(socket, error instanceof Refusal ? error : unavailable());
      socket.resume();
    }
  }

  server.on("upgrade", (request, stream, head) => sockets.handleUpgrade(request, stream, head, connect));
  return () => {
    for (const socket of sockets.clients) socket.terminate();
  };
}

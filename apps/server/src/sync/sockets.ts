// The WebSocket endpoint, /sync/PART?token=TOKEN, for the standard y-websocket client.
import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { InputError } from "@manyview/part";
import { type WebSocket, WebSocketServer } from "ws";
import { checkOrigin, type Member } from "../access.ts";
import { HeldElsewhereError } from "../cluster/leases.ts";
import { mayRelay, relaySocket } from "../cluster/relay.ts";
import { MAX_MEGABYTES, messageRate } from "../limits.ts";
import { log } from "../log.ts";
import { metrics } from "../metrics.ts";
import { RequestError, unavailable } from "../request-error.ts";
import type { Services } from "../services.ts";
import { MissingDependencyError } from "../write-set.ts";
import type { Connection } from "./connection-access.ts";
import { decodeMessage, type Message } from "./messages.ts";
import type { PartSession } from "./part-session.ts";
import { closeWith, Peer } from "./peer.ts";

/** A connection is dropped if a ping has no pong by the next one. So a broken connection is noticed within a minute. */
const PING_INTERVAL_MS = 30_000;

/** Returns the handler of one connection's messages. */
function messageHandler(session: PartSession, peer: Peer): (message: Message) => void {
  let hasCaughtUp = false;
  let request: Uint8Array | undefined;
  return (message) => {
    switch (message.type) {
      case "stateVector":
        // A reconnecting client gets no updates until its own edits are stored. Otherwise it could discard those that
        // lose.
        if (session.receiveStateVector(peer, message.payload) && !hasCaughtUp) request = message.payload;
        else session.sendMissing(peer, message.payload);
        return;
      case "missing":
        session.edit(peer, message.payload, true);
        if (request) session.sendMissing(peer, request);
        [hasCaughtUp, request] = [true, undefined];
        return;
      case "update":
        try {
          return session.edit(peer, message.payload, false);
        } catch (error) {
          // An edit made while reconnecting can arrive before the offline edits. The client sends it again with them.
          if (hasCaughtUp || !(error instanceof MissingDependencyError)) throw error;
          return;
        }
      case "awareness":
        return session.presence.receive(peer, message.payload);
      case "watch":
        return session.feed.watch(peer);
      case "save":
        return hasCaughtUp ? session.acknowledge(peer, message.mark) : undefined;
    }
  };
}

/** Resolves when the connection has ended. */
export async function serveConnection(session: PartSession, socket: WebSocket, member: Member): Promise<void> {
  const peer = new Peer(socket, member);
  if (!peer.isOpen) return;
  const [handle, rate] = [messageHandler(session, peer), messageRate()];
  session.join(peer);
  metrics.connections.inc();
  socket.on("message", (data: Buffer) => {
    try {
      if (!peer.isOpen) return;
      rate.spend();
      handle(decodeMessage(data));
    } catch (error) {
      const reason = error instanceof InputError ? error.message : "The message is malformed.";
      peer.close(error instanceof RequestError ? error : new RequestError(400, reason));
    }
  });
  socket.on("pong", (data) => peer.isOpen && session.confirm(peer, Number(String(data))));
  socket.resume();
  const code = await new Promise<number>((resolve) => socket.once("close", resolve));
  metrics.connections.dec();
  session.leave(peer, peer.closedCleanly(code));
}

function addressOf(request: IncomingMessage): Pick<Connection, "token" | "partId"> {
  const [, partId, query] = /^\/sync\/([^/?]+)(?:\?(.*))?$/.exec(request.url ?? "") ?? [];
  return { partId, token: new URLSearchParams(query).get("token") ?? undefined };
}

/** The other node that holds the part, if there is one. Any other error is reported after the socket is open. */
async function holderOf(
  request: IncomingMessage,
  { access, sessions }: Services,
): Promise<HeldElsewhereError | undefined> {
  const { token, partId } = addressOf(request);
  try {
    const member = await access.member(await access.authenticate(token), partId);
    return await sessions.use(member.partId, async () => undefined);
  } catch (error) {
    return error instanceof HeldElsewhereError && mayRelay(request) ? error : undefined;
  }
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

/** Returns a function that closes all connections at once. */
export function acceptSockets(server: Server, services: Services): () => void {
  const { connectionAccess, sessions } = services;
  const streams = new Set<Duplex>();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MEGABYTES * 2 ** 20 });

  // The upgrade comes before authentication. A close code stops the y-websocket client, but an HTTP error makes it
  // retry.
  async function connect(socket: WebSocket, request: IncomingMessage): Promise<void> {
    socket.pause();
    socket.on("error", (error) => log.warn({ reason: error.message }, "A connection broke the WebSocket protocol"));
    dropWhenSilent(socket);
    try {
      checkOrigin(request);
      const ended = new Promise((resolve) => socket.once("close", resolve));
      const close = (error: RequestError): void => closeWith(socket, error);
      const member = await connectionAccess.authorise({ ...addressOf(request), close, ended });
      await sessions.use(member.partId, (session) => serveConnection(session, socket, member));
    } catch (error) {
      if (!(error instanceof RequestError)) log.error({ err: error }, "A connection could not be served");
      closeWith(socket, error instanceof RequestError ? error : unavailable());
      socket.resume();
    }
  }

  server.on("upgrade", async (request, stream, head) => {
    streams.add(stream);
    stream.on("error", () => stream.destroy()).once("close", () => streams.delete(stream));
    const holder = await holderOf(request, services);
    if (holder) relaySocket(request, stream, head, holder);
    else sockets.handleUpgrade(request, stream, head, connect);
  });
  return () => {
    for (const stream of streams) stream.destroy();
  };
}

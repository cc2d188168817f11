// The WebSocket endpoint, /sync/PART?token=TOKEN, for the standard y-websocket client.
import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { InputError } from "@manyview/part";
import { WebSocket, WebSocketServer } from "ws";
import { checkOrigin, type Member } from "../access.ts";
import { HeldElsewhereError } from "../cluster/leases.ts";
import { mayRelay, relaySocket } from "../cluster/relay.ts";
import { MAX_MEGABYTES, messageRate } from "../limits.ts";
import { log } from "../log.ts";
import { metrics } from "../metrics.ts";
import { RequestError, unavailable } from "../request-error.ts";
import type { Services } from "../services.ts";
import type { Connection } from "./connection-access.ts";
import { Conversation } from "./conversation.ts";
import { decodeMessage } from "./messages.ts";
import type { PartSession } from "./part-session.ts";
import { closeWith, Peer } from "./peer.ts";

/** A connection is dropped if a ping has no pong by the next one. So a broken connection is noticed within a minute. */
const PING_INTERVAL_MS = 30_000;

/** The y-websocket client sends its state vector first, or else right behind its first message. */
const STATE_VECTOR_DELAY_MS = 2000;

/** The close code with which ws answers a message that is over its limit. */
const MESSAGE_TOO_LARGE = 1009;

/** After the standard code, the y-websocket client would reconnect and send the same message again, for ever. */
class Socket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    if (code !== MESSAGE_TOO_LARGE) super.close(code, reason);
    else closeWith(this, new RequestError(413, `The edit is over the limit of ${MAX_MEGABYTES} MB.`));
  }
}

/** Resolves when the connection has ended. */
export async function serveConnection(session: PartSession, socket: WebSocket, member: Member): Promise<void> {
  const peer = new Peer(socket, member);
  if (!peer.isOpen) return;
  const [conversation, rate] = [new Conversation(session, peer), messageRate()];
  function orRefuse(handle: () => void): void {
    try {
      handle();
    } catch (error) {
      const reason = error instanceof InputError ? error.message : "The message is malformed.";
      peer.close(error instanceof RequestError ? error : new RequestError(400, reason));
    }
  }
  const applyEarlyEdits = (): void => orRefuse(() => conversation.applyEarlyEdits());

  session.join(peer);
  metrics.connections.inc();
  socket.once("message", () => setTimeout(() => peer.isOpen && applyEarlyEdits(), STATE_VECTOR_DELAY_MS).unref());
  socket.on("message", (data: Buffer) =>
    orRefuse(() => {
      if (!peer.isOpen) return;
      rate.spend();
      conversation.receive(decodeMessage(data));
    }),
  );
  socket.on("pong", (data) => peer.isOpen && session.peers.confirm(peer, Number(String(data))));
  socket.resume();
  const code = await new Promise<number>((resolve) => socket.once("close", resolve));
  if (peer.closedCleanly(code)) applyEarlyEdits();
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
  const { connectionAccess, sessions, publicUrl } = services;
  const streams = new Set<Duplex>();
  const sockets = new WebSocketServer({ noServer: true, WebSocket: Socket, maxPayload: MAX_MEGABYTES * 2 ** 20 });

  // The upgrade comes before authentication. A close code stops the y-websocket client, but an HTTP error makes it
  // retry.
  async function connect(socket: WebSocket, request: IncomingMessage): Promise<void> {
    socket.pause();
    socket.on("error", (error) => log.warn({ reason: error.message }, "A connection broke the WebSocket protocol"));
    dropWhenSilent(socket);
    try {
      checkOrigin(request, publicUrl);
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

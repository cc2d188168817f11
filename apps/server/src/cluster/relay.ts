// Relays a request or a socket to the node that holds its part. That node checks the token again, so nodes need not
// trust each other. A socket is relayed byte for byte, because its pings and pongs are the client's receipts.
import { once } from "node:events";
import { request as forward, type IncomingMessage, type ServerResponse } from "node:http";
import { connect } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import { urlToHttpOptions } from "node:url";
import type { HeldElsewhereError } from "./leases.ts";

const RELAYED = "x-manyview-relayed";

/** A request is relayed only once, so it cannot loop between nodes while a lease moves. */
export const mayRelay = ({ headers }: IncomingMessage): boolean => headers[RELAYED] === undefined;

/** Rejects with `holder` if that node does not respond. */
export async function relayRequest(
  request: IncomingMessage,
  path: string,
  response: ServerResponse,
  holder: HeldElsewhereError,
): Promise<void> {
  const headers = { ...request.headers, connection: "close", [RELAYED]: "1" };
  const upstream = forward({ ...urlToHttpOptions(holder.node), method: request.method, path, headers });
  const stop = holder.onMoved(() => upstream.destroy());
  // A node that rejects a body may respond and close the connection before the whole body is sent.
  upstream.on("error", () => {});
  response.once("close", () => {
    stop();
    upstream.destroy();
  });
  request.pipe(upstream);
  const [answer]: IncomingMessage[] = await once(upstream, "response").catch(() => []);
  if (!answer) throw holder;
  pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.headers), () => {});
}

export function relaySocket(request: IncomingMessage, stream: Duplex, head: Buffer, holder: HeldElsewhereError): void {
  const { hostname, port } = urlToHttpOptions(holder.node);
  const upstream = connect({ host: hostname ?? undefined, port: Number(port ?? 80), noDelay: true });
  const fields = Object.entries({ ...request.headers, [RELAYED]: "1" }).map(([name, value]) => `${name}: ${value}\r\n`);
  upstream.write(`GET ${request.url} HTTP/1.1\r\n${fields.join("")}\r\n`, "latin1");
  upstream.write(head);
  const stop = holder.onMoved(() => upstream.destroy());
  pipeline(stream, upstream, () => {});
  pipeline(upstream, stream, () => {
    stop();
    stream.destroy();
  });
}

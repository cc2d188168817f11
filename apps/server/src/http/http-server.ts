// Node's HTTP server, set up to stand behind a proxy.
import { once } from "node:events";
import { createServer, IncomingMessage, type RequestListener, type Server } from "node:http";
import { type AddressInfo, isIPv6, type Socket } from "node:net";
import { InputError } from "@manyview/part";

/**
 * The proxy must be the one that closes an idle connection. Otherwise a request can cross the close, and is lost. Caddy
 * waits two minutes by default, and other proxies less.
 */
const KEEP_ALIVE_MS = 130_000;

const LISTEN_ERRORS = new Map([
  ["EADDRINUSE", "the port is in use. Stop what is using it, or choose another port"],
  ["EACCES", "this user may not use that port. Choose one above 1023"],
  ["EADDRNOTAVAIL", "this machine has no such address"],
  ["ENOTFOUND", "there is no such host"],
]);

/**
 * Node hands every request that offers an upgrade to the WebSocket server, also one that offers HTTP/2. It decides by
 * this property, which here is true only for a WebSocket. Node 20 has no option for that.
 */
class Request extends IncomingMessage {
  constructor(socket: Socket) {
    super(socket);
    let isOffered = false;
    // Not on the prototype, because Express replaces that.
    Object.defineProperty(this, "upgrade", {
      get: () => isOffered && this.headers.upgrade?.toLowerCase() === "websocket",
      set: (offered: boolean) => {
        isOffered = offered;
      },
    });
  }
}

export const createHttpServer = (listener: RequestListener): Server =>
  createServer({ IncomingMessage: Request, keepAliveTimeout: KEEP_ALIVE_MS }, listener);

export const isWildcard = (host: string): boolean => host === "0.0.0.0" || host === "::";

/** Returns the server's URL. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${LISTEN_ERRORS.get(code) ?? message}.`);
  }
  const reachable = isWildcard(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return `http://${reachable}:${(server.address() as AddressInfo).port}`;
}

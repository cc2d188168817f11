// One client that is connected to a part session.
import type { WebSocket } from "ws";
import type { Member } from "../access.ts";
import type { RequestError } from "../request-error.ts";
import type { StateVector } from "../state-vectors.ts";
import { Receipts } from "./receipts.ts";

/** A client that has fallen this far behind is dropped, and catches up when it reconnects. */
const MAX_BACKLOG_BYTES = 256 * 2 ** 20;
/** The longest close reason that the WebSocket protocol allows. */
const MAX_REASON_BYTES = 123;
const TRY_AGAIN_LATER = 1013;
/** A permanent error closes the socket with this number plus its HTTP status. */
const ERROR_CODE_BASE = 4000;
/** A normal closure, and a closure with no code, which is what the y-websocket client sends. */
const CLEAN_CLOSE_CODES = [1000, 1005];

/** The y-websocket client does not reconnect after a close code from 4400 to 4499. After any other code it does. */
export function closeWith(socket: WebSocket, { status, message }: RequestError): void {
  const reason = new Uint8Array(MAX_REASON_BYTES);
  const { written } = new TextEncoder().encodeInto(message, reason);
  socket.close(
    status < 500 && status !== 429 ? ERROR_CODE_BASE + status : TRY_AGAIN_LATER,
    Buffer.from(reason.subarray(0, written)),
  );
}

export class Peer {
  readonly member: Member;
  readonly receipts = new Receipts();
  readonly #socket: WebSocket;
  #closedByServer = false;

  constructor(socket: WebSocket, member: Member) {
    this.#socket = socket;
    this.member = member;
  }

  get isOpen(): boolean {
    return this.#socket.readyState === this.#socket.OPEN;
  }

  send(message: Uint8Array): void {
    if (this.#socket.bufferedAmount > MAX_BACKLOG_BYTES) this.#socket.terminate();
    else if (this.isOpen) this.#socket.send(message);
  }

  /** Sends a document update. If the client can edit, a ping follows to get a receipt. */
  deliver(message: Uint8Array, writes: StateVector): void {
    this.send(message);
    if (this.member.role === "viewer") return;
    const ping = this.receipts.expect(writes);
    if (this.isOpen) this.#socket.ping(String(ping));
  }

  /** Whether the client closed the connection itself. Then everything that it sent has arrived. */
  closedCleanly(code: number): boolean {
    return !this.#closedByServer && CLEAN_CLOSE_CODES.includes(code);
  }

  close(error: RequestError): void {
    this.#closedByServer = true;
    closeWith(this.#socket, error);
  }
}

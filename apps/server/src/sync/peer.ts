// One connected client, as a room sees it.
import type { WebSocket } from "ws";
import type { Member } from "../access.ts";
import type { Refusal } from "../refusal.ts";

/** A client that has fallen this far behind is dropped, and catches up when it reconnects. */
const MAX_BACKLOG_BYTES = 256 * 2 ** 20;
const MAX_REASON_BYTES = 123;
const TRY_AGAIN_LATER = 1013;

/** The stock client stops for good at a close code from 4400 to 4499, and reconnects after any other. */
export function closeWith(socket: WebSocket, { status, message }: Refusal): void {
  const reason = new Uint8Array(MAX_REASON_BYTES);
  const { written } = new TextEncoder().encodeInto(message, reason);
  socket.close(status < 500 ? 4000 + status : TRY_AGAIN_LATER, Buffer.from(reason.subarray(0, written)));
}

export class Peer {
  readonly member: Member;
  readonly #socket: WebSocket;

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

  close(refusal: Refusal): void {
    closeWith(this.#socket, refusal);
  }
}

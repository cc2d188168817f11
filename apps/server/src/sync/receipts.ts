// Tracks which updates a client has received. A numbered ping follows each update, and a WebSocket keeps messages in
// order. So the client had that update when it made anything that it sends after the pong.
import { advance, type StateVector } from "../state-vectors.ts";

export class Receipts {
  readonly confirmed: StateVector = new Map();
  readonly #awaited: StateVector[] = [];
  #answered = 0;

  get isComplete(): boolean {
    return this.#awaited.length === 0;
  }

  /** Returns the number for the ping that follows an update with these writes. */
  expect(writes: StateVector): number {
    return this.#answered + this.#awaited.push(writes);
  }

  /**
   * A pong confirms all earlier pings too, because a client may skip those. Returns false if it confirms nothing new.
   */
  confirm(ping: number): boolean {
    const answered = this.#awaited.splice(0, ping - this.#answered);
    for (const writes of answered) advance(this.confirmed, writes);
    this.#answered += answered.length;
    return answered.length > 0;
  }
}

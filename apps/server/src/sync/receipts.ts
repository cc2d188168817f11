// What one client is known to have. Each update that it is sent is followed by a numbered ping, and WebSockets keep
// their order, so whatever the client sends after the pong was made in sight of that update.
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

  /** A client may answer only the last of several pings. False if this pong says nothing new. */
  confirm(ping: number): boolean {
    const answered = this.#awaited.splice(0, ping - this.#answered);
    for (const writes of answered) advance(this.confirmed, writes);
    this.#answered += answered.length;
    return answered.length > 0;
  }
}

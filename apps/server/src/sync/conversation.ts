// Handles the messages of one connection, in the order of the y-websocket protocol. A client first sends its state
// vector. If it has been connected before, it then sends all that the server lacks, and only after that gets updates.
import type { Message } from "./messages.ts";
import type { PartSession } from "./part-session.ts";
import type { Peer } from "./peer.ts";

export class Conversation {
  readonly #session: PartSession;
  readonly #peer: Peer;
  /** The edits that arrived before any state vector. Undefined once it is known what to do with them. */
  #early: Uint8Array[] | undefined = [];
  /** The state vector of a client that has reconnected, until its own edits have arrived. */
  #request: Uint8Array | undefined;
  #hasCaughtUp = false;

  constructor(session: PartSession, peer: Peer) {
    this.#session = session;
    this.#peer = peer;
  }

  /** Throws if the message is refused. */
  receive(message: Message): void {
    const [session, peer] = [this.#session, this.#peer];
    if (message.type === "stateVector") this.#receiveStateVector(message.payload);
    else if (message.type === "missing") this.#receiveMissing(message.payload);
    else if (message.type === "update") this.#receiveUpdate(message.payload);
    else if (message.type === "awareness") session.peers.presence.receive(peer, message.payload);
    else if (message.type === "watch") session.feed.watch(peer);
    else if (message.type === "save" && this.#hasCaughtUp) session.peers.acknowledge(peer, message.mark);
  }

  /** Call this when no state vector is to be expected any more. A program that only writes need not send one. */
  applyEarlyEdits(): void {
    const early = this.#early ?? [];
    this.#early = undefined;
    for (const update of early) this.#session.edit(this.#peer, update, false);
  }

  #receiveStateVector(stateVector: Uint8Array): void {
    const { peers } = this.#session;
    this.#early = undefined;
    if (peers.receiveStateVector(this.#peer, stateVector) && !this.#hasCaughtUp) {
      // It gets no updates until its own edits are stored. Otherwise it could discard those that lose.
      this.#request = stateVector;
      peers.presence.rejoin(this.#peer);
    } else this.#session.sendMissing(this.#peer, stateVector);
  }

  #receiveMissing(update: Uint8Array): void {
    this.#early = undefined;
    this.#session.edit(this.#peer, update, true);
    if (this.#request) this.#session.sendMissing(this.#peer, this.#request);
    [this.#hasCaughtUp, this.#request] = [true, undefined];
  }

  /**
   * An edit that is made while reconnecting overtakes the offline edits, which show whether the client is ahead of the
   * server. It is left out, because the client sends it again with them.
   */
  #receiveUpdate(update: Uint8Array): void {
    if (this.#early) this.#early.push(update);
    else if (!this.#request) this.#session.edit(this.#peer, update, false);
  }
}

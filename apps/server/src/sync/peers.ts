// The clients that are connected to one part: what each has received, and what each is sent.
import { encodeMessage } from "@manyview/part/protocol";
import * as Y from "yjs";
import { unavailable } from "../request-error.ts";
import { advance, intersect, stateVectorOf } from "../state-vectors.ts";
import type { LogWriter } from "./log-writer.ts";
import { encodeYjsMessage } from "./messages.ts";
import type { Peer } from "./peer.ts";
import { Presence } from "./presence.ts";
import type { SharedDocument } from "./shared-document.ts";
import type { UnconfirmedRanges } from "./unconfirmed-ranges.ts";

export class Peers {
  readonly #shared: SharedDocument;
  readonly #logWriter: LogWriter;
  readonly #all = new Set<Peer>();
  /**
   * The peers that have caught up, and get broadcasts. Any other peer would apply an update's deletes before its new
   * values.
   */
  readonly #listeners = new Set<Peer>();
  readonly unconfirmedRanges: UnconfirmedRanges;
  readonly presence = new Presence((message) => {
    for (const peer of this.#all) peer.send(message);
  });

  constructor(shared: SharedDocument, logWriter: LogWriter, unconfirmedRanges: UnconfirmedRanges) {
    this.#shared = shared;
    this.#logWriter = logWriter;
    this.unconfirmedRanges = unconfirmedRanges;
  }

  join(peer: Peer): void {
    this.#all.add(peer);
    peer.send(encodeYjsMessage("stateVector", Y.encodeStateVector(this.#shared.doc)));
    this.presence.join(peer);
  }

  /**
   * Records which updates a client says it has. Returns false if it has none: such a client brings no edits. Throws a
   * RequestError if it is ahead of the server.
   */
  receiveStateVector(peer: Peer, stateVector: Uint8Array): boolean {
    const [held, all] = [Y.decodeStateVector(stateVector), stateVectorOf(this.#shared.doc)];
    this.#shared.stamps.check(held);
    advance(peer.receipts.confirmed, held.size > 0 ? intersect(all, held) : all);
    return held.size > 0;
  }

  confirm(peer: Peer, ping: number): void {
    if (peer.receipts.confirm(ping)) this.unconfirmedRanges.narrow(peer);
  }

  sendMissing(peer: Peer, stateVector: Uint8Array): void {
    const { doc } = this.#shared;
    const [message, writes] = [
      encodeYjsMessage("missing", Y.encodeStateAsUpdate(doc, stateVector)),
      stateVectorOf(doc),
    ];
    this.unconfirmedRanges.open(peer);
    this.#logWriter.afterCommit(() => {
      peer.deliver(message, writes);
      if (this.#all.has(peer)) this.#listeners.add(peer);
    });
  }

  acknowledge(peer: Peer, mark: number): void {
    this.#logWriter.afterCommit(() => peer.send(encodeMessage({ type: "saved", mark })));
  }

  /** The update's `sender` gets only the stamp. */
  broadcast(update: Uint8Array, stamp: Uint8Array, sender?: Peer): void {
    this.#logWriter.afterCommit(() => {
      if (this.#listeners.size === 0) return;
      // In one message, because a client must never have an update without its stamp.
      const stamped = Y.mergeUpdates([update, stamp]);
      const [message, writes] = [encodeYjsMessage("update", stamped), Y.parseUpdateMeta(stamped).to];
      for (const peer of this.#listeners) if (peer !== sender) peer.deliver(message, writes);
      if (sender && this.#listeners.has(sender)) sender.send(encodeYjsMessage("update", stamp));
    });
  }

  leave(peer: Peer, closedCleanly: boolean): void {
    this.unconfirmedRanges.end(peer, closedCleanly);
    this.#all.delete(peer);
    this.#listeners.delete(peer);
    this.presence.leave(peer);
  }

  close(): void {
    for (const peer of this.#all) {
      peer.close(unavailable());
      this.unconfirmedRanges.end(peer, false);
    }
    this.presence.close();
  }
}

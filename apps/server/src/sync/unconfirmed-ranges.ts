// Works out what a reconnecting client had certainly seen when it made the edits that it brings. If its connection
// broke, it may have received more updates after making them, and its state vector does not show the order. So each
// connection has an unconfirmed range: from the last update that it confirmed to the last that it was sent. A new
// connection is matched to old ones only by its account.
import { randomUUID } from "node:crypto";
import type { UnconfirmedRange } from "@manyview/store";
import { WORKER_CLIENT } from "../replica.ts";
import { intersect, type StateVector } from "../state-vectors.ts";
import type { Peer } from "./peer.ts";

/** Receipts are stored in batches. A crash loses the newest ones, which only makes a range wider. */
export const RECEIPT_DELAY_MS = 250;

/**
 * The server cannot know whether a client will return, so ranges are not dropped. Above this count the oldest are
 * merged.
 */
export const MAX_RANGES_PER_ACCOUNT = 8;

type Save = (changed: UnconfirmedRange[], deletedIds: string[]) => void;

export class UnconfirmedRanges {
  readonly #save: Save;
  readonly #workerClock: () => number;
  #ended: UnconfirmedRange[] = [];
  readonly #open = new Map<Peer, string>();
  readonly #unsaved = new Set<Peer>();
  #timer: NodeJS.Timeout | undefined;

  /** `save` must write after all edits received so far, and before anything more is sent to a client. */
  constructor(save: Save, workerClock: () => number) {
    this.#save = save;
    this.#workerClock = workerClock;
  }

  /** A connection that was open at a crash may have been sent the whole log. */
  restore(stored: UnconfirmedRange[], endsInAnswer: boolean): void {
    const endClock = this.#workerClock();
    const interrupted = stored.filter((range) => range.endClock === null).map((range) => ({ ...range, endClock }));
    const isFullyConfirmed = ({ confirmed }: UnconfirmedRange): boolean =>
      endsInAnswer && new Map(confirmed).get(WORKER_CLIENT) === endClock;
    const [ended, deletedIds] = [
      interrupted.filter((range) => !isFullyConfirmed(range)),
      interrupted.filter(isFullyConfirmed).map(({ id }) => id),
    ];
    for (const range of [...stored.filter((each) => each.endClock !== null), ...ended]) this.#ended.push(range);
    if (interrupted.length > 0) this.#save(ended, deletedIds);
    for (const accountId of new Set(this.#ended.map((range) => range.accountId))) this.#mergeOldest(accountId);
  }

  /** Call this before the peer is sent any of the document. */
  open(peer: Peer): void {
    if (this.#open.has(peer) || peer.member.role === "viewer") return;
    this.#open.set(peer, randomUUID());
    this.#save(this.#rangeOf(peer, null), []);
  }

  /** Call this when the peer has confirmed more updates. */
  narrow(peer: Peer): void {
    this.#unsaved.add(peer);
    this.#timer ??= setTimeout(() => {
      const changed = [...this.#unsaved].flatMap((each) => this.#rangeOf(each, null));
      this.#unsaved.clear();
      this.#timer = undefined;
      if (changed.length > 0) this.#save(changed, []);
    }, RECEIPT_DELAY_MS).unref();
  }

  /** If the client `closedCleanly`, all its edits have arrived, so it leaves no range. */
  end(peer: Peer, closedCleanly: boolean): void {
    const [range] = this.#rangeOf(peer, this.#workerClock());
    if (!range) return;
    this.#open.delete(peer);
    if (closedCleanly || peer.receipts.isComplete) this.#save([], [range.id]);
    else {
      this.#ended.push(range);
      this.#save([range], []);
      this.#mergeOldest(range.accountId);
    }
  }

  /** The peer's state vector, cut back to the start of each range that may be from its earlier connection. */
  certainlySeen(peer: Peer): StateVector {
    const heard = peer.receipts.confirmed;
    // Open connections count too, because the server can take a minute to notice that one is broken.
    const open = [...this.#open.keys()].flatMap((other) => (other === peer ? [] : this.#rangeOf(other, null)));
    return this.#rangesReaching(peer, [...this.#ended, ...open], heard.get(WORKER_CLIENT) ?? 0).reduce(
      (seen, { confirmed }) => intersect(seen, new Map(confirmed)),
      new Map(heard),
    );
  }

  /** Whether a range of an ended connection would apply to the peer even when it has the whole log. */
  affectsEvenWhenCaughtUp(peer: Peer): boolean {
    return this.#rangesReaching(peer, this.#ended, this.#workerClock()).length > 0;
  }

  /** A merged range can cause an unnecessary conflict, but never a lost value. */
  #mergeOldest(accountId: string): void {
    const own = this.#ended.filter((range) => range.accountId === accountId);
    const [newest, ...older] = own
      .sort((a, b) => (b.endClock ?? 0) - (a.endClock ?? 0))
      .slice(MAX_RANGES_PER_ACCOUNT - 1);
    if (!newest || older.length === 0) return;
    newest.confirmed = [
      ...older.reduce((all, { confirmed }) => intersect(all, new Map(confirmed)), new Map(newest.confirmed)),
    ];
    this.#ended = this.#ended.filter((range) => !older.includes(range));
    this.#save(
      [newest],
      older.map(({ id }) => id),
    );
  }

  #rangesReaching({ member }: Peer, ranges: UnconfirmedRange[], clock: number): UnconfirmedRange[] {
    return ranges.filter(({ accountId, endClock }) => accountId === member.author.id && (endClock ?? clock) >= clock);
  }

  #rangeOf(peer: Peer, endClock: number | null): UnconfirmedRange[] {
    const id = this.#open.get(peer);
    return id ? [{ id, accountId: peer.member.author.id, confirmed: [...peer.receipts.confirmed], endClock }] : [];
  }
}

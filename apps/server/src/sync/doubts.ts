// What a returning client had surely seen when it made the edits that it brings. If its connection broke, it may have
// heard more after making them, and its state vector does not tell which came first. So each connection leaves a
// doubt, from the last that it confirmed to the last that it was sent. Connections are told apart only by account.
import { randomUUID } from "node:crypto";
import type { Doubt } from "@manyview/store";
import { WORKER_CLIENT } from "../replica.ts";
import { common, type Vector } from "../vectors.ts";
import type { Peer } from "./peer.ts";

/** Receipts are stored in batches. A crash forgets the newest, which only widens a doubt. */
export const RECEIPT_DELAY_MS = 250;

/** For each account. Beyond these the oldest are merged, since nobody can tell whether their clients will return. */
export const MAX_DOUBTS = 8;

type Save = (changed: Doubt[], settled: string[]) => void;

export class Doubts {
  readonly #save: Save;
  readonly #workerClock: () => number;
  #left: Doubt[] = [];
  readonly #open = new Map<Peer, string>();
  readonly #unsaved = new Set<Peer>();
  #timer: NodeJS.Timeout | undefined;

  /** `save` must write after all edits received so far, and before anything more is sent. */
  constructor(save: Save, workerClock: () => number) {
    this.#save = save;
    this.#workerClock = workerClock;
  }

  /** A connection that was open at a crash may have been sent the whole log. */
  restore(stored: Doubt[], endsInAnswer: boolean): void {
    const reach = this.#workerClock();
    const cut = stored.filter((doubt) => doubt.reach === null).map((doubt) => ({ ...doubt, reach }));
    const isSettled = ({ confirmed }: Doubt): boolean =>
      endsInAnswer && new Map(confirmed).get(WORKER_CLIENT) === reach;
    const [left, settled] = [cut.filter((doubt) => !isSettled(doubt)), cut.filter(isSettled).map(({ id }) => id)];
    for (const doubt of [...stored.filter((each) => each.reach !== null), ...left]) this.#left.push(doubt);
    if (cut.length > 0) this.#save(left, settled);
    for (const accountId of new Set(this.#left.map((doubt) => doubt.accountId))) this.#thin(accountId);
  }

  /** Call this before the peer is sent any of the document. */
  open(peer: Peer): void {
    if (this.#open.has(peer) || peer.member.role === "viewer") return;
    this.#open.set(peer, randomUUID());
    this.#save(this.#doubtOf(peer, null), []);
  }

  /** The peer has confirmed more. */
  narrow(peer: Peer): void {
    this.#unsaved.add(peer);
    this.#timer ??= setTimeout(() => {
      const changed = [...this.#unsaved].flatMap((each) => this.#doubtOf(each, null));
      this.#unsaved.clear();
      this.#timer = undefined;
      if (changed.length > 0) this.#save(changed, []);
    }, RECEIPT_DELAY_MS).unref();
  }

  /** A client that has `signedOff` has had all its edits received, whatever it has confirmed. */
  end(peer: Peer, signedOff: boolean): void {
    const [doubt] = this.#doubtOf(peer, this.#workerClock());
    if (!doubt) return;
    this.#open.delete(peer);
    if (signedOff || peer.receipts.isComplete) this.#save([], [doubt.id]);
    else {
      this.#left.push(doubt);
      this.#save([doubt], []);
      this.#thin(doubt.accountId);
    }
  }

  /** As much of what a peer came with as is in none of the doubts that it may have come from. */
  beyondDoubt(peer: Peer): Vector {
    const heard = peer.receipts.confirmed;
    // A broken connection can take a minute to be noticed.
    const open = [...this.#open.keys()].flatMap((other) => (other === peer ? [] : this.#doubtOf(other, null)));
    return this.#reaching(peer, [...this.#left, ...open], heard.get(WORKER_CLIENT) ?? 0).reduce(
      (seen, { confirmed }) => common(seen, new Map(confirmed)),
      new Map(heard),
    );
  }

  /** Whether the peer, even when it has the whole log, could be taken to come from a broken connection. */
  lingersOver(peer: Peer): boolean {
    return this.#reaching(peer, this.#left, this.#workerClock()).length > 0;
  }

  /** One doubt that spans several can make a needless conflict, but never lose a value. */
  #thin(accountId: string): void {
    const own = this.#left.filter((doubt) => doubt.accountId === accountId);
    const [newest, ...older] = own.sort((a, b) => (b.reach ?? 0) - (a.reach ?? 0)).slice(MAX_DOUBTS - 1);
    if (!newest || older.length === 0) return;
    newest.confirmed = [
      ...older.reduce((all, { confirmed }) => common(all, new Map(confirmed)), new Map(newest.confirmed)),
    ];
    this.#left = this.#left.filter((doubt) => !older.includes(doubt));
    this.#save(
      [newest],
      older.map(({ id }) => id),
    );
  }

  #reaching({ member }: Peer, doubts: Doubt[], clock: number): Doubt[] {
    return doubts.filter(({ accountId, reach }) => accountId === member.author.id && (reach ?? clock) >= clock);
  }

  #doubtOf(peer: Peer, reach: number | null): Doubt[] {
    const id = this.#open.get(peer);
    return id ? [{ id, accountId: peer.member.author.id, confirmed: [...peer.receipts.confirmed], reach }] : [];
  }
}

// A part in memory: its document, its clients and its worker.
// The document runs ahead of the log, so that each update is authorised against all before it, but nothing read
// from it leaves before the commit. If a commit or the worker fails, the room is dropped and loaded again.
import type { Operation, Part, Report } from "@manyview/part";
import {
  type Author,
  type EditReport,
  encodeMessage,
  type RecordedChange,
  type Reversal,
} from "@manyview/part/protocol";
import type { LogRecord, NewRecord, Store } from "@manyview/store";
import * as Y from "yjs";
import type { Member } from "../access.ts";
import { log } from "../log.ts";
import { EngineThread, type Thread } from "../modelling/engine-thread.ts";
import { Refusal, unavailable } from "../refusal.ts";
import { createReplica, NO_UPDATE } from "../replica.ts";
import { authoriseUpdate, authoriseView, demand } from "../rights.ts";
import { Journal } from "./journal.ts";
import { encodeStock } from "./messages.ts";
import { ModelFeed } from "./model-feed.ts";
import type { Peer } from "./peer.ts";
import { Presence } from "./presence.ts";

export class Room {
  readonly #store: Store;
  readonly #partId: string;
  readonly #doc: Y.Doc;
  readonly #journal: Journal;
  readonly #thread: EngineThread;
  readonly #peers = new Set<Peer>();
  /** Those that have caught up. One that has not would apply an update's deletes, but not yet its new values. */
  readonly #listeners = new Set<Peer>();
  readonly #onClose: () => void;
  readonly presence: Presence;
  readonly feed = new ModelFeed((known) => this.#durable(this.#thread.call("model", known)));
  #closing: Promise<void> | undefined;
  #lastReversal: Promise<unknown> = Promise.resolve();

  constructor(store: Store, startThread: () => Thread, partId: string, records: LogRecord[], onClose: () => void) {
    const fail = (error: unknown): void => this.#fail(error);
    this.#store = store;
    this.#partId = partId;
    this.#onClose = onClose;
    this.#doc = createReplica(records.map(({ update }) => update));
    this.#journal = new Journal(store, partId, records.at(-1)?.seq ?? 0, fail);
    this.#thread = new EngineThread(startThread(), (answer) => void this.#append(answer), fail);
    this.presence = new Presence((message) => this.#broadcast(message, this.#peers));
    this.#thread.call("load", records).catch(fail);
  }

  /** Asks first for what the client has: it would collect its edits to a removed feature on hearing of the removal. */
  join(peer: Peer): void {
    if (this.#closing) throw unavailable();
    this.#peers.add(peer);
    peer.send(encodeStock("stateVector", Y.encodeStateVector(this.#doc)));
    this.presence.join(peer);
  }

  leave(peer: Peer): void {
    this.#peers.delete(peer);
    this.#listeners.delete(peer);
    this.feed.leave(peer);
    this.presence.leave(peer);
  }

  sendMissing(peer: Peer, stateVector: Uint8Array): void {
    const message = encodeStock("missing", Y.encodeStateAsUpdate(this.#doc, stateVector));
    this.#journal.afterCommit(() => {
      peer.send(message);
      if (this.#peers.has(peer)) this.#listeners.add(peer);
    });
  }

  acknowledge(peer: Peer, mark: number): void {
    this.#journal.afterCommit(() => peer.send(encodeMessage({ type: "saved", mark })));
  }

  /** Throws a Refusal, and then has changed nothing. */
  edit(peer: Peer, received: Uint8Array, seen?: Uint8Array): void {
    const { author, role } = peer.member;
    const update = authoriseUpdate(this.#doc, role, received);
    const record = update && this.#append({ time: new Date(), author, basis: null, update, seen }, peer);
    if (!record) return;
    this.#thread.call("accept", record).catch((error) => this.#fail(error));
    this.feed.invalidate();
  }

  create(part: Part, author: Author): Promise<void> {
    return this.#durable(this.#thread.call("create", part, author));
  }

  apply(operations: Operation[], member: Member): Promise<EditReport> {
    return this.#reportAfter(this.#thread.call("apply", operations, member));
  }

  /** Reversals take turns, because each must find the one before it in the history. */
  revert(reversal: Reversal, member: Member): Promise<EditReport> {
    demand(member.role !== "viewer", member.role, "edit");
    const report = this.#lastReversal.then(() => this.#revert(reversal, member));
    this.#lastReversal = report.catch(() => undefined);
    return report;
  }

  open(view: string, { author, role }: Member): Promise<EditReport> {
    authoriseView(role, view);
    return this.#reportAfter(this.#thread.call("open", view, author));
  }

  part(): Promise<Part> {
    return this.#durable(this.#thread.call("part"));
  }

  report(): Promise<Report> {
    return this.#durable(this.#thread.call("report"));
  }

  /** Resolves once every edit so far has been answered, and the answers are stored. */
  settle(): Promise<void> {
    return this.#durable(this.#thread.call("settle"));
  }

  /** Edits that are still unanswered stay in the log, and are answered when the part is next loaded. */
  close(): Promise<void> {
    // Deferred, so that `#closing` is set before any failure that closing causes is reported.
    this.#closing ??= Promise.resolve().then(async () => {
      for (const peer of this.#peers) peer.close(unavailable());
      this.presence.close();
      await Promise.allSettled([this.#thread.stop(), this.#journal.committed()]);
      this.#onClose();
    });
    return this.#closing;
  }

  #append(unnumbered: Omit<NewRecord, "seq">, sender?: Peer): LogRecord | undefined {
    if (this.#closing) return undefined;
    try {
      Y.applyUpdate(this.#doc, unnumbered.update);
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
    const record = this.#journal.append(unnumbered);
    if (record.update.length > NO_UPDATE.length)
      this.#journal.afterCommit(() => this.#broadcast(encodeStock("update", record.update), this.#listeners, sender));
    return record;
  }

  #broadcast(message: Uint8Array, peers: Set<Peer>, except?: Peer): void {
    for (const peer of peers) if (peer !== except) peer.send(message);
  }

  async #revert(reversal: Reversal, member: Member): Promise<EditReport> {
    await this.settle();
    const entry = await this.#store.nextToRevert(this.#partId, member.author.id, reversal);
    if (!entry) throw new Refusal(409, `You have nothing to ${reversal}.`);
    return this.#reportAfter(this.#thread.call("revert", reversal, entry, member)).catch(async (refusal) => {
      // An entry that cannot be taken back is passed over, and that too must be stored.
      await this.settle();
      throw refusal;
    });
  }

  async #reportAfter(change: Promise<RecordedChange[]>): Promise<EditReport> {
    this.feed.invalidate();
    const effects = await change;
    return { ...(await this.report()), effects };
  }

  /** Holds back what the worker says until all that it has seen and written is stored. */
  async #durable<Result>(reply: Promise<Result>): Promise<Result> {
    const result = await reply;
    await this.#journal.committed().catch(() => undefined);
    if (this.#closing) throw unavailable();
    return result;
  }

  #fail(error: unknown): void {
    if (!this.#closing) log.error({ err: error, part: this.#partId }, "The part is unloaded after a failure");
    void this.close();
  }
}

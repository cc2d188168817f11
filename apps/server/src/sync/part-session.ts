// A part session is a part in memory: its document, its connected clients and its worker. The document is ahead of the
// log, so that each update is authorised against all earlier ones. But nothing that is read from it is sent before it
// is committed. If a commit or the worker fails, the session closes, and the next request loads the part again.
import type { Queries } from "@manyview/engine";
import type { Operation, Part, Report } from "@manyview/part";
import {
  type Author,
  type EditReport,
  encodeMessage,
  type RecordedChange,
  type Reversal,
} from "@manyview/part/protocol";
import type { LogRecord, NewRecord, NonEditEntry, Store, UnconfirmedRange } from "@manyview/store";
import * as Y from "yjs";
import type { Member } from "../access.ts";
import { checkUpdateFits } from "../feature-limit.ts";
import { log } from "../log.ts";
import { metrics, timeCommit } from "../metrics.ts";
import { EngineThread, type Thread } from "../modelling/engine-thread.ts";
import { type CancelFlag, createCancelFlag, setCancelFlag } from "../modelling/opening.ts";
import { authoriseUpdate, authoriseView, requirePermission } from "../permissions.ts";
import { NO_UPDATE } from "../replica.ts";
import { RequestError, unavailable } from "../request-error.ts";
import { advance, intersect, stateVectorOf, workerClock } from "../state-vectors.ts";
import { causalContextOf } from "./causal-context.ts";
import { LogWriter } from "./log-writer.ts";
import { encodeYjsMessage } from "./messages.ts";
import { ModelFeed } from "./model-feed.ts";
import type { Peer } from "./peer.ts";
import { Presence } from "./presence.ts";
import { type RecentLog, SharedDocument } from "./shared-document.ts";
import { UnconfirmedRanges } from "./unconfirmed-ranges.ts";

export interface StoredPart extends RecentLog {
  partId: string;
  unconfirmedRanges: UnconfirmedRange[];
  /** The fencing number of this node's lease on the part. Undefined if there can be no other nodes. */
  fence: number | undefined;
  /** The last worker hung or crashed while it caught up with the log. */
  stalled: boolean;
}

export interface SessionDependencies {
  store: Store;
  startThread(): Thread;
  /** How many records the log may grow by before a new snapshot is due. */
  snapshotEvery: number;
}

interface Opening {
  cancelled: CancelFlag;
  effects: Promise<RecordedChange[]>;
}

export class PartSession {
  readonly #store: Store;
  readonly #partId: string;
  readonly #snapshotEvery: number;
  readonly #shared: SharedDocument;
  readonly #doc: Y.Doc;
  readonly #logWriter: LogWriter;
  readonly #unconfirmedRanges: UnconfirmedRanges;
  readonly #thread: EngineThread;
  readonly #peers = new Set<Peer>();
  /**
   * The peers that have caught up, and get broadcasts. Any other peer would apply an update's deletes before its new
   * values.
   */
  readonly #listeners = new Set<Peer>();
  readonly #openings = new Map<string, Opening>();
  readonly #onClose: (stalled: boolean) => Promise<void>;
  readonly presence: Presence;
  readonly feed = new ModelFeed((known) => this.#whenCommitted(this.#thread.call("model", known)));
  #stalled = false;
  #closing: Promise<void> | undefined;
  #lastReversal: Promise<unknown> = Promise.resolve();

  constructor(
    { store, startThread, snapshotEvery }: SessionDependencies,
    stored: StoredPart,
    onClose: (stalled: boolean) => Promise<void>,
  ) {
    const { partId, records, unconfirmedRanges, fence, stalled } = stored;
    let isLoaded = false;
    const fail = (error: unknown): void => this.#fail(error);
    const commit = (some: NewRecord[]): Promise<void> => timeCommit(store.append(partId, some, fence));
    this.#store = store;
    this.#partId = partId;
    this.#snapshotEvery = snapshotEvery;
    this.#onClose = onClose;
    this.#thread = new EngineThread(
      startThread(),
      {
        answer: (answer) => void this.#append(answer),
        progress: (view, progress) => this.feed.announce({ type: "opening", view, progress }),
      },
      (error) => {
        this.#stalled = !isLoaded;
        fail(error);
      },
    );
    // The worker goes first, so that the two threads decode the document at the same time.
    this.#thread.call("load", records, stalled).then(() => {
      isLoaded = true;
    }, fail);
    try {
      this.#shared = new SharedDocument(stored);
    } catch (error) {
      this.#closing = this.#thread.stop();
      throw error;
    }
    this.#doc = this.#shared.doc;
    this.#logWriter = new LogWriter(commit, records.at(-1)?.seq ?? 0, fail);
    this.#unconfirmedRanges = new UnconfirmedRanges(
      (changed, deletedIds) => this.#logWriter.enqueue(() => store.saveUnconfirmedRanges(partId, changed, deletedIds)),
      () => workerClock(this.#doc),
    );
    this.#unconfirmedRanges.restore(unconfirmedRanges, this.#shared.isAnswered);
    this.presence = new Presence((message) => {
      for (const peer of this.#peers) peer.send(message);
    });
  }

  join(peer: Peer): void {
    if (this.#closing) throw unavailable();
    this.#peers.add(peer);
    peer.send(encodeYjsMessage("stateVector", Y.encodeStateVector(this.#doc)));
    this.presence.join(peer);
  }

  /** Records which updates a client says it has. Returns false if it has none: such a client brings no edits. */
  receiveStateVector(peer: Peer, stateVector: Uint8Array): boolean {
    const [held, all] = [Y.decodeStateVector(stateVector), stateVectorOf(this.#doc)];
    advance(peer.receipts.confirmed, held.size > 0 ? intersect(all, held) : all);
    return held.size > 0;
  }

  confirm(peer: Peer, ping: number): void {
    if (peer.receipts.confirm(ping)) this.#unconfirmedRanges.narrow(peer);
  }

  leave(peer: Peer, closedCleanly: boolean): void {
    this.#unconfirmedRanges.end(peer, closedCleanly);
    this.#peers.delete(peer);
    this.#listeners.delete(peer);
    this.feed.leave(peer);
    this.presence.leave(peer);
  }

  sendMissing(peer: Peer, stateVector: Uint8Array): void {
    const message = encodeYjsMessage("missing", Y.encodeStateAsUpdate(this.#doc, stateVector));
    const writes = stateVectorOf(this.#doc);
    this.#unconfirmedRanges.open(peer);
    // The client's edits have now arrived. One more write by the worker moves its state vector past its old ranges.
    if (this.#unconfirmedRanges.affectsEvenWhenCaughtUp(peer))
      this.#thread.call("tick", peer.member.author).catch((error) => this.#fail(error));
    this.#logWriter.afterCommit(() => {
      peer.deliver(message, writes);
      if (this.#peers.has(peer)) this.#listeners.add(peer);
    });
  }

  acknowledge(peer: Peer, mark: number): void {
    this.#logWriter.afterCommit(() => peer.send(encodeMessage({ type: "saved", mark })));
  }

  /**
   * `isResent` marks the update that a client sends on connecting. If this throws a RequestError, nothing has changed.
   */
  edit(peer: Peer, received: Uint8Array, isResent: boolean): void {
    const { author, role } = peer.member;
    const authorised = authoriseUpdate(this.#doc, role, received);
    if (role === "viewer") return;
    this.#shared.writers.authorise(authorised.clients, author.id);
    checkUpdateFits(this.#doc, authorised);
    const own = Y.parseUpdateMeta(received).to;
    const heard = advance(peer.receipts.confirmed, own);
    const seen = isResent ? advance(this.#unconfirmedRanges.certainlySeen(peer), own) : undefined;
    const context = causalContextOf(this.#doc, this.#shared.deletions, role, authorised, heard, seen);
    if (authorised.isEmpty && !context.cleared) return;
    const record = this.#append({ time: new Date(), author, basis: null, update: authorised.update, context }, peer);
    if (!record) return;
    this.#thread.call("accept", record).catch((error) => this.#fail(error));
    this.feed.invalidate();
  }

  create(part: Part, author: Author): Promise<void> {
    return this.#whenCommitted(this.#thread.call("create", part, author));
  }

  apply(operations: Operation[], member: Member): Promise<EditReport> {
    return this.#reportAfter(this.#thread.call("apply", operations, member));
  }

  restore(past: Part, seq: number, { author }: Member): Promise<EditReport> {
    return this.#reportAfter(this.#thread.call("restore", past, seq, author));
  }

  /** Adds a history entry without calling the worker, so that a busy worker cannot delay a change of role. */
  async addHistoryEntry(entry: NonEditEntry, author: Author): Promise<void> {
    this.#append({ time: new Date(), author, basis: this.#shared.basis, update: NO_UPDATE, entry });
    await this.#whenCommitted(Promise.resolve());
    this.feed.invalidate();
  }

  /** Undos and redos run one at a time, because each must find the previous one in the history. */
  revert(reversal: Reversal, member: Member): Promise<EditReport> {
    requirePermission(member.role !== "viewer", member.role, "edit");
    const report = this.#lastReversal.then(() => this.#revert(reversal, member));
    this.#lastReversal = report.catch(() => undefined);
    return report;
  }

  /** A request for a view that is already being opened waits for that opening. */
  open(view: string, { author, role }: Member): Promise<EditReport> {
    authoriseView(role, view);
    return this.#reportAfter((this.#openings.get(view) ?? this.#startOpening(view, author)).effects);
  }

  cancelOpening(view: string, { role }: Member): void {
    authoriseView(role, view);
    const opening = this.#openings.get(view);
    if (!opening) throw new RequestError(409, `The ${view} view is not being opened.`);
    setCancelFlag(opening.cancelled);
  }

  library(): Promise<Part["library"]> {
    return this.#whenCommitted(this.#thread.call("library"));
  }

  part(): Promise<Part> {
    return this.#whenCommitted(this.#thread.call("part"));
  }

  report(): Promise<Report> {
    return this.#whenCommitted(this.#thread.call("report"));
  }

  query<Name extends keyof Queries>(name: Name, ...args: Parameters<Queries[Name]>): Promise<unknown> {
    return this.#whenCommitted(this.#thread.call("query", name, args));
  }

  /** Resolves once every edit so far has been answered, and the answers are stored. */
  flush(): Promise<void> {
    return this.#whenCommitted(this.#thread.call("flush"));
  }

  /** Edits that are still unanswered stay in the log, and are answered when the part is next loaded. */
  close(): Promise<void> {
    // Deferred, so that `#closing` is set before any failure that closing causes is reported.
    this.#closing ??= Promise.resolve().then(async () => {
      for (const peer of this.#peers) {
        peer.close(unavailable());
        this.#unconfirmedRanges.end(peer, false);
      }
      this.presence.close();
      const stalled = this.#stalled;
      await Promise.allSettled([this.#thread.stop(), this.#logWriter.committed()]);
      await this.#onClose(stalled);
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
    const record = this.#logWriter.append(unnumbered);
    if (record.update.length > NO_UPDATE.length)
      this.#logWriter.afterCommit(() => this.#broadcast(record.update, sender));
    this.#shared.track(record);
    const snapshot = this.#shared.snapshotIfDue(record.seq, this.#snapshotEvery);
    if (snapshot) this.#logWriter.enqueue(() => this.#store.saveSnapshot(this.#partId, snapshot));
    return record;
  }

  #broadcast(update: Uint8Array, sender?: Peer): void {
    const [message, writes] = [encodeYjsMessage("update", update), Y.parseUpdateMeta(update).to];
    for (const peer of this.#listeners) if (peer !== sender) peer.deliver(message, writes);
  }

  #startOpening(view: string, author: Author): Opening {
    const cancelled = createCancelFlag();
    const effects = this.#thread.call("open", view, author, cancelled).finally(() => {
      this.#openings.delete(view);
      this.feed.announce({ type: "opening", view, progress: null });
    });
    this.#openings.set(view, { cancelled, effects });
    return { cancelled, effects };
  }

  async #revert(reversal: Reversal, member: Member): Promise<EditReport> {
    await this.flush();
    const entry = await this.#store.nextToRevert(this.#partId, member.author.id, reversal);
    if (!entry) throw new RequestError(409, `You have nothing to ${reversal}.`);
    return this.#reportAfter(this.#thread.call("revert", reversal, entry, member)).catch(async (error) => {
      // A failed attempt is also a history entry, which must be stored before the error is sent.
      await this.flush();
      throw error;
    });
  }

  async #reportAfter(change: Promise<RecordedChange[]>): Promise<EditReport> {
    this.feed.invalidate();
    const effects = await change;
    return { ...(await this.report()), effects };
  }

  /** Delays the worker's reply until everything that it has seen and written is committed. */
  async #whenCommitted<Result>(reply: Promise<Result>): Promise<Result> {
    const result = await reply;
    await this.#logWriter.committed().catch(() => undefined);
    if (this.#closing) throw unavailable();
    return result;
  }

  #fail(error: unknown): void {
    if (this.#closing) return;
    log.error({ err: error, part: this.#partId }, "The part is unloaded after a failure");
    metrics.failures.inc();
    void this.close();
  }
}

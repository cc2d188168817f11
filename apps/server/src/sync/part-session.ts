// A part session is a part in memory: its document, its connected clients and its worker. The document is ahead of the
// log, so that each update is authorised against all earlier ones. But nothing that is read from it is sent before it
// is committed. If a commit or the worker fails, the session closes, and the next request loads the part again.
import type { Queries } from "@manyview/engine";
import type { Operation, Part, Report } from "@manyview/part";
import type { Account, Author, EditReport, RecordedChange, Reversal } from "@manyview/part/protocol";
import type { LogRecord, NewRecord, NonEditEntry, Store, UnconfirmedRange } from "@manyview/store";
import * as Y from "yjs";
import type { Member } from "../access.ts";
import { checkUpdateFits } from "../document-limits.ts";
import { log } from "../log.ts";
import { metrics, timeCommit } from "../metrics.ts";
import { EngineThread, type Thread } from "../modelling/engine-thread.ts";
import { type CancelFlag, createCancelFlag, setCancelFlag } from "../modelling/opening.ts";
import type { PartFile } from "../modelling/reconciler.ts";
import { authoriseUpdate, authoriseView } from "../permissions.ts";
import { NO_UPDATE } from "../replica.ts";
import { RequestError, unavailable } from "../request-error.ts";
import { advance, workerClock } from "../state-vectors.ts";
import { causalContextOf } from "./causal-context.ts";
import { LogWriter } from "./log-writer.ts";
import { ModelFeed } from "./model-feed.ts";
import type { Peer } from "./peer.ts";
import { Peers } from "./peers.ts";
import { type RecentLog, SharedDocument } from "./shared-document.ts";
import { UnconfirmedRanges } from "./unconfirmed-ranges.ts";

export interface StoredPart extends RecentLog {
  partId: string;
  archived: boolean;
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
  readonly #fence: number | undefined;
  readonly #snapshotEvery: number;
  readonly #shared: SharedDocument;
  readonly #doc: Y.Doc;
  readonly #logWriter: LogWriter;
  readonly #thread: EngineThread;
  readonly #openings = new Map<string, Opening>();
  readonly #onClose: (stalled: boolean) => Promise<void>;
  readonly peers: Peers;
  readonly feed = new ModelFeed((known) => this.#whenCommitted(this.#thread.call("model", known)));
  #archived: boolean;
  #stalled = false;
  #closing: Promise<void> | undefined;
  #lastInTurn: Promise<unknown> = Promise.resolve();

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
    this.#fence = fence;
    this.#archived = stored.archived;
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
    const ranges = new UnconfirmedRanges(
      (changed, deletedIds) => this.#logWriter.enqueue(() => store.saveUnconfirmedRanges(partId, changed, deletedIds)),
      () => workerClock(this.#doc),
    );
    ranges.restore(unconfirmedRanges, this.#shared.isAnswered);
    this.peers = new Peers(this.#shared, this.#logWriter, ranges);
  }

  join(peer: Peer): void {
    if (this.#closing) throw unavailable();
    this.peers.join(peer);
  }

  leave(peer: Peer, closedCleanly: boolean): void {
    this.peers.leave(peer, closedCleanly);
    this.feed.leave(peer);
  }

  sendMissing(peer: Peer, stateVector: Uint8Array): void {
    this.peers.sendMissing(peer, stateVector);
    // The client's edits have now arrived. One more write by the worker moves its state vector past its old ranges.
    if (this.peers.unconfirmedRanges.affectsEvenWhenCaughtUp(peer))
      this.#thread.call("tick", peer.member.author).catch((error) => this.#fail(error));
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
    const seen = isResent ? advance(this.peers.unconfirmedRanges.certainlySeen(peer), own) : undefined;
    const context = causalContextOf(this.#doc, this.#shared.deletions, role, authorised, heard, seen);
    if (authorised.isEmpty && !context.cleared) return;
    this.requireEditable();
    const record = this.#append({ time: new Date(), author, basis: null, update: authorised.update, context }, peer);
    if (!record) return;
    this.#thread.call("accept", record).catch((error) => this.#fail(error));
    this.feed.invalidate();
  }

  create(part: Part | string, creator: Account): Promise<void> {
    return this.#whenCommitted(this.#thread.call("create", part, creator));
  }

  apply(operations: Operation[] | Uint8Array, member: Member): Promise<EditReport> {
    this.requireEditable();
    return this.#reportAfter(this.#thread.call("apply", operations, member));
  }

  restore(past: Part, seq: number, { author }: Member): Promise<EditReport> {
    this.requireEditable();
    return this.#reportAfter(this.#thread.call("restore", past, seq, author));
  }

  requireEditable(): void {
    if (this.#archived) throw new RequestError(409, "The part is archived. An owner can bring it back.");
  }

  setArchived(archived: boolean, author: Author): Promise<void> {
    return this.#inTurn(async () => {
      if (archived === this.#archived) return this.flush();
      this.#archived = archived;
      // The edits that have been accepted come before the archiving in the history.
      if (archived) await this.flush();
      await this.addHistoryEntry({ action: "archive", view: null, changes: [{ kind: "archive", archived }] }, author);
    });
  }

  /** Closes the session, and deletes the part before its lease is released. */
  delete(author: Author): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#closing) throw unavailable();
      if (!this.#archived) throw new RequestError(409, "Only an archived part can be deleted. Archive it first.");
      const deleted = this.#stop().then(() => this.#store.deletePart(this.#partId, author, this.#fence));
      this.#closing = Promise.allSettled([deleted]).then(() => this.#onClose(false));
      await this.#closing;
      await deleted;
    });
  }

  /** Adds a history entry without calling the worker, so that a busy worker cannot delay a change of role. */
  async addHistoryEntry(entry: NonEditEntry, author: Author): Promise<void> {
    this.#append({ time: new Date(), author, basis: this.#shared.basis, update: NO_UPDATE, entry });
    await this.#whenCommitted(Promise.resolve());
    this.feed.invalidate();
  }

  /** Undos and redos run one at a time, because each must find the previous one in the history. */
  revert(reversal: Reversal, member: Member): Promise<EditReport> {
    return this.#inTurn(() => this.#revert(reversal, member));
  }

  /** A request for a view that is already being opened waits for that opening. */
  open(view: string, { author, role }: Member): Promise<EditReport> {
    authoriseView(role, view);
    this.requireEditable();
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

  partFile(): Promise<PartFile> {
    return this.#whenCommitted(this.#thread.call("partFile"));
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
    // Stopping the worker is reported as a failure too, so this is read first.
    const stalled = this.#stalled;
    this.#closing ??= this.#stop().then(() => this.#onClose(stalled));
    return this.#closing;
  }

  async #stop(): Promise<void> {
    // Deferred, so that `#closing` is set before any failure that stopping causes is reported.
    await Promise.resolve();
    this.peers.close();
    await Promise.allSettled([this.#thread.stop(), this.#logWriter.committed()]);
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#lastInTurn.then(work);
    this.#lastInTurn = result.catch(() => undefined);
    return result;
  }

  #append(unnumbered: Omit<NewRecord, "seq">, sender?: Peer): LogRecord | undefined {
    if (this.#closing) return undefined;
    try {
      Y.applyUpdate(this.#doc, unnumbered.update);
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
    const hasWrites = unnumbered.update.length > NO_UPDATE.length;
    const record = this.#logWriter.append({ ...unnumbered, ...(hasWrites && { stamp: this.#shared.stamps.client }) });
    const stamp = this.#shared.track(record);
    if (stamp) this.peers.broadcast(record.update, stamp, sender);
    const snapshot = this.#shared.snapshotIfDue(record.seq, this.#snapshotEvery);
    if (snapshot) this.#logWriter.enqueue(() => this.#store.saveSnapshot(this.#partId, snapshot));
    return record;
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
    this.requireEditable();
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

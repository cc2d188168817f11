// The worker of one part. It passes edits to the engine, and writes an answer to the document for each: the changes
// that propagate to other views, and the attributions. Its replica holds all answers and the edits up to `basis`, the
// last edit answered. That is exactly the state that the engine has seen.
import { randomUUID } from "node:crypto";
import { Engine, markIfUnreadable, type Queries } from "@manyview/engine";
import {
  formatPart,
  InputError,
  type MeshChunk,
  type Operation,
  type Outcome,
  type Part,
  type Progress,
  type Report,
  readOperations,
} from "@manyview/part";
import {
  ROOTS,
  readDocument,
  readLibrary,
  readName,
  readOpenViews,
  writeChanges,
  writeDocument,
} from "@manyview/part/document";
import type { Account, Author, HistoryEntry, Model, RecordedChange, Remark, Reversal } from "@manyview/part/protocol";
import type { CausalContext, LogRecord, NewRecord } from "@manyview/store";
import type { Doc } from "yjs";
import type { Member } from "../access.ts";
import { differenceOf } from "../audit/difference.ts";
import { checkOperationsFit } from "../document-limits.ts";
import { log } from "../log.ts";
import { authoriseChanges, authoriseOperations } from "../permissions.ts";
import { createReplica, NO_UPDATE, readSolids, writeAsWorker } from "../replica.ts";
import { RequestError } from "../request-error.ts";
import { type Actor, attribute, currentClaims, type Edit, writeAttribution } from "./attribution.ts";
import { type AppliedEdit, applyEdit, tombstoneClearedValues } from "./edits.ts";
import { entryOf, recordsOf, UNEVALUATED, type UnappliedWrites } from "./history-entries.ts";
import { createCancelFlag, watchOpening } from "./opening.ts";
import { NO_PROBLEMS, type Problems, problemChanges, problemsOf } from "./problems.ts";
import { propagatedRemovalConflicts, releasedRemovals } from "./propagated-removals.ts";
import { inverseOf, inverseOfEffects, revertExactly, UndoBlockedError } from "./undo.ts";
import { writeTombstone } from "./writes.ts";

/** Enough characters of a UUID to tell apart the few engines that one client sees. */
const ENGINE_ID_LENGTH = 8;

export type Answer = Omit<NewRecord, "seq">;

export interface Evaluation extends Model {
  chunks: MeshChunk[];
}

/** Text is cheap to send between threads, however many features it describes. */
export interface PartFile {
  name: string;
  text: string;
}

interface Cause {
  action: HistoryEntry["action"];
  author: Author;
  time?: Date;
  view?: string;
  reverts?: number;
  remark?: Remark;
  context?: CausalContext | undefined;
  solids?: string | undefined;
}

/** Updates the open write conflicts to the part's values after an outcome, and adds those that the outcome causes. */
function withWriteConflicts(
  engine: Engine,
  doc: Doc,
  actor: Actor,
  outcome: Outcome,
  { action, context }: Cause,
): Outcome {
  const attributed = attribute(doc, outcome, actor);
  // Someone who resolves a conflict in favour of a removal becomes the author of that removal.
  const released = action === "resolve" ? [] : releasedRemovals(doc, outcome);
  const removalConflicts = attributed.flatMap((edit) => propagatedRemovalConflicts(doc, edit, context, released));
  const claims = [...(engine.conflicts().length > 0 ? attributed.flatMap(currentClaims) : []), ...removalConflicts];
  if (claims.length === 0) return outcome;
  const { effects, ...verdict } = engine.accept([], actor.author.name, claims);
  return { ...verdict, changes: outcome.changes, effects: [...outcome.effects, ...effects] };
}

/** Calls must not overlap. After any error other than a RequestError, the replica may be wrong. */
export class Reconciler {
  readonly #emit: (answer: Answer) => void;
  readonly #progress: (view: string, progress: Progress) => void;
  #doc: Doc = createReplica();
  #solids: Part["solids"];
  #basis = 0;
  #engine: Engine | undefined;
  /** Prefixes the ids of mesh chunks, which are unique only within one engine. */
  #engineId = "";
  /** The findings and conflicts that the part has now. */
  #problems = NO_PROBLEMS;
  /** Those that it had at the last history entry. */
  #recorded: Problems | undefined;

  constructor(emit: (answer: Answer) => void, progress = (_view: string, _progress: Progress): void => {}) {
    this.#progress = progress;
    this.#emit = emit;
  }

  /**
   * Loads the part as it was after the last answered edit, and answers the later edits. If those have already crashed
   * or hung a worker, `skipEngine` answers them without evaluation, so that a later edit can repair the part.
   */
  async load(records: LogRecord[], skipEngine = false): Promise<void> {
    const basis = records.findLast((record) => record.basis !== null)?.basis ?? 0;
    const isUnanswered = (record: LogRecord): boolean => record.basis === null && record.seq > basis;
    this.#basis = basis;
    this.#solids = readSolids(records[0]?.solids);
    this.#doc = createReplica(records.filter((record) => !isUnanswered(record)).map(({ update }) => update));
    for (const record of records.filter(isUnanswered)) await this.accept(record, skipEngine);
  }

  /** The creator becomes the part's owner. The administrator needs no role. */
  async create(given: Part | string, { id, name, administrator }: Account): Promise<void> {
    const [part, author]: [Part, Author] = [typeof given === "string" ? JSON.parse(given) : given, { id, name }];
    const remark = administrator
      ? undefined
      : ({ kind: "role", account: author, before: null, after: "owner" } as const);
    this.#solids = part.solids;
    this.#recorded = NO_PROBLEMS;
    const update = writeAsWorker(this.#doc, () => writeDocument(this.#doc, part));
    const verdict = await this.#withEngine((engine) => engine.verdict());
    this.#answer(
      { action: "create", author, remark, solids: JSON.stringify(part.solids) },
      { ...verdict, changes: [], effects: [] },
      update,
    );
  }

  /** Answers an edit from the log. If the engine fails on it, the edit is kept but not propagated. */
  async accept({ seq, time, author, update, context }: LogRecord, skipEngine = false): Promise<void> {
    const cause: Cause = { action: "edit", author, time, context };
    // The engine propagates the changes that it is given, so it must be loaded before the replica contains them.
    const loaded = !skipEngine && (await this.#withEngine(() => true).catch(() => false));
    const applied = applyEdit(this.#doc, update, author, context);
    const { actor, changes, writeConflicts, repair } = applied;
    this.#basis = seq;
    const propagate = (engine: Engine): Outcome => engine.accept(changes, author.name, writeConflicts);
    const outcome = loaded ? await this.#edit(actor, propagate, cause).catch(() => undefined) : undefined;
    if (outcome) this.#answer(cause, outcome, this.#write(actor, outcome, repair), applied);
    else await this.#answerWithoutPropagation(cause, applied, skipEngine);
  }

  /** Advances the worker's clock without changing the part. */
  async tick(author: Author): Promise<void> {
    const update = writeAsWorker(this.#doc, () => writeTombstone(this.#doc.getMap(ROOTS.header), "tick"));
    this.#emit({ time: new Date(), author, basis: this.#basis, update });
  }

  /**
   * Like `open`, `restore` and `revert`, this returns the effects of the edit. Bytes are parsed here, off the main
   * thread.
   */
  async apply(given: Operation[] | Uint8Array, { author, role }: Member): Promise<RecordedChange[]> {
    const operations = given instanceof Uint8Array ? readOperations(given) : given;
    const action = operations.some(({ op }) => op === "resolve") ? "resolve" : "edit";
    return this.#request({ action, author }, (engine) => {
      authoriseOperations(role, operations, () => engine.conflicts());
      checkOperationsFit(this.#doc, operations);
      return engine.apply(operations, author.name);
    });
  }

  open(view: string, author: Author, cancelled = createCancelFlag()): Promise<RecordedChange[]> {
    const watch = watchOpening(view, cancelled, (progress) => this.#progress(view, progress));
    return this.#request({ action: "open", author, view }, (engine) => engine.open(view, watch));
  }

  /** Views that were opened after `past` are updated by propagation, as for any edit. */
  restore(past: Part, seq: number, author: Author): Promise<RecordedChange[]> {
    const changes = differenceOf(readDocument(this.#doc), past, Object.keys(past.views));
    return this.#request({ action: "restore", author, remark: { kind: "source", seq } }, (engine) =>
      engine.accept(changes, author.name),
    );
  }

  /**
   * If the entry cannot be reverted, this records an empty attempt and throws. The next call then gets the entry before
   * it.
   */
  async revert(action: Reversal, entry: HistoryEntry, { author, role }: Member): Promise<RecordedChange[]> {
    authoriseChanges(role, entry.changes);
    const cause = { action, author, reverts: entry.seq };
    const make = (edits: Edit[]): Promise<RecordedChange[]> =>
      this.#request(cause, (engine) => engine.accept(edits, author.name));
    try {
      const [own, caused] = [inverseOf(this.#doc, entry), inverseOfEffects(this.#doc, entry)];
      const exact = caused.length > 0 ? await this.#tryExactly(own, caused, author) : undefined;
      return exact ? this.#request(cause, () => exact) : make(own);
    } catch (error) {
      if (!(error instanceof UndoBlockedError)) throw error;
      await make([]);
      throw new RequestError(409, `Cannot ${action}: ${error.message}. The next ${action} will skip this edit.`);
    }
  }

  async partFile(): Promise<PartFile> {
    return { name: readName(this.#doc), text: formatPart(markIfUnreadable(readDocument(this.#doc, this.#solids))) };
  }

  async library(): Promise<Part["library"]> {
    return readLibrary(this.#doc);
  }

  report(): Promise<Report> {
    return this.#withEngine((engine) => engine.report());
  }

  /** The report and the open views' meshes, without the `known` chunks. */
  model(known: Set<string>): Promise<Evaluation> {
    return this.#withEngine((engine) => {
      const meshes = readOpenViews(this.#doc).map((view) => ({
        view,
        chunks: engine.mesh(view).map((chunk) => ({ ...chunk, id: `${this.#engineId}/${chunk.id}` })),
      }));
      return {
        report: engine.report(),
        meshes: Object.fromEntries(meshes.map(({ view, chunks }) => [view, chunks.map(({ id }) => id)])),
        chunks: meshes.flatMap(({ chunks }) => chunks).filter(({ id }) => !known.has(id)),
      };
    });
  }

  query(name: keyof Queries, args: unknown[]): Promise<unknown> {
    return this.#withEngine(({ queries }) => Reflect.apply(queries[name], queries, args));
  }

  /** Returns once all earlier calls have been answered. */
  async flush(): Promise<void> {}

  async #withEngine<Result>(use: (engine: Engine) => Result): Promise<Result> {
    try {
      if (!this.#engine) {
        this.#engine = await Engine.load(readDocument(this.#doc, this.#solids));
        this.#engineId = randomUUID().slice(0, ENGINE_ID_LENGTH);
        this.#problems = problemsOf(this.#engine);
        this.#recorded ??= this.#problems;
      }
      return use(this.#engine);
    } catch (error) {
      if (error instanceof RequestError) throw error;
      if (error instanceof InputError) throw new RequestError(400, error.message);
      this.#engine = undefined;
      log.error({ err: error }, "The modelling engine failed");
      throw new RequestError(500, `The modelling engine failed: ${error instanceof Error ? error.message : error}`);
    }
  }

  #tryExactly(own: Edit[], caused: Edit[], { name }: Author): Promise<Outcome | undefined> {
    return this.#withEngine((engine) => {
      if (engine.conflicts().length > 0) return undefined;
      const outcome = revertExactly(engine, own, caused, name);
      // The failed attempt has changed the engine, so the engine is loaded again from the document.
      if (!outcome) this.#engine = undefined;
      return outcome;
    });
  }

  #edit(actor: Actor, edit: (engine: Engine) => Outcome, cause: Cause): Promise<Outcome> {
    return this.#withEngine((engine) => {
      const outcome = withWriteConflicts(engine, this.#doc, actor, edit(engine), cause);
      this.#problems = problemsOf(engine);
      return outcome;
    });
  }

  async #request(cause: Cause, edit: (engine: Engine) => Outcome): Promise<RecordedChange[]> {
    const actor = { author: cause.author, client: null };
    const outcome = await this.#edit(actor, edit, cause);
    const update = this.#write(actor, outcome);
    if (update !== NO_UPDATE || cause.action !== "edit") this.#answer(cause, outcome, update);
    return recordsOf(outcome.effects);
  }

  /** Without the engine no conflict can be opened, so conflicting values are kept only in the history. */
  async #answerWithoutPropagation(cause: Cause, applied: AppliedEdit, skipEngine: boolean): Promise<void> {
    const { actor, changes, repair } = applied;
    this.#engine = undefined;
    const update = this.#write(actor, { ...UNEVALUATED, changes, effects: [] }, repair);
    const verdict = skipEngine
      ? UNEVALUATED
      : await this.#withEngine((engine) => engine.verdict()).catch(() => UNEVALUATED);
    this.#answer(cause, { ...verdict, changes, effects: [] }, update, applied);
  }

  #write(actor: Actor, outcome: Outcome, repair?: () => void): Uint8Array {
    const doc = this.#doc;
    const attributed = attribute(doc, outcome, actor);
    return writeAsWorker(doc, () => {
      repair?.();
      writeChanges(doc, [...outcome.changes, ...outcome.effects]);
      for (const each of attributed) {
        writeAttribution(doc, each);
        tombstoneClearedValues(doc, each.edit);
      }
    });
  }

  #answer(
    { author, time = new Date(), solids, ...cause }: Cause,
    outcome: Outcome,
    update: Uint8Array,
    unapplied: UnappliedWrites = { writeConflicts: [], discarded: [] },
  ): void {
    const raisedAndCleared = problemChanges(this.#recorded ?? NO_PROBLEMS, this.#problems);
    const entry = entryOf({ ...cause, ...raisedAndCleared, partName: readName(this.#doc) }, outcome, unapplied);
    if (entry) this.#recorded = this.#problems;
    this.#emit({ time, author, basis: this.#basis, update, entry, ...(solids && { solids }) });
  }
}

// The worker of one part: it feeds edits to the engine, and writes the engine's answers to the document.
// Its replica holds the edits up to `basis` and all answers, which is exactly the state that the engine has seen.
import { randomUUID } from "node:crypto";
import { Engine, type Queries } from "@manyview/engine";
import {
  InputError,
  type MeshChunk,
  type Operation,
  type Outcome,
  type Part,
  type Progress,
  type Report,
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
import type { Author, HistoryEntry, Model, RecordedChange, Reversal } from "@manyview/part/protocol";
import type { LogRecord, NewRecord, Sight } from "@manyview/store";
import type { Doc } from "yjs";
import type { Member } from "../access.ts";
import { differenceOf } from "../audit/difference.ts";
import { checkOperationsFit } from "../capacity.ts";
import { log } from "../log.ts";
import { Refusal } from "../refusal.ts";
import { createReplica, NO_UPDATE, readSolids, writeAsWorker } from "../replica.ts";
import { authoriseChanges, authoriseOperations } from "../rights.ts";
import { applyEdit, buryCleared, type Received } from "./edits.ts";
import { type Crossed, entryOf, recordsOf, UNEVALUATED } from "./entries.ts";
import { createFlag, watchOpening } from "./opening.ts";
import { crossedRetirement, releasedRemovals } from "./retirements.ts";
import { attribute, type Edit, type Hand, sign, standingClaims } from "./signatures.ts";
import { NO_TROUBLES, type Troubles, troublesOf, turnoverOf } from "./troubles.ts";
import { inverseOf, inverseOfEffects, Obstacle, revertExactly } from "./undo.ts";
import { bury } from "./writes.ts";

export type Answer = Omit<NewRecord, "seq">;

export interface Evaluation extends Model {
  chunks: MeshChunk[];
}

interface Cause {
  action: HistoryEntry["action"];
  author: Author;
  time?: Date;
  view?: string;
  reverts?: number;
  source?: number;
  sight?: Sight | undefined;
  solids?: string | undefined;
}

/** Keeps the open clashes in step with what the part holds after an outcome, and adds those that it gives rise to. */
function withWriteConflicts(engine: Engine, doc: Doc, hand: Hand, outcome: Outcome, { action, sight }: Cause): Outcome {
  const signed = attribute(doc, outcome, hand);
  // Whoever settles a conflict in favour of a removal makes it their own.
  const released = action === "resolve" ? [] : releasedRemovals(doc, outcome);
  const retirements = signed.flatMap((edit) => crossedRetirement(doc, edit, sight, released));
  const claims = [...(engine.conflicts().length > 0 ? signed.flatMap(standingClaims) : []), ...retirements];
  if (claims.length === 0) return outcome;
  const { effects, ...verdict } = engine.accept([], hand.author.name, claims);
  return { ...verdict, changes: outcome.changes, effects: [...outcome.effects, ...effects] };
}

/** Calls must not overlap. After any error but a Refusal, the replica is not to be trusted. */
export class Reconciler {
  readonly #emit: (answer: Answer) => void;
  readonly #progress: (view: string, progress: Progress) => void;
  #doc: Doc = createReplica();
  #solids: Part["solids"];
  #basis = 0;
  #engine: Engine | undefined;
  /** Chunk ids mean something only within one engine. */
  #engineId = "";
  /** As of the engine's last word, and as of the last history entry. */
  #troubles = NO_TROUBLES;
  #recorded: Troubles | undefined;

  constructor(emit: (answer: Answer) => void, progress = (_view: string, _progress: Progress): void => {}) {
    this.#progress = progress;
    this.#emit = emit;
  }

  /**
   * Goes back to the last answered edit, and answers those after it. If they have already stopped a worker that way,
   * `spareEngine` answers them unevaluated, so that a later one can mend the part.
   */
  async load(records: LogRecord[], spareEngine = false): Promise<void> {
    const basis = records.findLast((record) => record.basis !== null)?.basis ?? 0;
    const isUnanswered = (record: LogRecord): boolean => record.basis === null && record.seq > basis;
    this.#basis = basis;
    this.#solids = readSolids(records[0]?.solids);
    this.#doc = createReplica(records.filter((record) => !isUnanswered(record)).map(({ update }) => update));
    for (const record of records.filter(isUnanswered)) await this.accept(record, spareEngine);
  }

  async create(part: Part, author: Author): Promise<void> {
    this.#solids = part.solids;
    this.#recorded = NO_TROUBLES;
    const update = writeAsWorker(this.#doc, () => writeDocument(this.#doc, part));
    const verdict = await this.#withEngine((engine) => engine.verdict());
    this.#answer(
      { action: "create", author, solids: JSON.stringify(part.solids) },
      { ...verdict, changes: [], effects: [] },
      update,
    );
  }

  /** Answers an edit from the log. Should the engine fail on it, the edit stands and no view follows. */
  async accept({ seq, time, author, update, sight }: LogRecord, spareEngine = false): Promise<void> {
    const cause: Cause = { action: "edit", author, time, sight };
    // The engine learns what to follow from the changes, so it must be loaded before the replica has them.
    const loaded = !spareEngine && (await this.#withEngine(() => true).catch(() => false));
    const received = applyEdit(this.#doc, update, author, sight);
    const { hand, changes, writeConflicts, mend } = received;
    this.#basis = seq;
    const follow = (engine: Engine): Outcome => engine.accept(changes, author.name, writeConflicts);
    const outcome = loaded ? await this.#edit(hand, follow, cause).catch(() => undefined) : undefined;
    if (outcome) this.#answer(cause, outcome, this.#write(hand, outcome, mend), received);
    else await this.#answerUnfollowed(cause, received, spareEngine);
  }

  /** Advances the worker's clock, and changes nothing of the part. */
  async tick(author: Author): Promise<void> {
    const update = writeAsWorker(this.#doc, () => bury(this.#doc.getMap(ROOTS.header), "tick"));
    this.#emit({ time: new Date(), author, basis: this.#basis, update });
  }

  /** This and the next three return what the edit caused. */
  apply(operations: Operation[], { author, role }: Member): Promise<RecordedChange[]> {
    const action = operations.some(({ op }) => op === "resolve") ? "resolve" : "edit";
    return this.#request({ action, author }, (engine) => {
      authoriseOperations(role, operations, () => engine.conflicts());
      checkOperationsFit(this.#doc, operations);
      return engine.apply(operations, author.name);
    });
  }

  open(view: string, author: Author, cancelled = createFlag()): Promise<RecordedChange[]> {
    const watch = watchOpening(view, cancelled, (progress) => this.#progress(view, progress));
    return this.#request({ action: "open", author, view }, (engine) => engine.open(view, watch));
  }

  /** Views that were opened since then follow, as they would any edit. */
  restore(past: Part, source: number, author: Author): Promise<RecordedChange[]> {
    const changes = differenceOf(readDocument(this.#doc), past, Object.keys(past.views));
    return this.#request({ action: "restore", author, source }, (engine) => engine.accept(changes, author.name));
  }

  /** An entry that cannot be taken back is refused and passed over, so that it bars the way to no earlier one. */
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
      if (!(error instanceof Obstacle)) throw error;
      await make([]);
      throw new Refusal(409, `Cannot ${action}: ${error.message}. The next ${action} passes over this edit.`);
    }
  }

  async part(): Promise<Part> {
    return readDocument(this.#doc, this.#solids);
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

  ask(question: keyof Queries, args: unknown[]): Promise<unknown> {
    return this.#withEngine(({ queries }) => Reflect.apply(queries[question], queries, args));
  }

  /** Returns once all earlier calls have been answered. */
  async settle(): Promise<void> {}

  async #withEngine<Result>(use: (engine: Engine) => Result): Promise<Result> {
    try {
      if (!this.#engine) {
        this.#engine = await Engine.load(readDocument(this.#doc, this.#solids));
        this.#engineId = randomUUID().slice(0, 8);
        this.#troubles = troublesOf(this.#engine);
        this.#recorded ??= this.#troubles;
      }
      return use(this.#engine);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      if (error instanceof InputError) throw new Refusal(400, error.message);
      this.#engine = undefined;
      log.error({ err: error }, "The modelling engine failed");
      throw new Refusal(500, `The modelling engine failed: ${error instanceof Error ? error.message : error}`);
    }
  }

  #tryExactly(own: Edit[], caused: Edit[], { name }: Author): Promise<Outcome | undefined> {
    return this.#withEngine((engine) => {
      if (engine.conflicts().length > 0) return undefined;
      const outcome = revertExactly(engine, own, caused, name);
      // A try that failed must not stand, so the engine is loaded again from the document.
      if (!outcome) this.#engine = undefined;
      return outcome;
    });
  }

  #edit(hand: Hand, edit: (engine: Engine) => Outcome, cause: Cause): Promise<Outcome> {
    return this.#withEngine((engine) => {
      const outcome = withWriteConflicts(engine, this.#doc, hand, edit(engine), cause);
      this.#troubles = troublesOf(engine);
      return outcome;
    });
  }

  async #request(cause: Cause, edit: (engine: Engine) => Outcome): Promise<RecordedChange[]> {
    const hand = { author: cause.author, client: null };
    const outcome = await this.#edit(hand, edit, cause);
    const update = this.#write(hand, outcome);
    if (update !== NO_UPDATE || cause.action !== "edit") this.#answer(cause, outcome, update);
    return recordsOf(outcome.effects);
  }

  /** With no engine to hold a conflict, the late values of clashes are kept only in the history. */
  async #answerUnfollowed(cause: Cause, received: Received, spareEngine: boolean): Promise<void> {
    const { hand, changes, mend } = received;
    this.#engine = undefined;
    const update = this.#write(hand, { ...UNEVALUATED, changes, effects: [] }, mend);
    const verdict = spareEngine
      ? UNEVALUATED
      : await this.#withEngine((engine) => engine.verdict()).catch(() => UNEVALUATED);
    this.#answer(cause, { ...verdict, changes, effects: [] }, update, received);
  }

  #write(hand: Hand, outcome: Outcome, mend?: () => void): Uint8Array {
    const doc = this.#doc;
    const signed = attribute(doc, outcome, hand);
    return writeAsWorker(doc, () => {
      mend?.();
      writeChanges(doc, [...outcome.changes, ...outcome.effects]);
      for (const each of signed) {
        sign(doc, each);
        buryCleared(doc, each.edit);
      }
    });
  }

  #answer(
    { author, time = new Date(), solids, ...cause }: Cause,
    outcome: Outcome,
    update: Uint8Array,
    crossed: Crossed = { writeConflicts: [], discarded: [] },
  ): void {
    const turnover = turnoverOf(this.#recorded ?? NO_TROUBLES, this.#troubles);
    const entry = entryOf({ ...cause, ...turnover, partName: readName(this.#doc) }, outcome, crossed);
    if (entry) this.#recorded = this.#troubles;
    this.#emit({ time, author, basis: this.#basis, update, entry, ...(solids && { solids }) });
  }
}

// The worker of one part: it feeds edits to the engine, and writes the engine's answers to the document.
// Its replica holds the edits up to `basis` and all answers, which is exactly the state that the engine has seen.
import { randomUUID } from "node:crypto";
import { Engine } from "@manyview/engine";
import { type Change, InputError, type Operation, type Outcome, type Part, type Report } from "@manyview/part";
import { readDocument, readName, readOpenViews, writeChanges, writeDocument } from "@manyview/part/document";
import { type Author, type HistoryEntry, type PackedMesh, packChunk } from "@manyview/part/protocol";
import type { LogRecord, NewRecord } from "@manyview/store";
import type { Doc } from "yjs";
import type { Member } from "../access.ts";
import { log } from "../log.ts";
import { Refusal } from "../refusal.ts";
import { createReplica, NO_UPDATE, writeAsWorker } from "../replica.ts";
import { authoriseOperations } from "../rights.ts";
import { applyEdit } from "./edits.ts";
import { entryOf } from "./entries.ts";

export type Answer = Omit<NewRecord, "seq">;

export interface Model {
  report: Report;
  meshes: Map<string, PackedMesh>;
}

interface Cause {
  action: HistoryEntry["action"];
  author: Author;
  time?: Date;
  view?: string;
}

/** The verdict on a part that the engine cannot evaluate. */
const UNEVALUATED = { valid: false, consistent: false, inconsistentCells: 0 };

/** Calls must not overlap. After any error but a Refusal, the replica is not to be trusted. */
export class Reconciler {
  readonly #emit: (answer: Answer) => void;
  #doc: Doc = createReplica();
  #basis = 0;
  #engine: Engine | undefined;
  /** Chunk ids mean something only within one engine. */
  #engineId = "";

  constructor(emit: (answer: Answer) => void) {
    this.#emit = emit;
  }

  /** Goes back to the last answered edit, and answers those after it. */
  async load(records: LogRecord[]): Promise<void> {
    const basis = records.findLast((record) => record.basis !== null)?.basis ?? 0;
    const isUnanswered = (record: LogRecord): boolean => record.basis === null && record.seq > basis;
    this.#basis = basis;
    this.#doc = createReplica(records.filter((record) => !isUnanswered(record)).map(({ update }) => update));
    for (const record of records.filter(isUnanswered)) await this.accept(record);
  }

  async create(part: Part, author: Author): Promise<void> {
    const update = writeAsWorker(this.#doc, () => writeDocument(this.#doc, part));
    const { valid, consistent, inconsistentCells } = await this.report();
    this.#answer(
      { action: "create", author },
      { valid, consistent, inconsistentCells, changes: [], effects: [] },
      update,
    );
  }

  /** Answers an edit from the log. Should the engine fail on it, the edit stands and no view follows. */
  async accept({ seq, time, author, update }: LogRecord): Promise<void> {
    const cause: Cause = { action: "edit", author, time };
    // The engine learns what to follow from the changes, so it must be loaded before the replica has them.
    const loaded = await this.#withEngine(() => true).catch(() => false);
    const changes = applyEdit(this.#doc, update);
    this.#basis = seq;
    const follow = (engine: Engine): Outcome => engine.accept(changes, author.name);
    const outcome = loaded ? await this.#withEngine(follow).catch(() => undefined) : undefined;
    if (outcome) this.#answer(cause, outcome, this.#write([...outcome.changes, ...outcome.effects]));
    else await this.#answerUnfollowed(cause, changes);
  }

  async apply(operations: Operation[], { author, role }: Member): Promise<void> {
    const outcome = await this.#withEngine((engine) => {
      authoriseOperations(role, operations, () => engine.conflicts());
      return engine.apply(operations, author.name);
    });
    const action = operations.some(({ op }) => op === "resolve") ? "resolve" : "edit";
    const update = this.#write([...outcome.changes, ...outcome.effects]);
    if (update !== NO_UPDATE) this.#answer({ action, author }, outcome, update);
  }

  async open(view: string, author: Author): Promise<void> {
    const outcome = await this.#withEngine((engine) => engine.open(view));
    this.#answer({ action: "open", author, view }, outcome, this.#write([...outcome.changes, ...outcome.effects]));
  }

  async part(): Promise<Part> {
    return readDocument(this.#doc);
  }

  report(): Promise<Report> {
    return this.#withEngine((engine) => engine.report());
  }

  /** The report, and the mesh of each view in `known` without the chunks listed there. */
  model(known: Map<string, Set<string>>): Promise<Model> {
    return this.#withEngine((engine) => {
      const meshes = new Map<string, PackedMesh>();
      for (const [view, ids] of known) {
        const chunks = readOpenViews(this.#doc).includes(view) ? engine.mesh(view) : [];
        const named = chunks.map((chunk) => ({ ...chunk, id: `${this.#engineId}/${chunk.id}` }));
        meshes.set(view, {
          ids: named.map(({ id }) => id),
          chunks: named.filter(({ id }) => !ids.has(id)).map(packChunk),
        });
      }
      return { report: engine.report(), meshes };
    });
  }

  /** Returns once all earlier calls have been answered. */
  async settle(): Promise<void> {}

  async #withEngine<Result>(use: (engine: Engine) => Result): Promise<Result> {
    try {
      if (!this.#engine) {
        this.#engine = await Engine.load(readDocument(this.#doc));
        this.#engineId = randomUUID().slice(0, 8);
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

  async #answerUnfollowed(cause: Cause, changes: Change[]): Promise<void> {
    this.#engine = undefined;
    const update = this.#write(changes);
    const { valid, consistent, inconsistentCells } = await this.report().catch(() => UNEVALUATED);
    this.#answer(cause, { valid, consistent, inconsistentCells, changes, effects: [] }, update);
  }

  #write(changes: Change[]): Uint8Array {
    return writeAsWorker(this.#doc, () => writeChanges(this.#doc, changes));
  }

  #answer({ author, time = new Date(), ...cause }: Cause, outcome: Outcome, update: Uint8Array): void {
    const entry = entryOf({ ...cause, partName: readName(this.#doc) }, outcome);
    this.#emit({ time, author, basis: this.#basis, update, entry });
  }
}

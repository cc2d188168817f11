// The main thread's copy of a part's document, with what only the log can tell about it. A snapshot holds both.
import type { LogRecord, Snapshot, Store } from "@manyview/store";
import * as Y from "yjs";
import { createReplica } from "../replica.ts";
import { type DeletionList, Deletions } from "./deletions.ts";
import { type WriterList, Writers } from "./writers.ts";

interface Memory {
  deletions?: DeletionList;
  writers?: WriterList;
}

export interface Recent {
  snapshot: Snapshot | undefined;
  /** The snapshot, and then the log after it. */
  records: LogRecord[];
}

export async function readRecent(store: Store, partId: string): Promise<Recent> {
  const snapshot = await store.readSnapshot(partId);
  const later = await store.readLog(partId, snapshot?.seq);
  return { snapshot, records: snapshot ? [snapshot, ...later] : later };
}

export class SharedDocument {
  readonly doc: Y.Doc;
  readonly deletions: Deletions;
  readonly writers: Writers;
  /** The last edit that the worker has answered. */
  basis = 0;
  #lastEdit = 0;
  #snapshotAt: number;

  constructor({ snapshot, records }: Recent) {
    const memory: Memory = snapshot ? JSON.parse(snapshot.memory) : {};
    this.deletions = new Deletions(memory.deletions);
    this.writers = new Writers(memory.writers);
    this.doc = createReplica(
      records.map(({ update }) => update),
      this.deletions.watch,
    );
    this.#snapshotAt = snapshot?.seq ?? 0;
    for (const record of records) this.note(record);
  }

  get isAnswered(): boolean {
    return this.basis >= this.#lastEdit;
  }

  /** Takes a record whose update the document has. */
  note(record: LogRecord): void {
    this.writers.note(record);
    if (record.basis === null) this.#lastEdit = record.seq;
    else this.basis = record.basis;
  }

  /** Only a document whose edits are all answered is one that the worker can start from. */
  snapshotIfDue(seq: number, every: number): Pick<Snapshot, "seq" | "update" | "memory"> | undefined {
    if (seq - this.#snapshotAt < every || !this.isAnswered) return undefined;
    this.#snapshotAt = seq;
    const memory: Memory = { deletions: this.deletions.list(), writers: this.writers.list() };
    return { seq, update: Y.encodeStateAsUpdate(this.doc), memory: JSON.stringify(memory) };
  }
}

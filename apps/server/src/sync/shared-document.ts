// The main thread's replica of a part's document, with the metadata that is derived from the log. A snapshot holds
// both.
import type { LogRecord, Snapshot, Store } from "@manyview/store";
import * as Y from "yjs";
import { createReplica } from "../replica.ts";
import { type DeletionList, Deletions } from "./deletions.ts";
import { Stamps } from "./stamps.ts";
import { type WriterList, Writers } from "./writers.ts";

/** Stored as JSON, so its keys must not be renamed. */
interface SnapshotMetadata {
  deletions?: DeletionList;
  writers?: WriterList;
  unstampedClock?: number;
}

export interface RecentLog {
  snapshot: Snapshot | undefined;
  /** The snapshot, and then the log after it. */
  records: LogRecord[];
}

export async function readRecentLog(store: Store, partId: string): Promise<RecentLog> {
  const snapshot = await store.readSnapshot(partId);
  const later = await store.readLog(partId, snapshot?.seq);
  return { snapshot, records: snapshot ? [snapshot, ...later] : later };
}

export class SharedDocument {
  readonly doc: Y.Doc;
  readonly deletions: Deletions;
  readonly writers: Writers;
  readonly stamps: Stamps;
  /** The last edit that the worker has answered. */
  basis = 0;
  #lastEdit = 0;
  #snapshotAt: number;

  constructor({ snapshot, records }: RecentLog) {
    const metadata: SnapshotMetadata = snapshot ? JSON.parse(snapshot.metadata) : {};
    this.deletions = new Deletions(metadata.deletions);
    this.writers = new Writers(metadata.writers);
    this.doc = createReplica(
      records.map(({ update }) => update),
      this.deletions.watch,
    );
    this.stamps = new Stamps(this.doc, metadata.unstampedClock);
    this.#snapshotAt = snapshot?.seq ?? 0;
    for (const record of records) this.track(record);
  }

  get isAnswered(): boolean {
    return this.basis >= this.#lastEdit;
  }

  /** Call this for each record, after its update has been applied to the document. Returns its stamp. */
  track(record: LogRecord): Uint8Array | undefined {
    this.writers.track(record);
    if (record.basis === null) this.#lastEdit = record.seq;
    else this.basis = record.basis;
    return this.stamps.track(record);
  }

  /** A snapshot waits until all edits are answered, because the worker can start only from such a state. */
  snapshotIfDue(seq: number, every: number): Pick<Snapshot, "seq" | "update" | "metadata"> | undefined {
    if (seq - this.#snapshotAt < every || !this.isAnswered) return undefined;
    this.#snapshotAt = seq;
    const metadata: SnapshotMetadata = {
      deletions: this.deletions.list(),
      writers: this.writers.list(),
      unstampedClock: this.stamps.unstampedClock,
    };
    return { seq, update: Y.encodeStateAsUpdate(this.doc), metadata: JSON.stringify(metadata) };
  }
}

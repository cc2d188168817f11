// Checks a part's history against its hashes, and against the part that its log gives.

import { isDeepStrictEqual } from "node:util";
import { Engine } from "@manyview/engine";
import type { Part, Verdict } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import type { HistoryEntry } from "@manyview/part/protocol";
import { hashOfEntry, hashOfLog, type LogRecord, type Snapshot, type Store } from "@manyview/store";
import * as Y from "yjs";
import { UNEVALUATED } from "../modelling/history-entries.ts";
import { createReplica, readSolids } from "../replica.ts";
import { streamHistory } from "./history-export.ts";

export type VerifyResult = { entries: number; hash: string } | { seq: number; problem: string };

/** Replays the log as the worker saw it: an edit is applied together with the first answer whose basis includes it. */
class Replay {
  readonly #doc = createReplica();
  readonly #solids: Part["solids"];
  readonly #snapshot: Snapshot | undefined;
  #waiting: LogRecord[] = [];

  constructor(solids: string | undefined, snapshot: Snapshot | undefined) {
    this.#solids = readSolids(solids);
    this.#snapshot = snapshot;
  }

  /** Applies the records. Returns false if the snapshot was taken at one of them and differs from the replay. */
  advance(records: LogRecord[]): boolean {
    return records.every((record) => {
      const { seq, basis } = record;
      if (basis === null) return this.#waiting.push(record);
      for (const { update } of [...this.#waiting.filter((edit) => edit.seq <= basis), record])
        Y.applyUpdate(this.#doc, update);
      this.#waiting = this.#waiting.filter((edit) => edit.seq > basis);
      return (
        seq !== this.#snapshot?.seq ||
        isDeepStrictEqual(readDocument(this.#doc), readDocument(createReplica([this.#snapshot.update])))
      );
    });
  }

  verdict(): Promise<Verdict> {
    return Engine.load(readDocument(this.#doc, this.#solids))
      .then((engine) => engine.verdict())
      .catch(() => UNEVALUATED);
  }
}

const describeVerdict = ({ valid, consistent, inconsistentCells, inconsistentVolume }: Verdict): string =>
  `${valid ? "valid" : "invalid"} and ${consistent ? "consistent" : `inconsistent in ${inconsistentCells} cells of ${inconsistentVolume} mm³`}`;

/** Relative. Volumes are summed over tiles, and a newly loaded model is tiled differently from an edited one. */
const VOLUME_TOLERANCE = 0.002;
/** In mm³. Smaller volumes get the tolerance of this one, so that the tolerance never shrinks to zero. */
const MIN_REFERENCE_VOLUME = 1;

function agree(recorded: Verdict, found: Verdict): boolean {
  const gap = Math.abs(recorded.inconsistentVolume - found.inconsistentVolume);
  const same = (["valid", "consistent", "inconsistentCells"] as const).every((key) => recorded[key] === found[key]);
  return same && gap <= VOLUME_TOLERANCE * Math.max(found.inconsistentVolume, MIN_REFERENCE_VOLUME);
}

async function problemOf(
  entry: HistoryEntry,
  previousHash: string,
  records: LogRecord[],
  replay: Replay,
): Promise<string | undefined> {
  if (entry.hash !== hashOfEntry(previousHash, entry)) return "does not match its hash";
  if (entry.logHash !== hashOfLog(records)) return "does not match its edits in the log";
  if (!replay.advance(records)) return "has a snapshot that differs from the log";
  const found = await replay.verdict();
  return agree(entry, found)
    ? undefined
    : `says that the part was ${describeVerdict(entry)}, but it was ${describeVerdict(found)}`;
}

/** Returns the newest hash, or the first entry that is wrong. A running server may add entries meanwhile. */
export async function verify(store: Store, partId: string): Promise<VerifyResult> {
  const { count, answers } = await store.readIndex(partId);
  let [seq, hash, read] = [1, "", 0];
  try {
    const snapshot = await store.readSnapshot(partId);
    const log = await store.readLog(partId);
    const replay = new Replay(log[0]?.solids, snapshot);
    for await (const entry of streamHistory(store, partId)) {
      const end = answers.get(seq);
      if (entry.seq !== seq || end === undefined) break;
      const problem = await problemOf(entry, hash, log.slice(read, end), replay);
      if (problem) return { seq, problem };
      [seq, hash, read] = [seq + 1, entry.hash, end];
    }
  } catch (error) {
    return { seq, problem: `or a later one cannot be read: ${error instanceof Error ? error.message : error}` };
  }
  return seq > Math.max(count, answers.size) ? { entries: seq - 1, hash } : { seq, problem: "is missing" };
}

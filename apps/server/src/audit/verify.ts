// Checks a part's history against its hashes, and against the part that its log gives.

import { isDeepStrictEqual } from "node:util";
import { Engine } from "@manyview/engine";
import type { Part } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import type { HistoryEntry } from "@manyview/part/protocol";
import { hashOfEntry, hashOfLog, type LogRecord, type Snapshot, type Store } from "@manyview/store";
import * as Y from "yjs";
import { createReplica, readSolids } from "../replica.ts";
import { streamHistory } from "./history-export.ts";
import { type Evaluated, type Judgement, judgeVerdict } from "./verdicts.ts";

/** What there is to say about a run of entries whose verdicts are not confirmed, but are not shown to be false. */
export interface VerifyRemark {
  first: number;
  last: number;
  text: string;
  /** The engine failed, so these verdicts could not be checked. */
  isUnchecked: boolean;
}

export type VerifyResult = ({ entries: number; hash: string } | { seq: number; problem: string }) & {
  remarks?: VerifyRemark[];
};

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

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

  evaluate(): Promise<Evaluated> {
    return Engine.load(readDocument(this.#doc, this.#solids))
      .then((engine) => ({ verdict: engine.verdict(), findings: engine.findings() }))
      .catch((error) => ({ failure: messageOf(error) }));
  }
}

async function judge(
  entry: HistoryEntry,
  previous: HistoryEntry | undefined,
  records: LogRecord[],
  replay: Replay,
): Promise<Judgement> {
  if (entry.hash !== hashOfEntry(previous?.hash ?? "", entry)) return { problem: "does not match its hash" };
  if (entry.logHash !== hashOfLog(records)) return { problem: "does not match its edits in the log" };
  if (!replay.advance(records)) return { problem: "has a snapshot that differs from the log" };
  return judgeVerdict(entry, previous, await replay.evaluate());
}

function addRemark(remarks: VerifyRemark[], seq: number, text: string, isUnchecked: boolean): void {
  const run = remarks.at(-1);
  if (run?.last === seq - 1 && run.text === text) run.last = seq;
  else remarks.push({ first: seq, last: seq, text, isUnchecked });
}

/** Returns the newest hash, or the first entry that is wrong. A running server may add entries meanwhile. */
export async function verify(store: Store, partId: string): Promise<VerifyResult> {
  const { count, answers } = await store.readIndex(partId);
  const remarks: VerifyRemark[] = [];
  const withRemarks = (result: VerifyResult): VerifyResult => (remarks.length > 0 ? { ...result, remarks } : result);
  let [seq, read, previous]: [number, number, HistoryEntry?] = [1, 0];
  try {
    const snapshot = await store.readSnapshot(partId);
    const log = await store.readLog(partId);
    const replay = new Replay(log[0]?.solids, snapshot);
    for await (const entry of streamHistory(store, partId)) {
      const end = answers.get(seq);
      if (entry.seq !== seq || end === undefined) break;
      const { problem, remark, isUnchecked = false } = await judge(entry, previous, log.slice(read, end), replay);
      if (problem) return withRemarks({ seq, problem });
      if (remark) addRemark(remarks, seq, remark, isUnchecked);
      [seq, read, previous] = [seq + 1, end, entry];
    }
  } catch (error) {
    return withRemarks({ seq, problem: `or a later one cannot be read: ${messageOf(error)}` });
  }
  const isComplete = seq > Math.max(count, answers.size);
  return withRemarks(isComplete ? { entries: seq - 1, hash: previous?.hash ?? "" } : { seq, problem: "is missing" });
}

import type { HistoryEntry } from "@manyview/part/protocol";

/** A stretch of time in which the views described different shapes. */
export interface Inconsistency {
  /** Its changes, findings and conflicts say why. */
  began: HistoryEntry;
  /** Null while it lasts. */
  ended: HistoryEntry | null;
  seconds: number;
}

/** Takes the entries by which the views parted and agreed again, in turn. */
export const inconsistenciesOf = (turns: HistoryEntry[]): Inconsistency[] =>
  turns.flatMap((began, index) => {
    if (began.consistent) return [];
    const ended = turns[index + 1] ?? null;
    return { began, ended, seconds: ((ended ? Date.parse(ended.time) : Date.now()) - Date.parse(began.time)) / 1000 };
  });

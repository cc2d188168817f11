import type { HistoryEntry, Inconsistency } from "@manyview/part/protocol";

/** `transitions` are the entries at which the views became inconsistent or consistent again, oldest first. */
export const inconsistenciesOf = (transitions: HistoryEntry[]): Inconsistency[] =>
  transitions.flatMap((began, index) => {
    if (began.consistent) return [];
    const ended = transitions[index + 1] ?? null;
    return { began, ended, seconds: ((ended ? Date.parse(ended.time) : Date.now()) - Date.parse(began.time)) / 1000 };
  });

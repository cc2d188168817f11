import type { HistoryEntry, Inconsistency } from "@manyview/part/protocol";

/** Takes the entries by which the views parted and agreed again, in turn. */
export const inconsistenciesOf = (transitions: HistoryEntry[]): Inconsistency[] =>
  transitions.flatMap((began, index) => {
    if (began.consistent) return [];
    const ended = transitions[index + 1] ?? null;
    return { began, ended, seconds: ((ended ? Date.parse(ended.time) : Date.now()) - Date.parse(began.time)) / 1000 };
  });

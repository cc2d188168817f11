// The errors and conflicts that a part has, and how an edit changes them.
import type { Engine } from "@manyview/engine";
import type { Conflict } from "@manyview/part";
import type { HistoryEntry, RecordedFinding, Turnover } from "@manyview/part/protocol";

export interface Troubles {
  findings: RecordedFinding[];
  conflicts: Conflict[];
}

export const NO_TROUBLES: Troubles = { findings: [], conflicts: [] };

/** A part that is known to be `valid` is not searched for errors. */
export const troublesOf = (engine: Engine, valid = false): Troubles => ({
  findings: valid ? [] : engine.errors(),
  conflicts: engine.conflicts(),
});

function turnover<Item>(before: Item[], after: Item[], keyOf: (item: Item) => string): Turnover<Item> {
  const without = (items: Item[], others: Item[]): Item[] => {
    const keys = new Set(others.map(keyOf));
    return items.filter((item) => !keys.has(keyOf(item)));
  };
  return { raised: without(after, before), cleared: without(before, after) };
}

export const turnoverOf = (before: Troubles, after: Troubles): Pick<HistoryEntry, keyof Troubles> => ({
  findings: turnover(before.findings, after.findings, ({ view, kind, features }) =>
    JSON.stringify([view, kind, features]),
  ),
  conflicts: turnover(before.conflicts, after.conflicts, ({ id }) => id),
});

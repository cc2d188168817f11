// The findings and conflicts that a part has, and how an edit changes them.
import type { Engine } from "@manyview/engine";
import type { Conflict, RecordedFinding } from "@manyview/part";
import type { HistoryEntry, RaisedAndCleared } from "@manyview/part/protocol";

export interface Troubles {
  findings: RecordedFinding[];
  conflicts: Conflict[];
}

export const NO_TROUBLES: Troubles = { findings: [], conflicts: [] };

export const troublesOf = (engine: Engine): Troubles => ({
  findings: engine.findings(),
  conflicts: engine.conflicts(),
});

function turnover<Item>(before: Item[], after: Item[], keyOf: (item: Item) => string): RaisedAndCleared<Item> {
  const without = (items: Item[], others: Item[]): Item[] => {
    const keys = new Set(others.map(keyOf));
    return items.filter((item) => !keys.has(keyOf(item)));
  };
  return { raised: without(after, before), cleared: without(before, after) };
}

export const turnoverOf = (before: Troubles, after: Troubles): Pick<HistoryEntry, keyof Troubles> => ({
  findings: turnover(before.findings, after.findings, ({ view, kind, severity, features }) =>
    JSON.stringify([view, kind, severity, features]),
  ),
  conflicts: turnover(before.conflicts, after.conflicts, ({ id }) => id),
});

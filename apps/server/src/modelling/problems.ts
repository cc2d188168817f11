// The findings and conflicts that a part has, and how an edit changes them.
import type { Engine } from "@manyview/engine";
import type { Conflict, RecordedFinding } from "@manyview/part";
import type { HistoryEntry, RaisedAndCleared } from "@manyview/part/protocol";

export interface Problems {
  findings: RecordedFinding[];
  conflicts: Conflict[];
}

export const NO_PROBLEMS: Problems = { findings: [], conflicts: [] };

export const problemsOf = (engine: Engine): Problems => ({
  findings: engine.findings(),
  conflicts: engine.conflicts(),
});

function raisedAndCleared<Item>(before: Item[], after: Item[], keyOf: (item: Item) => string): RaisedAndCleared<Item> {
  const without = (items: Item[], others: Item[]): Item[] => {
    const keys = new Set(others.map(keyOf));
    return items.filter((item) => !keys.has(keyOf(item)));
  };
  return { raised: without(after, before), cleared: without(before, after) };
}

export const problemChanges = (before: Problems, after: Problems): Pick<HistoryEntry, keyof Problems> => ({
  findings: raisedAndCleared(before.findings, after.findings, ({ view, kind, severity, features }) =>
    JSON.stringify([view, kind, severity, features]),
  ),
  conflicts: raisedAndCleared(before.conflicts, after.conflicts, ({ id }) => id),
});

// The errors and conflicts that a part has, and how an edit changes them.
import type { Engine } from "@manyview/engine";
import type { Conflict } from "@manyview/part";
import type { HistoryEntry, RecordedFinding, Turnover } from "@manyview/part/protocol";

export interface Troubles {
  findings: RecordedFinding[];
  conflicts: Conflict[];
}

export const NO_TROUBLES: Troubles = { findings: [], conflicts: [] };

/** A report costs as much as the part is large, so a part that is known to be `valid` is not asked for one. */
export function troublesOf(engine: Engine, valid = false): Troubles {
  const findings = Object.entries(valid ? {} : engine.report().views).flatMap(([view, report]) =>
    report.findings.flatMap(({ severity, kind, features, message }) =>
      severity === "error" ? { view, kind, features, message } : [],
    ),
  );
  return { findings, conflicts: engine.conflicts() };
}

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

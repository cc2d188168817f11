// History entries, from the engine's outcomes.
import { type Change, changedValues, type Outcome } from "@manyview/part";
import type { RecordedChange } from "@manyview/part/protocol";
import type { NewEntry } from "@manyview/store";

function record(change: Change): RecordedChange[] {
  if (change.kind === "ledger") return [];
  if (change.kind !== "feature") return [change];
  const { view, id, before, after } = change;
  const action = before === null ? "added" : after === null ? "removed" : "changed";
  const values = changedValues(before, after);
  return action === "changed" && values.length === 0 ? [] : [{ kind: "feature", action, view, id, values }];
}

function soleView(changes: RecordedChange[]): string | null {
  const [view, ...others] = new Set(changes.flatMap((change) => ("view" in change ? [change.view] : [])));
  return view !== undefined && others.length === 0 ? view : null;
}

/** An edit that changed nothing gets no entry. */
export function entryOf(
  { action, view, partName }: Pick<NewEntry, "action" | "partName"> & { view?: string },
  { valid, consistent, inconsistentCells, ...outcome }: Outcome,
): NewEntry | undefined {
  const [changes, effects] = [outcome.changes.flatMap(record), outcome.effects.flatMap(record)];
  if (action === "edit" && changes.length + effects.length === 0) return undefined;
  return { action, view: view ?? soleView(changes), partName, changes, effects, valid, consistent, inconsistentCells };
}

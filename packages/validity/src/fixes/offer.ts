// Turns remedies into the fixes that a finding offers: ordinary operations, each known to clear it.
import type { Edits, FeatureModel } from "@manyview/features";
import { type Fix, type Operation, patchBetween } from "@manyview/part";
import type { Alternatives } from "../detection.ts";

/** How many alternatives of one sort are rehearsed before that sort is given up. */
const MOST_TRIED = 4;

function operationsFor(model: FeatureModel, edits: Edits): Operation[] {
  const { view } = model;
  return [...edits].map(
    ([feature, after]): Operation =>
      after
        ? { ...patchBetween(model.get(feature)?.stored ?? {}, after), op: "set", view, feature }
        : { op: "remove", view, feature },
  );
}

/** Those that keep the part's shape come first. */
export function offer(model: FeatureModel, sorts: readonly Alternatives[], works: (edits: Edits) => boolean): Fix[] {
  const chosen = sorts.flatMap(
    (alternatives) => alternatives.slice(0, MOST_TRIED).find(({ certain, edits }) => certain || works(edits)) ?? [],
  );
  const fixes = chosen
    .toSorted((a, b) => Number(b.keepsShape ?? false) - Number(a.keepsShape ?? false))
    .map(({ label, edits }) => ({ label, ops: operationsFor(model, edits) }));
  return [...new Map(fixes.toReversed().map((fix) => [JSON.stringify(fix.ops), fix])).values()].sort(
    (a, b) => fixes.indexOf(a) - fixes.indexOf(b),
  );
}

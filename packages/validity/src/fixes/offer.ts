// Turns candidates into the fixes that a finding offers: ordinary operations, each known to clear it.

import type { Edits, FeatureModel } from "@manyview/features";
import { distinct } from "@manyview/geometry";
import { equalJson, type Fix, type Operation, patchBetween } from "@manyview/part";
import type { Alternatives, FixCandidate } from "../detection.ts";

/** How many alternatives of one kind get a dry run before that kind is given up. */
const MAX_TRIED = 4;

function operationsFor(model: FeatureModel, edits: Edits): Operation[] {
  const { view } = model;
  return [...edits].map(([feature, after]): Operation => {
    const before = model.get(feature)?.stored;
    if (!after) return { op: "remove", view, feature };
    return before ? { ...patchBetween(before, after), op: "set", view, feature } : { op: "add", view, feature: after };
  });
}

export const fixOf = (model: FeatureModel, { label, edits, keepsShape = false }: FixCandidate): Fix => ({
  label,
  ops: operationsFor(model, edits),
  keepsShape,
});

/** The first candidate of each group that works. Those that keep the part's shape come first. */
export function working(groups: readonly Alternatives[], works: (edits: Edits) => boolean): FixCandidate[] {
  return groups
    .flatMap(
      (alternatives) => alternatives.slice(0, MAX_TRIED).find(({ certain, edits }) => certain || works(edits)) ?? [],
    )
    .sort((a, b) => Number(b.keepsShape ?? false) - Number(a.keepsShape ?? false));
}

export const offer = (model: FeatureModel, fixCandidates: readonly FixCandidate[]): Fix[] =>
  distinct(
    fixCandidates.map((candidate) => fixOf(model, candidate)),
    (a, b) => equalJson(a.ops, b.ops),
  );

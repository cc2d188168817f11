// Fixes that any finding may use: patch, resize, allow and remove.
import { type Entry, type FeatureModel, formatMeasure, keepingDependents } from "@manyview/features";
import { roundTo } from "@manyview/geometry";
import { type FindingKind, type JsonObject, mergePatch } from "@manyview/part";
import type { Alternatives, FixCandidate } from "../detection.ts";
import { namesOf } from "../wording.ts";

export const patched = ({ id, stored }: Entry, label: string, patch: JsonObject): FixCandidate => ({
  label,
  edits: new Map([[id, { ...mergePatch(stored, patch), id }]]),
});

/** `value` is in mm or degrees. */
export function resized(model: FeatureModel, entry: Entry, parameter: string, value: number): FixCandidate[] {
  const measure = entry.declaration?.class.shape.parameters.find(({ name }) => name === parameter)?.measure;
  const derived = entry.declaration?.class.shape.parameters.some(
    ({ name, derived: rule }) => name === parameter && rule !== undefined,
  );
  const written = roundTo(measure === "length" ? value / model.surroundings().unit : value);
  return derived
    ? []
    : [
        patched(entry, `Set the ${parameter} of "${entry.id}" to ${formatMeasure(value, measure)}`, {
          params: { [parameter]: written },
        }),
      ];
}

export function allowing(entry: Entry, kind: FindingKind): FixCandidate {
  const { allow = [], forbid = [] } = entry.declaration?.feature ?? {};
  const rest = forbid.filter((each) => each !== kind);
  return {
    ...patched(entry, `Allow this for "${entry.id}"`, {
      allow: [...allow, kind],
      forbid: rest.length > 0 ? rest : null,
    }),
    keepsShape: true,
    waives: true,
  };
}

/** Dependents are never removed unasked. So a feature that has some gets two fixes: with them, and without them. */
export function removals(
  model: FeatureModel,
  id: string,
  traits: Pick<FixCandidate, "certain" | "keepsShape">,
): Alternatives[] {
  const { sorted, cyclic } = model.dependencySet([id]);
  const dependents = [...sorted, ...cyclic].filter((each) => each !== id && model.get(each));
  const gone = (ids: readonly string[]): Map<string, null> => new Map(ids.map((each) => [each, null]));
  if (dependents.length === 0) return [[{ label: `Remove "${id}"`, edits: gone([id]), ...traits }]];
  const together = {
    label: `Remove "${id}", and also ${namesOf(dependents)}`,
    edits: gone([id, ...dependents]),
    certain: traits.certain,
  };
  if (!model.get(id)?.instances.length) return [[together]];
  // A blend cannot stay without its edge.
  const edits = keepingDependents(model, gone([id]));
  const kept = dependents.filter((each) => edits.get(each) !== null);
  if (kept.length === 0) return [[together]];
  const lost = dependents.filter((each) => !kept.includes(each));
  return [
    [{ label: `Remove ${namesOf([id, ...lost])}, and leave ${namesOf(kept)} in place`, edits, ...traits }],
    [together],
  ];
}

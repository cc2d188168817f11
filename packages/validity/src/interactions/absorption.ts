// Absorption: the part would be the same without the feature. The paper reads the last owner instead, but among
// features of one nature that is a matter of creation order.
import type { Check } from "../subject.ts";
import { namesOf, titleOf } from "../wording.ts";

export const absorption: Check = (subject) => {
  if (!subject.absorbed) return undefined;
  const { shape, view } = subject;
  const causes = (["additive", "subtractive"] as const).flatMap((nature) =>
    subject.othersIn(
      shape.cells.filter((cell) => cell.nature(view) === nature),
      nature,
    ),
  );
  return {
    kind: "absorption",
    features: [shape.id, ...causes],
    cells: () => shape.cells,
    fixCandidates: () => [subject.movingClear(causes, true)],
    message: `${titleOf(subject)} has no effect on the part, because ${causes.length > 0 ? `of ${namesOf(causes)}` : "it lies outside the part"}.`,
  };
};

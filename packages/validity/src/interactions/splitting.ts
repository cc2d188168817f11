// Splitting: what shows of a feature has come apart into several stretches.
import { connectedGroups } from "@manyview/geometry";
import type { Check } from "../detection.ts";
import { by, titleOf } from "../wording.ts";

export const splitting: Check = (subject) => {
  const { shape, placement, view } = subject;
  // A body that is split is a disconnection.
  if (placement.class.body) return undefined;
  const patches = subject
    .patches()
    .filter((patch) => !placement.class.open.includes(patch.elementOf(shape)?.name ?? ""));
  const hidden = patches.filter((patch) => !subject.shows(patch));
  if (hidden.length === 0) return undefined;
  const stretches = connectedGroups(
    patches.filter((patch) => subject.shows(patch)).map(({ outlines }) => outlines),
  ).length;
  // Some classes show two faces that never meet, as a gap does.
  if (stretches < 2 || stretches <= connectedGroups(patches.map(({ outlines }) => outlines)).length) return undefined;
  const cells = hidden.flatMap(({ cell, beyond }) => [cell, beyond]);
  const causes = (["subtractive", "additive"] as const).flatMap((nature) =>
    subject.othersIn(
      cells.filter(
        (cell) =>
          cell.nature(view) === nature &&
          !cell.dependsOn(shape) &&
          (nature === shape.nature || cell.owners.includes(shape)),
      ),
      nature,
    ),
  );
  return {
    kind: "splitting",
    features: [shape.id, ...causes],
    message: `${titleOf(subject)} is split into ${stretches} stretches${by(causes)}.`,
  };
};

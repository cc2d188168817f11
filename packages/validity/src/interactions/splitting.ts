// Splitting: what shows of a feature has come apart into several stretches.
import { SPAN_FACES } from "@manyview/features";
import { connectedGroups } from "@manyview/geometry";
import type { Check } from "../detection.ts";
import { by, titleOf } from "../wording.ts";

export const splitting: Check = (subject) => {
  const { shape, placement, view } = subject;
  // A body that is split is a disconnection, and a shape without named faces promises nothing.
  if (placement.class.body || placement.class.shape.faces.length === 0) return undefined;
  const patches = subject
    .patches()
    .filter((patch) => !placement.class.open.includes(patch.elementOf(shape)?.name ?? ""));
  const hidden = patches.filter((patch) => !subject.shows(patch));
  if (hidden.length === 0) return undefined;
  const stretches = connectedGroups(
    patches.filter((patch) => subject.shows(patch)).map(({ outlines }) => outlines),
  ).length;
  // A gap's two walls never met.
  const { closed } = placement.class;
  const apart = closed.length === 2 && SPAN_FACES.some((pair) => pair.every((face) => closed.includes(face)));
  if (stretches <= (apart ? 2 : 1)) return undefined;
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

// A size is larger than its effect, because an open end lies in other cuts (a geometric interaction) or in the air
// around the part (the feature is oversize).

import { boxOf, faceAt, formatMeasure, paramOf, sideOf } from "@manyview/features";
import {
  type Bounds,
  boundsOf,
  CHORD_TOLERANCE,
  levelOf,
  roundTo,
  sizeOf,
  toLocal,
  withLevel,
} from "@manyview/geometry";
import { trimming } from "../fixes/reshape.ts";
import type { Check, Subject } from "../subject.ts";
import { namesOf, titleOf } from "../wording.ts";

/** A cut that ends on a curved face must overshoot its facets a little. */
const MIN_SLICE = 3 * CHORD_TOLERANCE;

/** The bounds, in the feature's frame, of the material that it alone removes. */
function effectiveBounds({ shape, placement }: Subject): Bounds {
  const patches = shape.cells.filter((cell) => cell.dependsOn(shape)).flatMap((cell) => [...cell.patches()]);
  return boundsOf(patches.flatMap(({ outlines }) => outlines.flat().map((corner) => toLocal(placement.frame, corner))));
}

export const geometric: Check = (subject) => {
  const { shape, placement } = subject;
  const { class: cls } = placement;
  // A face that is attached to a bar lies on its tangent, which may be well clear of the material.
  const isOnRound = (face: string): boolean =>
    [subject.declaration.feature.attach?.[face]].some((to) => to && subject.solver.face(to).kind !== "plane");
  const ineffective = subject.semantics.open
    .filter((face) => !isOnRound(face))
    .flatMap((face) => sideOf(cls, face) ?? [])
    .map((side) => ({ side, cells: subject.patches(faceAt(side)).map(({ cell }) => cell) }))
    .filter(({ cells }) => cells.length > 0 && !cells.some((cell) => cell.dependsOn(shape)));
  if (ineffective.length === 0 || subject.absorbed) return undefined;

  const reached = effectiveBounds(subject);
  const box = boxOf(placement);
  const sliced = ineffective.filter(({ side }) => Math.abs(levelOf(box, side) - levelOf(reached, side)) > MIN_SLICE);
  if (sliced.length === 0) return undefined;
  const effective = sizeOf(sliced.reduce((bounds, { side }) => withLevel(bounds, side, levelOf(reached, side)), box));
  const sizes = [...new Set(sliced.map(({ side }) => side.axis))].map((axis) => {
    const name = cls.shape.spans[axis] ?? "";
    return `Its ${name} is ${formatMeasure(paramOf(placement, name))}, but only ${formatMeasure(roundTo(effective[axis], 3))} of that removes material.`;
  });
  const causes = subject.othersIn(
    sliced.flatMap(({ cells }) => cells),
    "subtractive",
  );
  // A drawing measures all the steps of a shaft from its end.
  if (causes.length > 0 && cls.shape.placedOn === "bar end") return undefined;
  const hosts = [
    ...causes,
    ...subject.othersIn(shape.cells, "additive"),
    ...subject.othersIn(shape.cells, "subtractive"),
  ];
  return {
    kind: causes.length > 0 ? "geometric" : "oversize",
    features: [shape.id, ...causes],
    faces: sliced.map(({ side }) => faceAt(side)),
    fixCandidates: () => [
      trimming(
        subject,
        sliced.map(({ side }) => ({
          side,
          hosts: [...new Set(hosts)],
          thickness: roundTo(Math.abs(levelOf(box, side) - levelOf(reached, side)), 3),
        })),
      ),
    ],
    message: `${titleOf(subject)} ${causes.length > 0 ? `reaches into ${namesOf(causes)}` : "reaches outside the part"}. ${sizes.join(" ")}`,
  };
};

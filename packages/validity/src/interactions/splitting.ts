// Splitting: the visible faces of a feature have come apart into separate areas.

import type { Patch, Shape } from "@manyview/cellular";
import { facesAt, isRefined, SPAN_FACES } from "@manyview/features";
import { connectedGroups } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { splits } from "../fixes/split.ts";
import type { Check } from "../subject.ts";
import { by, titleOf } from "../wording.ts";

export const splitting: Check = (subject) => {
  const { shape, placement, view } = subject;
  const { open, closed } = subject.semantics;
  // A split body is a disconnection. A shape without named faces has nothing to check.
  if (placement.class.body || facesAt(placement).length === 0) return undefined;
  // The edges of one blend may be apart from the start.
  if (placement.class.shape.source === "edge" && shape.extent.primitives.length > 1) return undefined;
  const walls = shape.elements
    .map(({ name }) => name)
    .filter((name) => !open.includes(name) && !placement.class.shape.optionalFaces?.includes(name));
  const patches = subject.patches().filter((patch) => walls.includes(patch.elementOf(shape)?.name ?? ""));
  const isBlend = (id: string): boolean => subject.model.get(featureOf(id))?.declaration?.class.shape.source === "edge";
  // A blend hides the edge between two faces, but joins them too.
  const shows = (patch: Patch): boolean =>
    subject.shows(patch) ||
    [...patch.cell.owners, ...patch.beyond.owners].some(
      (owner) => owner !== shape && owner.view === view && isBlend(owner.id) && subject.onlyBlends([owner.id]),
    );
  const hidden = patches.filter((patch) => !shows(patch));
  if (hidden.length === 0) return undefined;
  // A thread winds through the face that it is cut in.
  const isThreadForm = ({ view: own, id }: Shape): boolean =>
    own === view && !!subject.model.get(featureOf(id))?.declaration?.class.shape.threadForm;
  if (hidden.some(({ beyond, cell }) => beyond.owners.some(isThreadForm) || cell.owners.some(isThreadForm)))
    return undefined;
  const areas = connectedGroups(patches.filter(shows).map(({ outlines }) => outlines)).length;
  // The two walls of a gap are separate from the start. So are an island and the walls around it, and so may be the
  // patches on either side of a fillet's thin edge.
  const apart =
    placement.class.shape.walls ||
    isRefined(placement) ||
    patches.some((patch) => shows(patch) && !subject.shows(patch))
      ? connectedGroups(patches.map(({ outlines }) => outlines)).length
      : closed.length === 2 && SPAN_FACES.some((pair) => pair.every((face) => closed.includes(face)))
        ? 2
        : 1;
  if (areas <= apart) return undefined;
  const forbidden = [...(subject.declaration.feature.forbid ?? []), ...placement.class.forbid].includes("splitting");
  const empty = hidden
    .flatMap(({ cell, beyond }) => [cell, beyond])
    .filter((cell) => !cell.isMaterial(view) && !cell.dependsOn(shape));
  const standing =
    shape.nature === "additive"
      ? subject.othersIn(
          hidden.map(({ beyond }) => beyond),
          "additive",
        )
      : subject.fillersOf(hidden.map(({ cell }) => cell));
  const causes = [
    ...subject.othersIn(empty, "subtractive"),
    ...standing.filter((id) => !subject.declaration.precedents.has(featureOf(id))),
  ];
  if (subject.onlyBlends(causes)) return undefined;
  // A groove goes right round the journal or the bore that it is in.
  const isGroove = (id: string): boolean =>
    subject.model.get(featureOf(id))?.declaration?.class.shape.placedOn === "round face";
  if (causes.some(isGroove)) return undefined;
  return {
    kind: "splitting",
    // Moving the cause is worth offering only if someone has forbidden it.
    fixCandidates: () => [splits(subject), forbidden ? subject.movingClear(causes, true) : []],
    features: [shape.id, ...causes],
    faces: [...new Set(hidden.flatMap((patch) => patch.elementOf(shape)?.name ?? []))].sort(),
    message: `${titleOf(subject)} is split into ${areas} separate pieces${by(causes)}.`,
  };
};

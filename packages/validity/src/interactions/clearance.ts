// Clearance: material stands in a cut's entrance, or in the cut itself.
import type { Check } from "../detection.ts";
import { by, listOf, titleOf } from "../wording.ts";

export const boundaryClearance: Check = (subject) => {
  // An entrance that is wholly shut is a transmutation.
  const entrances = subject.placement.class.open
    .map((face) => ({ face, covered: subject.patches(face).filter((patch) => subject.shows(patch)) }))
    .filter(
      ({ face, covered }) =>
        covered.length > 0 && subject.patches(face).some(({ beyond }) => !beyond.isMaterial(subject.view)),
    );
  if (entrances.length === 0 || subject.absorbed) return undefined;
  const covers = subject.othersIn(
    entrances.flatMap(({ covered }) => covered.map(({ beyond }) => beyond)),
    "additive",
  );
  return {
    kind: "boundary-clearance",
    features: [subject.shape.id, ...covers],
    message: `${titleOf(subject)} has its ${listOf(entrances.map(({ face }) => face))} partly covered${by(covers)}, so a tool cannot enter it freely.`,
  };
};

export const volumeClearance: Check = (subject) => {
  const { shape, view } = subject;
  if (shape.nature !== "subtractive") return undefined;
  const filled = shape.cells.filter((cell) => cell.isMaterial(view));
  const intruders = filled.flatMap((cell) => {
    const owners = cell.ownerlist(view);
    return [...owners].filter((owner) => owner.nature === "additive" && owners.after(owner, shape));
  });
  if (intruders.length === 0) return undefined;
  const ids = [...new Set(intruders.map(({ id }) => id))].sort();
  return {
    kind: "volume-clearance",
    features: [shape.id, ...ids],
    message: `${titleOf(subject)} is obstructed${by(ids)}, which stands in it.`,
  };
};

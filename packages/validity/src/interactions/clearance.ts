// Clearance: material stands in a cut's entrance, or in the cut itself.

import type { Cell } from "@manyview/cellular";
import { featureOf } from "@manyview/part";
import { patched } from "../fixes/edits.ts";
import { reattachments } from "../fixes/reshape.ts";
import type { Check } from "../subject.ts";
import { by, listOf, namesOf, titleOf } from "../wording.ts";

export const boundaryClearance: Check = (subject) => {
  // An entrance that is wholly covered is a transmutation.
  const entrances = subject.semantics.open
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
    faces: entrances.map(({ face }) => face),
    fixCandidates: () => [
      subject.movingClear(covers, false),
      entrances.flatMap(({ face }) => reattachments(subject, face, covers)),
    ],
    message: `${titleOf(subject)} is partly covered${by(covers)} at its ${listOf(entrances.map(({ face }) => face))}. A tool cannot enter it freely.`,
  };
};

export const volumeClearance: Check = (subject) => {
  const { shape, view } = subject;
  if (shape.nature !== "subtractive") return undefined;
  const filled = (): Cell[] => shape.cells.filter((cell) => cell.isMaterial(view));
  const ids = subject.fillersOf(filled()).filter((id) => !subject.onlyBlends([id]));
  if (ids.length === 0) return undefined;
  return {
    kind: "volume-clearance",
    features: [shape.id, ...ids],
    cells: filled,
    fixCandidates: () => [
      subject.movingClear(ids, false),
      [
        patched(subject.entry, `Let "${subject.entry.id}" cut through ${namesOf(ids)}`, {
          prevails: [...new Set([...(subject.declaration.feature.prevails ?? []), ...ids.map(featureOf)])],
        }),
      ],
    ],
    message: `${titleOf(subject)} is partly filled${by(ids)}.`,
  };
};

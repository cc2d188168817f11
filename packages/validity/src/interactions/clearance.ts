// Clearance: material stands in a cut's entrance, or in the cut itself.

import type { Cell, Patch, Shape } from "@manyview/cellular";
import { closedFaces, materialDatumOf, openFaces, ownersOf, type Placement } from "@manyview/features";
import { coincide, plane, type Surface, sameDirection } from "@manyview/geometry";
import { edgeNamesOf, featureOf } from "@manyview/part";
import { patched } from "../fixes/edits.ts";
import { type InstanceRef, instanceRef, reattachments } from "../fixes/reshape.ts";
import type { Check, Subject } from "../subject.ts";
import { by, listOf, namesOf, titleOf } from "../wording.ts";

export const boundaryClearance: Check = (subject) => {
  // A blend has been fitted to its hosts. They touch its open faces only where it ends, or where facets differ.
  const isHost = ({ id }: Shape): boolean => subject.model.dependsOn(subject.entry.id, featureOf(id));
  const endsOnHost = ({ beyond }: Patch): boolean =>
    subject.placement.class.shape.source === "edge" && [...beyond.ownerlist(subject.view)].every(isHost);
  // An entrance that is wholly covered is a transmutation.
  const entrances = subject.semantics.open
    .map((face) => ({
      face,
      covered: subject.patches(face).filter((patch) => subject.shows(patch) && !endsOnHost(patch)),
    }))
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

/**
 * The fillers that are ordinary design in a cut which is closed all round: those that stand on its floor or on each
 * other, and the blends at their feet. There are none if the cut forbids them.
 */
function islandsAmong({ placement, declaration, entry, model }: Subject, fillers: readonly string[]): Set<string> {
  const islands = new Set<string>();
  const forbidden = [declaration.feature.forbid, placement.class.forbid].some((kinds) =>
    kinds?.includes("volume-clearance"),
  );
  if (fillers.length === 0 || forbidden || openFaces(placement).some((face) => face !== "top")) return islands;

  const upward = (host: Placement, faces: readonly string[]): Surface[] =>
    faces
      .flatMap((face) => materialDatumOf(host, face) ?? [])
      .filter((datum) => datum.kind === "plane" && sameDirection(datum.normal, placement.frame.axes[2]));
  const floors = upward(placement, closedFaces(placement));
  const hosts = new Set<string>();
  const stands = ({ entry: own, placement: { class: cls, frame } }: InstanceRef): boolean => {
    const feature = own.declaration?.feature;
    if (!feature) return false;
    if (cls.shape.source === "edge")
      return edgeNamesOf(feature).some((faces) => ownersOf(...faces).some((id) => id === entry.id || hosts.has(id)));
    const [host] = ownersOf(...[feature.attach?.bottom ?? []].flat());
    return (
      (host !== undefined && hosts.has(host)) ||
      floors.some((floor) => coincide(floor, plane(frame.origin, frame.axes[2])))
    );
  };
  for (let known = -1; known < islands.size; ) {
    known = islands.size;
    for (const id of fillers)
      for (const filler of islands.has(id) ? [] : instanceRef(model, id).filter(stands)) {
        islands.add(id);
        hosts.add(filler.entry.id);
        if (filler.placement.class.shape.source !== "edge") floors.push(...upward(filler.placement, ["top"]));
      }
  }
  return islands;
}

export const volumeClearance: Check = (subject) => {
  const { shape, view } = subject;
  if (shape.nature !== "subtractive") return undefined;
  const filled = (): Cell[] => shape.cells.filter((cell) => cell.isMaterial(view));
  const fillers = subject.fillersOf(filled()).filter((id) => !subject.onlyBlends([id]));
  const islands = islandsAmong(subject, fillers);
  const ids = fillers.filter((id) => !islands.has(id));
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

// An imported mesh and a feature have different facets on the same curved surface. The thin space between the two is
// the facet gap. It is within the error of the facets, so it is not a real difference of shape.
import { CHORD_TOLERANCE, centreOf, coincide, type Face, signedDistance, type Vec3 } from "@manyview/geometry";
import type { Shell } from "./shells.ts";

/** Where two faces meet, their deviations add up. */
const beside = ({ surface, deviation = 0 }: Face, point: Vec3): boolean =>
  surface.kind !== "free" && Math.abs(signedDistance(surface, point)) < 2 * deviation;

/** A lump is tiny if it is smaller than a cube whose side is this many deviations. */
const TINY_SIZE = 5;

/** Correcting a volume to the true surfaces leaves an error of about this thickness. */
const MAX_LAYER_THICKNESS = CHORD_TOLERANCE / 5;

/** In mm³. However coarse the facets, a larger lump is not tiny. */
const MAX_TINY_VOLUME = 0.05;

/** A lump that is thicker than this between the true surfaces is a real difference. A fillet of 0.1 mm leaves one. */
const MAX_TRUE_THICKNESS = CHORD_TOLERANCE / 2;

export const greatestDeviation = (faces: readonly Face[]): number =>
  faces.reduce((most, { deviation = 0 }) => Math.max(most, deviation), 0);

/** Whether a lump on an imported curved face has almost no volume when it is measured to the true surfaces. */
export const isThinLayer = ({ facets, area }: Shell, trueVolume: number): boolean =>
  (2 * trueVolume) / area < MAX_LAYER_THICKNESS && [...facets.keys()].some(({ face }) => face.deviation);

/**
 * Whether a lump lies wholly within the deviation of some of the `imported` faces. `volumeOutside` is its volume to the
 * true surfaces if it lies outside the mesh. A mesh is only ever grown, so what lies outside it by a real thickness is
 * no error of the facets, however thin: a small fillet takes just that off an edge.
 */

export function isInFacetGap(
  { facets, volume, area, point }: Shell,

  imported: readonly Face[],
  volumeOutside: () => number,
): boolean {
  const thickness = (2 * volume) / area;
  if (thickness >= greatestDeviation(imported)) return false;
  const own = [...new Set([...facets.keys()].map(({ face }) => face))];
  if (own.some(({ surface }) => surface.kind === "free")) return thickness < CHORD_TOLERANCE;
  const matching = imported.filter(({ surface }) => own.some((face) => coincide(face.surface, surface)));
  const near = [...matching, ...imported.filter((face) => beside(face, point))];
  if (thickness >= greatestDeviation(near)) return false;
  // Where several faces meet, a tiny lump may lie beside none of them.
  if (volume < (TINY_SIZE * greatestDeviation(near)) ** 3 && volume < MAX_TINY_VOLUME) return true;

  if ((2 * volumeOutside()) / area > MAX_TRUE_THICKNESS) return false;
  const shared = new Set(own.filter((face) => matching.some(({ surface }) => coincide(surface, face.surface))));
  return [...facets].every(
    ([{ face }, triangles]) =>
      shared.has(face) || triangles.map(centreOf).every((centre) => near.some((each) => beside(each, centre))),
  );
}

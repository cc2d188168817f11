// Which feature a point of the part's surface belongs to.
import type { Patch } from "@manyview/cellular";
import { closedFaces } from "@manyview/features";
import { along, CHORD_TOLERANCE, distanceTo, maxBy, signedDistance } from "@manyview/geometry";
import type { Picked, Point } from "@manyview/part";
import type { ProductModel, View } from "@manyview/views";
import { ownerOf } from "./mesh.ts";

/** A point of a true surface may be this far from its facets. */
const REACH = 5 * CHORD_TOLERANCE;

export function pick({ cellular }: ProductModel, view: View, point: Point): Picked {
  const around = [-REACH, REACH].map((by) => along(point, [1, 1, 1], by));
  const gapTo = ({ outlines, surface }: Patch): number => {
    const gap = outlines.reduce((least, polygon) => Math.min(least, distanceTo(polygon, point)), Infinity);
    return gap < REACH ? gap + Math.abs(signedDistance(surface, point)) : Infinity;
  };
  const patch = maxBy(
    cellular.patchesNear(around, (cell) => cell.isMaterial(view.name)),
    (each) => -gapTo(each),
  );
  const feature = patch && ownerOf(patch, view.name).feature;
  const placement = feature ? view.placementOf(feature) : undefined;
  if (!feature || !placement) return { feature: null, class: null, walls: null };
  const present = new Set(view.shapeOf(feature)?.elements.map(({ name }) => name));
  const walls = closedFaces(placement).filter((face) => present.has(face) && face !== "bottom" && face !== "top");
  return { feature, class: placement.class.name, walls: walls.length };
}

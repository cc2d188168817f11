// Moves points onto the surfaces of their faces.
import { add, distance, item, normalAt, signedDistance, stepAlong, type Vec3 } from "@manyview/geometry";
import { type AnalyticSurface, type Boundary, indicesIn } from "./boundary.ts";

/** Surfaces that meet at a shallow angle can draw a point far along them. Greater stiffness then holds it back. */
const DAMPINGS = [1e-7, 1e-4, 1e-1];

/** Where surfaces cannot all be met, planes prevail: the modeller trusts their triangles to be flat. */
const CURVED_WEIGHT = 1e-3;

const ROUNDING = 1e-13;

function projectedOnto(surfaces: readonly AnalyticSurface[], start: Vec3, damping: number): Vec3 {
  let point = start;
  for (let round = 0; round < 5; round++) {
    const targets = surfaces.map((surface) => ({
      normal: normalAt(surface, point),
      by: -signedDistance(surface, point),
      weight: surface.kind === "plane" ? 1 : CURVED_WEIGHT,
    }));
    if (targets.every(({ by }) => Math.abs(by) < ROUNDING)) break;
    point = add(point, stepAlong(targets, damping));
  }
  return point;
}

/** No point goes farther than `most`. */
export function snappedToSurfaces({ points, faces }: Boundary, most: number): Boundary {
  const around = points.map((): AnalyticSurface[] => []);
  for (const { surface, triangles } of faces)
    if (surface) for (const index of indicesIn(triangles)) item(around, index).push(surface);
  const snap = (point: Vec3, index: number): Vec3 => {
    for (const damping of DAMPINGS) {
      const moved = projectedOnto(item(around, index), point, damping);
      if (distance(moved, point) <= most) return moved;
    }
    return point;
  };
  return { points: points.map(snap), faces };
}

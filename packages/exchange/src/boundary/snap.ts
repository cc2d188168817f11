// Moves points onto the surfaces of their faces.
import { add, distance, item, normalAt, signedDistance, stepAlong, type Vec3 } from "@manyview/geometry";
import { type AnalyticSurface, type Boundary, indicesIn } from "./boundary.ts";

/** Surfaces that meet at a shallow angle can pull a point far along them. Then the next, stronger damping is tried. */
const DAMPINGS = [1e-7, 1e-4, 1e-1];

/** If a point cannot lie on all its surfaces, planes win: the modeller relies on their triangles being flat. */
const CURVED_WEIGHT = 1e-3;

/** In mm. A smaller distance is only floating-point rounding. */
const ROUNDING = 1e-13;

/** Newton's method converges in a few steps, because a point starts very near its surfaces. */
const MAX_ROUNDS = 5;

function projectedOnto(surfaces: readonly AnalyticSurface[], start: Vec3, damping: number): Vec3 {
  let point = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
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

/** No point moves farther than `maxShift`. */
export function snappedToSurfaces({ points, faces }: Boundary, maxShift: number): Boundary {
  const around = points.map((): AnalyticSurface[] => []);
  for (const { surface, triangles } of faces)
    if (surface) for (const index of indicesIn(triangles)) item(around, index).push(surface);
  const snap = (point: Vec3, index: number): Vec3 => {
    for (const damping of DAMPINGS) {
      const moved = projectedOnto(item(around, index), point, damping);
      if (distance(moved, point) <= maxShift) return moved;
    }
    return point;
  };
  return { points: points.map(snap), faces };
}

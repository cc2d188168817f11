// Moves points onto the surfaces of their faces.
import { add, distance, item, normalAt, signedDistance, stepAlong, type Vec3 } from "@manyview/geometry";
import { type Analytic, type Boundary, indicesIn } from "./boundary.ts";

/** Surfaces that meet at a shallow angle can draw a point far along them. Greater stiffness then holds it back. */
const STIFFNESSES = [1e-7, 1e-4, 1e-1];

/** Where surfaces cannot all be met, planes prevail: the modeller trusts their triangles to be flat. */
const CURVED_WEIGHT = 1e-3;

const ROUNDING = 1e-13;

function drawnTo(surfaces: readonly Analytic[], start: Vec3, stiffness: number): Vec3 {
  let point = start;
  for (let round = 0; round < 5; round++) {
    const wishes = surfaces.map((surface) => ({
      normal: normalAt(surface, point),
      by: -signedDistance(surface, point),
      weight: surface.kind === "plane" ? 1 : CURVED_WEIGHT,
    }));
    if (wishes.every(({ by }) => Math.abs(by) < ROUNDING)) break;
    point = add(point, stepAlong(wishes, stiffness));
  }
  return point;
}

/** No point goes farther than `most`. */
export function settled({ points, faces }: Boundary, most: number): Boundary {
  const around = points.map((): Analytic[] => []);
  for (const { surface, triangles } of faces)
    if (surface) for (const index of indicesIn(triangles)) item(around, index).push(surface);
  const settle = (point: Vec3, index: number): Vec3 => {
    for (const stiffness of STIFFNESSES) {
      const moved = drawnTo(item(around, index), point, stiffness);
      if (distance(moved, point) <= most) return moved;
    }
    return point;
  };
  return { points: points.map(settle), faces };
}

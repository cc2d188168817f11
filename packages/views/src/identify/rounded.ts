// The boxes with rounded corners that a region's hollow cylinders could belong to. A corner fixes two sides; the other
// two are tried outward from it, on walls and at like corners, until the product is in the way.
import type { Blank } from "@manyview/features";
import {
  type Bounds,
  box,
  centreOf,
  type Frame,
  frameOf,
  parallel,
  sameDirection,
  scale,
  TOLERANCE,
  toLocal,
  type Vec3,
} from "@manyview/geometry";
import type { Barrel } from "./bores.ts";
import type { Scrap } from "./measure.ts";
import { freeRun, obstaclesIn, sectionOf } from "./runs.ts";
import type { Survey } from "./survey.ts";

/** The frames, centred on a barrel, in whose third quadrant it shows. The seed is a height at which it does. */
function cornersOf({ surface, scraps }: Barrel, frames: readonly Frame[]): { frame: Frame; seed: number }[] {
  const centres = scraps.flatMap(({ outlines }) => outlines.map(centreOf));
  return frames
    .filter(({ axes }) => axes.some((axis) => parallel(axis, surface.axis)))
    .flatMap(({ axes }) => {
      const xs = axes
        .filter((axis) => !parallel(axis, surface.axis))
        .flatMap((axis): Vec3[] => [axis, scale(axis, -1)]);
      const corners = xs.flatMap((x) => {
        const frame = frameOf(surface.point, surface.axis, x);
        const seed = centres.map((centre) => toLocal(frame, centre)).find(([u, v]) => u < 0 && v < 0);
        return seed ? [{ frame, seed: seed[2] }] : [];
      });
      // What shows all round is a hole. If a slot starts from it, the slot's other end finds that.
      return corners.length === xs.length ? [] : corners;
    });
}

/** Where the side opposite a corner could lie along one axis, nearest first. */
function stopsAlong(axis: 0 | 1, frame: Frame, radius: number, walls: readonly Scrap[]): number[] {
  const stops = walls.flatMap(({ surface }) => {
    const level = toLocal(frame, surface.point)[axis];
    if (surface.kind === "plane") return sameDirection(surface.normal, frame.axes[axis]) ? [level] : [];
    const alike = surface.kind === "cylinder" && surface.convex && Math.abs(surface.radius - radius) < TOLERANCE;
    return alike && parallel(surface.axis, frame.axes[2]) ? [level + radius] : [];
  });
  return stops
    .filter((stop) => stop > radius - TOLERANCE)
    .sort((a, b) => a - b)
    .filter((stop, i, all) => stop - (all[i - 1] ?? 0) > TOLERANCE);
}

export function roundedBoxes(
  survey: Survey,
  barrels: readonly Barrel[],
  frames: readonly Frame[],
  walls: readonly Scrap[],
  endsAlong: (frame: Frame) => Bounds,
): Blank[] {
  const blanks: Blank[] = [];
  for (const barrel of barrels) {
    const { radius } = barrel.surface;
    for (const { frame, seed } of cornersOf(barrel, frames)) {
      const ends = endsAlong(frame);
      const fit = (x: number, y: number): Bounds | undefined => {
        const limits: Bounds = { min: [-radius, -radius, ends.min[2]], max: [x, y, ends.max[2]] };
        const section = sectionOf(box(frame, limits, radius), survey.model.grain);
        return freeRun(frame, limits, obstaclesIn(section, frame, survey.walls(frame, limits)), seed);
      };
      const ys = stopsAlong(1, frame, radius, walls);
      for (const x of stopsAlong(0, frame, radius, walls)) {
        let fits = 0;
        for (const y of ys) {
          const bounds = fit(x, y);
          if (!bounds) break;
          fits++;
          if (Math.max(x, y) > radius + TOLERANCE)
            blanks.push({ type: "box", frame, bounds, params: { cornerRadius: radius } });
        }
        if (fits === 0) break;
      }
    }
  }
  return blanks;
}

// The holes that a region's hollow cylinders could be, each as long as the product lets it be.
import { type Blank, tipLength } from "@manyview/features";
import {
  type Bounds,
  CHORD_TOLERANCE,
  type Cone,
  type Cylinder,
  centreOf,
  coaxial,
  coincide,
  cylinder,
  dot,
  type Frame,
  frameOf,
  inflate,
  norm,
  reject,
  subtract,
  tidy,
  toLocal,
} from "@manyview/geometry";
import type { Scrap } from "./measure.ts";
import { freeRun, type Obstacle, obstaclesIn, sectionOf } from "./runs.ts";
import type { Survey } from "./survey.ts";

export interface Barrel {
  readonly surface: Cylinder;
  readonly scraps: Scrap[];
}

/** The cylinders that bulge out of the region, with all that shows of each. */
export function barrelsOf(scraps: readonly Scrap[]): Barrel[] {
  // Sorted by how far their axes pass from some odd point, only near neighbours can be the same.
  const bulging = scraps
    .flatMap((scrap) =>
      scrap.surface.kind === "cylinder" && scrap.surface.convex ? [{ scrap, surface: scrap.surface }] : [],
    )
    .map((each) => ({
      ...each,
      key: norm(reject(subtract(each.surface.point, [-37.1, -71.3, -113.7]), each.surface.axis)),
    }))
    .sort((a, b) => a.key - b.key);
  const barrels: (Barrel & { key: number })[] = [];
  for (const { scrap, surface, key } of bulging) {
    const near = barrels.slice(barrels.findLastIndex((barrel) => barrel.key < key - CHORD_TOLERANCE) + 1);
    const known = near.find((barrel) => coincide(barrel.surface, surface));
    if (known) known.scraps.push(scrap);
    else barrels.push({ surface, scraps: [scrap], key });
  }
  return barrels;
}

/** The hole as a drill leaves it, if a cone ends it. */
function pointed(barrel: Cylinder, frame: Frame, run: Bounds, obstacles: readonly Obstacle[]): Blank[] {
  const cones = obstacles
    .map(({ surface }) => surface)
    .filter((surface): surface is Cone => surface.kind === "cone" && surface.convex && coaxial(surface, barrel));
  return [...new Set(cones)].flatMap((cone) => {
    const [diameter, tipAngle] = [2 * barrel.radius, tidy((cone.halfAngle * 360) / Math.PI)];
    const upright = frameOf(frame.origin, cone.axis);
    const ends = [run.min[2], run.max[2]].map((level) => level * Math.sign(dot(cone.axis, frame.axes[2])));
    const shoulder = toLocal(upright, cone.point)[2] + tipLength(diameter, tipAngle);
    // The cone must be what ends the run, though its shoulder may lie in another cut.
    const [end, leeway] = [Math.min(...ends), CHORD_TOLERANCE * (1 + 2 / Math.tan(cone.halfAngle))];
    if (shoulder < end - leeway || toLocal(upright, cone.point)[2] > end + leeway) return [];
    return [
      {
        type: "cylinder",
        frame: upright,
        bounds: { min: [0, 0, shoulder], max: [0, 0, Math.max(...ends)] },
        params: { diameter, tipAngle },
      },
    ];
  });
}

export function bores(survey: Survey, barrels: readonly Barrel[], endsAlong: (frame: Frame) => Bounds): Blank[] {
  return barrels.flatMap(({ surface, scraps }) => {
    const frame = frameOf(surface.point, surface.axis);
    const limits = endsAlong(frame);
    const section = sectionOf(cylinder(frame, surface.radius, 0, 1), survey.model.grain);
    const others = survey
      .walls(frame, inflate(limits, surface.radius))
      .filter((wall) => !coincide(wall.surface, surface));
    const obstacles = obstaclesIn(section, frame, others);
    const runs: Bounds[] = [];
    for (const polygon of scraps.flatMap(({ outlines }) => outlines)) {
      const seed = toLocal(frame, centreOf(polygon))[2];
      const run = runs.some(({ min, max }) => min[2] < seed && seed < max[2])
        ? undefined
        : freeRun(frame, limits, obstacles, seed);
      if (run && run.min[2] < seed && seed < run.max[2]) runs.push(run);
    }
    return runs.flatMap((bounds) => {
      const drilled = pointed(surface, frame, bounds, obstacles);
      return drilled.length > 0
        ? drilled
        : [{ type: "cylinder", frame, bounds, params: { diameter: 2 * surface.radius } }];
    });
  });
}

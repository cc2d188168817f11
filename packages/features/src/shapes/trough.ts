// A slot with a round floor. If it is deeper than half its width, it has straight walls above a half circle. If it is
// shallower, its section is one arc.
import { ANGLE_TOLERANCE, RESOLUTION, sameLength, TURN } from "@manyview/geometry";
import { paramOf, type ShapeType } from "../feature-class.ts";
import type { ExtrudedCut, Reading } from "../identification.ts";
import { boxOf } from "../placement.ts";
import { SECTION } from "./common/glyphs.ts";
import { throughOpenFaces } from "./common/machining.ts";
import { boxSizes, fromRadius } from "./common/parameters.ts";
import { slotExtent, slotSectionOf } from "./common/slot.ts";

function read(cut: ExtrudedCut): Reading | undefined {
  const section = slotSectionOf(cut);
  const [floor, ...others] = section?.arcs ?? [];
  if (!section || !floor?.convex || others.length > 0 || floor.span >= TURN / 2 + ANGLE_TOLERANCE) return undefined;
  const { corners, width } = section;
  const [x, z] = floor.centre;
  const hasWalls =
    corners.length === 2 && sameLength(floor.radius, width / 2) && corners.every((corner) => sameLength(corner[1], z));
  return sameLength(x, 0) && (corners.length === 0 || hasWalls)
    ? section.readAs("trough", floor.radius - z)
    : undefined;
}

export const troughShape = (zSize: string): ShapeType => ({
  family: "trough",
  ...boxSizes(zSize),
  faces: ["top", "front", "back", "left", "right", "floor"],
  extent(placement) {
    const { min, max } = boxOf(placement);
    const [half, low, high] = [max[0], min[2], max[2]];
    const hasWalls = high - low > half + RESOLUTION;
    const radius = hasWalls ? half : (half ** 2 + (high - low) ** 2) / (2 * (high - low));
    const arcTop = hasWalls ? low + half : high;
    const floor = { face: "floor", from: [-half, arcTop], centre: [0, low + radius] } as const;
    const top = { face: "top", from: [half, high] } as const;
    return slotExtent(
      placement,
      hasWalls
        ? [floor, { face: "right", from: [half, arcTop] }, top, { face: "left", from: [-half, high] }]
        : [floor, top],
    );
  },
  fit: (_, __, target) => fromRadius("width", target),
  identification: { by: "section", read, trimmable: false },
  machining: {
    access: throughOpenFaces,
    tools: (job) => [
      job.alongZ
        ? { type: "ball_mill", diameter: job.millDiameter(paramOf(job, "width")), reach: job.depth }
        : job.endMill(),
    ],
  },
  glyph: () => ({ body: SECTION, feature: "M7 7h10v3a5 5 0 0 1-10 0z" }),
});

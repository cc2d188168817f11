// A circular groove in a flat face, as for an O-ring.

import { RESOLUTION, roundTo } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { boxOf } from "../placement.ts";
import { SECTION } from "./common/glyphs.ts";
import { fromAbove } from "./common/machining.ts";
import { FLOOR_RADIUS, fromRadius, fromRound, size } from "./common/parameters.ts";
import { ringExtent } from "./common/section.ts";

/** The width of a new groove, as a share of its outer diameter. */
const USUAL_WIDTH = 1 / 8;

export const faceGrooveShape = (zSize: string): ShapeType => ({
  family: "face_groove",
  parameters: [
    size("outerDiameter", { min: [4 * RESOLUTION] }),
    size("innerDiameter", { max: [`outerDiameter - ${2 * RESOLUTION}`] }),
    size(zSize),
    { ...FLOOR_RADIUS, max: ["(outerDiameter - innerDiameter) / 4", zSize] },
  ],
  spans: { 2: zSize },
  faces: ["top", "bottom", "inner", "outer"],
  centred: true,
  extent(placement) {
    const [inner, outer] = [paramOf(placement, "innerDiameter") / 2, paramOf(placement, "outerDiameter") / 2];
    const { min, max } = boxOf(placement);
    const radius = placement.params.floorRadius;
    return ringExtent(placement.frame, [
      { face: "bottom", from: [inner, min[2]], round: { face: "inner-corner", radius } },
      { face: "outer", from: [outer, min[2]], round: { face: "outer-corner", radius } },
      { face: "top", from: [outer, max[2]] },
      { face: "inner", from: [inner, max[2]] },
    ]);
  },
  fit: (_, face, target) =>
    fromRadius(face === "inner" ? "innerDiameter" : "outerDiameter", target) ?? fromRound("floorRadius", target),
  identification: { by: "own pass" },
  machining: {
    access: fromAbove,
    formed: true,
    tools(job) {
      const width = (paramOf(job, "outerDiameter") - paramOf(job, "innerDiameter")) / 2;
      const { floorRadius } = job.params;
      const detail = [`${formatMeasure(width)} wide`, floorRadius && `R${formatMeasure(floorRadius)}`, "for a face"];
      return [{ type: "grooving_tool", reach: job.depth, detail: detail.filter(Boolean).join(", ") }];
    },
  },
  glyph: () => ({ body: SECTION, feature: "M5 7h4v5H5zM15 7h4v5h-4z" }),
  initialSizes({ size: usual, clickedDiameter = usual, depth, round }) {
    const outerDiameter = round(clickedDiameter);
    const width = round(USUAL_WIDTH * outerDiameter);
    return { outerDiameter, innerDiameter: roundTo(outerDiameter - 2 * width), depth: Math.min(depth, width) };
  },
  dimensionLine(placement, name) {
    const inner = paramOf(placement, "innerDiameter") / 2;
    if (name === "innerDiameter") return { from: [-inner, 0, 0], direction: [1, 0, 0] };
    return name === "floorRadius" ? { from: [inner, 0, boxOf(placement).min[2]], direction: [1, 0, 0] } : undefined;
  },
});

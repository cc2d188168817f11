// A round tube. `diameter` is that of its `side`, and `bore` that of the face of the same name.
import { RESOLUTION } from "@manyview/geometry";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { boxOf } from "../placement.ts";
import { alongAxis } from "./common/machining.ts";
import { fromRadius, size } from "./common/parameters.ts";
import { ringExtent } from "./common/section.ts";

/** The bore of a new tube has at most this share of its diameter. */
const USUAL_BORE = 0.7;

export const tubeShape = (zSize: string): ShapeType => ({
  family: "tube",
  parameters: [size("diameter"), size("bore", { max: [`diameter - ${2 * RESOLUTION}`] }), size(zSize)],
  spans: { 2: zSize },
  faces: ["bottom", "top", "side", "bore"],
  extent(placement) {
    const [inner, outer] = [paramOf(placement, "bore") / 2, paramOf(placement, "diameter") / 2];
    const { min, max } = boxOf(placement);
    return ringExtent(placement.frame, [
      { face: "bottom", from: [inner, min[2]] },
      { face: "side", from: [outer, min[2]] },
      { face: "top", from: [outer, max[2]] },
      { face: "bore", from: [inner, max[2]] },
    ]);
  },
  sizesAround: (placement, { diameters: { outside, bores } }) => ({
    diameter: Math.max(paramOf(placement, "diameter"), ...outside),
    bore: Math.min(paramOf(placement, "bore"), ...bores),
  }),
  fit: (_, face, target) => fromRadius(face === "bore" ? "bore" : "diameter", target),
  identification: { by: "own pass" },
  machining: { access: alongAxis, tools: (job) => [job.endMill()] },
  glyph: () => ({
    body: "",
    feature: "M5 7c0-4 14-4 14 0v10c0 4-14 4-14 0zM5 7c0 4 14 4 14 0M8.5 7c0 1.6 7 1.6 7 0s-7-1.6-7 0",
  }),
  initialSizes: ({ diameter, keptDiameter = diameter, round }) => ({ bore: round(USUAL_BORE * keptDiameter) }),
  dimensionLine(placement, name) {
    if (name !== "bore") return undefined;
    return { from: [0, -paramOf(placement, name) / 2, boxOf(placement).max[2]], direction: [0, 1, 0] };
  },
});

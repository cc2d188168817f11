// A cylinder: a bar, a boss or a plain hole. A drilling is a hole that may end in a drill point.
import { cylinder, extentOf } from "@manyview/geometry";
import type { Glyph } from "@manyview/part";
import { type FeatureClass, paramOf, type ShapeType } from "../feature-class.ts";
import { boxOf } from "../placement.ts";
import { PLATE, SECTION } from "./common/glyphs.ts";
import { drillOf, HOLE_FACES, HOLE_PARAMETERS, holeExtent } from "./common/hole.ts";
import { alongAxis } from "./common/machining.ts";
import { fromRadius, size } from "./common/parameters.ts";

function glyph({ nature, body, open }: FeatureClass): Glyph {
  if (body) return { body: "", feature: "M5 7c0-4 14-4 14 0v10c0 4-14 4-14 0zM5 7c0 4 14 4 14 0" };
  if (nature === "additive") return { body: PLATE, feature: "M7 6c0-3 10-3 10 0v9H7zM7 6c0 3 10 3 10 0" };
  return { body: SECTION, feature: open.includes("bottom") ? "M9 7h6v13H9z" : "M9 7h6v7l-3 2-3-2z" };
}

export const cylinderShape = (zSize: string): ShapeType => ({
  family: "cylinder",
  parameters: [size("diameter"), size(zSize)],
  spans: { 2: zSize },
  faces: HOLE_FACES,
  drilled: zSize === "depth",
  extent(placement) {
    const { min, max } = boxOf(placement);
    return extentOf(cylinder(placement.frame, paramOf(placement, "diameter") / 2, min[2], max[2]));
  },
  fit: (_, __, target) => fromRadius("diameter", target),
  identification: { by: "hole", read: (mouth) => (mouth.kind === "plain" ? {} : undefined) },
  machining: {
    access: alongAxis,
    // A tapped hole is drilled, even if it is drawn with a flat bottom.
    tools: (job) => [drillOf(job, !job.open.includes("bottom") && job.params.tipAngle === undefined && !job.tapped)],
  },
  glyph,
});

export const drillingShape = (): ShapeType => ({
  ...cylinderShape("depth"),
  parameters: HOLE_PARAMETERS,
  extent: (placement) => holeExtent(placement, [["top", paramOf(placement, "diameter") / 2, 0]]),
});

// A round face across an edge, tangent to both faces of the edge.

import { roundTo } from "@manyview/geometry";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { blendGeometry } from "./common/blend.ts";
import { PLAN } from "./common/glyphs.ts";
import { blendMachining } from "./common/machining.ts";
import { fromRound, size } from "./common/parameters.ts";

export const filletShape = (): ShapeType => ({
  family: "fillet",
  ...blendGeometry([size("radius")], (params) => ({ radius: paramOf({ params }, "radius") })),
  fit: (_, face, target) => (face === "face" ? fromRound("radius", target) : undefined),
  identification: { by: "edge", read: ({ radius }) => (radius === undefined ? undefined : { radius }) },
  machining: blendMachining((job) => ({
    type: "radius_mill",
    reach: job.depth,
    detail: `R${roundTo(paramOf(job, "radius"), 3)}`,
  })),
  glyph: () => ({ body: PLAN, feature: "M10 4h12v12A12 12 0 0 0 10 4z" }),
  initialSizes: ({ blend }) => ({ radius: blend }),
});

// A flat face across an edge. `distance` is measured on the edge's first face, and `distance2` on its second.

import type { ShapeType } from "../feature-class.ts";
import { paramOf } from "../feature-class.ts";
import { blendGeometry } from "./common/blend.ts";
import { PLAN } from "./common/glyphs.ts";
import { blendMachining } from "./common/machining.ts";
import { size } from "./common/parameters.ts";

export const chamferShape = (): ShapeType => ({
  family: "chamfer",
  ...blendGeometry([size("distance"), size("distance2", { optional: true })], (params) => {
    const first = paramOf({ params }, "distance");
    return { distances: [first, params.distance2 ?? first] };
  }),
  identification: {
    by: "edge",
    read: ({ legs: [distance, distance2], radius }) =>
      radius === undefined ? { distance, ...(distance2 !== distance && { distance2 }) } : undefined,
  },
  machining: blendMachining(({ depth }) => ({ type: "chamfer_mill", reach: depth })),
  glyph: () => ({ body: PLAN, feature: "M12 4h10v10z" }),
  initialSizes: ({ blend }) => ({ distance: blend }),
});

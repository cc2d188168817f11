// A solid that came from another system, as one feature.
import { extentOf } from "@manyview/geometry";
import { solidIdSchema, strict } from "@manyview/part";
import type { ShapeType } from "../feature-class.ts";
import { solidIdOf } from "../shape-geometry.ts";
import type { Solids } from "../solids.ts";
import { BLOCK } from "./common/glyphs.ts";
import { UNKNOWN_MACHINING } from "./common/machining.ts";

const referenceSchema = strict({ solid: solidIdSchema });

export const importedShape = (_: string, solids: Solids): ShapeType => ({
  family: "imported",
  parameters: [],
  spans: {},
  faces: [],
  source: "shape",
  schema: referenceSchema,
  resolve: ({ feature }) => ({ geometry: { solid: solids.get(referenceSchema.parse(feature.shape).solid).id } }),
  extent: (placement) => extentOf({ kind: "mesh", frame: placement.frame, solid: solids.get(solidIdOf(placement)) }),
  walls: (placement) =>
    solids.get(solidIdOf(placement)).faces.map((_, index) => ({ name: `face${index + 1}`, open: false })),
  identification: { by: "never" },
  machining: UNKNOWN_MACHINING,
  glyph: () => BLOCK,
});

// A profile of lines and arcs, extruded along z. Its islands are left standing.

import type { Glyph } from "@manyview/part";
import type { FeatureClass, ShapeType } from "../feature-class.ts";
import { boxOf } from "../placement.ts";
import { PLAN, PLATE, SECTION } from "./common/glyphs.ts";
import { wallAccess, wallMill } from "./common/machining.ts";
import { DRAFT, FLOOR_RADIUS, size } from "./common/parameters.ts";
import { outlineWithoutIslands, solveSketch, wallsOf } from "./common/solve-sketch.ts";
import { walled } from "./common/walled.ts";

function glyph({ nature, open, openWalls, runsOut = ["front"] }: FeatureClass): Glyph {
  if (nature === "additive") return { body: PLATE, feature: "M5 15V5h6l8 6v4z" };
  if (open.includes("bottom")) return { body: PLAN, feature: "M9 7h6l3 5-3 5H9l-3-5z" };
  if (openWalls === "all") return { body: SECTION, feature: "M2 7h7v4H2zM15 7h7v4h-7z" };
  if (openWalls !== "some") return { body: PLAN, feature: "M6 16V8h7l5 4v4z" };
  const [slot, notch, step] = ["M9 20v-7L7 9h10l-2 4v7z", "M2 10h5l7 6v4H2z", "M2 4h7l4 8-4 8H2z"];
  return { body: PLAN, feature: [slot, notch][runsOut.length - 1] ?? step };
}

export const profileShape = (zSize: string): ShapeType => ({
  family: "profile",
  parameters: [size(zSize), FLOOR_RADIUS, DRAFT],
  spans: { 2: zSize },
  faces: ["bottom", "top"],
  source: "profile",
  resolve: (context) => ({ geometry: solveSketch(context) }),
  walls: (placement) => wallsOf(placement),
  ...walled((placement) => {
    const { frame } = placement;
    const { min, max } = boxOf(placement);
    return outlineWithoutIslands(placement, (profile) => ({
      kind: "prism",
      frame,
      profile,
      bottom: min[2],
      top: max[2],
    }));
  }),
  identification: { by: "any extrusion" },
  machining: { access: wallAccess, tools: (job) => [wallMill(job)] },
  glyph,
});

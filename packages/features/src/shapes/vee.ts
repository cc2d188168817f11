// A slot with the section of a V.
import { DEGREE, roundTo, sameLength } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { paramOf, type ShapeType } from "../feature-class.ts";
import type { ExtrudedCut, Reading } from "../identification.ts";
import { boxOf } from "../placement.ts";
import { SECTION } from "./common/glyphs.ts";
import { throughOpenFaces } from "./common/machining.ts";
import { boxSizes } from "./common/parameters.ts";
import { slotExtent, slotSectionOf } from "./common/slot.ts";

function read(cut: ExtrudedCut): Reading | undefined {
  const section = slotSectionOf(cut);
  const [tip, ...others] = section?.corners ?? [];
  if (!section || !tip || others.length > 0 || section.arcs.length > 0) return undefined;
  const [x, z] = tip;
  return sameLength(x, 0) ? section.readAs("vee", -z) : undefined;
}

export const veeShape = (zSize: string): ShapeType => ({
  family: "vee",
  ...boxSizes(zSize),
  faces: ["top", "front", "back", "left-flank", "right-flank"],
  extent(placement) {
    const { min, max } = boxOf(placement);
    return slotExtent(placement, [
      { face: "right-flank", from: [0, min[2]] },
      { face: "top", from: [max[0], max[2]] },
      { face: "left-flank", from: [min[0], max[2]] },
    ]);
  },
  identification: { by: "section", read, trimmable: false },
  machining: {
    access: throughOpenFaces,
    tools(job) {
      if (!job.alongZ) return [job.endMill()];
      const angle = (2 * Math.atan2(paramOf(job, "width") / 2, paramOf(job, "depth"))) / DEGREE;
      return [{ type: "chamfer_mill", reach: job.depth, detail: formatMeasure(roundTo(angle, 1), "angle") }];
    },
  },
  glyph: () => ({ body: SECTION, feature: "M6 7h12l-6 8z" }),
});

// A T-slot. `width` is that of its neck, and `depth` runs to the floor of its head.
import { RESOLUTION, sameLength, toLocal } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { paramOf, type ShapeType } from "../feature-class.ts";
import type { ExtrudedCut, Reading } from "../identification.ts";
import { boxOf } from "../placement.ts";
import { SECTION } from "./common/glyphs.ts";
import { fromAbove } from "./common/machining.ts";
import { boxSizes, size } from "./common/parameters.ts";
import { mirroredHalfOf, slotExtent, slotSectionOf } from "./common/slot.ts";

/** The head of a new slot, in widths of the neck and as a share of the depth. They are near those of ISO 299. */
const USUAL_HEAD = { width: 1.8, depth: 0.5 };

function read(cut: ExtrudedCut): Reading | undefined {
  const section = slotSectionOf(cut);
  const [neck, roof, floor, ...others] = (section && mirroredHalfOf(section)) ?? [];
  if (!section || !neck || !roof || !floor || others.length > 0) return undefined;
  const isSquare =
    sameLength(neck[0], section.width / 2) && sameLength(neck[1], roof[1]) && sameLength(roof[0], floor[0]);
  return isSquare
    ? section.readAs("tee", -floor[1], { headWidth: 2 * floor[0], headDepth: roof[1] - floor[1] })
    : undefined;
}

export function teeShape(zSize: string): ShapeType {
  const { parameters, spans } = boxSizes(zSize);
  return {
    family: "tee",
    parameters: [
      ...parameters,
      size("headWidth", { min: [`width + ${2 * RESOLUTION}`] }),
      size("headDepth", { max: [`${zSize} - ${RESOLUTION}`] }),
    ],
    spans,
    faces: ["top", "bottom", "front", "back", "left", "right", "head-left", "head-right", "left-roof", "right-roof"],
    extent(placement) {
      const { min, max } = boxOf(placement);
      const [neck, head] = [max[0], paramOf(placement, "headWidth") / 2];
      const [floor, roof, top] = [min[2], min[2] + paramOf(placement, "headDepth"), max[2]];
      return slotExtent(placement, [
        { face: "bottom", from: [-head, floor] },
        { face: "head-right", from: [head, floor] },
        { face: "right-roof", from: [head, roof] },
        { face: "right", from: [neck, roof] },
        { face: "top", from: [neck, top] },
        { face: "left", from: [-neck, top] },
        { face: "left-roof", from: [-neck, roof] },
        { face: "head-left", from: [-head, roof] },
      ]);
    },
    fit(placement, face, target): Record<string, number> {
      const [x, , z] = toLocal(placement.frame, target.point);
      return face.endsWith("roof") ? { headDepth: z - boxOf(placement).min[2] } : { headWidth: 2 * Math.abs(x) };
    },
    identification: { by: "section", read, trimmable: true },
    machining: {
      access: fromAbove,
      undercuts: (face) => face.endsWith("roof"),
      formed: true,
      tools: (job) => [
        { type: "end_mill", diameter: job.millDiameter(paramOf(job, "width")), reach: job.depth },
        {
          type: "t_slot_cutter",
          diameter: paramOf(job, "headWidth"),
          reach: job.depth,
          detail: `${formatMeasure(paramOf(job, "headDepth"))} thick`,
        },
      ],
    },
    glyph: () => ({ body: SECTION, feature: "M10 7h4v4h4v5H6v-5h4z" }),
    initialSizes({ size: usual, depth, round }) {
      const width = round(Math.min(usual / 3, depth));
      return { width, headWidth: round(USUAL_HEAD.width * width), headDepth: round(USUAL_HEAD.depth * depth) };
    },
    dimensionLine(placement, name) {
      const { min } = boxOf(placement);
      const half = paramOf(placement, "headWidth") / 2;
      if (name === "headWidth") return { from: [-half, min[1], min[2]], direction: [1, 0, 0] };
      return name === "headDepth" ? { from: [half, min[1], min[2]], direction: [0, 0, 1] } : undefined;
    },
  };
}

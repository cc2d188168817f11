// A dovetail slot. `width` is that of its mouth, and `flankAngle` lies between a flank and the floor, as on its cutter.
import { DEGREE, dot, roundTo, toLocal } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { type Placement, paramOf, type ShapeType } from "../feature-class.ts";
import type { ExtrudedCut, Reading } from "../identification.ts";
import { boxOf } from "../placement.ts";
import { SECTION } from "./common/glyphs.ts";
import { fromAbove } from "./common/machining.ts";
import { boxSizes } from "./common/parameters.ts";
import { mirroredHalfOf, slotExtent, slotSectionOf } from "./common/slot.ts";

/** An angle that is read from a part is rounded to this many decimals, which moves no face by more than the tolerance. */
const ANGLE_DECIMALS = 6;

function read(cut: ExtrudedCut): Reading | undefined {
  const section = slotSectionOf(cut);
  const [floor, ...others] = (section && mirroredHalfOf(section)) ?? [];
  if (!section || !floor || others.length > 0) return undefined;
  const flankAngle = roundTo(Math.atan2(-floor[1], floor[0] - section.width / 2) / DEGREE, ANGLE_DECIMALS);
  return flankAngle < 90 ? section.readAs("dovetail", -floor[1], { flankAngle }) : undefined;
}

const floorWidthOf = (sized: Pick<Placement, "params">, depth: number): number =>
  paramOf(sized, "width") + (2 * depth) / Math.tan(paramOf(sized, "flankAngle") * DEGREE);

export function dovetailShape(zSize: string): ShapeType {
  const { parameters, spans } = boxSizes(zSize);
  return {
    family: "dovetail",
    parameters: [...parameters, { name: "flankAngle", measure: "angle", default: 60, min: [10], max: [89] }],
    spans,
    faces: ["top", "bottom", "front", "back", "left-flank", "right-flank"],
    extent(placement) {
      const { min, max } = boxOf(placement);
      const half = floorWidthOf(placement, max[2] - min[2]) / 2;
      return slotExtent(placement, [
        { face: "bottom", from: [-half, min[2]] },
        { face: "right-flank", from: [half, min[2]] },
        { face: "top", from: [max[0], max[2]] },
        { face: "left-flank", from: [min[0], max[2]] },
      ]);
    },
    fit({ frame }, _, target) {
      if (target.kind !== "plane") return undefined;
      const [x, , z] = toLocal(frame, target.point);
      return { width: 2 * Math.abs(x + (z * dot(target.normal, frame.axes[2])) / dot(target.normal, frame.axes[0])) };
    },
    identification: { by: "section", read, trimmable: true },
    machining: {
      access: fromAbove,
      undercuts: (face) => face.endsWith("flank"),
      formed: true,
      tools: (job) => [
        { type: "end_mill", diameter: job.millDiameter(paramOf(job, "width")), reach: job.depth },
        {
          type: "dovetail_cutter",
          diameter: job.millDiameter(floorWidthOf(job, job.depth)),
          reach: job.depth,
          detail: formatMeasure(paramOf(job, "flankAngle"), "angle"),
        },
      ],
    },
    glyph: () => ({ body: SECTION, feature: "M9 7h6l4 8H5z" }),
    dimensionLine(placement, name) {
      const { min, max } = boxOf(placement);
      const half = floorWidthOf(placement, max[2] - min[2]) / 2;
      return name === "flankAngle" ? { from: [max[0], min[1], max[2]], to: [half, min[1], min[2]] } : undefined;
    },
  };
}

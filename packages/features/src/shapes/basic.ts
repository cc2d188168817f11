// Boxes and cylinders, which most classes are.
import { box, cylinder, extentOf, REACH, RESOLUTION } from "@manyview/geometry";
import type { Parameter, ShapeType } from "../feature-class.ts";
import { boxOf, SPAN_FACES } from "../placement.ts";

export const size = (name: string): Parameter => ({ name, measure: "length", min: [RESOLUTION], max: [REACH] });

const CORNER_RADIUS: Parameter = {
  name: "cornerRadius",
  measure: "length",
  default: 0,
  min: [0],
  max: ["width / 2", "length / 2"],
};
const TIP_ANGLE: Parameter = { name: "tipAngle", measure: "angle", optional: true, min: [10], max: [180] };

function boxType(reach: string, ...more: Parameter[]): ShapeType {
  return {
    name: "box",
    parameters: [size("width"), size("length"), size(reach), ...more],
    spans: { 0: "width", 1: "length", 2: reach },
    faces: SPAN_FACES.flat(),
    extent: (placement) => extentOf(box(placement.frame, boxOf(placement), placement.params.cornerRadius)),
  };
}

/** How far a drill's point reaches past its shoulder. */
export function tipLength(diameter: number, tipAngle = 180): number {
  const length = diameter / 2 / Math.tan((tipAngle * Math.PI) / 360);
  return length < RESOLUTION ? 0 : length;
}

function cylinderType(reach: string, ...more: Parameter[]): ShapeType {
  return {
    name: "cylinder",
    parameters: [size("diameter"), size(reach), ...more],
    spans: { 2: reach },
    faces: ["bottom", "top", "side"],
    extent(placement) {
      const { diameter = 0, tipAngle } = placement.params;
      const { min, max } = boxOf(placement);
      return extentOf(cylinder(placement.frame, diameter / 2, min[2], max[2], tipLength(diameter, tipAngle)));
    },
  };
}

export const BLOCK = boxType("height");
export const CUT = boxType("depth");
export const ROUNDED_CUT = boxType("depth", CORNER_RADIUS);
export const BAR = cylinderType("height");
export const BORE = cylinderType("depth");
export const DRILLING = cylinderType("depth", TIP_ANGLE);

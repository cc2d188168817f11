// Boxes, bars and slots.
import {
  box,
  cylinder,
  extentOf,
  type Frame,
  MAX_COORDINATE,
  negate,
  type Prism,
  type Profile,
  RESOLUTION,
  type Surface,
  TOLERANCE,
} from "@manyview/geometry";
import type { Parameter, Placement, ShapeType } from "../feature-class.ts";
import { boxOf, SPAN_FACES } from "../placement.ts";

export const size = (name: string, more: Partial<Parameter> = {}): Parameter => ({
  name,
  measure: "length",
  min: [RESOLUTION],
  max: [MAX_COORDINATE],
  ...more,
});

/** The size that a cylinder gives a parameter: its radius times `factor`. */
export const fromRadius = (name: string, target: Surface, factor = 2): Record<string, number> | undefined =>
  target.kind === "cylinder" ? { [name]: factor * target.radius } : undefined;

/** `reach` is the name of the size along z: height for what is added, depth for what is cut. */
export const boxType = (reach: string): ShapeType => ({
  name: "box",
  parameters: [size("width"), size("length"), size(reach)],
  spans: { 0: "width", 1: "length", 2: reach },
  faces: SPAN_FACES.flat(),
  extent: (placement) => extentOf(box(placement.frame, boxOf(placement), placement.params.cornerRadius)),
});

export function roundedBoxType(reach: string): ShapeType {
  const plain = boxType(reach);
  const radius = size("cornerRadius", { default: 0, min: [0], max: ["width / 2", "length / 2"] });
  return {
    ...plain,
    parameters: [...plain.parameters, radius],
    fit: (_, __, target) => fromRadius("cornerRadius", target, 1),
  };
}

export const cylinderType = (reach: string): ShapeType => ({
  name: "cylinder",
  parameters: [size("diameter"), size(reach)],
  spans: { 2: reach },
  faces: ["bottom", "top", "side"],
  drilled: reach === "depth",
  extent(placement) {
    const { min, max } = boxOf(placement);
    return extentOf(cylinder(placement.frame, (placement.params.diameter ?? 0) / 2, min[2], max[2]));
  },
  fit: (_, __, target) => fromRadius("diameter", target),
});

/** A section in (x, z), swept along the whole length. */
function alongY(placement: Placement, profile: Profile): Prism {
  const { origin, axes } = placement.frame;
  const frame: Frame = { origin, axes: [axes[0], axes[2], negate(axes[1])] };
  const { min, max } = boxOf(placement);
  return { kind: "prism", frame, profile, bottom: min[1], top: max[1], ends: ["back", "front"] };
}

export const veeType = (reach: string): ShapeType => ({
  ...boxType(reach),
  name: "vee",
  faces: ["top", "front", "back", "left-flank", "right-flank"],
  extent(placement) {
    const { min, max } = boxOf(placement);
    return extentOf(
      alongY(placement, [
        { face: "right-flank", from: [0, min[2]] },
        { face: "top", from: [max[0], max[2]] },
        { face: "left-flank", from: [min[0], max[2]] },
      ]),
    );
  },
});

/** Deeper than half its width, it has straight walls above a half-round floor. Shallower, it is one arc. */
export const troughType = (reach: string): ShapeType => ({
  ...boxType(reach),
  name: "trough",
  faces: ["top", "front", "back", "left", "right", "floor"],
  extent(placement) {
    const { min, max } = boxOf(placement);
    const [half, low, high] = [max[0], min[2], max[2]];
    const walled = high - low > half + 10 * TOLERANCE;
    const radius = walled ? half : (half ** 2 + (high - low) ** 2) / (2 * (high - low));
    const rim = walled ? low + half : high;
    const floor = { face: "floor", from: [-half, rim], centre: [0, low + radius] } as const;
    const top = { face: "top", from: [half, high] } as const;
    return extentOf(
      alongY(
        placement,
        walled
          ? [floor, { face: "right", from: [half, rim] }, top, { face: "left", from: [-half, high] }]
          : [floor, top],
      ),
    );
  },
  fit: (_, __, target) => fromRadius("width", target),
});

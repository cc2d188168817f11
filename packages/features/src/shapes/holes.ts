// Holes as drills, counterbores and countersinks leave them. `depth` runs from the top to the drill's shoulder.
import { DEGREE, type Extent, extentOf, heightAbove, plane, RESOLUTION, revolve } from "@manyview/geometry";
import type { Parameter, Placement, ShapeType } from "../feature-class.ts";
import { cylinderType, fromRadius, size } from "./basic.ts";

const TIP_ANGLE: Parameter = { name: "tipAngle", measure: "angle", optional: true, min: [10], max: [180] };

/** How far a cone with this included angle reaches while it narrows by `diameter`. */
export function tipLength(diameter: number, angle = 180): number {
  const length = diameter / 2 / Math.tan((angle * DEGREE) / 2);
  return length < RESOLUTION ? 0 : length;
}

/** The drilled part of a hole, with whatever is above it. */
function drilled(
  { frame, params: { diameter = 0, depth = 0, tipAngle } }: Placement,
  mouth: readonly (readonly [string, number, number])[],
): Extent {
  return extentOf(
    revolve(
      frame,
      [["bottom", 0, -depth - tipLength(diameter, tipAngle)], ["side", diameter / 2, -depth], ...mouth],
      0,
    ),
  );
}

export function drillingType(): ShapeType {
  const plain = cylinderType("depth");
  return {
    ...plain,
    parameters: [...plain.parameters, TIP_ANGLE],
    extent: (placement) => drilled(placement, [["top", (placement.params.diameter ?? 0) / 2, 0]]),
  };
}

const WIDER = [`diameter + ${2 * RESOLUTION}`];

export function counterboreType(): ShapeType {
  const plain = drillingType();
  return {
    ...plain,
    name: "counterbore",
    parameters: [
      ...plain.parameters,
      size("boreDiameter", { min: WIDER }),
      size("boreDepth", { max: [`depth - ${RESOLUTION}`] }),
    ],
    faces: [...plain.faces, "bore", "shoulder"],
    free: ["bottom"],
    extent(placement) {
      const { diameter = 0, boreDiameter = 0, boreDepth = 0 } = placement.params;
      return drilled(placement, [
        ["shoulder", diameter / 2, -boreDepth],
        ["bore", boreDiameter / 2, -boreDepth],
        ["top", boreDiameter / 2, 0],
      ]);
    },
    fit({ frame }, face, target) {
      if (face === "shoulder") return { boreDepth: -heightAbove(plane(frame.origin, frame.axes[2]), target.point) };
      return fromRadius(face === "bore" ? "boreDiameter" : "diameter", target);
    },
  };
}

export function countersinkType(): ShapeType {
  const plain = drillingType();
  const angle: Parameter = { name: "sinkAngle", measure: "angle", default: 90, min: [10], max: [170] };
  const widest = `diameter + 2 * (depth - ${RESOLUTION}) * tan(sinkAngle / 2)`;
  return {
    ...plain,
    name: "countersink",
    parameters: [...plain.parameters, angle, size("sinkDiameter", { min: WIDER, max: [widest] })],
    faces: [...plain.faces, "sink"],
    free: ["bottom"],
    fit({ frame }, face, target) {
      if (face !== "sink" || target.kind !== "cone") return fromRadius("diameter", target);
      const reach = heightAbove(plane(target.point, target.axis), frame.origin);
      return { sinkDiameter: 2 * reach * Math.tan(target.halfAngle), sinkAngle: (2 * target.halfAngle) / DEGREE };
    },
    extent(placement) {
      const { diameter = 0, sinkDiameter = 0, sinkAngle = 0 } = placement.params;
      const reach = (sinkDiameter - diameter) / 2 / Math.tan((sinkAngle * DEGREE) / 2);
      return drilled(placement, [
        ["sink", diameter / 2, -reach],
        ["top", sinkDiameter / 2, 0],
      ]);
    },
  };
}

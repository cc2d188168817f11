// What chamfers and fillets share. On a convex edge they are cuts, and in a concave one additions.
import {
  anticlockwise,
  extentOf,
  primitiveError,
  type Segment,
  type SweptPrimitive,
  type Vec2,
  WORLD,
} from "@manyview/geometry";
import type { Parameter, ShapeType, SolveContext } from "../../feature-class.ts";
import { sweptPrimitiveOf } from "../../shape-geometry.ts";
import { Unplaceable } from "../../unplaceable.ts";
import { type Edge, edgeOf } from "./edge.ts";

export const step = ([x, y]: Vec2, [dx, dy]: Vec2, length: number): Vec2 => [x + dx * length, y + dy * length];

/** `across` gives the segment of the section from the first face to the second, and the point where it ends. */
export function blendGeometry(
  parameters: Parameter[],
  across: (edge: Edge, context: SolveContext) => [Omit<Segment, "face">, Vec2],
): Pick<ShapeType, "parameters" | "spans" | "faces" | "source" | "resolve" | "extent"> {
  return {
    parameters,
    spans: {},
    faces: ["face", "first", "second"],
    source: "edge",
    resolve(context) {
      const edge = edgeOf(context);
      const [segment, end] = across(edge, context);
      const profile = anticlockwise([
        { face: "first", from: edge.corner },
        { face: "face", ...segment },
        { face: "second", from: end },
      ]);
      const solid: SweptPrimitive = {
        ...edge.sweep,
        ...(edge.sweep.kind === "prism" && { ends: ["start", "end"] }),
        frame: WORLD,
        profile,
      };
      const fault = primitiveError(solid);
      if (fault)
        throw new Unplaceable("dimension", `It is too large for its edge: ${fault}.`, {
          keys: parameters.map((each) => `params.${each.name}`),
        });
      return { frame: edge.frame, nature: edge.convex ? "subtractive" : "additive", geometry: solid };
    },
    extent: (placement) => extentOf({ ...sweptPrimitiveOf(placement), frame: placement.frame }),
  };
}

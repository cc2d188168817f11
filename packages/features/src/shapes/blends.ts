// Chamfers and fillets. On a convex edge they are cuts, and in a concave one additions.
import {
  anticlockwise,
  extentOf,
  orient2d,
  type Primitive,
  primitiveError,
  type Segment,
  type Vec2,
  WORLD,
} from "@manyview/geometry";
import type { Context, Parameter, ShapeType } from "../feature-class.ts";
import { Unplaceable } from "../unplaceable.ts";
import { size } from "./basic.ts";
import { type Edge, edgeOf } from "./edge.ts";

const step = ([x, y]: Vec2, [dx, dy]: Vec2, length: number): Vec2 => [x + dx * length, y + dy * length];

/** `across` gives the stretch from the first face to the second, and where it ends. */
function blendType(
  name: string,
  parameters: Parameter[],
  across: (edge: Edge, context: Context) => [Omit<Segment, "face">, Vec2],
): ShapeType {
  return {
    name,
    parameters,
    spans: {},
    faces: ["face", "first", "second"],
    source: "edge",
    resolve(context) {
      const edge = edgeOf(context);
      const [stretch, end] = across(edge, context);
      const profile = anticlockwise([
        { face: "first", from: edge.corner },
        { face: "face", ...stretch },
        { face: "second", from: end },
      ]);
      const solid: Primitive = {
        ...edge.sweep,
        ...(edge.sweep.kind === "prism" && { ends: ["start", "end"] }),
        frame: WORLD,
        profile,
      };
      const fault = primitiveError(solid);
      if (fault)
        throw new Unplaceable("dimension", `it is too large for its edge: ${fault}.`, {
          keys: parameters.map((each) => `params.${each.name}`),
        });
      return { frame: edge.frame, nature: edge.convex ? "subtractive" : "additive", shape: solid };
    },
    extent: ({ frame, shape }) => extentOf({ ...(shape as Primitive), frame }),
  };
}

export const chamferType = (): ShapeType =>
  blendType("chamfer", [size("distance"), size("distance2", { optional: true })], ({ corner, ways }, context) => {
    const first = context.parameter("distance") ?? 0;
    return [{ from: step(corner, ways[0], first) }, step(corner, ways[1], context.parameter("distance2") ?? first)];
  });

export const filletType = (): ShapeType =>
  blendType("fillet", [size("radius")], ({ corner, ways: [a, b] }, context) => {
    const sine = orient2d([0, 0], a, b);
    const along = (context.parameter("radius") ?? 0) / Math.abs(sine);
    const tangent = along * (1 + a[0] * b[0] + a[1] * b[1]);
    return [
      { from: step(corner, a, tangent), centre: step(step(corner, a, along), b, along), clockwise: sine > 0 },
      step(corner, b, tangent),
    ];
  });

// A shape that no parameters describe. It is kept as an extent in the feature's frame, so its surfaces stay exact.
import {
  directionToWorld,
  type Extent,
  type Frame,
  frameOf,
  type Primitive,
  REACH,
  tidy,
  toWorld,
  wellFormed,
} from "@manyview/geometry";
import { type Json, parse, strict } from "@manyview/part";
import { z } from "zod";
import type { ShapeType } from "../feature-class.ts";

const length = z.number().min(-REACH).max(REACH);
const point = z.tuple([length, length]);
const vector = z.tuple([length, length, length]);
const direction = vector.refine((each) => Math.hypot(...each) > 0.5, "is no unit vector");
const indices = z.array(z.int().nonnegative());

const common = {
  frame: strict({ origin: vector, axes: z.tuple([direction, direction, direction]) }),
  profile: z.array(strict({ face: z.string(), from: point, centre: point.optional() })).min(2),
  top: length,
};

const primitiveSchema = z
  .discriminatedUnion("kind", [
    strict({ kind: z.literal("prism"), ...common, bottom: length }),
    strict({ kind: z.literal("revolution"), ...common }),
  ])
  .refine(wellFormed, "is no solid");

const extentSchema = strict({
  primitives: z.array(primitiveSchema),
  terms: z.array(strict({ inside: indices.min(1), outside: indices })).min(1),
}).refine(
  ({ primitives, terms }) =>
    terms.every(({ inside, outside }) => [...inside, ...outside].every((index) => index < primitives.length)),
  "has a term that names no primitive",
);

function placed(primitive: Primitive, within: Frame): Primitive {
  const { origin, axes } = primitive.frame;
  return {
    ...primitive,
    frame: frameOf(toWorld(within, origin), directionToWorld(within, axes[2]), directionToWorld(within, axes[0])),
  };
}

export const FREEFORM: ShapeType = {
  name: "freeform",
  parameters: [],
  spans: {},
  faces: [],
  check: (shape, subject) => void parse(z.object({ shape: extentSchema }), { shape }, subject),
  extent({ frame, shape }) {
    const { primitives, terms } = extentSchema.parse(shape);
    return { primitives: primitives.map((primitive) => placed(primitive, frame)), terms };
  },
};

/** An extent as the `shape` of a freeform feature that has the world's frame. */
export const freeformShape = (extent: Extent): Json =>
  JSON.parse(JSON.stringify(extent, (_, value: unknown) => (typeof value === "number" ? tidy(value, 12) : value)));

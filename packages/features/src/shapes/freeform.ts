// A shape that no parameters describe. It is kept as an extent in the feature's frame, so its surfaces stay exact.
import { AXES, composed, dot, type Extent, faultOf, REACH, tidy } from "@manyview/geometry";
import { type Json, strict } from "@manyview/part";
import { z } from "zod";
import type { ShapeType } from "../feature-class.ts";

const length = z.number().min(-REACH).max(REACH);
const point = z.tuple([length, length]);
const vector = z.tuple([length, length, length]);
const indices = z.array(z.int().nonnegative());

const axes = z
  .tuple([vector, vector, vector])
  .refine(
    (all) => AXES.every((i) => AXES.every((j) => Math.abs(dot(all[i], all[j]) - Number(i === j)) < 1e-9)),
    "are no unit vectors square to each other",
  );

const common = {
  frame: strict({ origin: vector, axes }),
  profile: z
    .array(strict({ face: z.string(), from: point, centre: point.optional(), clockwise: z.boolean().optional() }))
    .min(2),
};

const primitiveSchema = z
  .discriminatedUnion("kind", [
    strict({
      kind: z.literal("prism"),
      ...common,
      bottom: length,
      top: length,
      ends: z.tuple([z.string(), z.string()]).optional(),
    }),
    strict({
      kind: z.literal("revolution"),
      ...common,
      sector: strict({
        start: z.number().min(-7).max(7),
        sweep: z
          .number()
          .positive()
          .max(2 * Math.PI),
      }).optional(),
    }),
  ])
  .refine((primitive) => faultOf(primitive) === undefined, "is no solid");

export const extentSchema = strict({
  primitives: z.array(primitiveSchema),
  terms: z.array(strict({ inside: indices.min(1), outside: indices })).min(1),
}).refine(
  ({ primitives, terms }) =>
    terms.every(({ inside, outside }) => [...inside, ...outside].every((index) => index < primitives.length)),
  "has a term that names no primitive",
);

export const freeformType = (): ShapeType => ({
  name: "freeform",
  parameters: [],
  spans: {},
  faces: [],
  source: "shape",
  resolve: ({ feature }) => ({ shape: feature.shape ?? null }),
  extent({ frame, shape }) {
    const { primitives, terms } = shape as Extent;
    return {
      primitives: primitives.map((primitive) => ({ ...primitive, frame: composed(frame, primitive.frame) })),
      terms,
    };
  },
});

/** An extent as the `shape` of a freeform feature that has the world's frame. */
export const freeformShape = (extent: Extent): Json =>
  JSON.parse(JSON.stringify(extent, (_, value: unknown) => (typeof value === "number" ? tidy(value, 12) : value)));

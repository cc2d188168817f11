// A shape that no parameters describe. It is kept as an extent in the feature's frame, so its surfaces stay exact.

import {
  AXES,
  composed,
  dot,
  type Extent,
  type Frame,
  MAX_COORDINATE,
  primitiveError,
  roundTo,
} from "@manyview/geometry";
import { either, isObject, type Json, solidIdSchema, strict } from "@manyview/part";
import { z } from "zod";
import type { ShapeType } from "../feature-class.ts";
import type { Solids } from "./imported.ts";

const length = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);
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

const drawnSchema = z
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
  .refine((primitive) => primitiveError(primitive) === undefined, "is no solid");

const meshSchema = strict({ kind: z.literal("mesh"), frame: common.frame, solid: solidIdSchema });
const primitiveSchema = either((value) => isObject(value) && value.kind === "mesh", meshSchema, drawnSchema);

const extentSchema = strict({
  primitives: z.array(primitiveSchema),
  terms: z.array(strict({ inside: indices.min(1), outside: indices })).min(1),
}).refine(
  ({ primitives, terms }) =>
    terms.every(({ inside, outside }) => [...inside, ...outside].every((index) => index < primitives.length)),
  "has a term that names no primitive",
);

export function freeformType(_: string, solids: Solids): ShapeType {
  const extentOf = (frame: Frame, shape: unknown): Extent => {
    const { primitives, terms } = shape as z.output<typeof extentSchema>;
    const read = primitives.map((each) => (each.kind === "mesh" ? { ...each, solid: solids.get(each.solid) } : each));
    return { primitives: read.map((each) => ({ ...each, frame: composed(frame, each.frame) })), terms };
  };
  return {
    name: "freeform",
    parameters: [],
    spans: {},
    faces: [],
    source: "shape",
    schema: extentSchema,
    resolve: ({ feature }) => ({ shape: feature.shape ?? null }),
    extent: ({ frame, shape }) => extentOf(frame, shape),
  };
}

/** An extent as the `shape` of a freeform feature that has the world's frame. */
export function freeformShape({ primitives, terms }: Extent): Json {
  const stored = primitives.map((each) => (each.kind === "mesh" ? { ...each, solid: each.solid.id } : each));
  const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? roundTo(value, 12) : value);
  return JSON.parse(JSON.stringify({ primitives: stored, terms }, rounded));
}

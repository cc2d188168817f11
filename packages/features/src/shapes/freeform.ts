// A shape that no parameters describe. It is kept as an extent in the feature's frame, so its surfaces stay exact.

import {
  AXES,
  composed,
  dot,
  type Extent,
  FLOAT_ERROR,
  MAX_COORDINATE,
  primitiveError,
  roundTo,
} from "@manyview/geometry";
import { either, isObject, solidIdSchema, strict } from "@manyview/part";
import { z } from "zod";
import type { ShapeType } from "../feature-class.ts";
import { type StoredExtent, storedExtentOf } from "../shape-geometry.ts";
import type { Solids } from "../solids.ts";
import { PLAN } from "./common/glyphs.ts";
import { UNKNOWN_MACHINING } from "./common/machining.ts";

/** In radians: a little over a full turn, so that rounding never makes a stored angle unreadable. */
const MAX_START_ANGLE = 7;

const length = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);
const point = z.tuple([length, length]);
const vector = z.tuple([length, length, length]);
const indices = z.array(z.int().nonnegative());

const axes = z
  .tuple([vector, vector, vector])
  .refine(
    (all) => AXES.every((i) => AXES.every((j) => Math.abs(dot(all[i], all[j]) - Number(i === j)) < FLOAT_ERROR)),
    "are not perpendicular unit vectors",
  );

const profile = z
  .array(strict({ face: z.string(), from: point, centre: point.optional(), clockwise: z.boolean().optional() }))
  .min(2);
const common = { frame: strict({ origin: vector, axes }), profile };

const drawnSchema = z
  .discriminatedUnion("kind", [
    strict({
      kind: z.literal("prism"),
      ...common,
      bottom: length,
      top: length,
      ends: z.tuple([z.string(), z.string()]).optional(),
      topProfile: profile.optional(),
      slopes: z.tuple([point, point]).optional(),
    }),
    strict({
      kind: z.literal("revolution"),
      ...common,
      sector: strict({
        start: z.number().min(-MAX_START_ANGLE).max(MAX_START_ANGLE),
        sweep: z
          .number()
          .positive()
          .max(2 * Math.PI),
      }).optional(),
    }),
  ])
  .refine((primitive) => primitiveError(primitive) === undefined, "is not a solid");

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

export const freeformShape = (_: string, solids: Solids): ShapeType => ({
  family: "freeform",
  parameters: [],
  spans: {},
  faces: [],
  source: "shape",
  schema: extentSchema,
  // The schema has checked it already, when the feature was declared.
  resolve: ({ feature }) => ({ geometry: feature.shape as unknown as StoredExtent }),
  extent(placement) {
    const { primitives, terms } = storedExtentOf(placement);
    const read = primitives.map((each) => (each.kind === "mesh" ? { ...each, solid: solids.get(each.solid) } : each));
    return { primitives: read.map((each) => ({ ...each, frame: composed(placement.frame, each.frame) })), terms };
  },
  identification: { by: "never" },
  machining: UNKNOWN_MACHINING,
  glyph: () => ({ body: PLAN, feature: "M12 7a5 5 0 1 0 .01 0z" }),
});

/** An extent as the geometry of a freeform feature that has the world's frame. */
export function storedExtentFrom({ primitives, terms }: Extent): StoredExtent {
  const stored = primitives.map((each) => (each.kind === "mesh" ? { ...each, solid: each.solid.id } : each));
  const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? roundTo(value, 12) : value);
  return JSON.parse(JSON.stringify({ primitives: stored, terms }, rounded));
}

// A profile as it is stored: loops of points, joined by lines and arcs.
import { z } from "zod";
import { either, faceSchema, orShort, pairSchema, strict, valueSchema } from "./schema.ts";

/** The most points that one loop may have. */
export const MAX_POINTS = 500;

const wall = {
  /** The name of the face that it makes. */
  name: z
    .string()
    .regex(/^[^.]+$/, "a face's name has no dot")
    .optional(),
  open: z.boolean().optional(),
  /** A closed wall that need not show, because another cut may take all of it away. */
  optional: z.boolean().optional(),
};

/** A point, and the line or arc that leads to it from the point before. A positive radius turns left. */
const segmentSchema = orShort(
  pairSchema,
  Array.isArray,
  "to",
  strict({
    to: pairSchema,
    radius: valueSchema.optional(),
    via: pairSchema.optional(),
    ...wall,
    /** The face with which an open wall of the outline moves out. */
    attach: faceSchema.optional(),
  }).refine(({ radius, via }) => radius === undefined || via === undefined, 'an arc has either "radius" or "via"'),
);

const loopSchema = either(
  Array.isArray,
  z
    .array(segmentSchema)
    .min(2, "a loop has at least two points")
    .max(MAX_POINTS, `a loop has at most ${MAX_POINTS} points`),
  strict({ centre: pairSchema, diameter: valueSchema, ...wall }),
);

export const profileSchema = strict({ outline: loopSchema, islands: z.array(loopSchema).max(MAX_POINTS).default([]) });

export type StatedLoop = z.output<typeof loopSchema>;
export type StatedProfile = z.output<typeof profileSchema>;

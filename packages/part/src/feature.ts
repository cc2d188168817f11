// A feature as it is stored. What its class makes of these keys is for @manyview/features to say.
import { z } from "zod";
import { InputError } from "./errors.ts";
import type { JsonObject } from "./json.ts";
import { parse, strict } from "./schema.ts";
import { parseValue } from "./values.ts";

export const valueSchema = z
  .union([z.number(), z.string()], {
    error: ({ input }) => (input === undefined ? "is missing" : "expected a number, or text such as 1/2 in"),
  })
  .superRefine((value, context) => {
    try {
      parseValue(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
    }
  });

export const idSchema = z
  .string()
  .regex(/^[^.[\]\p{Cc}]{1,100}$/u, "an id has 1 to 100 characters, and no dot or square bracket");

const faceReference = z.string().regex(/^[^.]+\.[^.]+$/, 'expected a face, such as "base.top"');
const vector = z.tuple([valueSchema, valueSchema, valueSchema], "expected three values, [x, y, z]");
const pair = z.tuple([valueSchema, valueSchema], "expected two values, [x, y]");
const offset = strict({ from: faceReference, distance: valueSchema });

const featureSchema = strict({
  id: idSchema,
  class: z.string().transform((name) => name.toLowerCase()),
  name: z.string().optional(),
  note: z.string().optional(),
  params: z.record(z.string(), valueSchema).default({}),
  at: strict({ origin: vector.optional(), z: vector.optional(), x: vector.optional() }).optional(),
  attach: z.record(z.string(), faceReference).optional(),
  position: strict({ x: offset.optional(), y: offset.optional() }).optional(),
  pattern: strict({ count: pair, pitch: pair }).optional(),
  locked: z.array(z.string()).optional(),
  forbid: z.array(z.string()).optional(),
  allow: z.array(z.string()).optional(),
  /** Criterion II: the overlapping features that precede this one although they are listed after it. */
  prevails: z.array(idSchema).optional(),
  /** The geometry of a class that parameters cannot describe. */
  shape: z.json().optional(),
});

export type Feature = z.output<typeof featureSchema>;

/** A feature as someone wrote it. The shared document cannot refuse an edit, so this may be no valid Feature. */
export type StoredFeature = JsonObject & { id: string };

export const featureSubject = (view: string, id: string): string => `Feature "${id}" in the ${view} view`;

export function parseFeature(stored: StoredFeature, view: string): Feature {
  return parse(featureSchema, stored, featureSubject(view, stored.id));
}

/** Splits "base.top". */
export function splitFaceReference(reference: string): { feature: string; face: string } {
  const dot = reference.lastIndexOf(".");
  return { feature: reference.slice(0, dot), face: reference.slice(dot + 1) };
}

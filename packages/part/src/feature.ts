// A feature as it is stored. What its class makes of these keys is for @manyview/features to say.

import { z } from "zod";
import { constraintSchema } from "./constraint.ts";
import { decisionSchema } from "./intent.ts";
import { isObject, type JsonObject } from "./json.ts";
import { profileSchema } from "./profile.ts";
import { either, faceSchema, orShort, pairSchema, parse, strict, valueSchema, vectorSchema, word } from "./schema.ts";
import { shopSchema, toolSchema } from "./shop.ts";

export const idSchema = z
  .string()
  .regex(/^[^.[\]\p{Cc}]{1,100}$/u, "an id has 1 to 100 characters, and no dot or square bracket");

const offset = strict({ from: faceSchema, distance: valueSchema });
const twoFaces = z.tuple([faceSchema, faceSchema], 'expected two faces, such as ["base.top", "base.front"]');

/** The most pairs of faces that one chamfer or fillet may name. A pair may stand for many edges. */
const MAX_EDGES = 500;

const index = z.preprocess(
  (value) => (typeof value === "string" && value.trim() ? Number(value) : value),
  z.int("expected a whole number"),
);

/** The places that a pattern leaves out. */
const skipSchema = z
  .array(z.tuple([index, index], "expected the two numbers of an instance, such as [5, 0]"))
  .optional();

const gridSchema = strict({ count: pairSchema, pitch: pairSchema, skip: skipSchema });

/** Round the axis of a face, or round a line through `centre` along the feature's z. `pitch` is an angle. */
const circleSchema = strict({
  count: valueSchema,
  around: faceSchema.optional(),
  centre: vectorSchema.optional(),
  pitch: valueSchema.optional(),
  skip: skipSchema,
}).refine(({ around, centre }) => !around !== !centre, 'a circular pattern has either "around" or "centre"');

const mirrorSchema = either((value) => isObject(value) && "between" in value, strict({ between: twoFaces }), offset);

const mirrorsSchema = z.array(mirrorSchema).min(1, "expected one or two mirrors").max(2, "expected one or two mirrors");

const threadSchema = strict({
  size: z.string(),
  fit: word(["tapped", "close", "normal"]).default("tapped"),
  depth: valueSchema.optional(),
});

export const featureSchema = strict({
  id: idSchema,
  class: z.string().transform((name) => name.trim().toLowerCase()),
  name: z.string().optional(),
  note: z.string().optional(),
  params: z.record(z.string(), valueSchema).default({}),
  at: strict({ origin: vectorSchema.optional(), z: vectorSchema.optional(), x: vectorSchema.optional() }).optional(),
  attach: z.record(z.string(), faceSchema).optional(),
  position: strict({ x: offset.optional(), y: offset.optional() }).optional(),
  constraints: z.record(z.string(), constraintSchema).optional(),
  edge: twoFaces.optional(),
  /** Several edges of one chamfer or fillet. Their corners are mitred. */
  edges: z
    .array(twoFaces)
    .min(1, "expected at least one edge")
    .max(MAX_EDGES, `expected at most ${MAX_EDGES} edges`)
    .optional(),
  /** Further features that a chamfer or a fillet is made after, because they end its edges or lay them bare. */
  after: z.array(idSchema).max(MAX_EDGES, `expected at most ${MAX_EDGES} features`).optional(),
  profile: profileSchema.optional(),
  thread: orShort(z.string(), (value) => typeof value === "string", "size", threadSchema).optional(),
  pattern: either((value) => isObject(value) && Array.isArray(value.count), gridSchema, circleSchema).optional(),
  mirror: either(Array.isArray, mirrorsSchema, mirrorSchema).optional(),
  locked: z.array(z.string()).optional(),
  forbid: z.array(z.string()).optional(),
  allow: z.array(z.string()).optional(),
  /** What the shop makes it with, and in which setup. */
  tool: toolSchema.optional(),
  setup: z.string().trim().min(1).max(100).optional(),
  /** On a stock: the shop's limits. */
  shop: shopSchema.optional(),
  /** On a body: what people have said of its view's intents. */
  intents: z.record(z.string(), decisionSchema).optional(),
  /** Criterion II: the overlapping features that precede this one although they are listed after it. */
  prevails: z.array(idSchema).optional(),
  /** The geometry of a class that parameters cannot describe. */
  shape: z.json().optional(),
  /** Whatever else people or their programs attach. It goes where the feature goes, and is never read. */
  data: z.record(z.string(), z.json()).optional(),
});

export type Feature = z.output<typeof featureSchema>;

/** A feature as someone wrote it. The shared document cannot refuse an edit, so this may be no valid Feature. */
export type StoredFeature = JsonObject & { id: string };

export const featureSubject = (view: string, id: string): string => `Feature "${id}" in the ${view} view`;

export function parseFeature(stored: StoredFeature, view: string): Feature {
  return parse(featureSchema, stored, featureSubject(view, stored.id));
}

/** In an edge, it follows the id of a pattern to name all its instances, as in `h[*].side`. */
export const EVERY_INSTANCE = "[*]";

/** The pairs of faces that a chamfer or a fillet names. */
export const edgeNamesOf = ({ edge, edges }: Feature): (readonly [string, string])[] => edges ?? (edge ? [edge] : []);

export type Mirror = z.output<typeof mirrorSchema>;

export const mirrorsOf = ({ mirror = [] }: Feature): Mirror[] => [mirror].flat();

/** Splits "base.top". */
export function splitFaceReference(reference: string): { feature: string; face: string } {
  const dot = reference.lastIndexOf(".");
  return { feature: reference.slice(0, dot), face: reference.slice(dot + 1) };
}

/** The feature that an instance belongs to: `row` for `row[2,0]`. */
export const featureOf = (instance: string): string => instance.replace(/\[.*/, "");

/** Where in its pattern an instance is. */
export type Place = [i: number, j: number];

/** `[2, 0]` for `row[2,0]`, and for its mirror images. */
export function placeOf(instance: string): Place | undefined {
  const [, i, j] = /\[(\d+),(\d+)[,\]]/.exec(instance) ?? [];
  return i === undefined ? undefined : [Number(i), Number(j)];
}

export const isMirrorImage = (instance: string): boolean => /[[,]mirror2?\]$/.test(instance);

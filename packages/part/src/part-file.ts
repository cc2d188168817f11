import { z } from "zod";
import { InputError } from "./errors.ts";
import { parseFeature, type StoredFeature } from "./feature.ts";
import {
  checkDepth,
  checkFormat,
  isObject,
  type Json,
  type JsonObject,
  MAX_FEATURE_DEPTH,
  MAX_PART_DEPTH,
  readJson,
} from "./json.ts";
import { anyJson, parse, strict, valueSchema, word } from "./schema.ts";
import { type StoredSolid, solidIdSchema, solidSchema } from "./solid.ts";
import type { Units } from "./values.ts";

export const PART_FORMAT = "manyview-part";
export const PART_VERSION = 1;

export interface Part {
  format: typeof PART_FORMAT;
  version: typeof PART_VERSION;
  name: string;
  units: Units;
  variables: JsonObject;
  /**
   * Some features or variables are malformed, because the shared document cannot refuse that. They are read as they are,
   * and get findings. Without this key, such a file is refused.
   */
  keepsUnreadable?: true;
  /** A team's own classes and views. The engine reads it. */
  library?: JsonObject;
  /** The open views. */
  views: Record<string, { features: StoredFeature[] }>;
  /** The engine's own records: edits that other views have yet to follow, and conflicts. */
  ledger?: Record<string, Json>;
  /** Imported solids, by the ids with which features refer to them. They never change, and are no part of the Yjs document. */
  solids?: Record<string, StoredSolid>;
}

export const viewNameSchema = z.string().regex(/^[a-z][a-z0-9_-]{0,39}$/, "a view's name is a word in lower case");

export const variableNameSchema = z
  .string()
  .regex(/^\p{L}[\p{L}\d_]{0,99}$/u, "a variable's name is a letter followed by letters, digits and underscores");

export const partSchema = strict({
  $schema: z.string().optional(),
  format: z.literal(PART_FORMAT),
  version: z.literal([PART_VERSION, String(PART_VERSION)], `expected ${PART_VERSION}`),
  name: z.string().default("Untitled"),
  units: word(["mm", "in"]).default("mm"),
  variables: z.record(variableNameSchema, valueSchema).default({}),
  keepsUnreadable: z.boolean().optional(),
  library: z.record(z.string(), z.json()).optional(),
  views: z.record(viewNameSchema, strict({ features: z.array(z.unknown()) })),
  ledger: z.record(z.string(), anyJson).optional(),
  solids: z.record(solidIdSchema, solidSchema).optional(),
});

function featureWithId(data: unknown, place: string): StoredFeature {
  if (!isObject(data)) throw new InputError(`${place} is not an object.`);
  if (typeof data.id !== "string") throw new InputError(`${place}, key "id": expected the feature's id, as text.`);
  checkDepth(data, place, MAX_FEATURE_DEPTH);
  return { ...data, id: data.id };
}

/** Checks the form of a feature; `place` says where it stood, in case it has no id to be named by. */
export function checkedFeature(data: unknown, view: string, place: string): StoredFeature {
  const stored = featureWithId(data, place);
  return { ...stored, class: parseFeature(stored, view).class };
}

function checkedFeatures(items: unknown[], view: string, keepsUnreadable: boolean): StoredFeature[] {
  const ids = new Set<string>();
  return items.map((item, index) => {
    const place = `Feature number ${index + 1} in the ${view} view`;
    const feature = keepsUnreadable ? featureWithId(item, place) : checkedFeature(item, view, place);
    if (ids.has(feature.id)) throw new InputError(`Two features in the ${view} view have the id "${feature.id}".`);
    ids.add(feature.id);
    return feature;
  });
}

/** Checks the form of a part. Whether its classes and parameters exist is the engine's to check. */
export function parsePart(data: unknown): Part {
  checkFormat(data, PART_FORMAT, PART_VERSION);
  const keepsUnreadable = data.keepsUnreadable === true;
  const unchecked = keepsUnreadable && isObject(data.variables) ? data.variables : undefined;
  checkDepth(unchecked, 'The part file, key "variables",', MAX_FEATURE_DEPTH);
  const rest = unchecked ? { ...data, variables: {} } : data;
  const { name, units, variables, library, views, ledger, solids } = parse(partSchema, rest, "The part file");
  const checked = Object.entries(views).map(([view, { features }]) => [
    view,
    { features: checkedFeatures(features, view, keepsUnreadable) },
  ]);
  return {
    format: PART_FORMAT,
    version: PART_VERSION,
    name,
    units,
    variables: unchecked ?? variables,
    ...(keepsUnreadable && { keepsUnreadable }),
    ...(library && { library }),
    views: Object.fromEntries(checked),
    ...(ledger && { ledger }),
    ...(solids && { solids }),
  };
}

export const readPart = (input: Uint8Array | string): Part =>
  parsePart(readJson(input, "The part file", MAX_PART_DEPTH));

/** One line for each feature, so that a part file reads and diffs well. */
export function formatPart({ views, ledger, solids, ...head }: Part): string {
  const block = (lines: string[], indent: string): string =>
    lines.length ? `\n${lines.map((line) => `${indent}  ${line}`).join(",\n")}\n${indent}` : "";
  const entry = ([key, value]: [string, unknown]): string => `${JSON.stringify(key)}: ${JSON.stringify(value)}`;
  const viewLines = Object.entries(views).map(([view, { features }]) => {
    const lines = features.map((feature) => JSON.stringify(feature));
    return `${JSON.stringify(view)}: { "features": [${block(lines, "    ")}] }`;
  });
  const lines = [...Object.entries(head).map(entry), `"views": {${block(viewLines, "  ")}}`];
  for (const [key, records] of Object.entries({ ledger, solids }))
    if (records) lines.push(`"${key}": {${block(Object.entries(records).map(entry), "  ")}}`);
  return `{${block(lines, "")}}\n`;
}

// What a shop says about a part: its limits, and the tools and setups that it assigns.
import { z } from "zod";
import { InputError } from "./errors.ts";
import { checkFormat, type JsonObject, readJson } from "./json.ts";
import { parse, strict, valueSchema, word } from "./schema.ts";

const ratio = z.preprocess(
  (value) => (typeof value === "string" && value.trim() ? Number(value) : value),
  z.number("expected a number").nonnegative("expected a number that is not negative"),
);

export const SHOP_PROFILES = ["metal", "plastic"] as const;

/** A stock's `shop`: a standard profile, and the limits that differ from it. Lengths are values, as a feature's are. */
export const shopSchema = strict({
  profile: word(SHOP_PROFILES).optional(),
  wall: valueSchema.optional(),
  holeDepth: ratio.optional(),
  pocketDepth: ratio.optional(),
  cornerRadius: ratio.optional(),
  smallestCutter: valueSchema.optional(),
  largestDrill: valueSchema.optional(),
  threadLength: ratio.optional(),
  drills: word(["metric", "inch", "both"]).optional(),
  extraDrills: z.array(valueSchema).max(1000).optional(),
});

export type StatedShop = z.output<typeof shopSchema>;

/** A profile that a team keeps in a file of its own. Its bare lengths are in mm, whatever the units of a part. */
export function readShop(input: Uint8Array | string): JsonObject {
  const data = readJson(input, "The shop profile");
  checkFormat(data, "manyview-shop", 1);
  const { format: _, version: __, ...limits } = data;
  const shop = parse(shopSchema, limits, "The shop profile");
  const inMm = (value: number | string | undefined): string | undefined =>
    value === undefined || Number.isNaN(Number(value)) ? value?.toString() : `${Number(value)} mm`;
  const { wall, smallestCutter, largestDrill, extraDrills } = shop;
  // A file serves many parts, so it cannot use the variables of one.
  const unknown = [wall, smallestCutter, largestDrill, ...(extraDrills ?? [])].find(
    (each) => !/^\s*[\d.]/.test(String(each ?? 0)),
  );
  if (unknown !== undefined)
    throw new InputError(`The shop profile has "${unknown}" for a length, such as 0.8 or 1/4 in.`);
  const lengths = { wall: inMm(wall), smallestCutter: inMm(smallestCutter), largestDrill: inMm(largestDrill) };
  return JSON.parse(JSON.stringify({ ...shop, ...lengths, extraDrills: extraDrills?.map(inMm) }));
}

export const TOOL_TYPES = [
  "drill",
  "tap",
  "end_mill",
  "ball_mill",
  "face_mill",
  "chamfer_mill",
  "radius_mill",
  "boring_bar",
  "turning_tool",
] as const;

export type ToolType = (typeof TOOL_TYPES)[number];

export const toolSchema = strict({
  type: word(TOOL_TYPES).optional(),
  diameter: valueSchema.optional(),
  /** How deep it can cut. */
  reach: valueSchema.optional(),
  name: z.string().optional(),
});

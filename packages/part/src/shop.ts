// What a shop says about a part: its limits, and the tools and setups that it assigns.
import { z } from "zod";
import { InputError } from "./errors.ts";
import { checkFormat, type JsonObject, readJson } from "./json.ts";
import { parse, strict, valueSchema, word } from "./schema.ts";
import type { Value } from "./values.ts";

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

/** The keys of a shop that hold lengths. */
export const SHOP_LENGTHS = ["wall", "smallestCutter", "largestDrill", "extraDrills"] as const;

type LengthKey = (typeof SHOP_LENGTHS)[number];

type ShopWith<Length> = Omit<StatedShop, LengthKey> & {
  [Key in LengthKey]?: NonNullable<StatedShop[Key]> extends unknown[] ? Length[] : Length;
};

/** The shop with each of its lengths converted. One that converts to undefined is left out. */
export function convertShopLengths<Length>(
  shop: StatedShop,
  convert: (value: Value) => Length | undefined,
): ShopWith<Length> {
  const converted: Record<string, unknown> = { ...shop };
  for (const key of SHOP_LENGTHS) {
    const value = shop[key];
    converted[key] = Array.isArray(value)
      ? value.flatMap((each) => convert(each) ?? [])
      : value === undefined
        ? value
        : convert(value);
    if (converted[key] === undefined) delete converted[key];
  }
  return converted as ShopWith<Length>;
}

/** A profile that a team keeps in a file of its own. Its bare lengths are in mm, whatever the units of a part. */
export function readShop(input: Uint8Array | string): JsonObject {
  const data = readJson(input, "The shop profile");
  checkFormat(data, "manyview-shop", 1);
  const { format: _, version: __, ...limits } = data;
  const shop = parse(shopSchema, limits, "The shop profile");
  return convertShopLengths(shop, (value) => {
    // A file serves many parts, so it cannot use the variables of one.
    if (!/^\s*[\d.]/.test(String(value)))
      throw new InputError(`The shop profile has "${value}" for a length, such as 0.8 or 1/4 in.`);
    return Number.isNaN(Number(value)) ? value : `${Number(value)} mm`;
  });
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
  "grooving_tool",
  "t_slot_cutter",
  "dovetail_cutter",
  "broach",
  "bull_mill",
] as const;

export type ToolType = (typeof TOOL_TYPES)[number];

export const toolSchema = strict({
  type: word(TOOL_TYPES).optional(),
  diameter: valueSchema.optional(),
  /** How deep it can cut. */
  reach: valueSchema.optional(),
  name: z.string().optional(),
});

// The limits of a shop. The defaults are those that published machining guides agree on.
import { type Entry, type FeatureModel, ifPlaceable, Solver } from "@manyview/features";
import { convertShopLengths, type SHOP_PROFILES, type StatedShop, type Value } from "@manyview/part";

/** Lengths are in mm. */
export interface Limits {
  readonly profile: (typeof SHOP_PROFILES)[number];
  /** The thinnest wall or floor. */
  readonly wall: number;
  /** The greatest depth of a hole, in diameters. */
  readonly holeDepth: number;
  /** The greatest depth of a pocket, in widths. */
  readonly pocketDepth: number;
  /** The least radius of an inside corner, as a share of its depth. */
  readonly cornerRadius: number;
  readonly smallestCutter: number;
  /** A larger hole is bored, and so may have any diameter. */
  readonly largestDrill: number;
  /** The longest thread, in its own diameters. */
  readonly threadLength: number;
  readonly drills: NonNullable<StatedShop["drills"]>;
  readonly extraDrills: readonly number[];
}

const METAL: Limits = {
  profile: "metal",
  wall: 0.8,
  holeDepth: 10,
  pocketDepth: 4,
  cornerRadius: 1 / 3,
  smallestCutter: 1,
  largestDrill: 25.4,
  threadLength: 3,
  drills: "both",
  extraDrills: [],
};

export const PROFILES: Record<Limits["profile"], Limits> = {
  metal: METAL,
  plastic: { ...METAL, profile: "plastic", wall: 1.5 },
};

/** A value that was typed to meet a limit exactly may pass it by rounding, as a third does. */
const LIMIT_TOLERANCE = 1e-6;

export const exceeds = (value: number, limit: number): boolean => value > limit + LIMIT_TOLERANCE;

/** A length that a feature's author wrote, in mm, if it can be worked out. */
export const lengthIn = (model: FeatureModel, { declaration }: Entry, value: Value | undefined): number | undefined =>
  value === undefined || !declaration
    ? undefined
    : ifPlaceable(() => new Solver(declaration, model.surroundings()).evaluate(value, "value", "length"));

export function limitsOf(model: FeatureModel, stock: Entry): Limits {
  const shop = stock.declaration?.feature.shop ?? {};
  return {
    ...PROFILES[shop.profile ?? "metal"],
    ...convertShopLengths(shop, (value) => lengthIn(model, stock, value)),
  };
}

// The profiles that new features start with.
import type { FeatureClass } from "@manyview/features";
import { roundTo } from "@manyview/geometry";
import type { Json, JsonObject } from "@manyview/part";

/** The sides of a rectangle, each with the corner that it runs to. */
const WALLS = [
  ["left", 0, 0],
  ["front", 1, 0],
  ["right", 1, 1],
  ["back", 0, 1],
] as const;

type Range = readonly [low: number, high: number];

/** `across` gives the rectangle to fill, in the part's units. A turned profile has `size` for its radius. */
export function outlineFor(
  cls: FeatureClass,
  across: readonly [Range, Range],
  open: readonly string[],
  size: number,
): JsonObject {
  const at = (x: number, y: number): Json => [roundTo(x, 6), roundTo(y, 6)];
  if (cls.shape.family === "turned") {
    const [r, h] = [size / 2, size / 4];
    return cls.nature === "additive"
      ? { outline: [at(0, 0), at(r, 0), at(r, h), at(r / 2, h), at(r / 2, 3 * h), at(0, 3 * h)] }
      : { outline: [{ to: at(0, 0), open: true }, at(0, -h), at(r / 2, -h), at(r, 0)] };
  }
  const marks = cls.openWalls === "all" ? [] : open;
  return {
    outline: WALLS.map(([wall, x, y]) => {
      const to = at(across[0][x], across[1][y]);
      return marks.includes(wall) ? { to, open: true } : to;
    }),
  };
}

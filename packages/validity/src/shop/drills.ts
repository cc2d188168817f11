// Twist drills that can be bought: the metric series of BS 328, and the fractional, number and letter sizes of ASME B94.11M.
import { roundTo } from "@manyview/geometry";
import { MILLIMETRES_PER } from "@manyview/part";
import type { Limits } from "./limits.ts";

export interface Drill {
  /** In mm. */
  readonly diameter: number;
  readonly name: string;
}

const steps = (from: number, to: number, step: number): number[] =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) => roundTo(from + index * step, 6));

const METRIC = [...steps(0.2, 2.95, 0.05), ...steps(3, 13.9, 0.1), ...steps(14, 32, 0.25), ...steps(32.5, 50, 0.5)].map(
  (diameter): Drill => ({ diameter, name: `${diameter} mm` }),
);

/** Numbers 1 to 80, in ten-thousandths of an inch. */
// biome-ignore format: a table
const NUMBERS = [
  2280, 2210, 2130, 2090, 2055, 2040, 2010, 1990, 1960, 1935, 1910, 1890, 1850, 1820, 1800, 1770, 1730, 1695, 1660, 1610,
  1590, 1570, 1540, 1520, 1495, 1470, 1440, 1405, 1360, 1285, 1200, 1160, 1130, 1110, 1100, 1065, 1040, 1015, 995, 980,
  960, 935, 890, 860, 820, 810, 785, 760, 730, 700, 670, 635, 595, 550, 520, 465, 430, 420, 410, 400,
  390, 380, 370, 360, 350, 330, 320, 310, 292, 280, 260, 250, 240, 225, 210, 200, 180, 160, 145, 135,
];

/** A to Z, in thousandths. */
// biome-ignore format: a table
const LETTERS = [
  234, 238, 242, 246, 250, 257, 261, 266, 272, 277, 281, 290, 295, 302, 316, 323, 332, 339, 348, 358, 368, 377, 386, 397, 404, 413,
];

function fraction(sixtyFourths: number): string {
  const [whole, rest] = [Math.floor(sixtyFourths / 64), sixtyFourths % 64];
  const common = rest & -rest;
  return `${[whole > 0 && whole, rest > 0 && `${rest / common}/${64 / common}`].filter(Boolean).join(" ")} in`;
}

const inInches = (size: number, name: string): Drill => ({ diameter: roundTo(size * MILLIMETRES_PER.in), name });

const INCH = [
  ...steps(1, 112, 1).map((count) => inInches(count / 64, fraction(count))),
  ...NUMBERS.map((size, index) => inInches(size / 10_000, `#${index + 1}`)),
  ...LETTERS.map((size, index) => inInches(size / 1000, `letter ${String.fromCharCode(65 + index)}`)),
];

/** How far a hole may be from a drill's size, in mm. Drawings round inch sizes to a thousandth of an inch. */
const ROUNDING = { metric: 0.002, inch: 0.0128 };

function drillsOf({ drills, extraDrills }: Limits): Drill[] {
  const extra = extraDrills.map((diameter) => ({ diameter, name: `${roundTo(diameter, 4)} mm` }));
  return [...extra, ...(drills === "inch" ? [] : METRIC), ...(drills === "metric" ? [] : INCH)];
}

/** The shop's drills nearest to a size, one from each side, the nearer first. */
export function drillsAround(diameter: number, limits: Limits): Drill[] {
  const gap = (drill: Drill): number => Math.abs(drill.diameter - diameter);
  const sorted = drillsOf(limits).sort((a, b) => gap(a) - gap(b));
  const [nearest] = sorted;
  const opposite = nearest && sorted.find((each) => each.diameter > diameter !== nearest.diameter > diameter);
  return [nearest, opposite].filter((drill) => drill !== undefined);
}

export function drillOf(diameter: number, limits: Limits): Drill | undefined {
  const [nearest] = drillsAround(diameter, limits);
  return nearest && Math.abs(nearest.diameter - diameter) < ROUNDING[nearest.name.endsWith("mm") ? "metric" : "inch"]
    ? nearest
    : undefined;
}

// Thread tables: ISO metric (ISO 261, with clearance holes to ISO 273), Unified coarse and fine (ASME B1.1), and parallel
// pipe threads (ISO 228).
import { roundTo } from "@manyview/geometry";
import { InputError, MILLIMETRES_PER, type ThreadReport } from "@manyview/part";

export type Thread = Omit<ThreadReport, "fit" | "depth">;

// biome-ignore format: a table
const METRIC: readonly (readonly [major: number, pitch: number, tap: number, close: number, normal: number, ...fine: number[]])[] = [
  [1.6, 0.35, 1.25, 1.7, 1.8, 0.2],    [2, 0.4, 1.6, 2.2, 2.4, 0.25],       [2.5, 0.45, 2.05, 2.7, 2.9, 0.35],
  [3, 0.5, 2.5, 3.2, 3.4, 0.35],       [4, 0.7, 3.3, 4.3, 4.5, 0.5],        [5, 0.8, 4.2, 5.3, 5.5, 0.5],
  [6, 1, 5, 6.4, 6.6, 0.75],           [8, 1.25, 6.8, 8.4, 9, 1, 0.75],     [10, 1.5, 8.5, 10.5, 11, 1.25, 1, 0.75],
  [12, 1.75, 10.2, 13, 13.5, 1.5, 1.25, 1],  [14, 2, 12, 15, 15.5, 1.5, 1.25, 1],  [16, 2, 14, 17, 17.5, 1.5, 1],
  [18, 2.5, 15.5, 19, 20, 2, 1.5, 1],  [20, 2.5, 17.5, 21, 22, 2, 1.5, 1],  [22, 2.5, 19.5, 23, 24, 2, 1.5, 1],
  [24, 3, 21, 25, 26, 2, 1.5, 1],      [27, 3, 24, 28, 30, 2, 1.5, 1],      [30, 3.5, 26.5, 31, 33, 2, 1.5, 1],
  [36, 4, 32, 37, 39, 3, 2, 1.5],
];

/** In inches, and threads to the inch. */
// biome-ignore format: a table
const UNIFIED: readonly (readonly [size: string, major: number, coarse: number, tap: number, fine: number, tap: number, close: number, normal: number])[] = [
  ["#2", 0.086, 56, 0.07, 64, 0.07, 0.089, 0.096],          ["#4", 0.112, 40, 0.089, 48, 0.0935, 0.116, 0.1285],
  ["#6", 0.138, 32, 0.1065, 40, 0.113, 0.144, 0.1495],      ["#8", 0.164, 32, 0.136, 36, 0.136, 0.1695, 0.177],
  ["#10", 0.19, 24, 0.1495, 32, 0.159, 0.196, 0.201],       ["#12", 0.216, 24, 0.177, 28, 0.182, 0.221, 0.228],
  ["1/4", 1 / 4, 20, 0.201, 28, 0.213, 0.257, 0.266],       ["5/16", 5 / 16, 18, 0.257, 24, 0.272, 0.323, 0.332],
  ["3/8", 3 / 8, 16, 5 / 16, 24, 0.332, 0.386, 0.397],      ["7/16", 7 / 16, 14, 0.368, 20, 25 / 64, 29 / 64, 15 / 32],
  ["1/2", 1 / 2, 13, 27 / 64, 20, 29 / 64, 33 / 64, 17 / 32],  ["9/16", 9 / 16, 12, 31 / 64, 18, 33 / 64, 37 / 64, 19 / 32],
  ["5/8", 5 / 8, 11, 17 / 32, 18, 37 / 64, 41 / 64, 21 / 32],  ["3/4", 3 / 4, 10, 21 / 32, 16, 11 / 16, 49 / 64, 25 / 32],
  ["7/8", 7 / 8, 9, 49 / 64, 14, 13 / 16, 57 / 64, 29 / 32],   ["1", 1, 8, 7 / 8, 12, 59 / 64, 65 / 64, 33 / 32],
];

// biome-ignore format: a table
const PIPE: readonly (readonly [size: string, major: number, perInch: number, tap: number])[] = [
  ["1/8", 9.728, 28, 8.8],    ["1/4", 13.157, 19, 11.8],  ["3/8", 16.662, 19, 15.25],
  ["1/2", 20.955, 14, 19],    ["3/4", 26.441, 14, 24.5],  ["1", 33.249, 11, 30.75],
];

/** In major diameters. ISO 228 gives no clearance holes, so these have about the play of those in ISO 273. */
const PIPE_CLEARANCE = { close: 1.04, normal: 1.1 };

const THREADS = new Map<string, Thread>();

for (const [major, coarse, tap, close, normal, ...fine] of METRIC) {
  const common = { majorDiameter: major, clearanceDrill: { close, normal } };
  const thread = { designation: `M${major}`, pitch: coarse, tapDrill: tap, ...common };
  THREADS.set(`m${major}`, thread).set(`m${major}x${coarse}`, thread);
  for (const pitch of fine)
    THREADS.set(`m${major}x${pitch}`, {
      designation: `M${major}x${pitch}`,
      pitch,
      tapDrill: roundTo(major - pitch),
      ...common,
    });
}

for (const [size, major, coarse, coarseTap, fine, fineTap, close, normal] of UNIFIED) {
  const mm = (inches: number): number => roundTo(inches * MILLIMETRES_PER.in);
  for (const [series, count, tap] of [
    ["UNC", coarse, coarseTap],
    ["UNF", fine, fineTap],
  ] as const) {
    const designation = `${size}-${count} ${series}`;
    const thread = {
      designation,
      majorDiameter: mm(major),
      pitch: mm(1 / count),
      tapDrill: mm(tap),
      clearanceDrill: { close: mm(close), normal: mm(normal) },
    };
    for (const name of [designation, `${size}-${count}`, `${size} ${series}`]) THREADS.set(spelling(name), thread);
  }
}

for (const [size, major, count, tapDrill] of PIPE) {
  // Rounded up to the next half millimetre.
  const clearance = (ratio: number): number => Math.ceil(2 * ratio * major) / 2;
  const [close, normal] = [clearance(PIPE_CLEARANCE.close), clearance(PIPE_CLEARANCE.normal)];
  const pitch = roundTo(MILLIMETRES_PER.in / count, 3);
  THREADS.set(`g${size}`, {
    designation: `G${size}`,
    majorDiameter: major,
    pitch,
    tapDrill,
    clearanceDrill: { close, normal },
  });
}

function spelling(designation: string): string {
  return designation
    .toLowerCase()
    .replace(/[\s#"″]/g, "")
    .replace("×", "x")
    .replaceAll(",", ".")
    .replace(/(\.\d*?)0+$/, "$1")
    .replace(/\.$/, "");
}

/** Throws an InputError for a thread that is in no table. */
export function threadNamed(designation: string): Thread {
  const thread = THREADS.get(spelling(designation));
  if (thread) return thread;
  throw new InputError(
    `"${designation}" is not in the thread tables. They run from M1.6 to M36, from #2 to 1 inch and from G1/8 to G1. Write M8, M8x1, 1/4-20, #10-32 UNF or G1/4.`,
  );
}

export const drillFor = ({ tapDrill, clearanceDrill }: Thread, fit: ThreadReport["fit"]): number =>
  fit === "tapped" ? tapDrill : clearanceDrill[fit];

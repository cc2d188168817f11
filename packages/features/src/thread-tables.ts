// Thread tables: ISO metric (ISO 261, with clearance holes to ISO 273), Unified (ASME B1.1), parallel pipe threads
// (ISO 228) and taper pipe threads (ISO 7 and ASME B1.20.1).
import { roundTo } from "@manyview/geometry";
import { MILLIMETRES_PER, type ThreadReport, type ThreadSide } from "@manyview/part";

export type ThreadSizes = Pick<ThreadReport, "designation" | "majorDiameter" | "pitch" | "tapDrill" | "clearanceDrill">;

export interface TableThread {
  readonly series: "metric" | "unified" | "parallel pipe" | "taper pipe";
  readonly sizes: ThreadSizes;
  /** What else drawings call it, besides its designation. */
  readonly aliases: readonly string[];
  /** Present if its designation is for one side only. */
  readonly side?: ThreadSide;
}

// biome-ignore format: a table
const METRIC: readonly (readonly [major: number, pitch: number, tap: number, close: number, normal: number, ...fine: number[]])[] = [
  [1, 0.25, 0.75, 1.1, 1.2, 0.2],      [1.2, 0.25, 0.95, 1.3, 1.4, 0.2],    [1.4, 0.3, 1.1, 1.5, 1.6, 0.2],
  [1.6, 0.35, 1.25, 1.7, 1.8, 0.2],    [1.8, 0.35, 1.45, 2, 2.1, 0.2],      [2, 0.4, 1.6, 2.2, 2.4, 0.25],
  [2.5, 0.45, 2.05, 2.7, 2.9, 0.35],   [3, 0.5, 2.5, 3.2, 3.4, 0.35],       [3.5, 0.6, 2.9, 3.7, 3.9, 0.35],
  [4, 0.7, 3.3, 4.3, 4.5, 0.5],        [5, 0.8, 4.2, 5.3, 5.5, 0.5],        [6, 1, 5, 6.4, 6.6, 0.75],
  [7, 1, 6, 7.4, 7.6, 0.75],           [8, 1.25, 6.8, 8.4, 9, 1, 0.75],     [10, 1.5, 8.5, 10.5, 11, 1.25, 1, 0.75],
  [12, 1.75, 10.2, 13, 13.5, 1.5, 1.25, 1],  [14, 2, 12, 15, 15.5, 1.5, 1.25, 1],  [16, 2, 14, 17, 17.5, 1.5, 1],
  [18, 2.5, 15.5, 19, 20, 2, 1.5, 1],  [20, 2.5, 17.5, 21, 22, 2, 1.5, 1],  [22, 2.5, 19.5, 23, 24, 2, 1.5, 1],
  [24, 3, 21, 25, 26, 2, 1.5, 1],      [27, 3, 24, 28, 30, 2, 1.5, 1],      [30, 3.5, 26.5, 31, 33, 3, 2, 1.5, 1],
  [33, 3.5, 29.5, 34, 36, 3, 2, 1.5],  [36, 4, 32, 37, 39, 3, 2, 1.5],      [39, 4, 35, 40, 42, 3, 2, 1.5],
  [42, 4.5, 37.5, 43, 45, 4, 3, 2, 1.5],  [45, 4.5, 40.5, 46, 48, 4, 3, 2, 1.5],  [48, 5, 43, 50, 52, 4, 3, 2, 1.5],
  [52, 5, 47, 54, 56, 4, 3, 2, 1.5],   [56, 5.5, 50.5, 58, 62, 4, 3, 2, 1.5],  [60, 5.5, 54.5, 62, 66, 4, 3, 2, 1.5],
  [64, 6, 58, 66, 70, 4, 3, 2, 1.5],
];

/** The sizes that have no coarse pitch. Bearing nuts and cable glands use them. */
// biome-ignore format: a table
const METRIC_FINE: readonly (readonly [major: number, ...pitches: number[]])[] = [
  [15, 1.5, 1],  [17, 1.5, 1],  [25, 2, 1.5, 1],  [28, 2, 1.5, 1],  [32, 2, 1.5],  [35, 1.5],  [40, 3, 2, 1.5],
  [50, 3, 2, 1.5],  [55, 4, 3, 2, 1.5],  [58, 4, 3, 2, 1.5],  [62, 4, 3, 2, 1.5],  [63, 1.5],
];

type Pitch = readonly [perInch: number, tap: number] | null;

/** In inches. */
// biome-ignore format: a table
const UNIFIED: readonly (readonly [size: string, major: number, close: number, normal: number, UNC: Pitch, UNF: Pitch, UNEF?: Pitch])[] = [
  ["#0",     0.06,    0.0635,  0.07,    null,          [80, 3 / 64]],
  ["#1",     0.073,   0.076,   0.081,   [64, 0.0595],  [72, 0.0595]],
  ["#2",     0.086,   0.089,   0.096,   [56, 0.07],    [64, 0.07]],
  ["#3",     0.099,   0.104,   0.11,    [48, 0.0785],  [56, 0.082]],
  ["#4",     0.112,   0.116,   0.1285,  [40, 0.089],   [48, 0.0935]],
  ["#5",     0.125,   0.1285,  0.136,   [40, 0.1015],  [44, 0.104]],
  ["#6",     0.138,   0.144,   0.1495,  [32, 0.1065],  [40, 0.113]],
  ["#8",     0.164,   0.1695,  0.177,   [32, 0.136],   [36, 0.136]],
  ["#10",    0.19,    0.196,   0.201,   [24, 0.1495],  [32, 0.159]],
  ["#12",    0.216,   0.221,   0.228,   [24, 0.177],   [28, 0.182],   [32, 0.185]],
  ["1/4",    1 / 4,   0.257,   0.266,   [20, 0.201],   [28, 0.213],   [32, 7 / 32]],
  ["5/16",   5 / 16,  0.323,   0.332,   [18, 0.257],   [24, 0.272],   [32, 9 / 32]],
  ["3/8",    3 / 8,   0.386,   0.397,   [16, 5 / 16],  [24, 0.332],   [32, 11 / 32]],
  ["7/16",   7 / 16,  29 / 64, 15 / 32, [14, 0.368],   [20, 25 / 64], [28, 0.404]],
  ["1/2",    1 / 2,   33 / 64, 17 / 32, [13, 27 / 64], [20, 29 / 64], [28, 15 / 32]],
  ["9/16",   9 / 16,  37 / 64, 19 / 32, [12, 31 / 64], [18, 33 / 64], [24, 33 / 64]],
  ["5/8",    5 / 8,   41 / 64, 21 / 32, [11, 17 / 32], [18, 37 / 64], [24, 37 / 64]],
  ["11/16",  11 / 16, 45 / 64, 23 / 32, null,          null,          [24, 41 / 64]],
  ["3/4",    3 / 4,   49 / 64, 25 / 32, [10, 21 / 32], [16, 11 / 16], [20, 45 / 64]],
  ["13/16",  13 / 16, 53 / 64, 27 / 32, null,          null,          [20, 49 / 64]],
  ["7/8",    7 / 8,   57 / 64, 29 / 32, [9, 49 / 64],  [14, 13 / 16], [20, 53 / 64]],
  ["15/16",  15 / 16, 61 / 64, 31 / 32, null,          null,          [20, 57 / 64]],
  ["1",      1,       65 / 64, 33 / 32, [8, 7 / 8],    [12, 59 / 64], [20, 61 / 64]],
  ["1 1/16", 17 / 16, 69 / 64, 35 / 32, null,          null,          [18, 1]],
  ["1 1/8",  9 / 8,   73 / 64, 37 / 32, [7, 63 / 64],  [12, 67 / 64], [18, 69 / 64]],
  ["1 3/16", 19 / 16, 77 / 64, 39 / 32, null,          null,          [18, 73 / 64]],
  ["1 1/4",  5 / 4,   81 / 64, 41 / 32, [7, 71 / 64],  [12, 75 / 64], [18, 19 / 16]],
  ["1 5/16", 21 / 16, 85 / 64, 43 / 32, null,          null,          [18, 81 / 64]],
  ["1 3/8",  11 / 8,  89 / 64, 45 / 32, [6, 39 / 32],  [12, 83 / 64], [18, 21 / 16]],
  ["1 7/16", 23 / 16, 93 / 64, 47 / 32, null,          null,          [18, 11 / 8]],
  ["1 1/2",  3 / 2,   97 / 64, 49 / 32, [6, 43 / 32],  [12, 91 / 64], [18, 23 / 16]],
];

/** In mm. A size that also comes as a taper has a second tap drill, which needs no taper reamer. */
// biome-ignore format: a table
const ISO_PIPE: readonly (readonly [size: string, major: number, perInch: number, tap: number, taperTap?: number])[] = [
  ["1/16", 7.723, 28, 6.8, 6.2],      ["1/8", 9.728, 28, 8.8, 8.2],     ["1/4", 13.157, 19, 11.8, 10.9],
  ["3/8", 16.662, 19, 15.25, 14.4],   ["1/2", 20.955, 14, 19, 17.9],    ["5/8", 22.911, 14, 21],
  ["3/4", 26.441, 14, 24.5, 23.3],    ["7/8", 30.201, 14, 28.25],       ["1", 33.249, 11, 30.75, 29.3],
  ["1 1/8", 37.897, 11, 35.5],        ["1 1/4", 41.91, 11, 39.5, 37.9], ["1 1/2", 47.803, 11, 45.5, 43.8],
  ["1 3/4", 53.743, 11, 51],          ["2", 59.614, 11, 57, 55.4],
];

/** In inches. The major diameter is that of the pipe, and the tap drill needs no taper reamer. */
// biome-ignore format: a table
const NPT: readonly (readonly [size: string, major: number, perInch: number, tap: number])[] = [
  ["1/16", 0.3125, 27, 0.242],  ["1/8", 0.405, 27, 0.332],       ["1/4", 0.54, 18, 7 / 16],      ["3/8", 0.675, 18, 9 / 16],
  ["1/2", 0.84, 14, 45 / 64],   ["3/4", 1.05, 14, 29 / 32],      ["1", 1.315, 11.5, 73 / 64],    ["1 1/4", 1.66, 11.5, 95 / 64],
  ["1 1/2", 1.9, 11.5, 55 / 32],  ["2", 2.375, 11.5, 35 / 16],
];

/** In major diameters, for the sizes that have no standard clearance holes. This is about the play in ISO 273. */
const CLEARANCE = { close: 1.04, normal: 1.1 };

function clearanceFor(major: number): ThreadSizes["clearanceDrill"] {
  const toHalfMillimetre = (size: number): number => Math.ceil(roundTo(2 * size)) / 2;
  return { close: toHalfMillimetre(CLEARANCE.close * major), normal: toHalfMillimetre(CLEARANCE.normal * major) };
}

const mm = (inches: number): number => roundTo(inches * MILLIMETRES_PER.in);

function metricFine(major: number, pitch: number, clearanceDrill = clearanceFor(major)): TableThread {
  const [designation, tapDrill] = [`M${major}x${pitch}`, roundTo(major - pitch)];
  return {
    series: "metric",
    sizes: { designation, majorDiameter: major, pitch, tapDrill, clearanceDrill },
    aliases: [],
  };
}

function* metricThreads(): Generator<TableThread> {
  for (const [major, pitch, tapDrill, close, normal, ...fine] of METRIC) {
    const clearanceDrill = { close, normal };
    const sizes = { designation: `M${major}`, majorDiameter: major, pitch, tapDrill, clearanceDrill };
    yield { series: "metric", sizes, aliases: [`M${major}x${pitch}`] };
    for (const each of fine) yield metricFine(major, each, clearanceDrill);
  }
  for (const [major, ...pitches] of METRIC_FINE) for (const each of pitches) yield metricFine(major, each);
}

function* unifiedThreads(): Generator<TableThread> {
  for (const [size, major, close, normal, ...pitches] of UNIFIED)
    for (const [index, name] of ["UNC", "UNF", "UNEF"].entries()) {
      const pitch = pitches[index];
      if (!pitch) continue;
      const [perInch, tap] = pitch;
      const sizes = {
        designation: `${size}-${perInch} ${name}`,
        majorDiameter: mm(major),
        pitch: mm(1 / perInch),
        tapDrill: mm(tap),
        clearanceDrill: { close: mm(close), normal: mm(normal) },
      };
      // Without its pitch, a size of 1 is the inch.
      yield {
        series: "unified",
        sizes,
        aliases: [`${size}-${perInch}`, ...(size === "#1" ? [] : [`${size} ${name}`])],
      };
    }
}

const pipeSizes = (designation: string, major: number, perInch: number, tapDrill: number): ThreadSizes => ({
  designation,
  majorDiameter: major,
  pitch: roundTo(MILLIMETRES_PER.in / perInch, 3),
  tapDrill,
  clearanceDrill: clearanceFor(major),
});

function* pipeThreads(): Generator<TableThread> {
  for (const [size, major, perInch, tap, taperTap] of ISO_PIPE) {
    const aliases = [`G${size}-${perInch}`, `${size} BSPP`, `${size}-${perInch} BSPP`];
    yield { series: "parallel pipe", sizes: pipeSizes(`G${size}`, major, perInch, tap), aliases };
    if (taperTap === undefined) continue;
    const taper = (designation: string, alias: string, side?: ThreadSide): TableThread => ({
      series: "taper pipe",
      sizes: pipeSizes(designation, major, perInch, taperTap),
      aliases: [alias],
      side,
    });
    yield taper(`Rc${size}`, `Rc${size}-${perInch}`, "inside");
    yield taper(`R${size}`, `R${size}-${perInch}`, "outside");
    yield taper(`${size} BSPT`, `${size}-${perInch} BSPT`);
  }
  for (const [size, major, perInch, tap] of NPT) {
    const sizes = pipeSizes(`${size}-${perInch} NPT`, mm(major), perInch, mm(tap));
    const asFraction = sizes.designation.replace(".5", " 1/2");
    yield {
      series: "taper pipe",
      sizes,
      aliases: [asFraction, `${size} NPT`, `NPT ${size}`, `NPT ${size}-${perInch}`],
    };
  }
}

export const TABLE_THREADS: readonly TableThread[] = [...metricThreads(), ...unifiedThreads(), ...pipeThreads()];

/** The coarse pitch of the largest metric size that is no larger than a diameter. */
export const coarsePitchAt = (major: number): number | undefined => METRIC.findLast(([size]) => size <= major)?.[1];

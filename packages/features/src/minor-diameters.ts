// The diameters at which CAD systems model a tapped hole, in place of its tap drill.
import { roundTo } from "@manyview/geometry";
import { MILLIMETRES_PER } from "@manyview/part";
import type { TableThread } from "./thread-tables.ts";

/** In pitches, below the major diameter: the nut's minor diameter D1, the screw's root d3, and a 55° pipe thread's. */
const DEPTH = { nut: 1.082532, screw: 1.226869, pipe: 1.280654 };

/** By pitch, in mm: the tolerance of D1 in class 6H (ISO 965-1). The two finest pitches have only 4H and 5H. */
// biome-ignore format: a table
const METRIC_TOLERANCE = new Map([
  [0.2, 0.038], [0.25, 0.056], [0.3, 0.085], [0.35, 0.1], [0.4, 0.112], [0.45, 0.125], [0.5, 0.14], [0.6, 0.16],
  [0.7, 0.18], [0.75, 0.19], [0.8, 0.2], [1, 0.236], [1.25, 0.265], [1.5, 0.3], [1.75, 0.335], [2, 0.375],
  [2.5, 0.45], [3, 0.5], [3.5, 0.56], [4, 0.6], [4.5, 0.67], [5, 0.71], [5.5, 0.75], [6, 0.8],
]);

/** The same by threads to the inch, in ISO 228-1. */
// biome-ignore format: a table
const PIPE_TOLERANCE = new Map([[28, 0.282], [19, 0.445], [14, 0.541], [11, 0.64]]);

/** In inches. From size #6 up, ASME B1.1 rounds the limits to three decimals, and below it to four. */
const SIZE_6 = 0.138;

/** The limits of D1 in class 2B, by the formulas of ASME B1.1. All is in inches. */
function unifiedLimits(major: number, pitch: number): number[] {
  const least = 0.25 * pitch - 0.4 * pitch ** 2;
  const ofSmallSize = Math.min(0.05 * pitch ** (2 / 3) + (0.03 * pitch) / major - 0.002, 0.394 * pitch);
  const tolerance = major < 1 / 4 ? Math.max(least, ofSmallSize) : least;
  const basic = major - DEPTH.nut * pitch;
  return [basic, basic + tolerance].map((limit) => roundTo(limit, roundTo(major) < SIZE_6 ? 4 : 3));
}

export interface MinorDiameters {
  /** The least and the greatest that the usual tolerance class allows. */
  readonly limits: readonly [number, number];
  /** The limits, their middle, the basic sizes of the nut and the screw, and the major diameter less a pitch. */
  readonly modelled: readonly number[];
}

/** In mm. A taper thread has none. */
export function minorDiametersOf({ series, sizes }: TableThread): MinorDiameters | undefined {
  const [{ majorDiameter: major, pitch }, inch] = [sizes, MILLIMETRES_PER.in];
  const from = ([min = major, max = min]: readonly number[], depths: readonly number[]): MinorDiameters => ({
    limits: [min, max],
    modelled: [min, (min + max) / 2, max, ...depths.map((depth) => major - depth * pitch)],
  });
  const above = (depth: number, tolerance = 0): number[] =>
    [0, tolerance].map((extra) => roundTo(major - depth * pitch + extra, 3));
  switch (series) {
    case "metric":
      return from(above(DEPTH.nut, METRIC_TOLERANCE.get(pitch)), [DEPTH.screw, 1]);
    case "unified":
      return from(
        unifiedLimits(major / inch, pitch / inch).map((limit) => limit * inch),
        [DEPTH.nut, DEPTH.screw, 1],
      );
    case "parallel pipe":
      return from(above(DEPTH.pipe, PIPE_TOLERANCE.get(Math.round(inch / pitch))), []);
    case "taper pipe":
      return undefined;
  }
}

// Names a thread from its measured sizes.
import { maxBy, roundTo } from "@manyview/geometry";
import type { ThreadSide } from "@manyview/part";
import { TABLE_THREADS, type TableThread } from "./thread-tables.ts";

/** The diameters of a taper thread are those halfway along it. */
export interface MeasuredThread {
  readonly side: ThreadSide;
  readonly hand: "right" | "left";
  readonly pitch: number;
  readonly starts: number;
  readonly tapered: boolean;
  readonly majorDiameter: number;
  readonly minorDiameter: number;
  /** Between its two flanks, in degrees. */
  readonly flankAngle: number;
}

/** As a fraction. It allows for a pitch that was typed with two decimals, and still tells 1.25 mm from 20 per inch. */
const PITCH_TOLERANCE = 0.01;

/** In pitches. Models are drawn with play, and a taper's size holds only at its gauge plane. */
const DIAMETER_TOLERANCE = { parallel: 0.4, taper: 1 };

/** In pitches. Halfway between its major and minor diameters, a V thread is about this much below its size. */
const MEAN_BELOW_MAJOR = 0.58;

/** In pitches. The basic minor diameter of an inside 60° thread is this much below its size. */
const MINOR_BELOW_MAJOR = 1.0825;

/** In degrees. People draw a V roughly, but these ranges keep a Whitworth thread from being named as a Unified one. */
const FLANKS = { sixty: [57.5, 70], whitworth: [54, 57.5], trapezoidal: [29.5, 30.5] } as const;

const hasFlanks = ({ flankAngle }: MeasuredThread, form: keyof typeof FLANKS): boolean =>
  flankAngle >= FLANKS[form][0] && flankAngle < FLANKS[form][1];

const flanksOf = ({ series, sizes }: TableThread): keyof typeof FLANKS =>
  series.endsWith("pipe") && !sizes.designation.endsWith("NPT") ? "whitworth" : "sixty";

function tableThreadFor(measured: MeasuredThread): TableThread | undefined {
  const { side, pitch, starts, tapered, majorDiameter, minorDiameter } = measured;
  const size = (majorDiameter + minorDiameter) / 2 + MEAN_BELOW_MAJOR * pitch;
  /** In tolerances. */
  const errorsOf = ({ sizes }: TableThread): number[] => [
    Math.abs(sizes.pitch / pitch - 1) / PITCH_TOLERANCE,
    Math.abs(sizes.majorDiameter - size) / pitch / DIAMETER_TOLERANCE[tapered ? "taper" : "parallel"],
  ];
  const fitting = TABLE_THREADS.filter(
    (each) =>
      starts === 1 &&
      (each.side ?? side) === side &&
      (each.series === "taper pipe") === tapered &&
      hasFlanks(measured, flanksOf(each)) &&
      errorsOf(each).every((error) => error <= 1),
  );
  return maxBy(fitting, (each) => -Math.hypot(...errorsOf(each)));
}

/** For a thread that is in no table, as near as possible to how a drawing would write it. */
function spelledOut(measured: MeasuredThread): string {
  const { side, pitch, starts, tapered, majorDiameter, minorDiameter, flankAngle } = measured;
  const advance = `${roundTo(pitch * starts, 3)}${starts > 1 ? `(P${roundTo(pitch, 3)})` : ""}`;
  // The root of an inside thread has clearance, so its size is taken from its crest.
  const sizeWith = (depth: number): number =>
    roundTo(side === "inside" ? minorDiameter + depth * pitch : majorDiameter, 1);
  if (!tapered && hasFlanks(measured, "trapezoidal")) return `Tr${sizeWith(1)}x${advance}`;
  if (!tapered && hasFlanks(measured, "sixty")) return `M${sizeWith(MINOR_BELOW_MAJOR)}x${advance}`;
  return `Ø${roundTo(majorDiameter, 2)}x${advance} ${Math.round(flankAngle)}°${tapered ? " taper" : ""}`;
}

export function calloutFor(measured: MeasuredThread): string {
  const size = tableThreadFor(measured)?.sizes.designation ?? spelledOut(measured);
  return measured.hand === "left" ? `${size}-LH` : size;
}

// Matches the diameter of a hole with the threads that it may stand for.
import { MILLIMETRES_PER } from "@manyview/part";
import { minorDiametersOf } from "./minor-diameters.ts";
import { TABLE_THREADS, type ThreadSizes } from "./thread-tables.ts";

/** The threads that shops tap every day, the most usual of each series first. */
// biome-ignore format: a table
const USUAL = [
  "M3", "M4", "M5", "M6", "M8", "M10", "M2.5", "M2", "M12", "M16", "M1.6", "M20", "M24",
  "1/4-20 UNC", "#10-32 UNF", "#8-32 UNC", "#6-32 UNC", "#4-40 UNC", "#10-24 UNC", "5/16-18 UNC", "3/8-16 UNC",
  "1/4-28 UNF", "1/2-13 UNC", "#2-56 UNC", "5/8-11 UNC", "3/4-10 UNC", "G1/8", "G1/4",
];

/** In mm. Tables give a diameter to a thousandth of a mm, or to a ten-thousandth of an inch. */
const ROUNDING = 0.0015;

/** In mm. A drawing may round a diameter to a hundredth of a mm, or a drill to a thousandth of an inch. */
const DRAWN_ROUNDING = { minor: 0.0051, inchDrill: 0.0128 };

/** In mm. People choose multiples of these for plain holes, so such a diameter says little. */
const PLAIN_STEPS = [0.05, MILLIMETRES_PER.in / 32];

const THREADS = TABLE_THREADS.flatMap((thread) => {
  const minor = minorDiametersOf(thread);
  const place = USUAL.indexOf(thread.sizes.designation);
  return minor ? [{ ...thread, ...minor, rank: place < 0 ? USUAL.length : place }] : [];
});

type Known = (typeof THREADS)[number];

const BY_DESIGNATION = new Map(THREADS.map((thread) => [thread.sizes.designation, thread]));

const isNear = (a: number, b: number, within = ROUNDING): boolean => Math.abs(a - b) < within;
const isUsual = ({ rank }: Known): boolean => rank < USUAL.length;

const isModelledAt = ({ modelled }: Known, diameter: number, within: number): boolean =>
  modelled.some((each) => isNear(each, diameter, within));

/** Whether a hole is at one of the minor diameters by which CAD systems show a thread. */
export function isMinorDiameter({ designation }: ThreadSizes, diameter: number): boolean {
  const thread = BY_DESIGNATION.get(designation);
  return !!thread && isModelledAt(thread, diameter, DRAWN_ROUNDING.minor);
}

/** Whether the usual tolerance class allows a hole of this diameter. */
export function isWithinMinorLimits({ designation }: ThreadSizes, diameter: number): boolean {
  const limits = BY_DESIGNATION.get(designation)?.limits;
  return !!limits && diameter > limits[0] - ROUNDING && diameter < limits[1] + ROUNDING;
}

export interface ThreadMatch {
  readonly sizes: ThreadSizes;
  readonly by: "tap drill" | "minor diameter";
}

/** The thread that a hole most likely stands for. If a screw could pass `through` it, it may be a clearance hole. */
export function likelyThread(diameter: number, through: boolean): ThreadMatch | undefined {
  const isPlain = PLAIN_STEPS.some((step) => isNear(diameter, Math.round(diameter / step) * step, ROUNDING / 2));
  const isDrill = ({ series }: Known, drill: number): boolean =>
    isNear(drill, diameter, series === "unified" && !isPlain ? DRAWN_ROUNDING.inchDrill : ROUNDING);
  const isTapDrill = (thread: Known): boolean => isDrill(thread, thread.sizes.tapDrill);
  // The rule of thumb gives 6.75 mm for M8, and the table 6.8 mm.
  const isByRule = ({ sizes }: Known): boolean => isNear(sizes.majorDiameter - sizes.pitch, diameter);
  const fitting = THREADS.filter((thread) =>
    isPlain
      ? isUsual(thread) && (isTapDrill(thread) || isByRule(thread) || isModelledAt(thread, diameter, ROUNDING / 2))
      : isTapDrill(thread) || isModelledAt(thread, diameter, isUsual(thread) ? DRAWN_ROUNDING.minor : ROUNDING),
  );
  // A usual thread goes before a rare one, and then a diameter that is exact before one that is rounded.
  const isExact = (thread: Known): boolean =>
    isNear(thread.sizes.tapDrill, diameter) || isModelledAt(thread, diameter, ROUNDING);
  const [best] = fitting.sort(
    (a, b) => Number(isUsual(b)) - Number(isUsual(a)) || Number(isExact(b)) - Number(isExact(a)) || a.rank - b.rank,
  );
  if (!best) return undefined;
  const clears = (screw: Known): boolean =>
    screw.rank <= best.rank && Object.values(screw.sizes.clearanceDrill).some((drill) => isDrill(screw, drill));
  if (through && THREADS.some(clears)) return undefined;
  return { sizes: best.sizes, by: isTapDrill(best) || isByRule(best) ? "tap drill" : "minor diameter" };
}

// A feature's thread. It is only data: the shape is the drilled hole, or the round at the thread's major diameter.
import { roundTo } from "@manyview/geometry";
import type { Feature, ThreadCallout, ThreadSide } from "@manyview/part";
import type { FeatureClass, SolveContext } from "./feature-class.ts";
import { nominalSizesOf, readCallout } from "./thread-callout.ts";
import { isMinorDiameter } from "./thread-matching.ts";
import type { ThreadSizes } from "./thread-tables.ts";
import { ifPlaceable, Unplaceable } from "./unplaceable.ts";

type StatedThread = NonNullable<Feature["thread"]>;

export interface Thread extends ThreadCallout {
  /** Absent if the tables do not have it. */
  readonly sizes?: ThreadSizes;
  /** Whether its class or its designation is meant for the other side, as 6g is in a hole. */
  readonly wrongSide: boolean;
}

const takesOutsideThread = ({ nature, shape }: FeatureClass): boolean =>
  shape.parameters.some(({ name }) => name === "diameter") && (nature === "additive" || shape.family === "turned_step");

/** Undefined for a class that cannot have a thread. */
export const threadSideOf = (cls: FeatureClass): ThreadSide | undefined =>
  cls.shape.drilled ? "inside" : takesOutsideThread(cls) ? "outside" : cls.shape.threadForm;

/** How far a thread can run along its feature. */
export const threadableLength = (context: SolveContext): number | undefined =>
  context.class.shape.threadForm
    ? undefined
    : context.parameter(context.class.shape.drilled ? "depth" : (context.class.shape.spans[2] ?? "length"));

function read({ size, fit: statedFit }: StatedThread, side: ThreadSide): Thread {
  const { table, leftHand, classes } = readCallout(size);
  const fit = side === "outside" ? "tapped" : statedFit;
  const hand = leftHand ? "left" : "right";
  if (!table) return { callout: size.trim(), side, fit, hand, wrongSide: false };
  const toleranceClass = classes[side] ?? classes.inside ?? classes.outside;
  const wrongClass = toleranceClass !== undefined && classes[side] === undefined;
  return {
    callout: [table.sizes.designation, toleranceClass, leftHand && "LH"].filter(Boolean).join("-"),
    side,
    fit,
    hand,
    ...(toleranceClass && { class: toleranceClass }),
    ...(table.series === "taper pipe" && { tapered: true }),
    sizes: table.sizes,
    // A clearance hole may well name the screw that goes through it.
    wrongSide: fit === "tapped" && (wrongClass || (table.side ?? side) !== side),
  };
}

/** The thread of a feature that has been placed. */
export function threadOf(context: SolveContext): Thread | undefined {
  const [stated, side] = [context.feature.thread, threadSideOf(context.class)];
  if (!stated || !side) return undefined;
  const thread = read(stated, side);
  const depth = ifPlaceable(() =>
    stated.depth === undefined ? threadableLength(context) : context.evaluate(stated.depth, "thread.depth", "length"),
  );
  return thread.fit === "tapped" && depth !== undefined ? { ...thread, depth: roundTo(depth) } : thread;
}

/** The diameter of a feature that has this thread. */
export const diameterFor = ({ side, fit }: Thread, sizes: ThreadSizes): number =>
  side === "outside" ? sizes.majorDiameter : fit === "tapped" ? sizes.tapDrill : sizes.clearanceDrill[fit];

/** The drill for a tapped hole. A hole that is modelled at the thread's minor diameter gets the tap drill. */
export const drilledDiameter = (diameter: number, tapped: Thread | undefined): number =>
  tapped?.sizes && isMinorDiameter(tapped.sizes, diameter) ? tapped.sizes.tapDrill : diameter;

/** For a feature that states no diameter. Throws an Unplaceable if the tables do not have its thread. */
export function impliedDiameter(stated: StatedThread, cls: FeatureClass): number {
  const thread = read(stated, threadSideOf(cls) ?? "inside");
  if (thread.sizes) return diameterFor(thread, thread.sizes);
  // The rule of thumb is good enough to offer as a fix, but not to give a shape unasked.
  const nominal = thread.fit === "tapped" ? nominalSizesOf(stated.size) : undefined;
  const likely = nominal && roundTo(nominal.major - (thread.side === "inside" ? nominal.pitch : 0), 2);
  throw new Unplaceable(
    "dimension",
    `Its thread "${stated.size}" is not in the thread tables, so it has no diameter. Set params.diameter, or correct the thread.`,
    { keys: ["params.diameter"], limit: likely },
  );
}

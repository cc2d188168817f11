// Sizes that a person would have chosen for a new feature.
import {
  classEvaluator,
  constraintViolation,
  type FeatureClass,
  type Placement,
  type UsualSizes,
} from "@manyview/features";
import { FLOAT_ERROR } from "@manyview/geometry";
import { MILLIMETRES_PER, type Units } from "@manyview/part";

const SERIES: Record<Units, number[]> = {
  mm: [0.01, 0.1, 1, 10, 100, 1000].flatMap((ten) => [1, 1.2, 1.6, 2, 2.5, 3, 4, 5, 6, 8].map((each) => each * ten)),
  in: Array.from({ length: 18 }, (_, power) => [2 ** (power - 10), 1.5 * 2 ** (power - 10)]).flat(),
};

/** The grid has at least this many steps across a face. */
const MIN_GRID_STEPS = 20;

/** The largest round size that is no more than `most`. Both are in mm. */
export function round(most: number, units: Units): number {
  const sizes = SERIES[units].map((size) => size * MILLIMETRES_PER[units]);
  return sizes.findLast((size) => size <= most * (1 + FLOAT_ERROR)) ?? most;
}

/** The step in which to place things on a face of this breadth. */
export function gridFor(breadth: number, units: Units): number {
  const [base, unit] = [units === "in" ? 2 : 10, MILLIMETRES_PER[units]];
  return unit * base ** Math.floor(Math.log(breadth / MIN_GRID_STEPS / unit) / Math.log(base) + FLOAT_ERROR);
}

export interface Space {
  /** Across the face, the narrower way. */
  readonly breadth: number;
  /** From the point to the nearest edge or wall. */
  readonly clearance: number;
  readonly thickness: number;
}

/** The space at the click is divided by these. They give features that look in proportion and leave space for others. */
const DIVISORS = { size: 2.5, slotWidth: 5, diameter: 7, depth: 2.5, blend: 8, leastClearance: 12 };

/** A feature's size is at most this many times its distance from the nearest edge, so a little of the face is left. */
const SIZE_PER_CLEARANCE = 1.6;

export function usualSizes(
  { breadth, clearance, thickness }: Space,
  { nature }: FeatureClass,
  units: Units,
): UsualSizes {
  const rounded = (limit: number): number => round(limit, units);
  const free = Math.max(clearance, breadth / DIVISORS.leastClearance);
  const size = rounded(Math.min(breadth / DIVISORS.size, SIZE_PER_CLEARANCE * free));
  return {
    size,
    diameter: nature === "additive" ? size : rounded(Math.min(breadth / DIVISORS.diameter, free)),
    depth: rounded(Math.min(thickness / DIVISORS.depth, size)),
    blend: rounded(Math.min(breadth, thickness) / DIVISORS.blend),
    round: rounded,
  };
}

/** The first values of a new feature's parameters, by name. `narrow` is for slots and ribs. */
export function sizesFor(cls: FeatureClass, usual: UsualSizes, space: Space, narrow: boolean): Record<string, number> {
  const { size, diameter, depth } = usual;
  const width = narrow ? usual.round(Math.min(space.breadth / DIVISORS.slotWidth, size)) : size;
  return { width, length: size, height: size, depth, diameter, ...cls.shape.initialSizes?.(usual) };
}

/** The placement with its derived sizes, and the others within its class's own intervals. */
export function withinLimits(placement: Placement): Placement {
  const params = { ...placement.params };
  const adjusted = { ...placement, params };
  const derive = (): void => {
    for (const { name, derived } of placement.class.shape.parameters)
      if (derived !== undefined) params[name] = classEvaluator(adjusted)(derived);
  };
  derive();
  for (const constraint of Object.values(placement.class.constraints)) {
    const { parameter, limit } = constraintViolation(adjusted, constraint, classEvaluator(adjusted)) ?? {};
    if (parameter !== undefined && limit !== undefined) params[parameter] = limit;
    derive();
  }
  return adjusted;
}

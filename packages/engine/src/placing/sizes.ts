// Sizes that a person would have chosen for a new feature.
import { breachOf, overParameters, type Placement } from "@manyview/features";
import { MILLIMETRES_PER, type Units } from "@manyview/part";

const SERIES: Record<Units, number[]> = {
  mm: [0.01, 0.1, 1, 10, 100, 1000].flatMap((ten) => [1, 1.2, 1.6, 2, 2.5, 3, 4, 5, 6, 8].map((each) => each * ten)),
  in: Array.from({ length: 18 }, (_, power) => [2 ** (power - 10), 1.5 * 2 ** (power - 10)]).flat(),
};

/** The largest round size that is no more than `most`. Both are in mm. */
export function round(most: number, units: Units): number {
  const sizes = SERIES[units].map((size) => size * MILLIMETRES_PER[units]);
  return sizes.findLast((size) => size <= most * (1 + 1e-9)) ?? most;
}

/** The step in which to place things on a face of this breadth. */
export function gridFor(breadth: number, units: Units): number {
  const [base, unit] = [units === "in" ? 2 : 10, MILLIMETRES_PER[units]];
  return unit * base ** Math.floor(Math.log(breadth / 20 / unit) / Math.log(base) + 1e-9);
}

export interface Space {
  /** Across the face, the narrower way. */
  readonly breadth: number;
  /** From the point to the nearest edge or wall. */
  readonly room: number;
  readonly thickness: number;
}

/** For every parameter of the standard shapes that needs a value. `narrow` is for slots and ribs. */
export function sizesFor(space: Space, additive: boolean, narrow: boolean, units: Units): Record<string, number> {
  const r = (most: number): number => round(most, units);
  const room = Math.max(space.room, space.breadth / 12);
  const size = r(Math.min(space.breadth / 2.5, 1.6 * room));
  const diameter = additive ? size : r(Math.min(space.breadth / 7, room));
  const depth = r(Math.min(space.thickness / 2.5, size));
  const blend = r(Math.min(space.breadth, space.thickness) / 8);
  return {
    width: narrow ? r(Math.min(space.breadth / 5, size)) : size,
    length: size,
    height: size,
    depth,
    diameter,
    cornerRadius: r(size / 4),
    boreDiameter: r(1.8 * diameter),
    boreDepth: r(Math.min(diameter, 0.6 * depth)),
    sinkDiameter: r(Math.min(2 * diameter, diameter + depth)),
    sinkAngle: 90,
    distance: blend,
    radius: blend,
  };
}

/** The heads that suit a hole which has its diameter already. */
export const headsFor = (diameter: number | undefined, units: Units): Record<string, number> =>
  diameter === undefined
    ? {}
    : { boreDiameter: round(1.8 * diameter, units), sinkDiameter: round(2 * diameter, units) };

/** The placement with its derived sizes, and the others within its class's own intervals. */
export function admitted(placement: Placement): Placement {
  const params = { ...placement.params };
  const mended = { ...placement, params };
  const derive = (): void => {
    for (const { name, derived } of placement.class.shape.parameters)
      if (derived !== undefined) params[name] = overParameters(mended)(derived);
  };
  derive();
  for (const constraint of Object.values(placement.class.constraints)) {
    const { parameter, limit } = breachOf(mended, constraint, overParameters(mended)) ?? {};
    if (parameter !== undefined && limit !== undefined) params[parameter] = limit;
    derive();
  }
  return mended;
}

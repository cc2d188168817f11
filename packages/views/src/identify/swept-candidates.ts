// What the searches for milled and for turned profiles share.
import type { FeatureClass } from "@manyview/features";
import type { Vec3 } from "@manyview/geometry";
import type { Candidate } from "./candidate.ts";
import { classOf } from "./classification.ts";
import type { FacePortion } from "./measure.ts";
import type { Sweep } from "./sweep.ts";
import type { Wall } from "./walls.ts";

/** Gives the sweeps for some walls. They must also take in the material within a region's boundary. */
export type Make = (regionBoundary: readonly FacePortion[]) => Sweep[];

export const samplesOf = (candidates: readonly Candidate[]): Set<Vec3> =>
  new Set(candidates.flatMap(({ samples }) => samples));
export const covered = ({ samples }: Wall, by: ReadonlySet<Vec3>): boolean => samples.every((sample) => by.has(sample));

/** The sweeps that have a class, as candidates that can be widened. */
export function classified(
  make: Make,
  classes: readonly FeatureClass[],
  regionBoundary: readonly FacePortion[] = [],
): Candidate[] {
  return make(regionBoundary).flatMap((sweep) => {
    const found = classOf(sweep, classes);
    const { samples } = sweep;
    const widened = (more: readonly FacePortion[]): Candidate | undefined =>
      classified(make, classes, [...regionBoundary, ...more]).find((other) =>
        samples.every((sample) => other.samples.includes(sample)),
      );
    return found ? [{ ...found, sweep, samples, widened }] : [];
  });
}

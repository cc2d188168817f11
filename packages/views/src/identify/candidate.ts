import { localBoundsOf, type Placement } from "@manyview/features";
import type { Vec3 } from "@manyview/geometry";
import { CHORD_TOLERANCE, sizeOf } from "@manyview/geometry";
import type { FacePortion } from "./measure.ts";
import type { Sweep } from "./sweep.ts";

/** A shape that cuts none of the product, as a feature of some class. */
export interface Candidate {
  readonly placement: Placement;
  readonly sweep: Sweep;
  /** What it adds to the complexity of the model. */
  readonly cost: number;
  /** The samples of the walls that it explains. */
  readonly samples: readonly Vec3[];
  /** The same feature with its open sides moved outward, to take in as much of a region as it can. */

  widened?(regionBoundary: readonly FacePortion[]): Candidate | undefined;
}

/** The cost of each kind of feature, and the penalties. The simplest model is the one that costs least. */
export const COST = {
  plain: 1,
  /** A shape with a name and a tool of its own is preferred to the plain cut that has the same walls. */
  named: 0.9,
  /** For a hole that is entered by its narrower mouth. */
  inverted: 0.05,
  /** For a cut that is as thin as the error of the facets. */
  sliver: 3,
  /** For a cut that none of the setups can make. */
  setup: 0.15,
  /** An outline that is cut all round is dearer than two plain cuts, and so is each of its sharp corners than a wall. */
  contour: 2.05,
  contourCorner: 0.55,
  convexProfile: 1.2,
  /** A hole or a rounded box of which half the round or more is missing. */
  incomplete: 1.25,
  /** For open sides that lie inside the limits because the product is in the way farther out. */
  endsInside: 0.2,
  /** For each further fragment of walls, so that a cut takes in no fragment that another cut explains anyway. */
  join: 0.001,
  /** For a cut whose only way in is partly covered. */
  covered: 1,
  /** For each open side of a box that is parallel to no face near it. Such a box is mostly air. */
  skewed: 0.25,

  /** For each closed wall of any other profile, where tangent walls count as one. Features that merely overlap are thus cheaper than their joint outline. */
  wall: 0.45,
  /** The same in a closed pocket with one floor, which is one feature whatever its outline. */
  pocketWall: 0.1,
  /** How many of a profile's walls are not charged. The half keeps its cost from tying with that of several plain cuts. */
  freeWalls: 0.5,

  /** For each further closed wall of a turned profile. */
  turned: 0.25,
  /** For each cylinder among those. Steps and grooves, which have sizes, are thus cheaper than their joint outline. */
  journal: 0.55,
} as const;

/** In mm. A thinner cut most likely owes its size to facets. */
const MIN_SIZE = 2.5 * CHORD_TOLERANCE;

export const isSliver = (placement: Placement): boolean => Math.min(...sizeOf(localBoundsOf(placement))) < MIN_SIZE;

/** Whether a candidate needs no profile and has no real penalty. */
export const isPlain = ({ cost }: Pick<Candidate, "cost">): boolean => cost < COST.plain + COST.pocketWall;

// A feature class is one declaration. Placement, validity, identification and the page's forms all read it.
import type { Axis, Extent, Frame } from "@manyview/geometry";
import type { Json, Measure, Value } from "@manyview/part";

export type Nature = "additive" | "subtractive";

/** An interval's ends are in mm or degrees, and may be expressions over the feature's other parameters. */
export interface Interval {
  readonly min?: readonly Value[];
  readonly max?: readonly Value[];
}

/** Outside its interval the shape cannot be built. */
export interface Parameter extends Interval {
  readonly name: string;
  readonly measure: Measure;
  /** Taken when the feature gives no value. */
  readonly default?: number;
  /** Whether the shape can do without it. */
  readonly optional?: boolean;
}

/** A family of shapes with named faces, in a feature's frame. */
export interface ShapeType {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** The size along each of the frame's axes, where a parameter gives it and flat faces end it. */
  readonly spans: Readonly<Partial<Record<Axis, string>>>;
  /** The names of its faces. */
  readonly faces: readonly string[];
  extent(placement: Placement): Extent;
  /** For a type that reads the feature's `shape` key: throws an InputError when that is not as it must be. */
  check?(shape: unknown, subject: string): void;
}

export interface FeatureClass {
  readonly name: string;
  readonly nature: Nature;
  readonly shape: ShapeType;
  /** Semantic constraint: these faces must not lie wholly on the part's boundary. */
  readonly open: readonly string[];
  /** Semantic constraint: these faces must lie on the part's boundary, at least in part. */
  readonly closed: readonly string[];
  /** Whether, given no origin, it puts its lowest corner at the world's. */
  readonly cornerAtOrigin?: boolean;
  /** Whether it is the body that a part starts from. */
  readonly body?: boolean;
  /** Raw material: it precedes whatever it overlaps, however they came to overlap. */
  readonly raw?: boolean;
}

/** The classes of one view, by name. */
export type Library = ReadonlyMap<string, FeatureClass>;

/** A feature's class, frame and parameters, solved. Lengths are in mm. */
export interface Placement {
  readonly class: FeatureClass;
  readonly frame: Frame;
  readonly params: Readonly<Record<string, number>>;
  readonly shape?: Json;
}

// A feature class, ready for use. Placement, validity, identification and the page's forms all read it.

import type { Axis, BlendSize, Extent, Frame, Surface, Vec3 } from "@manyview/geometry";
import type { CheckedConstraint, Feature, Glyph, Measure, StatedProfile, Value } from "@manyview/part";
import type { z } from "zod";
import type { Violation } from "./dimensions.ts";
import type { Identification } from "./identification.ts";
import type { Machining } from "./machining.ts";
import type { ShapeGeometry } from "./shape-geometry.ts";
import type { ShapeName } from "./shape-names.ts";
import type { Surroundings } from "./surroundings.ts";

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
  /** An expression over the other parameters that gives it. A feature then gives none. */
  readonly derived?: Value;
  /**
   * Marks a size that refines a shape, such as a draft, and says which classes have it. A team's class that declares
   * the same name keeps its own meaning for it.
   */
  readonly refines?: (cls: Omit<FeatureClass, "name" | "shape">) => boolean;
}

/** What a shape type may ask while a feature is being solved. Values come back in mm or degrees. */
export interface SolveContext {
  readonly feature: Feature;
  readonly class: FeatureClass;
  /** A value that the feature's author wrote. Without a measure, a bare number. */
  evaluate(value: Value, key: string, measure?: Measure): number;
  /** A value that the class states, in which a bare name is one of the feature's parameters. */
  evaluateOwn(value: Value, key: string): number;
  /** Undefined only for an optional parameter that has no value. */
  parameter(name: string): number | undefined;
  /** For a parameter that is not optional. */
  required(name: string): number;
  placementOf(id: string): Placement;
  readonly surroundings: Surroundings;
  /** A face such as `base.top`, facing out of the material. */
  face(reference: string): Surface;
}

export interface Resolved {
  readonly geometry: ShapeGeometry;
  readonly frame?: Frame;
  readonly nature?: Nature;
  /** For a blend that is several instances: each with the index in its id. */
  readonly parts?: readonly {
    readonly index: readonly string[];
    readonly nature: Nature;
    readonly geometry: ShapeGeometry;
  }[];
}

/** A face that a feature's own profile gives it. */
export interface Wall {
  readonly name: string;
  readonly open: boolean;
}

/** The sizes that suit the place where a person has clicked to add a feature. They are in mm. */
export interface UsualSizes {
  /** Of a pocket or a boss, across the face. */
  readonly size: number;
  readonly diameter: number;
  readonly depth: number;
  /** Of a chamfer or a fillet. */
  readonly blend: number;
  /** The diameter that the feature has already, if it is a copy or is changing its class. */
  readonly keptDiameter?: number;
  /** The largest round size up to a limit. */
  round(limit: number): number;
}

/** All that is known about one shape. Its geometry is given in a feature's frame, with named faces. */
export interface ShapeType {
  /** Its own name, or that of the plainer shape which it only adds a parameter to: a rounded box is a box. */
  readonly family: ShapeName;
  readonly parameters: readonly Parameter[];
  /** The parameter that gives its size along each axis of the frame, where there is one. */
  readonly spans: Readonly<Partial<Record<Axis, string>>>;
  /** The faces that all such shapes have. */
  readonly faces: readonly string[];
  /** The faces that need not be visible, unless the class or the feature says so. */
  readonly optionalFaces?: readonly string[];
  /** The key of a feature that gives its geometry, if parameters alone do not. */
  readonly source?: "profile" | "edge" | "shape";
  /** The form of a feature's `shape`, where that is the source. */
  readonly schema?: z.ZodType;
  /** Whether it can be tapped. */
  readonly drilled?: boolean;
  /** Works out the geometry from `source`. A shape that lies on an edge also gives its frame and nature. */
  resolve?(context: SolveContext): Resolved;
  /** Checks the limits that `min` and `max` cannot state. It is asked only about sizes that keep to those. */
  violation?(placement: Placement): Violation | undefined;
  /** For a shape that lies on edges: what it does to each. */
  blendSize?(params: Placement["params"]): BlendSize;
  extent(placement: Placement): Extent;
  walls?(placement: Placement): Wall[];
  /** The parameters that move a face onto another surface. It is not asked about the faces that end a span. */
  fit?(placement: Placement, face: string, target: Surface): Record<string, number> | undefined;
  readonly identification: Identification;
  readonly machining: Machining;
  /** Its picture in the palette and in the list of features. */
  glyph(cls: FeatureClass): Glyph;
  /** The first values of its own parameters in a new feature. The spans and `diameter` are chosen for all shapes alike. */
  initialSizes?(usual: UsualSizes): Record<string, number>;
  /** Where the page draws one of its own parameters, in the feature's frame. Spans and diameters need none. */
  dimensionLine?(placement: Placement, name: string): { from: Vec3; direction: Vec3 } | undefined;
}

export interface FeatureClass {
  readonly name: string;
  readonly nature: Nature;
  readonly shape: ShapeType;
  /** Semantic constraint: these faces must not lie wholly on the part's boundary. A cut's other faces must show. */
  readonly open: readonly string[];
  /** For a profile: whether none, some, all or any of its outline is open. */
  readonly openWalls: "none" | "some" | "all" | "any";
  /** The sides that reach the edge of the part, where `open` cannot say so: in an addition, or in a profile. */
  readonly runsOut?: readonly string[];
  /** A profile that all its features have. */
  readonly profile?: StatedProfile;
  readonly constraints: Readonly<Record<string, CheckedConstraint>>;
  readonly forbid: readonly string[];
  readonly allow: readonly string[];
  /** Whether it is the body that a part starts from. */
  readonly body: boolean;
  /** Whether it is stock. Stock precedes every feature that it overlaps. */
  readonly raw: boolean;
}

/** The classes of one view, by name. */
export type Library = ReadonlyMap<string, FeatureClass>;

/** The cylinder on which a feature's top or bottom ends, in the feature's frame. */
export interface RoundEnd {
  readonly face: "top" | "bottom";
  readonly point: Vec3;
  readonly axis: Vec3;
  readonly radius: number;
}

/** A feature's class, frame and parameters, solved. Lengths are in mm. */
export interface Placement {
  readonly class: FeatureClass;
  readonly frame: Frame;
  readonly params: Readonly<Record<string, number>>;
  /** Present if the shape has a `source`. */
  readonly geometry?: ShapeGeometry;
  /** Present if it is attached to a round face that curves away from it. Its solid runs on to there. */
  readonly roundEnds?: readonly RoundEnd[];
}

/** A parameter that the shape cannot do without. If it is missing, the caller has a bug. */
export function paramOf({ params }: Pick<Placement, "params">, name: string): number {
  const value = params[name];
  if (value === undefined) throw new Error(`No parameter "${name}" among: ${Object.keys(params).join(", ")}`);
  return value;
}

const opposites = new WeakMap<FeatureClass, FeatureClass>();

/** The same class with another nature. A fillet removes material from a convex edge, and adds it in a concave one. */
export function withNature(cls: FeatureClass, nature: Nature): FeatureClass {
  if (cls.nature === nature) return cls;
  const opposite = opposites.get(cls) ?? { ...cls, nature, open: [] };
  opposites.set(cls, opposite).set(opposite, cls);
  return opposite;
}

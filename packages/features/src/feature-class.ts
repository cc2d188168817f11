// A feature class, ready for use. Placement, validity, identification and the page's forms all read it.

import type { Axis, BlendSize, Extent, Frame, Surface, Vec3 } from "@manyview/geometry";
import type { CheckedConstraint, Feature, Glyph, Measure, StatedProfile, Value } from "@manyview/part";
import type { z } from "zod";
import type { Identification } from "./identification.ts";
import type { Machining } from "./machining.ts";
import type { ShapeGeometry } from "./shape-geometry.ts";
import type { ShapeName } from "./shape-names.ts";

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
  /** For an optional size that a drawing leaves out: takes it from the features around, unless the feature gives it. */
  readonly inherit?: (context: SolveContext) => Inherited;
  /** A face that must be open once this size is given, as the bottom of a hole with a chamfer there. */
  readonly opens?: string;
  /** A form offers it only once this other parameter has a value. */
  readonly after?: string;
}

export interface Inherited {
  readonly value: number;
  /** The features that give the value. The feature depends on them, although it may not name them. */
  readonly hosts: readonly string[];
}

/** A size with which a shape cannot be built, or which breaks a constraint. */
export interface Violation {
  readonly parameter: string;
  /** The nearest value that is allowed. */
  readonly limit: number;
  readonly message: string;
}

/** One shape of a feature. A pattern has many, named `id[i,j]`. */
export interface Instance {
  readonly id: string;
  readonly placement: Placement;
}

/** The features that are placed already. Each method throws an Unplaceable for what is not there. */
export interface PlacedFeatures {
  face(reference: string): Surface;
  placement(id: string): Placement;
  instances(feature: string): readonly Instance[];
  withPrecedents(features: readonly string[]): Instance[];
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
  readonly surroundings: PlacedFeatures;
  /** A face such as `base.top`, facing out of the material. */
  face(reference: string): Surface;
  frame(): Frame;
  /** The instances of all other features that do not depend on this one, by id. */
  others(): ReadonlyMap<string, Placement>;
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
  /** Whether it need not show although it is closed. */
  readonly optional?: boolean;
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
  /** The diameter of the round face that was clicked, or of the circle through the click about an axis nearby. */
  readonly clickedDiameter?: number;
  /** Whether that face is the wall of a bore. */
  readonly inBore?: boolean;
  /** The largest round size up to a limit. */
  round(limit: number): number;
}

/** Measures the part in the frame of its stock. */
export interface Gauge {
  /** How far the part reaches from the origin along a direction. */
  reach(direction: Vec3): number;
  /** The diameters of the part's cylinders about z: those on its outside, and its bores. */
  readonly diameters: { readonly outside: readonly number[]; readonly bores: readonly number[] };
}

/** A length runs from a point along a direction. An angle is shown by the line that it tilts. */
export type LocalDimension = { readonly from: Vec3 } & ({ readonly direction: Vec3 } | { readonly to: Vec3 });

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
  /** Whether it lies in the middle of the feature that it is attached to or measured from, where nothing else says. */
  readonly centred?: boolean;
  /** What a person clicks to add it, if that is more than a point on any face. */
  readonly placedOn?: "bar end" | "round face" | "bore" | "whole face";
  /** Works out the geometry from `source`. A shape that lies on an edge also gives its frame and nature. */
  resolve?(context: SolveContext): Resolved;
  /** Checks the limits that `min` and `max` cannot state. It is asked only about sizes that keep to those. */
  violation?(placement: Placement): Violation | undefined;
  /** For a shape that lies on edges: what it does to each. */
  blendSize?(params: Placement["params"]): BlendSize;
  extent(placement: Placement): Extent;
  walls?(placement: Placement): Wall[];
  /** A surface that can be referred to like a face although it is none, such as the circle round a hexagon. */
  datum?(placement: Placement, name: string): Surface | undefined;
  /** For a stock that identification never chooses: the sizes, other than spans, with which it might hold the part. */
  sizesAround?(placement: Placement, part: Gauge): Record<string, number>;
  /** The parameters that move a face onto another surface. It is not asked about the faces that end a span. */
  fit?(placement: Placement, face: string, target: Surface): Record<string, number> | undefined;
  readonly identification: Identification;
  readonly machining: Machining;
  /** Its picture in the palette and in the list of features. */
  glyph(cls: FeatureClass): Glyph;
  /** The first values of its own parameters in a new feature. The spans and `diameter` are chosen for all shapes alike. */
  initialSizes?(usual: UsualSizes): Record<string, number>;
  /** Where the page draws one of its own parameters, in the feature's frame. Spans and diameters need none. */
  dimensionLine?(placement: Placement, name: string): LocalDimension | undefined;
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

// How a shape is recognised in a part. The search in @manyview/views finds the cuts, and each shape says which are its own.
import type { Bounds, Curve, Frame, Side, Vec2 } from "@manyview/geometry";
import type { ShapeGeometry } from "./shape-geometry.ts";
import type { ShapeName } from "./shape-names.ts";

type Params = Readonly<Record<string, number>>;

/** A solid that has no class yet. Its class follows from which of its sides are open. */
export interface UnclassifiedSolid {
  readonly family: ShapeName;
  readonly frame: Frame;
  /** In the frame. It is flat along an axis for which the shape has no span. */
  readonly bounds: Bounds;
  /** The parameters other than the spans, such as a diameter or a corner radius. They all refer to the frame's z. */
  readonly params: Params;
  readonly geometry?: ShapeGeometry;
}

/** A line or an arc of a section. The cut is on its left. */
export interface SectionSide {
  readonly curve: Curve;
  readonly from: Vec2;
  readonly to: Vec2;
  /** The length of a line, or the angle of an arc. */
  readonly span: number;
  /** Whether a face of the part lies on it. */
  readonly closed: boolean;
}

/** A section in the frame's xy plane, extruded from z = `low` to z = `high`. */
export interface ExtrudedCut {
  readonly frame: Frame;
  readonly low: number;
  readonly high: number;
  readonly sides: readonly SectionSide[];
  readonly hasIslands: boolean;
  /** The ends on which no face of the part lies. */
  readonly openEnds: readonly Side[];
}

/** An extruded cut, read as one shape. */
export interface Reading {
  readonly solid: UnclassifiedSolid;
  /** The open sides, in the solid's frame. */
  readonly open: readonly Side[];
  /** Whether so little of the shape is visible that another reading should be preferred. */
  readonly incomplete?: boolean;
}

/** A bore down to a `depth` from its own end of a hole, if it has one, and then a shoulder with an included angle. */
export interface HoleStep {
  readonly diameter: number;
  readonly depth?: number;
  readonly angle: number;
}

/** The steps that lead from the two ends of a hole to its narrowest bore, apart from the chamfers of its mouths. */
export interface HoleSteps {
  readonly entry: readonly HoleStep[];
  readonly exit: readonly HoleStep[];
}

/** A three-sided cut along an edge. It has a radius if its wall is round. */
export interface CornerCut {
  /** How far it reaches along each of the edge's two faces. */
  readonly legs: readonly [number, number];
  readonly radius?: number;
}

/** Each `read` gives undefined for a cut that does not have the shape. */
export type Identification =
  | {
      readonly by: "section";
      read(cut: ExtrudedCut): Reading | undefined;
      /**
       * A cut is first found as far as it is free of material, which may be up to the stock. If `trimmable`, its open
       * sides are then moved in to the faces in which it was cut. A shape that widens upward, such as a V, is not
       * trimmable: the same tool removes all that is above it.
       */
      readonly trimmable: boolean;
    }
  /** `read` gives the parameters other than `diameter`, `depth` and `tipAngle`. */
  | { readonly by: "hole"; read(steps: HoleSteps): Params | undefined }
  | { readonly by: "edge"; read(cut: CornerCut): Params | undefined }
  /** It takes any section that no other shape has read. */
  | { readonly by: "any extrusion" | "any revolution" }

  /** A pass of the search looks for its family alone.  */
  | { readonly by: "own pass" }
  | { readonly by: "never" };

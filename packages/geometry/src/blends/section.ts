// A blend in the section of its edge: the line or arc that crosses the corner, and the area that it cuts off.

import { type Curve, cornerOf, footOn, lineThrough, offset, outwardAt } from "../curve.ts";
import { item } from "../lists.ts";
import {
  along2d,
  anticlockwise,
  direction2d,
  dot2d,
  orient2d,
  type Profile,
  type Segment,
  type Vec2,
} from "../profile.ts";
import { CHORD_TOLERANCE, RESOLUTION } from "../tolerances.ts";
import { type EdgeSide, ENDS, type End } from "./edges.ts";

/** A chamfer's distances are measured on the edge's first and second face. */
export type BlendSize = { readonly radius: number } | { readonly distances: Vec2 };

/** The face that a blend makes. */
export interface BlendCurve {
  /** Where it meets the edge's first and second face. */
  readonly contacts: readonly [Vec2, Vec2];
  /** A fillet's. */
  readonly centre?: Vec2;
}

/** What the section of an edge needs to be blended. */
export interface Corner {
  readonly corner: Vec2;
  readonly sides: readonly [Leg, Leg];
}

type Leg = Pick<EdgeSide, "curve" | "leg">;

/** 1 if the blend lies outside a side's curve, and -1 if it lies inside. */
export const senseOf = ({ corner, sides }: Corner, index: End): number =>
  Math.sign(dot2d(outwardAt(sides[index].curve, corner), item(sides, 1 - index).leg));

/** A side's curve, moved toward the blend. */
const movedIn = (edge: Corner, index: End, by: number): Curve =>
  offset(edge.sides[index].curve, by * senseOf(edge, index));

/** Undefined if the faces curve away so fast that nothing of this size reaches both. */
export function blendCurveOf(edge: Corner, size: BlendSize): BlendCurve | undefined {
  const { corner, sides } = edge;
  if ("distances" in size) {
    const [first, second] = ENDS.map((index) => {
      const [{ curve, leg }, radius] = [sides[index], size.distances[index]];
      const straight = along2d(corner, leg, radius);
      return curve.kind === "line"
        ? straight
        : cornerOf(curve, { kind: "circle", centre: corner, radius, convex: true }, straight);
    });
    return first && second && { contacts: [first, second] };
  }
  const curves = [movedIn(edge, 0, size.radius), movedIn(edge, 1, size.radius)] as const;
  if (curves.some((curve) => curve.kind === "circle" && curve.radius < RESOLUTION)) return undefined;
  const centre = cornerOf(...curves, along2d(along2d(corner, sides[0].leg, size.radius), sides[1].leg, size.radius));
  return centre && { contacts: [footOn(sides[0].curve, centre), footOn(sides[1].curve, centre)], centre };
}

/** The blend's own face, from the first contact to the second. */
export const faceSegmentOf = ({ contacts: [from, to], centre }: BlendCurve): Segment => ({
  face: "face",
  from,
  ...(centre && { centre, clockwise: orient2d(centre, from, to) < 0 }),
});

/** The segment that leaves a point along a curve, in a direction. */
function segmentOn(face: string, curve: Curve, from: Vec2, heading: Vec2): Segment {
  if (curve.kind === "line") return { face, from };
  return { face, from, centre: curve.centre, clockwise: orient2d(curve.centre, from, along2d(from, heading, 1)) < 0 };
}

function reversed(segment: Segment, from: Vec2): Segment {
  return { ...segment, from, ...(segment.centre && { clockwise: !segment.clockwise }) };
}

/** The area between the blend's face and the two faces of the edge. */
export function blendProfileOf({ corner, sides: [a, b] }: Corner, blend: BlendCurve): Profile {
  return anticlockwise([
    segmentOn("first", a.curve, corner, a.leg),
    faceSegmentOf(blend),
    reversed(segmentOn("second", b.curve, corner, b.leg), blend.contacts[1]),
  ]);
}

/** Deeper than any facet lies from its surface. */
const OVERLAP = 2.5 * CHORD_TOLERANCE;

/**
 * The same area, reaching a little through the `curved` faces. Their facets differ from the blend's, and would
 * otherwise leave slivers between the two.
 */
export function overlappingProfileOf(edge: Corner, blend: BlendCurve, curved: readonly [boolean, boolean]): Profile {
  const { corner, sides } = edge;
  const [first, second] = ENDS.map((index) => movedIn(edge, index, curved[index] ? -OVERLAP : 0));
  const behind = first && second && cornerOf(first, second, corner);
  if (!first || !second || !behind) return blendProfileOf(edge, blend);
  const name = (index: End): string => (curved[index] ? HIDDEN_FACE : index === 0 ? "first" : "second");
  const [from, to] = blend.contacts;
  const [out, back] = [
    segmentOn(name(0), first, behind, sides[0].leg),
    segmentOn(name(1), second, behind, sides[1].leg),
  ];
  if (!blend.centre) {
    const [x, y] = direction2d(from, to);
    const line = lineThrough(from, [y, -x]);
    return anticlockwise([
      out,
      { face: "face", from: cornerOf(line, first, from) ?? from },
      reversed(back, cornerOf(line, second, to) ?? to),
    ]);
  }
  return anticlockwise([
    out,
    ...(curved[0] ? [{ face: HIDDEN_FACE, from: footOn(first, from) }] : []),
    faceSegmentOf(blend),
    ...(curved[1] ? [{ face: HIDDEN_FACE, from: to }] : []),
    reversed(back, footOn(second, to)),
  ]);
}

/** The name of a face that only closes one of a blend's solids, and is not meant to show. */
export const HIDDEN_FACE = "hidden";

// The blend on one edge, and why there may be none.

import { DisjointSets, item } from "../lists.ts";
import { coincide } from "../surface.ts";
import { distance, dot, roundTo, scale, type Vec3 } from "../vector.ts";
import { ON_SURFACE } from "./bounded-face.ts";
import { ENDS, type End, isWholeCircle, type SolidEdge, vertexOf } from "./edges.ts";
import { directionOn, headingOn } from "./path.ts";
import { type BlendCurve, type BlendSize, blendCurveOf } from "./section.ts";

export interface EdgeBlend {
  readonly edge: SolidEdge;
  readonly curve: BlendCurve;
  /** For the blend that runs round another at a corner: that other one, which is its wall. */
  readonly around?: SolidEdge;
}

type OnEdge = Pick<EdgeBlend, "edge">;

/** The end of a blend's edge. */
export interface EdgeEnd<Blend extends OnEdge = EdgeBlend> {
  readonly blend: Blend;
  readonly end: End;
}

/** Some edges cannot be blended. If there is no `reason`, a smaller blend may fit. */
export class BlendFailure extends Error {
  readonly reason: string | undefined;

  constructor(reason?: string) {
    super(reason ?? "too large");
    this.reason = reason;
  }
}

export function edgeBlendOf(edge: SolidEdge, size: BlendSize): EdgeBlend {
  const curve = blendCurveOf(edge, size);
  if (!curve) throw new BlendFailure();
  return { edge, curve };
}

export const vertexAt = ({ blend, end }: EdgeEnd<OnEdge>): Vec3 => vertexOf(blend.edge, end);

/** The way in which an edge would go on past its end. */
export const headingAt = ({ blend: { edge }, end }: EdgeEnd<OnEdge>): Vec3 =>
  scale(headingOn(edge.path, edge.range[end]), end === 0 ? -1 : 1);

/** The way from an edge's end into one of its faces. */
const legAt = ({ blend: { edge }, end }: EdgeEnd<OnEdge>, side: End): Vec3 =>
  directionOn(edge.path, edge.range[end], edge.sides[side].leg);

/** Which of an edge's sides is a face of another edge too. */
export const sharedSide = ({ sides }: SolidEdge, other: SolidEdge): End | undefined =>
  ENDS.find((side) => other.sides.some(({ surface }) => coincide(surface, sides[side].surface)));

export const otherOf = (end: End): End => (end === 0 ? 1 : 0);

/** The ends of some blends' edges, grouped by the vertex at which they meet. */
export function verticesOf<Blend extends OnEdge>(blends: readonly Blend[]): EdgeEnd<Blend>[][] {
  const ends = blends
    .filter(({ edge }) => !isWholeCircle(edge))
    .flatMap((blend) => ENDS.map((end) => ({ blend, end, point: vertexOf(blend.edge, end) })));
  const sets = new DisjointSets(ends.length);
  for (const [index, { point }] of ends.entries())
    for (let other = 0; other < index; other++)
      if (distance(point, item(ends, other).point) < 2 * ON_SURFACE) sets.join(index, other);
  return sets.groups(ends);
}

/**
 * Whether two blends part at a vertex, so that each must go on past its end to meet the other. That is so at the corners
 * of a pocket's rim. At the corners of a block's top they overlap instead.
 */
export function isOutsideCorner(own: EdgeEnd<OnEdge>, other: EdgeEnd<OnEdge>): boolean {
  const side = sharedSide(own.blend.edge, other.blend.edge);
  return side !== undefined && dot(legAt(own, side), headingAt(other)) > MAX_SMOOTH_TURN;
}

/** In radians. Edges that turn less at a vertex are tangent: square ends leave no gap that the model could hold. */
export const MAX_SMOOTH_TURN = 1e-5;

export const pointInWords = (point: Vec3): string => `(${point.map((value) => roundTo(value, 2)).join(", ")}) mm`;

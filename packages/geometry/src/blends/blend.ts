// Chamfers and fillets on a set of edges, with no general kernel. Each edge gets its section, swept along a line or
// turned about an axis. The pieces meet in mitres and balls.

import { boundsOverlap } from "../bounds.ts";
import { getOrCreate } from "../lists.ts";
import { exactBounds, primitiveError, type SweptPrimitive } from "../primitive.ts";
import { dot2d, type Vec2 } from "../profile.ts";
import { dot, perAxis, type Vec3 } from "../vector.ts";
import { ON_SURFACE } from "./bounded-face.ts";
import { withCorners } from "./corners.ts";
import { BlendFailure, type EdgeBlend, edgeBlendOf, isOutsideCorner, verticesOf } from "./edge-blend.ts";
import { type EdgeSide, ENDS, type SolidEdge, vertexOf } from "./edges.ts";
import { type BlendEnd, blendEndOf, squareEnd } from "./ends.ts";
import type { ExactSolid } from "./exact-solid.ts";
import { blendsFit, type EndedBlend } from "./fit.ts";
import { sweepOn } from "./path.ts";
import { type BlendSize, blendProfileOf, overlappingProfileOf } from "./section.ts";

/** The points within all the solids `inside`, and outside the rest. */
export interface BlendPiece {
  readonly inside: readonly SweptPrimitive[];
  /** What is taken off its ends, and at which vertex. */
  readonly trims: readonly { readonly solid: SweptPrimitive; readonly vertex: Vec3 }[];
  /** Pieces of the other nature that prevail over it. */
  readonly opposed: readonly SweptPrimitive[];
  /** The edge that it lies on or beside. */
  readonly edge: SolidEdge;
}

function solidOf({ edge, curve, ends }: EndedBlend): SweptPrimitive {
  const { path, corner, sides } = edge;
  const hasCorner = ends.some(({ at, trim }, end) => trim || at !== edge.range[end] || edge.endFaces[end]);
  const overlaps = ({ surface }: EdgeSide): boolean =>
    surface.kind !== "plane" && (edge.unevenFacets || hasCorner || !path.turned);
  const curved = [overlaps(sides[0]), overlaps(sides[1])] as const;
  const profile = curved.includes(true) ? overlappingProfileOf(edge, curve, curved) : blendProfileOf(edge, curve);
  const solid = sweepOn(path, profile, [ends[0].at, ends[1].at]);
  if (solid.kind !== "prism" || ends.every((end) => !end.plane)) return solid;
  const slopeOf = ({ plane }: BlendEnd): Vec2 => {
    const [x, y, z] = perAxis((axis) => (plane ? dot(plane.normal, path.frame.axes[axis]) : Number(axis === 2)));
    return [-x / z, -y / z];
  };
  const slopes = [slopeOf(ends[0]), slopeOf(ends[1])] as const;
  return {
    ...solid,
    slopes,
    bottom: solid.bottom - dot2d(slopes[0], corner),
    top: solid.top - dot2d(slopes[1], corner),
  };
}

function withEnds(solid: ExactSolid, blends: readonly EdgeBlend[]): EndedBlend[] {
  const found = new Map<EdgeBlend, BlendEnd[]>();
  for (const vertex of verticesOf(blends))
    for (const own of vertex)
      getOrCreate(found, own.blend, () => [])[own.end] = blendEndOf(
        solid,
        own,
        vertex.filter((other) => other !== own),
      );
  return blends.map((blend) => {
    const [first = squareEnd(blend.edge.range[0]), second = squareEnd(blend.edge.range[1])] = found.get(blend) ?? [];
    return { ...blend, ends: [first, second] };
  });
}

function piecesOf(
  solid: ExactSolid,
  edges: readonly SolidEdge[],
  size: BlendSize,
  mayOverrun: (point: Vec3) => boolean,
): BlendPiece[] {
  const { blends: cornered, balls } = withCorners(
    edges.map((edge) => edgeBlendOf(edge, size)),
    size,
  );
  const blends = withEnds(solid, cornered);
  const solids = new Map(blends.map((blend) => [blend, solidOf(blend)]));
  if ([...solids.values()].some(primitiveError) || !blendsFit(solid, blends)) throw new BlendFailure();
  const pieces = [...solids].map(([{ edge, ends }, own]) => {
    const trims = ENDS.flatMap((end) => {
      const { trim, excess } = ends[end];
      return trim && !excess?.every(mayOverrun) ? [{ solid: trim, vertex: vertexOf(edge, end) }] : [];
    });
    // A blend of the other nature that runs round this one prevails over it, and so do that blend's neighbours.
    const opposed = blends.some(({ around, edge: other }) => around?.path === edge.path && other.convex !== edge.convex)
      ? [...solids].filter(
          ([other, its]) =>
            other.edge.convex !== edge.convex && boundsOverlap(exactBounds(its), exactBounds(own), -ON_SURFACE),
        )
      : [];
    return { inside: [own], trims, opposed: opposed.map(([, its]) => its), edge };
  });
  return [...pieces, ...balls.map(({ solids: inside, beside }) => ({ inside, trims: [], opposed: [], edge: beside }))];
}

/**
 * The pieces that a blend removes from the convex edges and adds in the concave ones. Where `mayOverrun` holds, an end
 * need not be trimmed.
 */
export function blendEdges(
  solid: ExactSolid,
  edges: readonly SolidEdge[],
  size: BlendSize,
  mayOverrun: (point: Vec3) => boolean = () => false,
): BlendPiece[] | BlendFailure {
  try {
    return piecesOf(solid, edges, size, mayOverrun);
  } catch (error) {
    if (error instanceof BlendFailure) return error;
    throw error;
  }
}

/** The pairs of edges that would leave a notch between them if each were blended by itself. */
export function outsideCornersOf(edges: readonly SolidEdge[]): SolidEdge[][] {
  return verticesOf(edges.map((edge) => ({ edge })))
    .flatMap((ends) => ends.flatMap((own, index) => ends.slice(index + 1).map((other) => [own, other] as const)))
    .filter(([own, other]) => own.blend.edge.convex === other.blend.edge.convex && isOutsideCorner(own, other))
    .map((pair) => pair.map(({ blend }) => blend.edge));
}

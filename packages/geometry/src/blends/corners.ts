// Vertices at which three blended edges meet. Three fillets meet in a ball. Where one edge is convex and the others are
// concave, or the other way round, the two run round the blend of the one.

import { groupBy, item } from "../lists.ts";
import type { SweptPrimitive } from "../primitive.ts";
import { along2d, distance2d, type Vec2 } from "../profile.ts";
import {
  coincide,
  heightAbove,
  normalAt,
  type Plane,
  plane,
  projectOnto,
  type Surface,
  signedDistance,
} from "../surface.ts";
import { pathAlong } from "../sweep-path.ts";
import { FLOAT_ERROR, sameLength, TOLERANCE } from "../tolerances.ts";
import {
  add,
  along,
  cross,
  dot,
  GENERAL_DIRECTION,
  negate,
  parallel,
  stepAlong,
  subtract,
  unit,
  type Vec3,
} from "../vector.ts";
import {
  BlendFailure,
  type EdgeBlend,
  type EdgeEnd,
  edgeBlendOf,
  headingAt,
  pointInWords,
  sharedSide,
  vertexAt,
  verticesOf,
} from "./edge-blend.ts";
import { type EdgeSide, type End, type SolidEdge, tangentAt } from "./edges.ts";
import { directionOn, parameterOn, pointOn, type Range, speedOn } from "./path.ts";
import type { BlendSize } from "./section.ts";
import { ballCornerOf } from "./trimming.ts";

/** A ball between edges of which none is square to the other two. A point within all the solids belongs to it. */
export interface Ball {
  readonly solids: readonly SweptPrimitive[];
  readonly beside: SolidEdge;
}

interface Corner {
  /** Where edges must stop short of the vertex. */
  readonly stops: readonly (readonly [EdgeEnd, Vec3])[];
  readonly round?: EdgeBlend;
  readonly ball?: Ball;
}

/** Three edge ends, with the face that `a` and `b` share. */
interface Triple {
  readonly a: EdgeEnd;
  readonly b: EdgeEnd;
  readonly third: EdgeEnd;
  readonly face: Plane;
}

/** Each way to choose two edges that share a flat face. */
function triplesOf(ends: readonly EdgeEnd[]): Triple[] {
  return ends.flatMap((third, index) => {
    const [a, b] = [item(ends, (index + 1) % 3), item(ends, (index + 2) % 3)];
    const side = sharedSide(a.blend.edge, b.blend.edge);
    const face = side === undefined ? undefined : a.blend.edge.sides[side].surface;
    const touch = [a, b].every(({ blend }) => sharedSide(blend.edge, third.blend.edge) !== undefined);
    return face?.kind === "plane" && touch && a.blend.edge.convex === b.blend.edge.convex
      ? [{ a, b, third, face }]
      : [];
  });
}

/** The two edges stop where the third one's blend begins, and a new edge between their face and that blend joins them. */
function runningRound({ a, b, third, face }: Triple, size: BlendSize): Corner | undefined {
  const { edge, curve } = third.blend;
  const axis = edge.path.frame.axes[2];
  if (edge.path.turned || (curve.centre && !parallel(axis, face.normal))) return undefined;
  const onFace = (point: Vec2): Vec3 => {
    const start = pointOn(edge.path, 0, point);
    return along(start, axis, -heightAbove(face, start) / dot(axis, face.normal));
  };
  const stopOf = ({ blend }: EdgeEnd): Vec3 => onFace(curve.contacts[sharedSide(edge, blend.edge) ?? 0]);
  const [from, to] = [stopOf(a), stopOf(b)];
  const wall: Surface = curve.centre
    ? {
        kind: "cylinder",
        point: onFace(curve.centre),
        axis,
        radius: distance2d(curve.centre, curve.contacts[0]),
        convex: true,
      }
    : plane(from, unit(cross(subtract(to, from), axis)));
  const path = pathAlong(wall, face, from);
  if (!path) return undefined;
  const start = parameterOn(path, from);
  const [corner, stop] = [path.flatten(from), parameterOn(path, to, start)];
  const own = a.blend.edge;
  const sideLike = (side: End): EdgeSide => {
    const surface = coincide(own.sides[side].surface, face) ? face : wall;
    const line = path.curveOf(surface);
    if (!line) throw new Error("A surface does not follow the path that was made for it");
    const tangent = tangentAt(line, corner);
    const leg = directionOn(own.path, parameterOn(own.path, from), own.sides[side].leg);
    // On the flat face, a chamfer's legs part by less than a right angle. On the wall, both lead away from that face.
    const sense =
      surface === face
        ? dot(directionOn(path, start, tangent), leg)
        : dot(directionOn(path, start, tangent), face.normal) * dot(leg, face.normal);
    return { ...own.sides[side], surface, curve: line, leg: along2d([0, 0], tangent, Math.sign(sense)) };
  };
  const between: SolidEdge = {
    ...own,
    path,
    corner,
    sides: [sideLike(0), sideLike(1)],
    range: [Math.min(start, stop), Math.max(start, stop)],
    endFaces: [undefined, undefined],
    unevenFacets: false,
  };
  return {
    stops: [
      [a, from],
      [b, to],
    ],
    round: { ...edgeBlendOf(between, size), around: edge },
  };
}

/** Newton's method finds a ball's centre at once among flat faces, and in this many steps among curved ones. */
const CENTRE_STEPS = 12;

function ballAt({ a, b, third, face }: Triple, radius: number): Corner | undefined {
  const vertex = vertexAt(third);
  const wallOf = ({ blend }: EdgeEnd): Surface =>
    third.blend.edge.sides[sharedSide(third.blend.edge, blend.edge) ?? 0].surface;
  const [wallA, wallB] = [wallOf(a), wallOf(b)];
  const inward = negate([a, b, third].map(headingAt).reduce(add));
  const heights = [face, wallA, wallB].map((surface) => ({
    surface,
    height: radius * Math.sign(dot(normalAt(surface, vertex), inward)),
  }));
  let centre = vertex;
  for (let count = 0; count < CENTRE_STEPS; count++) {
    const misses = heights.map(({ surface, height }) => ({
      normal: normalAt(surface, centre),
      by: height - signedDistance(surface, centre),
      weight: 1,
    }));
    centre = add(centre, stepAlong(misses, FLOAT_ERROR));
  }
  if (!heights.every(({ surface, height }) => sameLength(signedDistance(surface, centre), height)))
    throw new BlendFailure();
  const solids = ballCornerOf(
    centre,
    projectOnto(face, centre),
    [projectOnto(wallA, centre), projectOnto(wallB, centre)],
    third.blend.edge,
    third.end,
  );
  return solids && { stops: [a, b, third].map((each) => [each, centre]), ball: { solids, beside: third.blend.edge } };
}

function cornerAt(ends: readonly EdgeEnd[], size: BlendSize): Corner | undefined {
  const alike = new Set(ends.map(({ blend }) => blend.edge.convex)).size === 1;
  // Three chamfers each run on to the third face, and so meet in mitres.
  if (alike && (ends.length < 3 || (ends.length === 3 && "distances" in size))) return { stops: [] };
  if (ends.length !== 3) return undefined;
  // The choice must not depend on the order of the edges, or two views would give one corner different facets.
  const steepness = ({ third }: Triple): number => Math.abs(dot(headingAt(third), GENERAL_DIRECTION));
  const triples = triplesOf(ends).sort((a, b) => steepness(b) - steepness(a));
  for (const triple of triples) {
    const corner = runningRound(triple, size);
    if (corner) return corner;
  }
  if (!alike || !("radius" in size)) return undefined;
  for (const triple of triples) {
    const corner = ballAt(triple, size.radius);
    if (corner) return corner;
  }
  return undefined;
}

/** The blends, shortened to make room at the corners, with the pieces that fill those corners. */
export function withCorners(blends: readonly EdgeBlend[], size: BlendSize): { blends: EdgeBlend[]; balls: Ball[] } {
  const corners = verticesOf(blends).map((ends) => {
    const corner = cornerAt(ends, size);
    if (corner) return corner;
    const mixed = new Set(ends.map(({ blend }) => blend.edge.convex)).size > 1;
    throw new BlendFailure(
      `${mixed ? "Convex and concave" : ends.length} edges meet at ${pointInWords(vertexAt(item(ends, 0)))}, and one feature cannot blend that corner. Give some of them a feature of their own.`,
    );
  });
  const stops = groupBy(
    corners.flatMap((corner) => corner.stops),
    ([{ blend }]) => blend,
  );
  const shortened = blends.flatMap((blend): EdgeBlend[] => {
    const { edge } = blend;
    const stopAt = (end: End): Vec3 | undefined => stops.get(blend)?.find(([each]) => each.end === end)?.[1];
    const [from, to] = [stopAt(0), stopAt(1)];
    if (!from && !to) return [blend];
    const range: Range = [
      from ? parameterOn(edge.path, from, edge.range[0]) : edge.range[0],
      to ? parameterOn(edge.path, to, edge.range[1]) : edge.range[1],
    ];
    const length = (range[1] - range[0]) * speedOn(edge.path, edge.corner);
    if (length < -TOLERANCE) throw new BlendFailure();
    const endFaces = [from ? undefined : edge.endFaces[0], to ? undefined : edge.endFaces[1]] as const;
    // An arc that stops within a facet of its face has a facet of its own there.
    return length < TOLERANCE ? [] : [{ ...blend, edge: { ...edge, range, endFaces, unevenFacets: true } }];
  });
  return {
    blends: [...shortened, ...corners.flatMap(({ round }) => round ?? [])],
    balls: corners.flatMap(({ ball }) => ball ?? []),
  };
}

// Finds the edges in which two faces of a solid meet: where they run, whether they are convex, and what ends them.

import { type Bounds, boundsOf, boundsOverlap, cornersOf, inflate, unite } from "../bounds.ts";
import { type Curve, intersections, outwardAt } from "../curve.ts";
import { distinct, item } from "../lists.ts";
import { edgesOf } from "../polygon.ts";
import { along2d, distance2d, facetCount, orient2d, TURN, type Vec2 } from "../profile.ts";
import { coincide, type Face, isRevolved, normalAt, type Surface, signedDistance } from "../surface.ts";
import { pathAlong, type SweepPath } from "../sweep-path.ts";
import { ANGLE_TOLERANCE, FLOAT_ERROR, RESOLUTION, TOLERANCE } from "../tolerances.ts";
import { add, along, cross, distance, dot, norm, reject, stepAlong, subtract, type Vec3 } from "../vector.ts";
import { type BoundedFace, liesOnFace, ON_SURFACE } from "./bounded-face.ts";
import { type ExactSolid, MIN_CROSSING_SINE, pointsOnSurface } from "./exact-solid.ts";
import { directionOn, headingOn, parameterOn, pointOn, type Range } from "./path.ts";

/** One of the two faces of an edge, in the edge's section. */
export interface EdgeSide {
  readonly face: string;
  readonly surface: Surface;
  readonly curve: Curve;
  /** The way from the edge into the face. */
  readonly leg: Vec2;
}

export interface SolidEdge {
  /** Where it lies in the section. */
  readonly corner: Vec2;
  /** Between their legs lies material if it is convex, and air if it is concave. */
  readonly sides: readonly [EdgeSide, EdgeSide];
  readonly path: SweepPath;
  readonly range: Range;
  readonly convex: boolean;
  /** At each end, the third face. There is none where the edge runs on smoothly, or is a whole circle. */
  readonly endFaces: readonly [Surface | undefined, Surface | undefined];
  /** How far a probe must be from its faces to tell their sides apart. */
  readonly clearance: number;
  /** Whether a part of one of its faces would have other facets than the whole face has. */
  readonly unevenFacets: boolean;
}

export type End = 0 | 1;

export const ENDS: readonly End[] = [0, 1];

export const isWholeCircle = ({ path, range }: Pick<SolidEdge, "path" | "range">): boolean =>
  path.turned && range[1] - range[0] > TURN - ANGLE_TOLERANCE;

export const vertexOf = ({ path, range, corner }: SolidEdge, end: End): Vec3 => pointOn(path, range[end], corner);

/** Clear of the tolerance within which faces coincide. */
const EXACT_CLEARANCE = 3 * TOLERANCE;

/** The facets of an imported curved face are all that a probe can go by. */
const clearanceOf = (faces: readonly Face[]): number =>
  Math.max(EXACT_CLEARANCE, ...faces.map(({ deviation = 0 }) => deviation));

/** The four ways in which two legs can lie along two curves. */
const SENSES: readonly Vec2[] = [
  [1, 1],
  [-1, -1],
  [1, -1],
  [-1, 1],
];

/** The step to a point between two directions that is `clearance` away from both. */
function between2d([a, b]: readonly [Vec2, Vec2], [senseA, senseB]: Vec2, clearance: number): Vec2 {
  const length = clearance / Math.abs(orient2d([0, 0], a, b));
  return along2d(along2d([0, 0], a, senseA * length), b, senseB * length);
}

/** At an edge, one of four probes around it differs from the rest. */
function oddOneOf(material: readonly boolean[]): { senses: Vec2; convex: boolean } | undefined {
  const count = material.filter(Boolean).length;
  return count % 2 === 1 ? { senses: item(SENSES, material.indexOf(count === 1)), convex: count === 1 } : undefined;
}

export function tangentAt(curve: Curve, point: Vec2): Vec2 {
  const [x, y] = outwardAt(curve, point);
  return [-y, x];
}

/** In mm. A face must end the edge this near to it, which is clear of the probes and below any real size. */
const END_PROBE = 0.02;

/** The face of the solid that crosses an edge at one end. Faces that lie within material, or in air, do not count. */
function endFaceOf(solid: ExactSolid, edge: Omit<SolidEdge, "endFaces">, end: End): Surface | undefined {
  const { path, corner, sides, clearance } = edge;
  const at = edge.range[end];
  const [vertex, heading] = [pointOn(path, at, corner), headingOn(path, at)];
  const faces = solid
    .facesNear(boundsOf([vertex]))
    .filter(
      (face) => Math.abs(dot(normalAt(face.surface, vertex), heading)) > MIN_CROSSING_SINE && liesOnFace(face, vertex),
    );
  for (const senses of SENSES) {
    const step = between2d([sides[0].leg, sides[1].leg], senses, Math.max(END_PROBE, 2 * clearance));
    const beside = along(vertex, directionOn(path, at, step), 1);
    const bounding = faces.find((face) => {
      const normal = normalAt(face.surface, vertex);
      const onFace = along(beside, heading, -signedDistance(face.surface, beside) / dot(normal, heading));
      const [front, back] = [1, -1].map((sense) =>
        solid.isMaterial(along(onFace, normal, sense * clearanceOf([face]))),
      );
      return front !== back;
    });
    if (bounding) return bounding.surface;
  }
  return undefined;
}

function hasUnevenFacets({ surface, facets, deviation }: BoundedFace): boolean {
  if (!isRevolved(surface)) return false;
  if (deviation !== undefined || surface.kind === "torus") return true;
  const radii = facets
    .flatMap(({ loops }) => loops.flat())
    .map((at) => norm(reject(subtract(at, surface.point), surface.axis)));
  return surface.kind === "cone" && new Set(radii.map(facetCount)).size > 1;
}

/** Faces that lie on one surface. */
export type FaceGroup = readonly [BoundedFace, ...BoundedFace[]];

const boundsOfGroup = (faces: FaceGroup): Bounds => unite(faces.map(({ bounds }) => bounds));

const liesOnGroup = (faces: FaceGroup, point: Vec3): boolean => faces.some((face) => liesOnFace(face, point));

/** A circle is searched from here, where no real edge ends. */
const START_ANGLE = 0.4137;

/** In mm. A line is searched well past its faces: just past a tangent point, probes would still find an edge. */
const SEARCH_MARGIN = 2;

function searchRange(path: SweepPath, groups: readonly FaceGroup[]): Range {
  if (path.turned) return [START_ANGLE, START_ANGLE + TURN];
  const levels = groups.map((faces) =>
    cornersOf(inflate(boundsOfGroup(faces), SEARCH_MARGIN)).map((corner) => parameterOn(path, corner)),
  );
  return [Math.max(...levels.map((each) => Math.min(...each))), Math.min(...levels.map((each) => Math.max(...each)))];
}

interface Stretch {
  range: Range;
  readonly senses: Vec2;
  readonly convex: boolean;
}

/** Joins the stretches that follow each other and are alike, also across the start of a circle. */
function joined(stretches: readonly Stretch[]): Stretch[] {
  const continues = (a: Stretch, b: Stretch, turn = 0): boolean =>
    a.senses === b.senses && a.convex === b.convex && Math.abs(a.range[1] - b.range[0] - turn) < FLOAT_ERROR;
  const runs: Stretch[] = [];
  for (const stretch of stretches) {
    const last = runs.at(-1);
    if (last && continues(last, stretch)) last.range = [last.range[0], stretch.range[1]];
    else runs.push({ ...stretch });
  }
  const [first, last] = [runs[0], runs.at(-1)];
  if (!first || !last || first === last || first.range[0] !== START_ANGLE || !continues(last, first, TURN)) return runs;
  return [...runs.slice(1, -1), { ...last, range: [last.range[0], first.range[1] + TURN] }];
}

function edgesThrough(
  solid: ExactSolid,
  groups: readonly [FaceGroup, FaceGroup],
  path: SweepPath,
  curves: readonly [Curve, Curve],
  corner: Vec2,
): SolidEdge[] {
  const tangents = [tangentAt(curves[0], corner), tangentAt(curves[1], corner)] as const;
  const [low, high] = searchRange(path, groups);
  const smooth = Math.abs(orient2d([0, 0], ...tangents)) < MIN_CROSSING_SINE;
  if (smooth || high <= low || (path.turned && corner[0] < RESOLUTION)) return [];
  const [surfaces, clearance] = [groups.map(([{ surface }]) => surface), clearanceOf(groups.flat())];
  const probes = SENSES.map((senses) => along2d(corner, between2d(tangents, senses, clearance), 1));
  const stretches = solid.split(path, corner, [low, high], surfaces).flatMap((range) => {
    const middle = (range[0] + range[1]) / 2;
    if (!groups.every((faces) => liesOnGroup(faces, pointOn(path, middle, corner)))) return [];
    const odd = oddOneOf(probes.map((probe) => solid.isMaterial(pointOn(path, middle, probe))));
    return odd ? [{ range, ...odd }] : [];
  });
  return joined(stretches).map(({ range, senses, convex }) => {
    const side = (index: End): EdgeSide => ({
      face: groups[index][0].name,
      surface: item(surfaces, index),
      curve: curves[index],
      leg: along2d([0, 0], tangents[index], senses[index]),
    });
    const unevenFacets = groups.flat().some(hasUnevenFacets);
    const edge = { path, corner, sides: [side(0), side(1)] as const, range, convex, clearance, unevenFacets };
    const endFace = (end: End): Surface | undefined => (isWholeCircle(edge) ? undefined : endFaceOf(solid, edge, end));
    return { ...edge, endFaces: [endFace(0), endFace(1)] };
  });
}

/** Near a point where two faces are tangent, probes cannot tell them apart. Beyond this sine (3°) they can. */
const MIN_VISIBLE_SINE = 0.05;

/** In mm. Faces are taken to reach a little too far, so those that touch in a point seem to share this much. */
const MIN_EDGE_LENGTH = 0.3;

/** Projecting back and forth reaches an edge this soon, unless its faces are nearly tangent. */
const PROJECTIONS = 4;

/** Whether two faces that have no common path meet in an edge all the same, such as an ellipse. */
function meetOtherwise(solid: ExactSolid, groups: readonly [FaceGroup, FaceGroup]): boolean {
  const surfaces = groups.map(([{ surface }]) => surface);
  const clearance = clearanceOf(groups.flat());
  const step = (point: Vec3, heights: readonly number[]): Vec3 => {
    const targets = surfaces.map((surface, index) => ({
      normal: normalAt(surface, point),
      by: item(heights, index),
      weight: 1,
    }));
    return add(point, stepAlong(targets, FLOAT_ERROR));
  };
  const onBoth = (point: Vec3): boolean => groups.every((faces) => liesOnGroup(faces, point));
  const isOnEdge = (near: Vec3): boolean => {
    // A surface that is known only by its facets cannot be probed.
    if (surfaces.some(({ kind }) => kind === "free")) return onBoth(near);
    let point = near;
    for (let count = 0; count < PROJECTIONS; count++)
      point = step(
        point,
        surfaces.map((surface) => -signedDistance(surface, point)),
      );
    const sine = norm(cross(normalAt(item(surfaces, 0), point), normalAt(item(surfaces, 1), point)));
    const probes = (): boolean[] =>
      SENSES.map((senses) =>
        solid.isMaterial(
          step(
            point,
            senses.map((sense) => sense * clearance),
          ),
        ),
      );
    return sine > MIN_VISIBLE_SINE && onBoth(point) && oddOneOf(probes()) !== undefined;
  };
  const found = groups.flatMap((faces, index) =>
    faces
      .flatMap(({ facets }) => facets.flatMap(({ loops }) => loops.flatMap(edgesOf)))
      .flatMap(([from, to]) => pointsOnSurface({ from, to }, item(surfaces, 1 - index))),
  );
  // Faces may also touch in just one point.
  const first = found.find(isOnEdge);
  return first !== undefined && found.some((point) => distance(point, first) > MIN_EDGE_LENGTH && isOnEdge(point));
}

/** Undefined if the faces meet in an edge that is neither straight nor circular. */
export function edgesBetween(solid: ExactSolid, first: FaceGroup, second: FaceGroup): SolidEdge[] | undefined {
  const [a, b] = [first[0].surface, second[0].surface];
  if (coincide(a, b) || !boundsOverlap(boundsOfGroup(first), boundsOfGroup(second))) return [];
  const path = pathAlong(a, b, b.point);
  const [curveA, curveB] = [path?.curveOf(a), path?.curveOf(b)];
  if (!path || !curveA || !curveB) return meetOtherwise(solid, [first, second]) ? undefined : [];
  return distinct(intersections(curveA, curveB), (p, q) => distance2d(p, q) < ON_SURFACE).flatMap((corner) =>
    edgesThrough(solid, [first, second], path, [curveA, curveB], corner),
  );
}

export function groupBySurface(faces: readonly BoundedFace[]): FaceGroup[] {
  const groups: [BoundedFace, ...BoundedFace[]][] = [];
  for (const face of faces) {
    const group = groups.find(([{ surface }]) => coincide(surface, face.surface));
    if (group) group.push(face);
    else groups.push([face]);
  }
  return groups;
}

export function sameEdge(a: SolidEdge, b: SolidEdge): boolean {
  const onSameFaces = a.sides.every(({ surface }) => b.sides.some((side) => coincide(side.surface, surface)));
  if (!onSameFaces) return false;
  const middle = pointOn(a.path, (a.range[0] + a.range[1]) / 2, a.corner);
  const at = parameterOn(b.path, middle, (b.range[0] + b.range[1]) / 2);
  return distance2d(b.path.flatten(middle), b.corner) < ON_SURFACE && at >= b.range[0] && at <= b.range[1];
}

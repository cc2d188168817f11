// How a blend ends: square, in a mitre with its neighbour, or on the face that ends its edge.

import { boundsOf } from "../bounds.ts";
import { heightOver, lineThrough } from "../curve.ts";
import { maxBy } from "../lists.ts";
import type { SweptPrimitive } from "../primitive.ts";
import { direction2d, distance2d, TURN, type Vec2 } from "../profile.ts";
import { coincide, heightAbove, normalAt, type Plane, plane, type Surface, signedDistance } from "../surface.ts";
import { CHORD_TOLERANCE, TOLERANCE } from "../tolerances.ts";
import { add, along, cross, distance, dot, negate, norm, parallel, subtract, unit, type Vec3 } from "../vector.ts";
import { liesOnFace } from "./bounded-face.ts";
import {
  BlendFailure,
  type EdgeBlend,
  type EdgeEnd,
  headingAt,
  isOutsideCorner,
  MAX_SMOOTH_TURN,
  otherOf,
  pointInWords,
  sharedSide,
  vertexAt,
} from "./edge-blend.ts";
import { ENDS } from "./edges.ts";
import { type ExactSolid, MIN_CROSSING_SINE } from "./exact-solid.ts";
import { crossingsOn, directionOn, pointOn, speedOn } from "./path.ts";
import { beyondSurface, leftByBlend } from "./trimming.ts";

export interface BlendEnd {
  /** Where its solid ends, unless a `plane` ends it. */
  readonly at: number;
  readonly plane?: Plane;
  /** What is taken off the solid's end. */
  readonly trim?: SweptPrimitive;
  /** Points of the solid that `trim` takes off. */
  readonly excess?: readonly Vec3[];
  /** Where the lines end along which it meets its first and second face. */
  readonly contacts: Vec2;
}

/** A face that crosses an edge at a smaller sine (12°) would draw a blend out to a long point, so it ends square. */
const MIN_END_SINE = 0.2;

/** In radians. Blends that turn less may simply overlap: their faces then part by less than the tolerance. */
const MAX_OVERLAPPING_TURN = 0.01;

/** A solid that is trimmed is first made this much longer, in mm, so that the trim has something to cut everywhere. */
const OVERRUN = 5 * CHORD_TOLERANCE;

/** A trim is this many times as large as the end that it must cover, since both may be curved. */
const TRIM_MARGIN = 1.5;

export const squareEnd = (at: number): BlendEnd => ({ at, contacts: [at, at] });

/** How far a blend reaches from its edge. */
const reachOf = ({ edge, curve }: EdgeBlend): number =>
  Math.max(...curve.contacts.map((each) => distance2d(each, edge.corner)));

/** Where each point of a section first meets a surface, going from an end either way. Undefined where it does not. */
function meetings(
  { blend, end }: EdgeEnd,
  points: readonly Vec2[],
  height: (at: Vec3) => number,
  within: number,
): (number | undefined)[] {
  const { path, range } = blend.edge;
  const at = range[end];
  return points.map((point) => {
    const half = Math.min(within / speedOn(path, point), path.turned ? TURN / 4 : Infinity);
    return maxBy(crossingsOn(path, point, [at - half, at + half], height), (each) => -Math.abs(each - at));
  });
}

/** The end made long enough to pass some meetings, with the points of its tip and how far they are from the vertex. */
function extended(own: EdgeEnd, met: readonly (number | undefined)[]): BlendEnd & { excess: Vec3[]; reach: number } {
  const { edge, curve } = own.blend;
  const [at, sense, speed] = [edge.range[own.end], own.end === 0 ? -1 : 1, speedOn(edge.path, edge.corner)];
  const [first = at, second = at] = met;
  const past = Math.max(
    0,
    ...met.map((each) => (each === undefined ? reachOf(own.blend) / speed : sense * (each - at))),
  );
  const tip = at + sense * (past + OVERRUN / speed);
  const section = [edge.corner, ...curve.contacts];
  const points = [tip, first, second].flatMap((each) => section.map((point) => pointOn(edge.path, each, point)));
  const reach = TRIM_MARGIN * Math.max(...points.map((point) => distance(point, vertexAt(own))));
  return { at: tip, contacts: [first, second], excess: points.slice(0, section.length), reach };
}

function onPlane({ blend: { edge, curve }, end }: EdgeEnd, cutting: Plane): BlendEnd {
  const { path, range } = edge;
  const levelOf = (point: Vec2): number =>
    -heightAbove(cutting, pointOn(path, 0, point)) / dot(cutting.normal, path.frame.axes[2]);
  return { at: range[end], plane: cutting, contacts: [levelOf(curve.contacts[0]), levelOf(curve.contacts[1])] };
}

function unsupported(own: EdgeEnd): BlendFailure {
  return new BlendFailure(`It cannot end at ${pointInWords(vertexAt(own))}, because the faces there are too curved.`);
}

function onFace(own: EdgeEnd, face: Surface | undefined): BlendEnd {
  const { edge, curve } = own.blend;
  const [at, vertex, heading] = [edge.range[own.end], vertexAt(own), headingAt(own)];
  if (!face || (face.kind === "plane" && parallel(face.normal, heading))) return squareEnd(at);
  const sine = Math.abs(dot(normalAt(face, vertex), heading));
  if (sine >= MIN_END_SINE && face.kind === "plane" && !edge.path.turned) return onPlane(own, face);
  const height = (point: Vec3): number => signedDistance(face, point);
  const met = meetings(own, curve.contacts, height, (2 * reachOf(own.blend)) / Math.max(sine, MIN_END_SINE));
  if (sine < MIN_END_SINE) {
    const [first = at, second = at] = met.map((each = at) => (own.end === 0 ? Math.max : Math.min)(each, at));
    return { at, contacts: [first, second] };
  }
  const { reach, ...longer } = extended(own, met);
  const depth = TRIM_MARGIN * Math.max(...longer.excess.map((point) => Math.abs(height(point))));
  const trim = beyondSurface(face, vertex, heading, reach, depth);
  if (!trim) throw unsupported(own);
  return { ...longer, trim };
}

/**
 * An edge may end where a wall that is tangent to one of its faces rises from the other. A cut that ended square there
 * would run under that wall, so it is trimmed by it.
 */
function atTangentWall(solid: ExactSolid, own: EdgeEnd): BlendEnd | undefined {
  const { edge, curve } = own.blend;
  const [at, vertex] = [edge.range[own.end], vertexAt(own)];
  for (const side of edge.convex ? ENDS : []) {
    const [tangent, covered] = [edge.sides[side], edge.sides[otherOf(side)]];
    const tip = pointOn(edge.path, at, curve.contacts[otherOf(side)]);
    const lifted = along(vertex, directionOn(edge.path, at, tangent.leg), -2 * edge.clearance);
    if (!solid.isMaterial(add(tip, subtract(lifted, vertex)))) continue;
    const wall = solid
      .facesNear(boundsOf([vertex]))
      .find(
        (face) =>
          ![tangent, covered].some(({ surface }) => coincide(surface, face.surface)) &&
          liesOnFace(face, vertex) &&
          norm(cross(normalAt(face.surface, vertex), normalAt(tangent.surface, vertex))) < MIN_CROSSING_SINE,
      )?.surface;
    if (!wall) continue;
    const height = (point: Vec3): number => signedDistance(wall, point);
    const [met] = meetings(own, [curve.contacts[otherOf(side)]], height, (2 * reachOf(own.blend)) / MIN_END_SINE);
    const clear = met === undefined ? undefined : at + (own.end === 0 ? 1 : -1) * Math.abs(met - at);
    if (clear === undefined) continue;
    const reach = TRIM_MARGIN * distance(vertex, pointOn(edge.path, clear, curve.contacts[otherOf(side)]));
    const trim = beyondSurface(wall, vertex, subtract(tip, vertex), reach, TRIM_MARGIN * Math.abs(height(tip)));
    if (trim) return { at, trim, contacts: side === 0 ? [at, clear] : [clear, at] };
  }
  return undefined;
}

/** Whether a plane through their vertex reflects one blend's section onto the other's. */
function areMirrored(own: EdgeEnd, other: EdgeEnd, mirror: Plane): boolean {
  const contactsOf = ({ blend: { edge, curve }, end }: EdgeEnd): Vec3[] =>
    curve.contacts.map((point) => pointOn(edge.path, edge.range[end], point));
  const images = contactsOf(own).map((point) => along(point, mirror.normal, -2 * heightAbove(mirror, point)));
  return images.every((image) => contactsOf(other).some((point) => distance(point, image) < TOLERANCE));
}

/** The blend goes on past its end until it meets its neighbour's face. */
function onNeighbour(own: EdgeEnd, other: EdgeEnd, turn: number): BlendEnd {
  const { edge, curve } = other.blend;
  const [x, y] = direction2d(...curve.contacts);
  const chord = lineThrough(curve.contacts[0], [y, -x]);
  const within =
    (2 * Math.max(reachOf(own.blend), reachOf(other.blend))) / Math.max(Math.sin(turn), MAX_OVERLAPPING_TURN);
  const met = meetings(own, own.blend.curve.contacts, (point) => heightOver(chord, edge.path.flatten(point)), within);
  const { reach, at, contacts } = extended(own, met);
  const trim = leftByBlend(edge, curve, vertexAt(own), reach + reachOf(other.blend));
  if (!trim) throw unsupported(own);
  return { at, contacts, trim };
}

/** `others` are the other blended edges at the same vertex. */
export function blendEndOf(solid: ExactSolid, own: EdgeEnd, others: readonly EdgeEnd[]): BlendEnd {
  const { edge } = own.blend;
  const [other] = others;
  const side = other && others.length === 1 ? sharedSide(other.blend.edge, edge) : undefined;
  const endFace = edge.endFaces[own.end];
  if (!other || side === undefined) return (endFace ? undefined : atTangentWall(solid, own)) ?? onFace(own, endFace);
  const [at, heading, onward] = [edge.range[own.end], headingAt(own), negate(headingAt(other))];
  const turn = Math.atan2(norm(cross(heading, onward)), dot(heading, onward));
  if (turn < MAX_SMOOTH_TURN) return squareEnd(at);
  const mitre = plane(vertexAt(own), unit(add(heading, onward)));
  if (!edge.path.turned && !other.blend.edge.path.turned && areMirrored(own, other, mitre)) return onPlane(own, mitre);
  if (!isOutsideCorner(own, other)) return onFace(own, other.blend.edge.sides[otherOf(side)].surface);
  if (turn > MAX_OVERLAPPING_TURN) return onNeighbour(own, other, turn);
  return {
    ...squareEnd(at),
    at: at + ((own.end === 0 ? -turn : turn) * reachOf(own.blend)) / speedOn(edge.path, edge.corner),
  };
}

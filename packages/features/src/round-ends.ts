// A boss on a shaft, or a cut that starts in a bore, would touch its round face only along a line. So its solid runs on
// past the tangent plane, and ends on the round face.
import {
  type Bounds,
  CHORD_TOLERANCE,
  coincide,
  cornersOf,
  cross,
  cylinder,
  directionToWorld,
  distance2d,
  dot,
  type Extent,
  endsOf,
  type Frame,
  faceSameWay,
  frameOf,
  heightAbove,
  item,
  orient2d,
  type Plane,
  type Primitive,
  type Profile,
  profileAt,
  type Segment,
  type Surface,
  sidesOf,
  subtract,
  TOLERANCE,
  toWorld,
  type Vec2,
} from "@manyview/geometry";
import type { RoundEnd } from "./feature-class.ts";

/** In mm. A solid runs on this much farther than it must, so that it also passes the facets of the round face. */
const OVERLAP = 5 * CHORD_TOLERANCE;

/** The profile with one line moved outward. A wall that leads straight to that line is only made longer. */
function withLineMoved(profile: Profile, index: number, by: number): Profile {
  const at = (offset: number): Segment => item(profile, (index + offset + profile.length) % profile.length);
  const [before, line, after] = [at(-1), at(0), at(1)];
  const [from, to] = [line.from, after.from];
  const step = by / distance2d(from, to);
  const moved = ([x, y]: Vec2): Vec2 => [x + (to[1] - from[1]) * step, y + (from[0] - to[0]) * step];
  const leadsStraight = (wall: Segment, far: Vec2, corner: Vec2): boolean =>
    !wall.centre && Math.abs(orient2d(far, corner, moved(corner))) < TOLERANCE * by;
  const [straightIn, straightOut] = [leadsStraight(before, before.from, from), leadsStraight(after, at(2).from, to)];
  return profile.flatMap((segment): Segment[] => {
    if (segment === line) return [...(straightIn ? [] : [{ face: before.face, from }]), { ...line, from: moved(from) }];
    if (segment === after) return [{ face: after.face, from: moved(to) }, ...(straightOut ? [] : [after])];
    return [segment];
  });
}

/** The same primitive, if it has no face on the plane or is neither extruded nor revolved. */
function extended(primitive: Primitive, end: Plane, by: number): Primitive {
  if (primitive.kind !== "prism" && primitive.kind !== "revolution") return primitive;
  const isEnd = (surface?: Surface): boolean => !!surface && coincide(surface, end) && faceSameWay(surface, end);
  if (primitive.kind === "prism") {
    const [lower, upper] = endsOf(primitive).map(({ surface }) => isEnd(surface));
    const [bottom, top] = [primitive.bottom - (lower ? by : 0), primitive.top + (upper ? by : 0)];
    const drafted = primitive.topProfile && {
      profile: profileAt(primitive, bottom),
      topProfile: profileAt(primitive, top),
    };
    if (lower || upper) return { ...primitive, bottom, top, ...drafted };
  }
  const lines = sidesOf(primitive).flatMap((face, index) => (isEnd(face?.surface) ? [index] : []));
  if (lines.length === 0) return primitive;
  // Moving a line adds segments, so each is found again by its start.
  const moveFrom = (profile: Profile, index: number): Profile => {
    const { from } = item(primitive.profile, index);
    return withLineMoved(
      profile,
      profile.findIndex((segment) => segment.from === from),
      by,
    );
  };
  return { ...primitive, profile: lines.reduce(moveFrom, primitive.profile) };
}

/**
 * The extent run on from the plane `end` to a round face. `bounds` hold it in `frame`. Undefined if the extent has no
 * face on that plane which can be moved.
 */
export function runOn(extent: Extent, frame: Frame, bounds: Bounds, end: Plane, round: RoundEnd): Extent | undefined {
  const [point, axis] = [toWorld(frame, round.point), directionToWorld(frame, round.axis)];
  const offsets = cornersOf(bounds).map((corner) => subtract(toWorld(frame, corner), point));
  const aside = Math.max(...offsets.map((offset) => Math.abs(dot(offset, cross(axis, end.normal)))));
  // What is wider than the round face stops level with its axis.
  const toAxis = heightAbove(end, point);
  const by = Math.min(toAxis, toAxis - Math.sqrt(Math.max(0, round.radius ** 2 - aside ** 2)) + OVERLAP);
  if (by < TOLERANCE) return extent;
  const primitives = extent.primitives.map((primitive) => extended(primitive, end, by));
  if (primitives.every((primitive, index) => primitive === extent.primitives[index])) return undefined;

  const levels = offsets.map((offset) => dot(offset, axis));
  const host = cylinder(
    frameOf(point, axis),
    round.radius,
    Math.min(...levels) - OVERLAP,
    Math.max(...levels) + OVERLAP,
  );
  const named = { ...host, profile: host.profile.map((segment) => ({ ...segment, face: round.face })) };
  return {
    primitives: [...primitives, named],
    terms: extent.terms.map(({ inside, outside }) => ({ inside, outside: [...outside, primitives.length] })),
  };
}

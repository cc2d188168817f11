// Primitives: exact solids with named faces, from which every shape is made.

import { type Bounds, boundsOf, inflate, sizeOf } from "./bounds.ts";
import { curveOf, heightOver } from "./curve.ts";
import { directionToWorld, type Frame, toWorld } from "./frame.ts";
import { item } from "./lists.ts";
import { type Mesh, meshFaces } from "./mesh.ts";
import {
  arcOf,
  distance2d,
  dot2d,
  endOf,
  normalAngle,
  type Profile,
  pointOnCircle,
  polygonOf,
  profileError,
  type Sector,
  type Segment,
  TURN,
  type Vec2,
} from "./profile.ts";
import { type Face, plane, type Surface } from "./surface.ts";
import { ANGLE_TOLERANCE, ROUNDING_ERROR, TOLERANCE } from "./tolerances.ts";
import { AXES, along, negate, perAxis, unit, type Vec3 } from "./vector.ts";

/** A profile in the frame's xy plane, extruded from z = `bottom` to z = `top`. */
export type Prism = {
  readonly kind: "prism";
  readonly frame: Frame;
  readonly profile: Profile;
  readonly bottom: number;
  readonly top: number;
  /** Names for its two ends, other than bottom and top. */
  readonly ends?: readonly [string, string];
  /** For a draft: the profile at its top, whose walls are those of `profile`, each moved in or out. */
  readonly topProfile?: Profile;
  /** For mitres: how much its bottom and its top rise with x and with y. A drafted prism has none. */
  readonly slopes?: readonly [Vec2, Vec2];
};

/** A profile in (radius, z), revolved about the frame's z: all the way round, or through a sector. */
export type Revolution = {
  readonly kind: "revolution";
  readonly frame: Frame;
  readonly profile: Profile;
  readonly sector?: Sector;
};

/** The primitives that are made from a profile. */
export type SweptPrimitive = Prism | Revolution;

export type Primitive = SweptPrimitive | Mesh;

export const onAxis = ([radius]: Vec2): boolean => radius < TOLERANCE;

const FLAT_ENDS: readonly [Vec2, Vec2] = [
  [0, 0],
  [0, 0],
];

/** The z of a prism's bottom and top at a point of its profile. */
export const levelsOf = ({ bottom, top, slopes = FLAT_ENDS }: Prism, point: Vec2): Vec2 => [
  bottom + dot2d(slopes[0], point),
  top + dot2d(slopes[1], point),
];

function sweptSurface({ frame, profile, topProfile, bottom, top }: Prism, index: number): Surface {
  const segment = item(profile, index);
  const curve = curveOf(segment, endOf(profile, index));
  const growth = topProfile ? heightOver(curve, item(topProfile, index).from) : 0;
  const slope = Math.abs(growth) < ROUNDING_ERROR ? 0 : growth / (top - bottom);
  const [point, axis] = [toWorld(frame, [...(segment.centre ?? segment.from), bottom]), frame.axes[2]];
  if (curve.kind === "line") return plane(point, directionToWorld(frame, unit([...curve.normal, 0 - slope])));
  const { radius, convex } = curve;
  if (slope === 0) return { kind: "cylinder", point, axis, radius, convex };
  const widening = convex ? slope : -slope;
  return {
    kind: "cone",
    point: along(point, axis, -radius / widening),
    axis: widening > 0 ? axis : negate(axis),
    halfAngle: Math.atan(Math.abs(slope)),
    convex,
  };
}

function turnedSurface({ frame }: Revolution, { from, centre, clockwise }: Segment, to: Vec2): Surface | undefined {
  const [[r0, z0], [r1, z1], axis] = [from, to, frame.axes[2]];
  const at = (z: number): Vec3 => along(frame.origin, axis, z);
  if (centre)
    return {
      kind: "torus",
      point: at(centre[1]),
      axis,
      radius: centre[0],
      minorRadius: distance2d(from, centre),
      convex: !clockwise,
    };
  if (onAxis(from) && onAxis(to)) return undefined;
  const slope = (r1 - r0) / (z1 - z0);
  if (Math.abs(1 / slope) < ANGLE_TOLERANCE) return plane(at(z0), r1 > r0 ? negate(axis) : axis);
  if (Math.abs(slope) < ANGLE_TOLERANCE) return { kind: "cylinder", point: at(z0), axis, radius: r0, convex: z1 > z0 };
  return {
    kind: "cone",
    point: at(z0 - r0 / slope),
    axis: slope > 0 ? axis : negate(axis),
    halfAngle: Math.atan(Math.abs(slope)),
    convex: z1 > z0,
  };
}

/** The face that each segment of the profile makes. One that lies on the axis of a revolution makes none. */
export function sidesOf(primitive: SweptPrimitive): (Face | undefined)[] {
  return primitive.profile.map((segment, index) => {
    const to = endOf(primitive.profile, index);
    const surface = primitive.kind === "prism" ? sweptSurface(primitive, index) : turnedSurface(primitive, segment, to);
    return surface && { name: segment.face, surface };
  });
}

/** The faces at which the sweep starts and stops. A full revolution has none. */
export function endsOf(primitive: SweptPrimitive): Face[] {
  const { frame } = primitive;
  const { origin, axes } = frame;
  if (primitive.kind === "prism") {
    const [lower, upper] = primitive.ends ?? ["bottom", "top"];
    const [[x0, y0], [x1, y1]] = primitive.slopes ?? FLAT_ENDS;
    const end = (level: number, normal: Vec3): Surface =>
      plane(along(origin, axes[2], level), directionToWorld(frame, unit(normal)));
    return [
      { name: lower, surface: end(primitive.bottom, [x0, y0, -1]) },
      { name: upper, surface: end(primitive.top, [-x1, -y1, 1]) },
    ];
  }
  if (!primitive.sector) return [];
  const { start, sweep } = primitive.sector;
  const facing = (angle: number): Surface =>
    plane(origin, directionToWorld(frame, [...pointOnCircle([0, 0], 1, angle), 0]));
  return [
    { name: "start", surface: facing(start - TURN / 4) },
    { name: "end", surface: facing(start + sweep + TURN / 4) },
  ];
}

export const facesOf = (primitive: Primitive): Face[] =>
  primitive.kind === "mesh"
    ? meshFaces(primitive)
    : [...sidesOf(primitive).flatMap((face) => face ?? []), ...endsOf(primitive)];

const within = ({ start, sweep }: Sector, angles: readonly number[]): number[] =>
  angles.filter((angle) => normalAngle(angle - start) < sweep);

/** The corners of a profile, and the points of its arcs that lie farthest in some directions. */
function extremesOf(profile: Profile, directions: readonly number[]): Vec2[] {
  return profile.flatMap((segment, index) => {
    const arc = arcOf(segment, endOf(profile, index));
    return [
      segment.from,
      ...(arc ? within(arc, directions).map((angle) => pointOnCircle(arc.centre, arc.radius, angle)) : []),
    ];
  });
}

/** Exact bounds in world axes. A mesh's are those of its points. */
export function exactBounds(primitive: Primitive): Bounds {
  if (primitive.kind === "mesh")
    return boundsOf(primitive.solid.points.map((point) => toWorld(primitive.frame, point)));
  const { frame, profile } = primitive;
  const [x, y, z] = frame.axes;
  const bothWays = (angleOf: (axis: 0 | 1 | 2) => number): number[] =>
    AXES.map(angleOf).flatMap((angle) => [angle, angle + Math.PI]);
  const directions = bothWays((axis) => Math.atan2(y[axis], x[axis]));
  if (primitive.kind === "prism") {
    const { topProfile = profile, slopes = FLAT_ENDS } = primitive;
    const rim = (outline: Profile, end: 0 | 1): Vec3[] => {
      const [dx, dy] = slopes[end];
      const outward = bothWays((axis) => Math.atan2(y[axis] + dy * z[axis], x[axis] + dx * z[axis]));
      return extremesOf(outline, outward).map((point) => toWorld(frame, [...point, levelsOf(primitive, point)[end]]));
    };
    return boundsOf([...rim(profile, 0), ...rim(topProfile, 1)]);
  }
  const { sector } = primitive;
  const angles = sector ? [sector.start, sector.start + sector.sweep, ...within(sector, directions)] : directions;
  return boundsOf(
    angles.flatMap((angle) => {
      const outward = directionToWorld(frame, [...pointOnCircle([0, 0], 1, angle), 0]);
      const section = extremesOf(
        profile,
        bothWays((axis) => Math.atan2(z[axis], outward[axis])),
      );
      return section.map(([radius, level]) => along(along(frame.origin, outward, radius), z, level));
    }),
  );
}

/** Why a primitive is no solid, if it is none. */
export function primitiveError(primitive: SweptPrimitive): string | undefined {
  const error = profileError(primitive.profile);
  if (error) return error;
  if (primitive.kind === "prism") {
    const heights = polygonOf(primitive.profile).map(({ corner }) => {
      const [low, high] = levelsOf(primitive, corner);
      return high - low;
    });
    // Two mitres may meet along one side.
    if (Math.max(...heights) <= TOLERANCE || Math.min(...heights) < -ROUNDING_ERROR) return "it has no height";
    const { profile, topProfile } = primitive;
    if (!topProfile) return undefined;
    return topProfile.length === profile.length ? profileError(topProfile) : "its two ends have different walls";
  }
  return polygonOf(primitive.profile).some(({ corner }) => corner[0] < -TOLERANCE) ? "it crosses its axis" : undefined;
}

/** A box in `frame`. With a radius, its edges along z are rounded; a face that the radius consumes is left out. */
export function box(frame: Frame, bounds: Bounds, cornerRadius = 0): Prism {
  const { min, max } = bounds;
  const r = cornerRadius < TOLERANCE ? 0 : cornerRadius;
  const core = inflate(bounds, -r);
  const flat = perAxis((axis) => Number(sizeOf(core)[axis] > TOLERANCE));
  const [x0, y0] = core.min;
  const [x1, y1] = [flat[0] ? core.max[0] : x0, flat[1] ? core.max[1] : y0];
  const segments: (Segment | false)[] = [
    flat[0] > 0 && { face: "front", from: [x0, y0 - r] },
    r > 0 && { face: "front-right", from: [x1, y0 - r], centre: [x1, y0] },
    flat[1] > 0 && { face: "right", from: [x1 + r, y0] },
    r > 0 && { face: "back-right", from: [x1 + r, y1], centre: [x1, y1] },
    flat[0] > 0 && { face: "back", from: [x1, y1 + r] },
    r > 0 && { face: "back-left", from: [x0, y1 + r], centre: [x0, y1] },
    flat[1] > 0 && { face: "left", from: [x0 - r, y1] },
    r > 0 && { face: "front-left", from: [x0 - r, y0], centre: [x0, y0] },
  ];
  // Two corners with no flat between them are one half cylinder, and take the name of the side that they consume.
  const profile = segments.filter((segment) => segment !== false);
  const halves = flat[0] === flat[1] ? profile : mergeCorners(profile);
  return { kind: "prism", frame, profile: halves, bottom: min[2], top: max[2] };
}

function mergeCorners(profile: readonly Segment[]): Segment[] {
  return profile.flatMap((segment, index) => {
    const next = item(profile, (index + 1) % profile.length);
    if (!segment.centre) return [segment];
    if (!next.centre) return [];
    const face = segment.face.split("-").find((side) => next.face.includes(side)) ?? segment.face;
    return [{ ...segment, face }];
  });
}

/** A solid of revolution, by its named faces from the axis at the bottom to the axis at the top. */
export function revolve(
  frame: Frame,
  profilePoints: readonly (readonly [face: string, radius: number, z: number])[],
  top: number,
): Revolution {
  const profile = profilePoints.map(([face, radius, z]): Segment => ({ face, from: [radius, z] }));
  return { kind: "revolution", frame, profile: [...profile, { face: "axis", from: [0, top] }] };
}

/** A cylinder about the frame's z. With `tip`, its bottom is a cone that reaches that much farther. */
export const cylinder = (frame: Frame, radius: number, bottom: number, top: number, tip = 0): Revolution =>
  revolve(
    frame,
    [
      ["bottom", 0, bottom - tip],
      ["side", radius, bottom],
      ["top", radius, top],
    ],
    top,
  );

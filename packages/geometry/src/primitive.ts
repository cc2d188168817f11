// Primitives: exact convex solids with named faces, from which every shape is made.
import { type Bounds, boundsOf, inflate, sizeOf } from "./bounds.ts";
import { directionToWorld, type Frame, toWorld } from "./frame.ts";
import { item } from "./lists.ts";
import { plane, type Surface } from "./surface.ts";
import { TOLERANCE } from "./tolerances.ts";
import { AXES, along, negate, perAxis, unit, type Vec3 } from "./vector.ts";

export type Vec2 = readonly [number, number];

/** One stretch of a profile. It ends where the next begins; with a `centre` it is an anticlockwise arc. */
export type Segment = { readonly face: string; readonly from: Vec2; readonly centre?: Vec2 };

/** An anticlockwise profile in the frame's xy plane, swept from z = `bottom` to z = `top`. */
export type Prism = {
  readonly kind: "prism";
  readonly frame: Frame;
  readonly profile: readonly Segment[];
  readonly bottom: number;
  readonly top: number;
};

/** Straight stretches in (radius, z), turned about the frame's z. They rise from the axis and return to it at `top`. */
export type Revolution = {
  readonly kind: "revolution";
  readonly frame: Frame;
  readonly profile: readonly Segment[];
  readonly top: number;
};

export type Primitive = Prism | Revolution;

export interface Face {
  readonly name: string;
  readonly surface: Surface;
}

export function endOf(primitive: Primitive, index: number): Vec2 {
  const next = primitive.profile[index + 1];
  return next?.from ?? (primitive.kind === "prism" ? item(primitive.profile, 0).from : [0, primitive.top]);
}

export const radiusOf = (from: Vec2, centre: Vec2): number => Math.hypot(from[0] - centre[0], from[1] - centre[1]);

/** An arc's first angle, and how far it turns. */
export function anglesOf(from: Vec2, to: Vec2, centre: Vec2): { start: number; sweep: number } {
  const angle = ([x, y]: Vec2): number => Math.atan2(y - centre[1], x - centre[0]);
  return { start: angle(from), sweep: (angle(to) - angle(from) + 2 * Math.PI) % (2 * Math.PI) };
}

function sweptSurface({ frame, bottom }: Prism, { from, centre }: Segment, to: Vec2): Surface {
  const point = toWorld(frame, [...(centre ?? from), bottom]);
  if (centre) return { kind: "cylinder", point, axis: frame.axes[2], radius: radiusOf(from, centre), convex: true };
  return plane(point, directionToWorld(frame, unit([to[1] - from[1], from[0] - to[0], 0])));
}

function turnedSurface({ frame }: Revolution, [r0, z0]: Vec2, [r1, z1]: Vec2): Surface {
  const axis = frame.axes[2];
  const at = (z: number): Vec3 => along(frame.origin, axis, z);
  if (z0 === z1) return plane(at(z0), r1 > r0 ? negate(axis) : axis);
  if (r0 === r1) return { kind: "cylinder", point: at(z0), axis, radius: r0, convex: true };
  const slope = (r1 - r0) / (z1 - z0);
  const halfAngle = Math.atan(Math.abs(slope));
  return { kind: "cone", point: at(z0 - r0 / slope), axis: slope > 0 ? axis : negate(axis), halfAngle, convex: true };
}

/** One face for each segment, in order; a prism's bottom and top come last. */
export function facesOf(primitive: Primitive): Face[] {
  const sides = primitive.profile.map((segment, index) => {
    const to = endOf(primitive, index);
    const surface =
      primitive.kind === "prism" ? sweptSurface(primitive, segment, to) : turnedSurface(primitive, segment.from, to);
    return { name: segment.face, surface };
  });
  if (primitive.kind === "revolution") return sides;
  const { origin, axes } = primitive.frame;
  return [
    ...sides,
    { name: "bottom", surface: plane(along(origin, axes[2], primitive.bottom), negate(axes[2])) },
    { name: "top", surface: plane(along(origin, axes[2], primitive.top), axes[2]) },
  ];
}

/** The points of a primitive among which it is extreme along each world axis. */
function extremePoints(primitive: Primitive): Vec3[] {
  const { frame, profile } = primitive;
  const bearings = AXES.map((axis) => Math.atan2(frame.axes[1][axis], frame.axes[0][axis])).flatMap((a) => [
    a,
    a + Math.PI,
  ]);
  const around = ([x, y]: Vec2, radius: number, angle: number): Vec2 => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ];
  if (primitive.kind === "revolution")
    return [...profile.map(({ from }) => from), [0, primitive.top] as const].flatMap(([radius, z]) =>
      bearings.map((angle) => toWorld(frame, [...around([0, 0], radius, angle), z])),
    );
  const outline = profile.flatMap(({ from, centre }, index) => {
    if (!centre) return [from];
    const { start, sweep } = anglesOf(from, endOf(primitive, index), centre);
    const within = bearings.filter((angle) => (angle - start + 4 * Math.PI) % (2 * Math.PI) < sweep);
    return [from, ...within.map((angle) => around(centre, radiusOf(from, centre), angle))];
  });
  return outline.flatMap((point) => [primitive.bottom, primitive.top].map((z) => toWorld(frame, [...point, z])));
}

/** Exact bounds in world axes. */
export const exactBounds = (primitive: Primitive): Bounds => boundsOf(extremePoints(primitive));

/** A box in `frame`. With a radius, its edges along z are rounded; a face that the radius consumes is left out. */
export function box(frame: Frame, bounds: Bounds, cornerRadius = 0): Prism {
  const { min, max } = bounds;
  const r = cornerRadius < TOLERANCE ? 0 : cornerRadius;
  const core = inflate(bounds, -r);
  const flat = perAxis((axis) => Number(sizeOf(core)[axis] > TOLERANCE));
  const [x0, y0] = core.min;
  const [x1, y1] = [flat[0] ? core.max[0] : x0, flat[1] ? core.max[1] : y0];
  const stretches: (Segment | false)[] = [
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
  const profile = stretches.filter((stretch) => stretch !== false);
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

/** A cylinder about the frame's z. With `tip`, its bottom is a cone that reaches that much farther. */
export function cylinder(frame: Frame, radius: number, bottom: number, top: number, tip = 0): Revolution {
  const profile: Segment[] = [
    { face: "bottom", from: [0, bottom - tip] },
    { face: "side", from: [radius, bottom] },
    { face: "top", from: [radius, top] },
  ];
  return { kind: "revolution", frame, profile, top };
}

/** Whether a primitive from outside is a solid at all. */
export function wellFormed(primitive: Primitive): boolean {
  const stretches = primitive.profile.map((segment, index) => ({ ...segment, to: endOf(primitive, index) }));
  const sound = stretches.every(
    ({ from, to, centre }) =>
      radiusOf(from, to) > TOLERANCE &&
      (!centre || Math.abs(radiusOf(from, centre) - radiusOf(to, centre)) < TOLERANCE),
  );
  if (primitive.kind === "revolution")
    return sound && stretches.every(({ from, to, centre }, i) => !centre && to[1] >= from[1] && from[0] > 0 === i > 0);
  const twiceArea = stretches.reduce((total, { from, to }) => total + from[0] * to[1] - from[1] * to[0], 0);
  return (
    sound && primitive.top - primitive.bottom > TOLERANCE && (twiceArea > 0 || stretches.some(({ centre }) => centre))
  );
}

// The true surfaces of faces. Dimensions are read from these, never from facets.
import { ANGLE_TOLERANCE, TOLERANCE } from "./tolerances.ts";
import {
  along,
  distance,
  dot,
  negate,
  norm,
  parallel,
  reject,
  sameDirection,
  scale,
  subtract,
  type Vec3,
} from "./vector.ts";

/** Every surface has a front, which is the outside of the solid that it bounds. */
export type Surface = Plane | Revolved | FreeSurface;

export interface Plane {
  readonly kind: "plane";
  readonly point: Vec3;
  readonly normal: Vec3;
}

export interface Cylinder {
  readonly kind: "cylinder";
  /** A point on the axis. */
  readonly point: Vec3;
  readonly axis: Vec3;
  readonly radius: number;
  /** Whether the front faces away from the axis. */
  readonly convex: boolean;
}

export interface Cone {
  readonly kind: "cone";
  /** The apex, from which the cone opens along `axis`. */
  readonly point: Vec3;
  readonly axis: Vec3;
  readonly halfAngle: number;
  readonly convex: boolean;
}

export interface Torus {
  readonly kind: "torus";
  /** The centre. */
  readonly point: Vec3;
  readonly axis: Vec3;
  readonly radius: number;
  readonly minorRadius: number;
  /** Whether the front faces away from the circle within the tube. */
  readonly convex: boolean;
}

/** An imported surface of any other kind. Its facets are all that is known of it. */
export interface FreeSurface {
  readonly kind: "free";
  /** A point on it. */
  readonly point: Vec3;
  readonly id: string;
  /** Whether the front is the outside of the solid that it came with. */
  readonly convex: boolean;
}

export type Revolved = Cylinder | Cone | Torus;

export interface Face {
  readonly name: string;
  readonly surface: Surface;
  /** For an imported face: how far its facets may lie from its surface, and from a feature's facets on that. */
  readonly deviation?: number;
}

export const isRevolved = (surface: Surface): surface is Revolved => "axis" in surface;

export const isSphere = (surface: Surface): boolean => surface.kind === "torus" && surface.radius < TOLERANCE;

export const plane = (point: Vec3, normal: Vec3): Plane => ({ kind: "plane", point, normal });

export function flip<S extends Surface>(surface: S): S {
  return surface.kind === "plane"
    ? { ...surface, normal: negate(surface.normal) }
    : { ...surface, convex: !surface.convex };
}

export const heightAbove = ({ point, normal }: Plane, at: Vec3): number =>
  (at[0] - point[0]) * normal[0] + (at[1] - point[1]) * normal[1] + (at[2] - point[2]) * normal[2];

/** How far a point is out from a surface, and the way out, both in the half plane through the axis. */
function inSection(
  surface: Revolved,
  radial: number,
  height: number,
): [distance: number, radial: number, axial: number] {
  if (surface.kind === "cylinder") return [radial - surface.radius, 1, 0];
  if (surface.kind === "cone") {
    const [cos, sin] = [Math.cos(surface.halfAngle), Math.sin(surface.halfAngle)];
    return [radial * cos - height * sin, cos, -sin];
  }
  const fromCore = Math.hypot(radial - surface.radius, height);
  return [fromCore - surface.minorRadius, (radial - surface.radius) / fromCore, height / fromCore];
}

/** Positive in front of the surface. */
export function signedDistance(surface: Surface, at: Vec3): number {
  if (surface.kind === "plane") return heightAbove(surface, at);
  if (surface.kind === "free") return 0;
  const offset = subtract(at, surface.point);
  const [outward] = inSection(surface, norm(reject(offset, surface.axis)), dot(offset, surface.axis));
  return surface.convex ? outward : -outward;
}

/** A free surface has only the normal of its facet there, which is `roughly`. */
export function normalAt(surface: Surface, at: Vec3, roughly: Vec3 = [0, 0, 0]): Vec3 {
  if (surface.kind === "plane") return surface.normal;
  if (surface.kind === "free") return scale(roughly, 1 / (norm(roughly) || 1));
  const offset = subtract(at, surface.point);
  const away = reject(offset, surface.axis);
  const [, radial, axial] = inSection(surface, norm(away), dot(offset, surface.axis));
  return scale(
    along(scale(away, radial / Math.max(norm(away), TOLERANCE)), surface.axis, axial),
    surface.convex ? 1 : -1,
  );
}

export const projectOnto = (surface: Surface, point: Vec3): Vec3 =>
  along(point, normalAt(surface, point), -signedDistance(surface, point));

export const coaxial = (a: Revolved, b: Revolved): boolean =>
  parallel(a.axis, b.axis) && norm(reject(subtract(a.point, b.point), a.axis)) < TOLERANCE;

/** Whether two surfaces are the same set of points, whichever way they face. */
export function coincide(a: Surface, b: Surface): boolean {
  if (a.kind === "plane")
    return b.kind === "plane" && parallel(a.normal, b.normal) && Math.abs(heightAbove(a, b.point)) < TOLERANCE;
  if (a.kind === "cylinder") return b.kind === "cylinder" && Math.abs(a.radius - b.radius) < TOLERANCE && coaxial(a, b);
  if (a.kind === "free") return b.kind === "free" && a.id === b.id && distance(a.point, b.point) < TOLERANCE;
  if (a.kind === "torus")
    return (
      b.kind === "torus" &&
      (isSphere(a) || coaxial(a, b)) &&
      Math.hypot(distance(a.point, b.point), a.radius - b.radius, a.minorRadius - b.minorRadius) < TOLERANCE
    );
  return (
    b.kind === "cone" &&
    Math.abs(a.halfAngle - b.halfAngle) < ANGLE_TOLERANCE &&
    sameDirection(a.axis, b.axis) &&
    distance(a.point, b.point) < TOLERANCE
  );
}

/** Whether two coinciding surfaces have their fronts on the same side. */
export function faceSameWay(a: Surface, b: Surface): boolean {
  if (a.kind === "plane") return b.kind === "plane" && dot(a.normal, b.normal) > 0;
  return b.kind !== "plane" && a.convex === b.convex;
}

/** A plane's normal, or the axis of a surface that has just one. */
export function axisOrNormalOf(surface: Surface): Vec3 | undefined {
  if (surface.kind === "plane") return surface.normal;
  return surface.kind === "free" || isSphere(surface) ? undefined : surface.axis;
}

// Places along a sweep path. The parameter of an extrusion is z, and that of a revolution is the angle.

import { type Bounds, boundsOf, inflate } from "../bounds.ts";
import { directionToWorld, toLocal, toWorld } from "../frame.ts";
import type { SweptPrimitive } from "../primitive.ts";
import { facetCount, normalAngle, type Profile, pointOnCircle, TURN, type Vec2 } from "../profile.ts";
import type { SweepPath } from "../sweep-path.ts";
import { ANGLE_TOLERANCE, CHORD_TOLERANCE, RESOLUTION, ROUNDING_ERROR } from "../tolerances.ts";
import { dot, GENERAL_DIRECTION, subtract, type Vec3 } from "../vector.ts";

/** Two values of a path's parameter, the lower first. */
export type Range = readonly [number, number];

export const pointOn = ({ frame, turned }: SweepPath, at: number, point: Vec2): Vec3 =>
  toWorld(frame, turned ? [...pointOnCircle([0, 0], point[0], at), point[1]] : [...point, at]);

/** The way in which the parameter grows. */
export const headingOn = ({ frame, turned }: SweepPath, at: number): Vec3 =>
  turned ? directionToWorld(frame, [-Math.sin(at), Math.cos(at), 0]) : frame.axes[2];

/** A direction of the section, in the world. */
export const directionOn = (path: SweepPath, at: number, direction: Vec2): Vec3 =>
  subtract(pointOn(path, at, direction), pointOn(path, at, [0, 0]));

/** The parameter at which a point lies. Of a revolution's many, it is the one nearest to `near`. */
export function parameterOn({ frame, turned }: SweepPath, point: Vec3, near = 0): number {
  const [x, y, z] = toLocal(frame, point);
  return turned ? near + normalAngle(Math.atan2(y, x) - near + TURN / 2) - TURN / 2 : z;
}

/** How far a point of the section travels for each unit of the parameter. */
export const speedOn = ({ turned }: SweepPath, [radius]: Vec2): number => (turned ? Math.max(radius, RESOLUTION) : 1);

/** The solid that a section sweeps. */
export function sweepOn({ frame, turned }: SweepPath, profile: Profile, [low, high]: Range): SweptPrimitive {
  if (!turned) return { kind: "prism", frame, profile, bottom: low, top: high, ends: ["start", "end"] };
  const whole = high - low > TURN - ANGLE_TOLERANCE;
  return {
    kind: "revolution",
    frame,
    profile,
    ...(!whole && { sector: { start: normalAngle(low), sweep: high - low } }),
  };
}

/** In mm. Two crossings that are nearer to each other than this may be missed. */
const SEARCH_STEP = 0.02;

/** Halving a step this often leaves only rounding. */
const HALVINGS = 36;

/**
 * The parameters at which a point of the section passes through a surface. `height` is the signed distance from that
 * surface, so a stretch that is shorter than the height at its middle has no crossing.
 */
export function crossingsOn(path: SweepPath, point: Vec2, range: Range, height: (at: Vec3) => number): number[] {
  const [speed, heightAt] = [speedOn(path, point), (at: number): number => height(pointOn(path, at, point))];
  const probes = GENERAL_DIRECTION.map((share) => heightAt(range[0] + share * (range[1] - range[0])));
  // A path that stays at one height never crosses, and would be searched all the way along.
  if (Math.max(...probes) - Math.min(...probes) < ROUNDING_ERROR) return [];
  const search = (low: number, high: number): number[] => {
    const [middle, length] = [(low + high) / 2, (high - low) * speed];
    if (Math.abs(heightAt(middle)) > length) return [];
    if (length > SEARCH_STEP) return [...search(low, middle), ...search(middle, high)];
    const rises = heightAt(high) > 0;
    if (heightAt(low) > 0 === rises) return [];
    let [below, above] = [low, high];
    for (let count = 0; count < HALVINGS; count++) {
      const at = (below + above) / 2;
      if (heightAt(at) > 0 === rises) above = at;
      else below = at;
    }
    return [above];
  };
  return search(...range);
}

/** Bounds that hold the way of a point of the section. */
export function boundsAlong(path: SweepPath, point: Vec2, [low, high]: Range): Bounds {
  const count = path.turned ? facetCount(point[0]) : 1;
  const corners = Array.from({ length: count + 1 }, (_, i) => pointOn(path, low + (i * (high - low)) / count, point));
  return inflate(boundsOf(corners), 2 * CHORD_TOLERANCE);
}

/** A direction of the world, as it lies in the section. */
export const sectionDirectionOn = (path: SweepPath, at: number, direction: Vec3): Vec2 => [
  dot(direction, directionOn(path, at, [1, 0])),
  dot(direction, directionOn(path, at, [0, 1])),
];

// Moves the walls of a profile, as a draft does. Corners stay sharp, and arcs keep their centres.

import { cornerOf, curveOf, heightOver, offset, outwardAt } from "./curve.ts";
import { item } from "./lists.ts";
import type { Prism } from "./primitive.ts";
import {
  along2d,
  arcOf,
  direction2d,
  distance2d,
  dot2d,
  endOf,
  type Profile,
  profileError,
  type Sector,
  type Segment,
  TURN,
} from "./profile.ts";
import { sameLength } from "./tolerances.ts";

/** Walls whose normals differ by less than this are tangent. Where they cross is then too uncertain to be their corner. */
const MAX_KINK = 1e-4;

/** The profile with each wall moved outward by its own amount. Undefined if two walls then no longer meet. */
export function offsetProfile(profile: Profile, by: readonly number[]): Profile | undefined {
  const curves = profile.map((segment, index) => curveOf(segment, endOf(profile, index)));
  const moved = profile.flatMap((segment, index) => {
    const previous = (index || profile.length) - 1;
    const [a, b, byA, byB] = [item(curves, previous), item(curves, index), item(by, previous), item(by, index)];
    const [outA, outB] = [outwardAt(a, segment.from), outwardAt(b, segment.from)];
    const onB = along2d(segment.from, outB, byB);
    const from =
      distance2d(outA, outB) < MAX_KINK && sameLength(byA, byB)
        ? onB
        : cornerOf(offset(a, byA), offset(b, byB), along2d(onB, outA, byA));
    return from ? [{ ...segment, from }] : [];
  });
  return moved.length === profile.length ? moved : undefined;
}

/** Whether every wall of an offset profile is still there, and has not turned over. */
export function keepsWalls(profile: Profile, moved: Profile): boolean {
  const keeps = (segment: Segment, index: number): boolean => {
    const [after, to, end] = [item(moved, index), endOf(profile, index), endOf(moved, index)];
    const [was, now] = [arcOf(segment, to), arcOf(after, end)];
    if (!was || !now) return dot2d(direction2d(segment.from, to), direction2d(after.from, end)) > 0;
    const middle = ({ start, sweep }: Sector): number => start + sweep / 2;
    return Math.cos(middle(was) - middle(now)) > 0 && Math.abs(was.sweep - now.sweep) < TURN / 2;
  };
  return profile.every(keeps) && profileError(moved) === undefined;
}

/** The section of a prism at one level. */
export function profileAt({ profile, topProfile, bottom, top }: Prism, level: number): Profile {
  if (!topProfile) return profile;
  const share = (level - bottom) / (top - bottom);
  const by = profile.map(
    (segment, index) => share * heightOver(curveOf(segment, endOf(profile, index)), item(topProfile, index).from),
  );
  return offsetProfile(profile, by) ?? (share < 1 / 2 ? profile : topProfile);
}

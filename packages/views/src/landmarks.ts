// Tells whether two features are the same solid in different places. Their frames and sizes cannot tell: a slot of 10 by
// 40 is also one of 40 by 10. So each is reduced to points that do not depend on its frame.
import { extentAt, faceAt, isOpen, type Placement, planeAt, sideOf } from "@manyview/features";
import {
  along2d,
  arcOf,
  centreOf,
  direction2d,
  distance,
  distance2d,
  endOf,
  item,
  type Profile,
  pointOnCircle,
  projectOnto,
  SIDES,
  type SweptPrimitive,
  sum,
  TOLERANCE,
  toWorld,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";

/** A corner, or the centre of a circle of some radius. */
export interface Landmark {
  readonly point: Vec3;
  readonly radius: number;
}

type FlatMark = readonly [point: Vec2, radius: number];

/** In place of a radius, it marks the middle of an open face. */
const OPEN = -1;

/** An instance of a pattern must lie this near to the feature that it replaces, so that their faces still coincide. */
const NEAR = TOLERANCE / 2;

/** The corners and the centres of a loop. A point that only splits a circle is no corner. */
function marksOfLoop(loop: Profile): FlatMark[] {
  return loop.flatMap((segment, index): FlatMark[] => {
    const [arc, before] = [arcOf(segment, endOf(loop, index)), item(loop, (index || loop.length) - 1)];
    const continues = arc && before.centre && distance2d(before.centre, arc.centre) < NEAR;
    if (continues)
      return index === 0 && loop.every(({ face }) => face === segment.face) ? [[arc.centre, arc.radius]] : [];
    return [[segment.from, 0], ...(arc ? [[arc.centre, arc.radius] as const] : [])];
  });
}

/**
 * The same for only the closed walls. Where a profile runs out into the air it is drawn to no rule, so a wall that
 * leads there counts only by its direction.
 */
function marksOfClosedWalls(loop: Profile, isClosed: (face: string) => boolean): FlatMark[] {
  const closedAt = (index: number): boolean => isClosed(item(loop, (index + loop.length) % loop.length).face);
  if (loop.every(({ face }) => isClosed(face))) return marksOfLoop(loop);
  const marks = loop.flatMap((segment, index): FlatMark[] => {
    if (!closedAt(index)) return [];
    const [from, to] = [segment.from, endOf(loop, index)];
    const [starts, ends, arc] = [closedAt(index - 1), closedAt(index + 1), arcOf(segment, to)];
    const corner: FlatMark[] = starts ? [[from, 0]] : [];
    if (arc) return [...corner, [arc.centre, arc.radius]];
    if (starts && ends) return corner;
    if (!starts && !ends)
      return [
        [from, 0],
        [to, 0],
      ];
    const [inner, outer] = starts ? [from, to] : [to, from];
    return [...corner, [along2d(inner, direction2d(inner, outer), 1), 0]];
  });
  return marks.length > 0 ? marks : marksOfLoop(loop);
}

function marksOfPrimitive(solid: SweptPrimitive, marksOf: (loop: Profile) => FlatMark[]): Landmark[] {
  const at = (point: Vec3, radius: number): Landmark => ({ point: toWorld(solid.frame, point), radius });
  if (solid.kind === "prism") {
    const { profile, topProfile = profile, bottom, top } = solid;
    const onLevel = (loop: Profile, z: number): Landmark[] =>
      marksOf(loop).map(([point, radius]) => at([...point, z], radius));
    return [...onLevel(profile, bottom), ...onLevel(topProfile, top)];
  }
  const { sector } = solid;
  return marksOf(solid.profile).flatMap(([[out, z], radius]) =>
    sector
      ? [0, 0.5, 1].map((share) => at([...pointOnCircle([0, 0], out, sector.start + share * sector.sweep), z], radius))
      : [at([0, 0, z], out)],
  );
}

export function landmarksOf(placement: Placement): Landmark[] {
  const { class: cls } = placement;
  const marksOf = (loop: Profile): FlatMark[] =>
    cls.shape.source === "profile" ? marksOfClosedWalls(loop, (face) => !isOpen(placement, face)) : marksOfLoop(loop);
  const own = extentAt(placement).primitives.flatMap((solid) =>
    solid.kind === "mesh" ? [] : marksOfPrimitive(solid, marksOf),
  );
  const middle = middleOf(own);
  const openings = SIDES.filter((side) => sideOf(cls, faceAt(side)) && cls.open.includes(faceAt(side)));
  return [...own, ...openings.map((side) => ({ point: projectOnto(planeAt(placement, side), middle), radius: OPEN }))];
}

export const middleOf = (marks: readonly Landmark[]): Vec3 => centreOf(marks.map(({ point }) => point));

/** A length that no move or turn changes. Solids in which it differs are not equal. */
export function spreadOf(marks: readonly Landmark[]): number {
  const middle = middleOf(marks);
  return sum(marks, ({ point, radius }) => distance(point, middle) + radius) / marks.length;
}

/** Whether a move takes one solid onto another. */
export function movesOnto(from: readonly Landmark[], to: readonly Landmark[], move: (point: Vec3) => Vec3): boolean {
  return (
    from.length === to.length &&
    from.every(({ point, radius }) => {
      const moved = move(point);
      return to.some((other) => Math.abs(other.radius - radius) < NEAR && distance(other.point, moved) < 2 * NEAR);
    })
  );
}

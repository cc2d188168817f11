// The counts, spacings and skips that may put a pattern's instances where another view wants them. They are only
// candidates: the caller solves each, and takes the first that fits.
import type { Placement } from "@manyview/features";
import {
  add,
  along,
  composed,
  cross,
  DEGREE,
  dot,
  type Frame,
  item,
  mapped,
  norm,
  normalAngle,
  reject,
  rotated,
  roundTo,
  scale,
  subtract,
  TOLERANCE,
  toLocal,
  toWorld,
  type Vec3,
} from "@manyview/geometry";
import { type Feature, isMirrorImage, type JsonObject, type Place, parseValue, placeOf } from "@manyview/part";

export type Pattern = NonNullable<Feature["pattern"]>;

/** Where the instance at one place of a pattern is to be. */
export interface Spot {
  readonly place: Place;
  readonly frame: Frame;
}

/** Mirror images are left out, because they follow from the others. */
export const spotsOf = (wanted: ReadonlyMap<string, Placement>): Spot[] =>
  [...wanted].flatMap(([id, { frame }]) => {
    const place = isMirrorImage(id) ? undefined : placeOf(id);
    return place ? [{ place, frame }] : [];
  });

export const hasFormulaCount = ({ count }: Pattern): boolean =>
  [count].flat().some((each) => parseValue(each).references.length > 0);

/** A frame as it lies within another. */
function within(outer: Frame, { origin, axes: [x, y, z] }: Frame): Frame {
  const local = (direction: Vec3): Vec3 => toLocal(outer, add(outer.origin, direction));
  return { origin: toLocal(outer, origin), axes: [local(x), local(y), local(z)] };
}

/** In mm. Undefined along an axis on which all the spots have one index. */
function gridPitch(spots: readonly Spot[]): (number | undefined)[] {
  const first = item(spots, 0);
  return ([0, 1] as const).map((axis) => {
    const other = spots.find(({ place }) => place[axis] !== first.place[axis]);
    return other && toLocal(first.frame, other.frame.origin)[axis] / (other.place[axis] - first.place[axis]);
  });
}

/** The circle through the first three spots. `step` is the angle between two neighbouring places, in radians. */
function circleOf([a, b, c]: readonly Spot[]): { centre: Vec3; step: number } | undefined {
  if (!a || !b || !c) return undefined;
  const { origin, axes } = a.frame;
  const [p, q] = [b, c].map(({ frame }) => reject(subtract(frame.origin, origin), axes[2])) as [Vec3, Vec3];
  const twiceArea = dot(cross(p, q), axes[2]);
  if (Math.abs(twiceArea) < TOLERANCE) return undefined;
  const toCentre = scale(cross(along(scale(q, norm(p) ** 2), p, -(norm(q) ** 2)), axes[2]), 1 / (2 * twiceArea));
  const [from, to] = [scale(toCentre, -1), subtract(p, toCentre)];
  const angle = Math.atan2(dot(cross(from, to), axes[2]), dot(from, to));
  // The three lie clockwise if the pitch is negative.
  const swept = Math.sign(twiceArea) * normalAngle(Math.sign(twiceArea) * angle);
  return { centre: add(origin, toCentre), step: swept / (b.place[0] - a.place[0]) };
}

/**
 * Where a pattern's own frame may have gone, if it has no instance there. `own` and `first` are the frames that the
 * pattern and its first spot had before.
 */
export function ownFramesFor(pattern: Pattern, spots: readonly Spot[], own: Frame, first: Frame): Frame[] {
  const { frame, place } = item(spots, 0);
  const [withSpacingKept, withAllMoved] = [composed(own, within(first, frame)), composed(frame, within(first, own))];
  if (Array.isArray(pattern.count)) {
    const [pitch, before] = [gridPitch(spots), toLocal(own, first.origin)];
    const back = (axis: 0 | 1): number => -(pitch[axis] === undefined ? before[axis] : pitch[axis] * place[axis]);
    return [withAllMoved, { ...frame, origin: toWorld(frame, [back(0), back(1), 0]) }];
  }
  const circle = circleOf(spots);
  if (!circle) return [withSpacingKept, withAllMoved];
  const turnedBack = mapped(frame, circle.centre, (each) => rotated(each, frame.axes[2], -circle.step * place[0]));
  return [withSpacingKept, withAllMoved, { ...withAllMoved, origin: turnedBack.origin }, turnedBack];
}

function spacingsFor(pattern: Pattern, spots: readonly Spot[], unit: number): JsonObject[] {
  if (Array.isArray(pattern.pitch)) {
    const { pitch: old } = pattern;
    return [
      { pitch: gridPitch(spots).map((each, axis) => (each === undefined ? item(old, axis) : roundTo(each / unit))) },
    ];
  }
  const circle = circleOf(spots);
  if (!circle) return [{ pitch: null }];
  const pitch = roundTo(circle.step / DEGREE);
  const moved = { around: null, centre: circle.centre.map((value) => roundTo(value / unit)) };
  return [{ pitch: null }, { pitch }, { ...moved, pitch: null }, { ...moved, pitch }];
}

/**
 * Patches for a pattern that is to keep just these spots and to lose the places `lost`, the least change first. A
 * pattern that loses its last places gets a lower count if that leaves the others where they are. Others are skipped.
 */
export function patternPatches(
  pattern: Pattern,
  spots: readonly Spot[],
  lost: readonly Place[],
  unit: number,
): JsonObject[] {
  const skipping = (places: readonly Place[]): JsonObject =>
    places.length === 0 ? {} : { skip: [...(pattern.skip ?? []), ...places] };
  const countAlong = (axis: 0 | 1): number => spots.reduce((most, { place }) => Math.max(most, place[axis] + 1), 0);
  const [nx, ny] = [countAlong(0), countAlong(1)];
  const inside = lost.filter(([i, j]) => i < nx && j < ny);
  const shortened = { count: Array.isArray(pattern.count) ? [nx, ny] : nx, ...skipping(inside) };
  // A formula for the count is its author's intent, so it is overwritten only as a last resort.
  const counts =
    inside.length === lost.length
      ? [skipping(lost)]
      : hasFormulaCount(pattern)
        ? [skipping(lost), shortened]
        : [shortened, skipping(lost)];
  return [{}, ...spacingsFor(pattern, spots, unit)].flatMap((spacing) =>
    counts.map((count) => ({ ...spacing, ...count })),
  );
}

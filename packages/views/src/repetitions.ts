// Finds the rows, grids and circles among features that are the same solid.
import { type FoundPattern, findPatterns, MIN_INSTANCES, type Placement, sketchOf } from "@manyview/features";
import {
  add,
  along,
  DEGREE,
  directionToWorld,
  distinct,
  dot,
  type Frame,
  item,
  kindsOf,
  mapped,
  norm,
  type Profile,
  parallel,
  reject,
  rotated,
  sameLength,
  subtract,
  TOLERANCE,
  TURN,
  toLocal,
  toWorld,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import { type Landmark, middleOf, movesOnto } from "./landmarks.ts";

export interface Member {
  readonly placement: Placement;
  readonly marks: readonly Landmark[];
}

export interface Repetition {
  readonly members: readonly Placement[];
  /** The instances that would replace them. The first has the frame of the pattern. */
  readonly instances: readonly Placement[];
  readonly pattern: FoundPattern["pattern"];
  /** For a circle: the direction of its axis. */
  readonly axis?: Vec3;
}

const zOf = ({ placement }: Member): Vec3 => placement.frame.axes[2];
const placeOf = ({ marks }: Member): Vec3 => middleOf(marks);

const levelsAlong = (members: readonly Member[], direction: Vec3): Member[][] =>
  kindsOf(members, (a, b) => sameLength(dot(placeOf(a), direction), dot(placeOf(b), direction))).filter(
    ({ length }) => length >= MIN_INSTANCES,
  );

function isShiftOf(a: Member, b: Member): boolean {
  const shift = subtract(placeOf(b), placeOf(a));
  return movesOnto(a.marks, b.marks, (point) => add(point, shift));
}

/** The same solid in a frame that is turned about z. Only a round shape or a profile has such a frame. */
function turnedTo({ placement, marks }: Member, axes: Frame["axes"]): Placement | undefined {
  const frame = { ...placement.frame, axes };
  if (placement.class.shape.family !== "profile") {
    const isRound = marks.every(({ point }) => norm(reject(subtract(point, frame.origin), axes[2])) < TOLERANCE);
    return isRound ? { ...placement, frame } : undefined;
  }
  const within = (point: Vec2): Vec2 => {
    const [x, y] = toLocal(frame, toWorld(placement.frame, [...point, 0]));
    return [x, y];
  };
  const turned = (loop: Profile): Profile =>
    loop.map((each) => ({ ...each, from: within(each.from), ...(each.centre && { centre: within(each.centre) }) }));
  const { outline, islands, open } = sketchOf(placement);
  return { ...placement, frame, geometry: { outline: turned(outline), islands: islands.map(turned), open } };
}

/** A grid runs along the x and y of its feature. Undefined if the feature has no frame in which this one does. */
function asGrid(
  template: Member,
  members: readonly Member[],
  { frame, pattern }: FoundPattern,
): Repetition | undefined {
  if ("centre" in pattern) return undefined;
  const own = template.placement.frame;
  const [isAlongX, isAlongY] = [parallel(own.axes[0], frame.axes[0]), parallel(own.axes[1], frame.axes[0])];
  const keepsFrame = (isAlongX || isAlongY) && template.placement.class.shape.source === "profile";
  const placement = (keepsFrame ? undefined : turnedTo(template, frame.axes)) ?? template.placement;
  const { axes } = placement.frame;
  if (placement === template.placement && !isAlongX && !isAlongY) return undefined;
  const inOwnOrder = ([u, v]: Vec2): Vec2 => (parallel(axes[0], frame.axes[0]) ? [u, v] : [v, u]);
  const instances = members
    .map((each) => add(own.origin, subtract(placeOf(each), placeOf(template))))
    .sort((a, b) => dot(subtract(a, b), directionToWorld(placement.frame, [1, 1, 0])))
    .map((origin) => ({ ...placement, frame: { origin, axes } }));
  return {
    members: members.map((each) => each.placement),
    instances,
    pattern: { count: inOwnOrder(pattern.count), pitch: inOwnOrder(pattern.pitch) },
  };
}

/** A circle about a line along the features' own z. */
function asCircle(members: readonly Member[], { pattern }: FoundPattern, axis: Vec3): Repetition | undefined {
  const first = item(members, 0);
  if (!("centre" in pattern) || !parallel(zOf(first), axis)) return undefined;
  const { centre, count, pitch } = pattern;
  const step = pitch === undefined ? TURN / count : pitch * DEGREE;
  const turn = (index: number) => (direction: Vec3) => rotated(direction, axis, index * step);
  const isTurned = (each: Member, index: number): boolean =>
    movesOnto(first.marks, each.marks, (point) => add(centre, turn(index)(subtract(point, centre))));
  if (!members.every(isTurned)) return undefined;
  const { placement } = first;
  return {
    members: members.map((each) => each.placement),
    instances: members.map((_, index) => ({ ...placement, frame: mapped(placement.frame, centre, turn(index)) })),
    pattern: {
      centre: along(centre, axis, dot(subtract(placement.frame.origin, centre), axis)),
      count,
      ...(pitch !== undefined && { pitch: pitch * Math.sign(dot(axis, zOf(first))) }),
    },
    axis,
  };
}

/** The patterns that `read` can state, in each plane across the z of one of the features. */
function readAll(
  members: readonly Member[],
  partFrame: Frame,
  read: (template: Member, some: Member[], found: FoundPattern) => Repetition | undefined,
): Repetition[] {
  return distinct(members, (a, b) => parallel(zOf(a), zOf(b))).flatMap((template) =>
    levelsAlong(members, zOf(template)).flatMap((level) => {
      const stated = (found: FoundPattern): Repetition | undefined =>
        read(
          template,
          found.members.map((index) => item(level, index)),
          found,
        );
      return findPatterns(level.map(placeOf), zOf(template), partFrame, (found) => !!stated(found)).flatMap(
        (found) => stated(found) ?? [],
      );
    }),
  );
}

/** The grids, and then the circles. A feature may be in one of each. */
export function repetitionsAmong(members: readonly Member[], partFrame: Frame): Repetition[] {
  const grids = kindsOf(members, isShiftOf).flatMap((alike) => readAll(alike, partFrame, asGrid));
  // No circle could be better than one grid of them all.
  if (grids.some((grid) => grid.members.length === members.length)) return grids;
  return [...grids, ...readAll(members, partFrame, (template, some, found) => asCircle(some, found, zOf(template)))];
}

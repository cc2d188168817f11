// Finds the rows, grids and circles among placements that differ only in where they stand.
import {
  DEGREE,
  distance2d,
  type Frame,
  frameOf,
  groupBy,
  item,
  lookUp,
  orient2d,
  perpendicular,
  roundTo,
  subtract,
  TOLERANCE,
  TURN,
  toLocal,
  toWorld,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { JsonObject } from "@manyview/part";

export interface FoundPattern {
  /** Indices of the points, in the order of the pattern's instances. */
  readonly members: readonly number[];
  /** The first instance's. */
  readonly frame: Frame;
  readonly pattern:
    | { readonly count: Vec2; readonly pitch: Vec2 }
    | { readonly count: number; readonly centre: Vec3; readonly pitch?: number };
}

/** An instance of a pattern must lie this near to the point that it replaces, so that their faces still coincide. */
const NEAR = TOLERANCE / 2;
/** Any two points are a row, so a pattern needs three. */
export const MIN_INSTANCES = 3;
/** The next point on a circle is sought among this many of the nearest. One of them may be the circle's centre. */
const NEIGHBOURS = 3;

/** With more points than this, circles and slanted rows are sought only from the first point. */
const MAX_STARTS = 60;

const flatIn = (frame: Frame, point: Vec3): Vec2 => [toLocal(frame, point)[0], toLocal(frame, point)[1]];

/** Groups items that have nearly the same number. The groups are in rising order. */
function ranks<T>(items: readonly T[], numberOf: (item: T) => number): T[][] {
  const sorted = items.toSorted((a, b) => numberOf(a) - numberOf(b));
  let rank = 0;
  const next = (each: T, index: number): number =>
    index > 0 && numberOf(each) - numberOf(item(sorted, index - 1)) > NEAR ? ++rank : rank;
  return [
    ...groupBy(
      sorted.map((each, index) => ({ each, rank: next(each, index) })),
      (ranked) => ranked.rank,
    ).values(),
  ].map((group) => group.map(({ each }) => each));
}

/** The runs of a sorted list in which a number rises by equal steps. */
function evenRuns<T>(items: readonly T[], numberOf: (item: T) => number): T[][] {
  const runs: T[][] = [];
  for (let start = 0; start < items.length - 1; ) {
    const [first, step] = [
      numberOf(item(items, start)),
      numberOf(item(items, start + 1)) - numberOf(item(items, start)),
    ];
    let end = start + 2;
    while (end < items.length && Math.abs(numberOf(item(items, end)) - first - (end - start) * step) < NEAR) end++;
    runs.push(items.slice(start, end));
    start = end - 1;
  }
  return runs;
}

function gridsAlong(frame: Frame, points: readonly Vec3[], among: readonly number[]): FoundPattern[] {
  const flat = new Map(among.map((index) => [index, flatIn(frame, item(points, index))]));
  const [xOf, yOf] = [
    (index: number): number => lookUp(flat, index)[0],
    (index: number): number => lookUp(flat, index)[1],
  ];
  const rows = ranks(among, yOf).flatMap((row) =>
    evenRuns(
      row.sort((a, b) => xOf(a) - xOf(b)),
      xOf,
    ),
  );
  const [first, last] = [
    (row: number[]): number => xOf(item(row, 0)),
    (row: number[]): number => xOf(item(row, row.length - 1)),
  ];
  const level = (row: number[]): number => yOf(item(row, 0));
  const alike = ranks(rows, first)
    .flatMap((some) => ranks(some, last))
    .flatMap((some) => ranks(some, ({ length }) => length));
  const grids = alike.flatMap((some) =>
    some.length > 1
      ? evenRuns(
          some.sort((a, b) => level(a) - level(b)),
          level,
        )
      : [some],
  );
  return grids.map((grid) => {
    const [row, top] = [item(grid, 0), item(grid, grid.length - 1)];
    const pitch: Vec2 = [
      (last(row) - first(row)) / (row.length - 1),
      (level(top) - level(row)) / Math.max(1, grid.length - 1),
    ];
    return {
      members: grid.flat(),
      frame: { ...frame, origin: item(points, item(row, 0)) },
      pattern: { count: [row.length, grid.length], pitch },
    };
  });
}

/** The circle that runs from one point on through two others in equal steps. */
function circleFrom(
  frame: Frame,
  points: readonly Vec3[],
  among: readonly number[],
  three: readonly number[],
): FoundPattern | undefined {
  const [a, b, c] = three.map((index) => flatIn(frame, item(points, index)));
  if (!a || !b || !c || orient2d(a, b, c) < TOLERANCE || Math.abs(distance2d(a, b) - distance2d(b, c)) > 2 * NEAR)
    return undefined;
  const [twice, p, q] = [2 * orient2d(a, b, c), distance2d(a, b) ** 2, distance2d(a, c) ** 2];
  const rough: Vec2 = [
    a[0] + ((c[1] - a[1]) * p - (b[1] - a[1]) * q) / twice,
    a[1] + ((b[0] - a[0]) * q - (c[0] - a[0]) * p) / twice,
  ];
  const [radius, start] = [distance2d(a, rough), Math.atan2(a[1] - rough[1], a[0] - rough[0])];
  const measured = 2 * Math.asin(distance2d(a, b) / (2 * radius));
  const whole = Math.round(TURN / measured);
  const step = Math.abs(TURN / whole - measured) * radius < NEAR ? TURN / whole : measured;
  const members: number[] = [];
  for (let angle = 0; angle < TURN - step / 2; angle += step) {
    const at: Vec2 = [rough[0] + radius * Math.cos(start + angle), rough[1] + radius * Math.sin(start + angle)];
    const next = among.find((index) => distance2d(flatIn(frame, item(points, index)), at) < NEAR);
    if (next === undefined) break;
    members.push(next);
  }
  const closed = members.length === whole && step === TURN / whole;
  if (members.length < MIN_INSTANCES) return undefined;
  return {
    members,
    frame: { ...frame, origin: item(points, item(members, 0)) },
    pattern: { count: members.length, centre: toWorld(frame, [...rough, 0]), ...(!closed && { pitch: step / DEGREE }) },
  };
}

/**
 * The patterns that some points in one plane form, the largest first. No point is in two. `partFrame` has the axes to
 * prefer. `accepts` says whether the features at the points can be repeated in some way.
 */
export function findPatterns(
  points: readonly Vec3[],
  z: Vec3,
  partFrame: Frame,
  accepts: (found: FoundPattern) => boolean = () => true,
): FoundPattern[] {
  const found: FoundPattern[] = [];
  for (let left = [...points.keys()]; left.length >= MIN_INSTANCES; ) {
    const among = left;
    const origin = item(points, item(among, 0));
    const plain = frameOf(
      origin,
      z,
      partFrame.axes.find((axis) => perpendicular(axis, z)),
    );
    const nearTo = (index: number): number[] => {
      const gap = (other: number): number =>
        distance2d(flatIn(plain, item(points, index)), flatIn(plain, item(points, other)));
      return among
        .filter((other) => other !== index)
        .sort((a, b) => gap(a) - gap(b))
        .slice(0, NEIGHBOURS);
    };
    const starts = (among.length > MAX_STARTS ? among.slice(0, 1) : among).map((index) => ({
      index,
      near: nearTo(index),
    }));
    const frames = [
      plain,
      frameOf(origin, z, plain.axes[1]),
      ...starts.map(({ index, near }) =>
        frameOf(origin, z, subtract(item(points, item(near, 0)), item(points, index))),
      ),
    ];
    const circles = starts.flatMap(({ index, near }) =>
      near.flatMap((before) => near.flatMap((after) => circleFrom(plain, points, among, [before, index, after]) ?? [])),
    );
    // Any three points with two equal gaps lie on some circle.
    const convincing = circles.filter(
      ({ members, pattern }) => members.length > MIN_INSTANCES || pattern.pitch === undefined,
    );
    const options = [...frames.flatMap((frame) => gridsAlong(frame, points, among)), ...convincing];
    const best = options
      .sort((a, b) => b.members.length - a.members.length)
      .find((option) => option.members.length >= MIN_INSTANCES && accepts(option));
    if (!best) break;
    found.push(best);
    const taken = new Set(best.members);
    left = among.filter((index) => !taken.has(index));
  }
  return found;
}

/** As a feature's `pattern`, in units of `unit` mm. */
export function storedPattern({ pattern }: Pick<FoundPattern, "pattern">, unit: number): JsonObject {
  const lengths = (values: readonly number[]): number[] => values.map((value) => roundTo(value / unit));
  if (!("centre" in pattern)) return { count: [...pattern.count], pitch: lengths(pattern.pitch) };
  return {
    count: pattern.count,
    centre: lengths(pattern.centre),
    ...(pattern.pitch !== undefined && { pitch: roundTo(pattern.pitch) }),
  };
}

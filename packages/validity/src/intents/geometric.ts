// The positional, orientational and structural intents (section 4.4.3.1 of Hounsell's thesis). They follow from
// placements alone. They are found by grouping on a key, so their cost is not quadratic.
import {
  baseFaceOf,
  directionOf,
  extentAt,
  findPatterns,
  formatMeasure,
  localBoundsOf,
  openFaces,
  type Placement,
  paramOf,
  planeAt,
  sideOf,
} from "@manyview/features";
import {
  AXES,
  between,
  directionInWords,
  distance2d,
  dot,
  endOf,
  type Frame,
  groupBy,
  item,
  lineAlong,
  perpendicular,
  reject,
  toLocal,
  toWorld,
  type Vec3,
} from "@manyview/geometry";
import type { IntentKind } from "@manyview/part";
import type { PlacedInstance } from "../view-state.ts";
import { listOf } from "../wording.ts";
import type { CompoundKind } from "./compound.ts";
import { type Group, keyOf } from "./group.ts";

/** The directions of more groups than this are not paired with each other. */
const MAX_DIRECTIONS = 12;

const axisOf = ({ placement }: PlacedInstance): Vec3 => placement.frame.axes[2];

const idsOf = (members: readonly PlacedInstance[]): string[] => members.map(({ id }) => id);

function groups<T>(
  kind: IntentKind,
  items: readonly T[],
  placed: (item: T) => PlacedInstance,
  key: (item: T) => string,
  predicate: (first: T) => string,
): Group[] {
  return [...groupBy(items, key).values()]
    .filter((members) => members.length > 1)
    .map((members) => ({ kind, features: idsOf(members.map(placed)), predicate: predicate(item(members, 0)) }));
}

const itself = (each: PlacedInstance): PlacedInstance => each;

/** The directions of a cut's open faces, whether or not something blocks them. */
export const entrancesOf = (placement: Placement): Vec3[] =>
  openFaces(placement)
    .flatMap((face) => sideOf(placement.class, face) ?? [])
    .map((side) => directionOf(placement.frame, side));

function perpendiculars(members: readonly PlacedInstance[]): Group[] {
  const lines = [...groupBy(members, (each) => keyOf(...lineAlong(axisOf(each)))).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_DIRECTIONS);
  return lines.flatMap((a, index) =>
    lines
      .slice(index + 1)
      .filter((b) => perpendicular(axisOf(item(a, 0)), axisOf(item(b, 0))))
      .map((b): Group => {
        const [first, second] = [a, b].map((line) => directionInWords(lineAlong(axisOf(item(line, 0)))));
        return {
          kind: "perpendicular",
          features: idsOf([...a, ...b]),
          predicate: `run along ${first} and ${second}, at right angles`,
        };
      }),
  );
}

/** A key that is equal for features that differ only in where they are. */
function formOf({ class: cls, params, geometry }: Placement): string {
  const drawn = JSON.stringify(geometry, (_, value: unknown) => (typeof value === "number" ? keyOf(value) : value));
  return `${cls.name} ${cls.shape.parameters.map(({ name }) => (name in params ? keyOf(paramOf({ params }, name)) : "none"))} ${drawn}`;
}

function patterns(members: readonly PlacedInstance[], partFrame: Frame): Group[] {
  const level = ({ placement }: PlacedInstance): string => {
    const { origin, axes } = placement.frame;
    return `${formOf(placement)} ${keyOf(...axes[2], dot(origin, axes[2]))}`;
  };
  return [...groupBy(members, level).values()].flatMap((copies) =>
    findPatterns(
      copies.map(({ placement }) => placement.frame.origin),
      axisOf(item(copies, 0)),
      partFrame,
    ).map(({ members: indices, pattern }): Group => {
      const features = indices.map((index) => item(copies, index).id);
      if ("centre" in pattern)
        return {
          kind: "pattern",
          features,
          predicate: `lie on a circle, ${pattern.pitch === undefined ? "evenly spaced" : `${formatMeasure(pattern.pitch, "angle")} apart`}`,
        };
      const [[columns, rows], [dx, dy]] = [pattern.count, pattern.pitch];
      const predicate =
        rows > 1
          ? `form a grid of ${columns} by ${rows}, ${formatMeasure(dx)} and ${formatMeasure(dy)} apart`
          : `form a row, ${formatMeasure(dx)} apart`;
      return { kind: "pattern", features, predicate };
    }),
  );
}

/** Points that fix a solid whatever its frame, each with the radius that goes with it. */
function keyPointsOf(placement: Placement): [Vec3, number][] {
  return extentAt(placement).primitives.flatMap((solid) => {
    if (solid.kind === "mesh") return [];
    const { frame, profile } = solid;
    if (solid.kind === "revolution")
      return profile.map(({ from: [radius, z] }): [Vec3, number] => [toWorld(frame, [0, 0, z]), radius]);
    return [solid.bottom, solid.top].flatMap((z) =>
      profile.map(({ from, centre }, index): [Vec3, number] => {
        const to = endOf(profile, index);
        return centre
          ? [toWorld(frame, [...centre, z]), distance2d(from, centre)]
          : [toWorld(frame, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, z]), 0];
      }),
    );
  });
}

/** The features that have a mirror image in one of a body's middle planes. */
function mirrors(members: readonly PlacedInstance[], body: Placement | undefined): Group[] {
  if (!body) return [];
  const { min, max } = localBoundsOf(body);
  const frame = { origin: toWorld(body.frame, between(min, max)), axes: body.frame.axes };
  const marks = members.map(({ placement }) =>
    keyPointsOf(placement).map(([point, radius]) => [...toLocal(frame, point), radius]),
  );
  const signature = (index: number, flipped?: number): string =>
    item(members, index).placement.class.nature +
    item(marks, index)
      .map((mark) => keyOf(...mark.map((value, axis) => (axis === flipped ? -value : value))))
      .sort();
  const own = members.map((_, index) => signature(index));
  const known = new Set(own);
  const symmetries = AXES.flatMap((axis) => {
    const paired = members.filter((_, index) =>
      [signature(index, axis)].some((image) => image !== own[index] && known.has(image)),
    );
    return paired.length > 1
      ? [{ features: idsOf(paired), across: directionInWords(lineAlong(frame.axes[axis])) }]
      : [];
  });
  // Features in four corners are one group, which has two planes.
  return [...groupBy(symmetries, ({ features }) => features.join("\n")).values()].map((same) => ({
    kind: "mirror",
    features: item(same, 0).features,
    predicate: `mirror each other in the middle ${same.length > 1 ? "planes" : "plane"} across ${listOf(same.map(({ across }) => across))}`,
    ...(same.length > 1 && { planes: same.length }),
  }));
}

type Finder = (members: readonly PlacedInstance[], partFrame: Frame, body?: Placement) => Group[];

const isRound = ({ placement }: PlacedInstance): boolean => placement.params.diameter !== undefined;

/** A chamfer or a fillet has its edge's direction, which says nothing of its own. */
const oriented = (members: readonly PlacedInstance[]): PlacedInstance[] =>
  members.filter(({ placement }) => placement.class.shape.source !== "edge");

/** Every kind of intent is either here or among the compound ones. */
export const GEOMETRIC: Record<Exclude<IntentKind, CompoundKind>, Finder> = {
  concentric: (members) =>
    groups(
      "concentric",
      members.filter((each) => isRound(each) || each.placement.class.shape.family === "turned"),
      itself,
      (each) => keyOf(...lineAlong(axisOf(each)), ...reject(each.placement.frame.origin, axisOf(each))),
      () => "have the same axis",
    ),
  "co-radius": (members) =>
    groups(
      "co-radius",
      members.filter(isRound),
      itself,
      ({ placement }) => keyOf(paramOf(placement, "diameter")),
      ({ placement }) => `have the same diameter, ${formatMeasure(paramOf(placement, "diameter"))}`,
    ),
  coplanar: (members) =>
    groups(
      "coplanar",
      oriented(members).filter(({ placement: { class: cls } }) => sideOf(cls, baseFaceOf(cls))),
      itself,
      (each) =>
        keyOf(
          ...axisOf(each),
          dot(
            planeAt(each.placement, { axis: 2, sense: each.shape.nature === "additive" ? -1 : 1 }).point,
            axisOf(each),
          ),
        ),
      () => "start in the same plane",
    ),
  parallel: (members) =>
    groups(
      "parallel",
      oriented(members),
      itself,
      (each) => keyOf(...lineAlong(axisOf(each))),
      (first) => `run along ${directionInWords(lineAlong(axisOf(first)))}`,
    ),
  perpendicular: (members) => perpendiculars(oriented(members)),
  "same-access": (members) =>
    groups(
      "same-access",
      members.flatMap((each) => entrancesOf(each.placement).map((direction) => ({ each, direction }))),
      ({ each }) => each,
      ({ direction }) => keyOf(...direction),
      ({ direction }) => `are entered from ${directionInWords(direction)}`,
    ),
  pattern: (members, partFrame) => patterns(oriented(members), partFrame),
  mirror: (members, _, body) => mirrors(members, body),
};

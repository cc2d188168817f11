// A maximal volume is the largest sweep that a cut could have without gouging the product. The cut itself is that
// volume, trimmed to the walls that it explains, so that it starts at the face in which it was made.

import { type FeatureClass, sketchOf } from "@manyview/features";
import {
  ANGLE_TOLERANCE,
  along,
  box,
  type Curve,
  clipTo,
  directionToWorld,
  distinct,
  dot2d,
  extrusionAlong,
  FLOAT_ERROR,
  flip,
  heightOver,
  item,
  type Line,
  MAX_COORDINATE,
  maxBy,
  negate,
  type Plane,
  parallel,
  plane,
  RESOLUTION,
  ROUGHLY_PARALLEL,
  type SweepPath,
  sameLength,
  signedDistance,
  TOLERANCE,
  uprightAlong,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { classOf, isBlend } from "./classification.ts";
import { extentAlong, type FacePortion, MARGIN } from "./measure.ts";
import { Section } from "./section.ts";
import { Sweep } from "./sweep.ts";
import { clipped, rectangle, trace, type Vertex } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** The extrusion along an axis. Its x is as near as possible to an axis of the part frame. */
export function extrusionFor({ frame }: Boundary, axis: Vec3): SweepPath {
  const tilt = ([x, y, z]: Vec3): number => Math.abs(x * axis[0] + y * axis[1] + z * axis[2]);
  const flattest = frame.axes.reduce((best, each) => (tilt(each) < tilt(best) - ANGLE_TOLERANCE ? each : best));
  return extrusionAlong(uprightAlong(WORLD.origin, frame.axes.find((each) => parallel(each, axis)) ?? axis, flattest));
}

export function limitsOf(boundary: Boundary, { frame: { axes } }: SweepPath): Vertex[] {
  const [x, y] = axes;
  return rectangle(
    -boundary.limitAlong(negate(x)),
    -boundary.limitAlong(negate(y)),
    boundary.limitAlong(x),
    boundary.limitAlong(y),
  );
}

/** The plane that a line of a section sweeps, moved out by a margin. */
export function planeOf({ frame }: SweepPath, { normal, level }: Line, margin = 0): Plane {
  const outward = directionToWorld(frame, [...normal, 0]);
  return plane(along(frame.origin, outward, level + margin), outward);
}

export function sweepOf(
  boundary: Boundary,
  path: SweepPath,
  polygon: readonly Vertex[],
  low: number,
  high: number,
): Sweep | undefined {
  const outline = polygon.length > 2 ? trace(polygon, MAX_COORDINATE) : undefined;
  return outline && new Sweep(boundary, new Section(path, [outline], boundary.error), low, high);
}

/** The line that just bounds some face portions in a direction of the section. */
function lineBy({ frame }: SweepPath, portions: readonly FacePortion[], normal: Vec2): Line {
  return { kind: "line", normal, level: extentAlong(portions, directionToWorld(frame, [...normal, 0]), frame.origin) };
}

const quartersFrom = ([x, y]: Vec2): Vec2[] => [
  [x, y],
  [-y, x],
  [-x, -y],
  [y, -x],
];

/** A section that is no deeper than this is nothing but the error of its wall. */
const MIN_DEPTH = 4 * RESOLUTION;

/** A line that would leave nothing is skipped: a single wall does not say how deep its cut is. */
const within = (polygon: readonly Vertex[], lines: readonly Curve[]): readonly Vertex[] =>
  lines.reduce((rest, line) => {
    const heights = rest.map(({ at }) => heightOver(line, at));
    return Math.min(...heights) < -MIN_DEPTH && Math.max(...heights) > MARGIN ? clipped(rest, line) : rest;
  }, polygon);

/** The ways to close a section tightly around some walls: by the faces that they were cut in, or by a box. */
export function tightAround(
  boundary: Boundary,
  path: SweepPath,
  polygon: readonly Vertex[],
  walls: readonly Wall[],
  portions: readonly FacePortion[],
): (readonly Vertex[])[] {
  const hosts = walls
    .flatMap((wall) => boundary.edgesOf(wall))
    .filter(({ turn, other }) => turn !== "concave" && other.surface.kind === "plane" && !walls.includes(other))
    .map(({ other }) => other.surface)
    .filter((surface) =>
      portions.every(({ outlines, deviation = 0 }) =>
        outlines.flat().every((corner) => signedDistance(surface, corner) < 2 * MARGIN + deviation),
      ),
    )
    .flatMap((surface) => path.curveOf(flip(surface)) ?? []);
  const normals = walls.flatMap(({ surface }) =>
    [path.curveOf(surface)].flatMap((curve) => (curve?.kind === "line" ? [curve.normal] : [])),
  );
  const square = (a: Vec2, b: Vec2): boolean =>
    Math.abs((a[0] * b[0] + a[1] * b[1]) * (a[0] * b[1] - a[1] * b[0])) < ANGLE_TOLERANCE;
  const [first] = normals;
  const frames = distinct<Vec2>(
    [[1, 0], ...(first && normals.length > 1 && normals.every((each) => square(each, first)) ? [first] : [])],
    square,
  );
  const boxes = frames.map((x) =>
    within(
      polygon,
      quartersFrom(x).map((normal) => lineBy(path, portions, normal)),
    ),
  );
  return [...(hosts.length > 0 ? [within(polygon, hosts)] : []), ...boxes];
}

/** The box with four round corners that includes the round corners of a maximal volume. */
function roundedAround(maximal: Sweep, portions: readonly FacePortion[]): Sweep | undefined {
  const { section, boundary, path } = maximal;
  const closed = section.sides.filter(({ face }) => maximal.shows(face)).map(({ curve }) => curve);
  const [arcs, [flat]] = [
    closed.filter((curve) => curve.kind === "circle"),
    closed.filter((curve) => curve.kind === "line"),
  ];
  const radius = arcs[0]?.radius;
  if (!flat || !radius || arcs.some((arc) => Math.abs(arc.radius - radius) > TOLERANCE)) return undefined;
  const levels = quartersFrom(flat.normal).map((normal) => {
    const along2 = ([x, y]: Vec2): number => x * normal[0] + y * normal[1];
    const wall = closed.find((curve) => curve.kind === "line" && along2(curve.normal) > ROUGHLY_PARALLEL);
    const [corner, { level }] = [
      Math.max(...arcs.map(({ centre }) => along2(centre))) + radius,
      lineBy(path, portions, normal),
    ];
    return wall?.kind === "line"
      ? wall.level
      : level < corner + MARGIN && level > corner - radius + boundary.error
        ? corner
        : Math.max(level + radius, corner);
  });
  const [right, back, left, front] = [item(levels, 0), item(levels, 1), item(levels, 2), item(levels, 3)];
  if (Math.min(left + right, front + back) < 2 * radius - TOLERANCE) return undefined;
  const turn = ([x, y]: Vec2): Vec2 => [
    x * flat.normal[0] - y * flat.normal[1],
    x * flat.normal[1] + y * flat.normal[0],
  ];
  const outline = box(WORLD, { min: [-left, -front, 0], max: [right, back, 1] }, radius).profile.map(
    ({ from, centre }, index) => ({
      face: `wall${index + 1}`,
      from: turn(from),
      ...(centre && { centre: turn(centre) }),
    }),
  );
  const sweep = new Sweep(boundary, new Section(path, [outline], boundary.error), maximal.low, maximal.high);
  return sweep.intrusion() ? undefined : sweep;
}

/** The regular hexagon of which a maximal volume has five walls. */
function hexagonAround(maximal: Sweep): Sweep | undefined {
  const { section, boundary, path } = maximal;
  const walls = section.sides.flatMap(({ face, curve }) => (curve.kind === "line" && maximal.shows(face) ? curve : []));
  const opposite = (wall: Line): Line | undefined =>
    walls.find(({ normal }) => dot2d(normal, wall.normal) < FLOAT_ERROR - 1);
  const [paired, [lone]] = [walls.find(opposite), walls.filter((wall) => !opposite(wall))];
  const across = paired && paired.level + (opposite(paired)?.level ?? 0);
  if (walls.length !== 5 || !lone || !across) return undefined;
  const lost: Line = { kind: "line", normal: [-lone.normal[0], -lone.normal[1]], level: across - lone.level };
  const all = rectangle(-MAX_COORDINATE, -MAX_COORDINATE, MAX_COORDINATE, MAX_COORDINATE);
  const sweep = sweepOf(
    boundary,
    path,
    [...walls, lost].reduce((rest, line) => clipped(rest, line), all),
    maximal.low,
    maximal.high,
  );
  const regular = sweep?.section.sides.every(({ span }) => sameLength(span, across / Math.sqrt(3)));
  return regular && !sweep?.intrusion() ? sweep : undefined;
}

/** The cut within a convex maximal volume. It also takes in the material within `regionBoundary` that lies there. */
export function fitted(
  maximal: Sweep,
  polygon: readonly Vertex[],
  classes: readonly FeatureClass[],
  surcharge = 0,
  regionBoundary: readonly FacePortion[] = [],
): Candidate | undefined {
  const { boundary, path } = maximal;
  const extra = maximal.partOf(regionBoundary);
  if (maximal.sideFaces.length === 0) return undefined;
  const short = maximal.trimmedTo([...maximal.sideFaces, ...extra]);
  const sidePlanes = polygon.flatMap(({ curve }) => (curve.kind === "line" ? [planeOf(path, curve)] : []));
  const own = short.visibleFaces.filter(({ wall }) => wall.wanted);
  const portions = [...own.map(({ wall, polygons }) => boundary.portionOf(wall, polygons)), ...extra].map(
    (portion) => ({
      ...portion,
      outlines: portion.outlines.map((each) => clipTo(each, sidePlanes, MARGIN)),
    }),
  );
  function* shapes(): Generator<Sweep | undefined> {
    yield hexagonAround(short);
    const shut = short.section.sides.every(({ face }) => short.shows(face));
    const whole = classOf(short, classes)?.placement;
    // A chamfer runs along the whole of its edge. A slot with its own section reaches up to the face in which it was
    // cut.
    const blend = whole?.class.shape.source === "profile" && isBlend(sketchOf(whole)) && whole.class.open.length > 1;
    if (blend && !maximal.shows("top") && !maximal.shows("bottom")) yield maximal;
    const reader = whole?.class.shape.identification;
    if (shut || blend || (reader?.by === "section" && !reader.trimmable)) yield short;
    if (shut) return;

    for (const tight of tightAround(
      boundary,
      path,
      polygon,
      own.map(({ wall }) => wall),
      portions,
    ))
      yield sweepOf(boundary, path, tight, short.low, short.high);
    yield roundedAround(short, portions);
    yield short;
  }
  const options: { sweep: Sweep; placement: Candidate["placement"]; cost: number }[] = [];
  for (const sweep of shapes()) {
    const classified = sweep && classOf(sweep, classes);
    if (!classified) continue;
    options.push({ sweep, ...classified });
    if (classified.cost <= COST.plain) break;
  }
  const best = maxBy(options, ({ cost }) => -cost);
  if (!best) return undefined;
  const { samples, visibleFaces } = best.sweep;
  const [only, ...others] = new Set(visibleFaces.map(({ wall }) => wall));
  // A box over only part of one wall is refused, or a slope would be cut as a staircase of boxes.
  if (only && others.length === 0 && samples.length < only.samples.length) return undefined;
  return {
    ...best,
    cost: best.cost + surcharge,
    samples,
    widened: (more) => fitted(maximal, polygon, classes, surcharge, [...regionBoundary, ...more]),
  };
}

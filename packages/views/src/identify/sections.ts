// The cross-section of a region, as exact profiles: facets say only which surfaces bound it and in what order.
import type { Drawing } from "@manyview/features";
import {
  anticlockwise,
  areaWithin,
  between,
  CHORD_TOLERANCE,
  type Curve,
  clip,
  coaxial,
  coincide,
  cornerOf,
  dot,
  edgesOf,
  encircles,
  type Frame,
  faceAlike,
  flawOf,
  gapBetween,
  heightAbove,
  isRevolved,
  item,
  maxBy,
  negate,
  normalAt,
  type Plane,
  type Polygon,
  parallel,
  parameterOf,
  perpendicular,
  plane,
  pointAt,
  type Segment,
  type Surface,
  signedDistance,
  TURN,
  toLocal,
  toWorld,
  type Vec2,
  type Vec3,
  wrapped,
} from "@manyview/geometry";
import type { Scrap } from "./measure.ts";

export interface Section {
  readonly drawing: Drawing;
  /** The product's surfaces among its walls. */
  readonly walls: readonly Surface[];
}

/** A way to cut: square to a frame's z, or through it. `curveOf` gives nothing for a surface that does not run that way. */
interface Knife {
  readonly blade: Plane;
  keep(polygon: Polygon): Polygon;
  flatten(point: Vec3): Vec2;
  curveOf(surface: Surface): Curve | undefined;
}

interface Run {
  readonly curve: Curve;
  /** The product's surface, unless the run is open. */
  readonly wall?: Surface;
  readonly from: Vec2;
  readonly to: Vec2;
  readonly whole?: boolean;
}

/** How far apart the ends of two runs may be, given that each lies on a facet. */
const GAP = 3 * CHORD_TOLERANCE;
const AXIS: Curve = { kind: "line", normal: [-1, 0], level: 0 };

function lineOf(surface: Surface, probe: Vec3, flat: Vec2, u: Vec3, v: Vec3): Curve {
  const normal: Vec2 = [dot(normalAt(surface, probe), u), dot(normalAt(surface, probe), v)];
  return { kind: "line", normal, level: normal[0] * flat[0] + normal[1] * flat[1] - signedDistance(surface, probe) };
}

function across(frame: Frame, level: number): Knife {
  const [x, y, z] = frame.axes;
  const flatten = (point: Vec3): Vec2 => [toLocal(frame, point)[0], toLocal(frame, point)[1]];
  return {
    blade: plane(toWorld(frame, [0, 0, level]), z),
    keep: (polygon) => polygon,
    flatten,
    curveOf(surface) {
      if (surface.kind === "plane")
        return perpendicular(surface.normal, z) ? lineOf(surface, frame.origin, [0, 0], x, y) : undefined;
      return surface.kind === "cylinder" && parallel(surface.axis, z)
        ? { kind: "circle", centre: flatten(surface.point), radius: surface.radius, convex: surface.convex }
        : undefined;
    },
  };
}

function through(frame: Frame): Knife {
  const [x, y, z] = frame.axes;
  return {
    blade: plane(frame.origin, y),
    keep: (polygon) => clip(polygon, plane(frame.origin, negate(x))),
    flatten: (point) => [toLocal(frame, point)[0], toLocal(frame, point)[2]],
    curveOf(surface) {
      const round =
        surface.kind === "plane"
          ? parallel(surface.normal, z)
          : isRevolved(surface) &&
            coaxial(surface, { kind: "cylinder", point: frame.origin, axis: z, radius: 0, convex: true });
      if (!round) return undefined;
      if (surface.kind !== "torus") return lineOf(surface, toWorld(frame, [1, 0, 0]), [1, 0], x, z);
      return {
        kind: "circle",
        centre: [surface.radius, toLocal(frame, surface.point)[2]],
        radius: surface.minorRadius,
        convex: surface.convex,
      };
    },
  };
}

function cutsOf({ outlines }: Scrap, knife: Knife): Vec2[][] {
  return outlines.flatMap((polygon) => {
    const heights = polygon.map((corner) => heightAbove(knife.blade, corner) > 0);
    if (heights.every((above) => above === heights[0])) return [];
    const ends = edgesOf(knife.keep(polygon)).flatMap(([a, b]) => {
      const [p, q] = [heightAbove(knife.blade, a), heightAbove(knife.blade, b)];
      return p > 0 === q > 0 ? [] : [knife.flatten(between(a, b, p / (p - q)))];
    });
    return ends.length === 2 ? [ends] : [];
  });
}

/** Joins the cuts through one surface into stretches. A stretch is a wall if any of it is. */
function runsOn(surface: Surface, cuts: readonly { ends: Vec2[]; wall: boolean }[], curve: Curve): Run[] {
  const round = curve.kind === "circle";
  const leeway = round ? GAP / 6 / curve.radius : GAP / 6;
  const spans = cuts
    .map(({ ends, wall }) => {
      const [a = 0, b = 0] = ends.map((end) => parameterOf(curve, end));
      const forward = round ? wrapped(b - a) < TURN / 2 : a < b;
      const low = forward ? a : b;
      return { low, high: low + (round ? wrapped(forward ? b - a : a - b) : Math.abs(b - a)), wall };
    })
    .sort((a, b) => a.low - b.low);
  const joined: typeof spans = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && span.low < last.high + leeway)
      Object.assign(last, { high: Math.max(last.high, span.high), wall: last.wall || span.wall });
    else joined.push(span);
  }
  const [first, last] = [item(joined, 0), item(joined, joined.length - 1)];
  const closes = round && last.high + leeway > first.low + TURN;
  if (closes && first !== last) {
    Object.assign(last, { high: first.high + TURN, wall: last.wall || first.wall });
    joined.shift();
  }
  return joined.map(({ low, high, wall }) => ({
    curve,
    wall: wall ? surface : undefined,
    from: pointAt(curve, low),
    to: pointAt(curve, high),
    whole: closes && first === last,
  }));
}

function runsOf(rim: readonly Scrap[], walls: ReadonlySet<Scrap>, knife: Knife): Run[] {
  const surfaces: { surface: Surface; cuts: { ends: Vec2[]; wall: boolean }[] }[] = [];
  for (const scrap of rim) {
    const cuts = cutsOf(scrap, knife).map((ends) => ({ ends, wall: walls.has(scrap) }));
    const known =
      cuts.length > 0
        ? surfaces.find(({ surface }) => coincide(surface, scrap.surface) && faceAlike(surface, scrap.surface))
        : undefined;
    if (known) known.cuts.push(...cuts);
    else if (cuts.length > 0) surfaces.push({ surface: scrap.surface, cuts });
  }
  // A loop that runs over any other surface is left with a gap, and so never closes.
  return surfaces.flatMap(({ surface, cuts }) => {
    const curve = knife.curveOf(surface);
    return curve ? runsOn(surface, cuts, curve) : [];
  });
}

function loopsOf(runs: readonly Run[]): Run[][] {
  const left = new Set(runs);
  const loops: Run[][] = [];
  for (const start of left) {
    const loop = [start];
    left.delete(start);
    for (let last = start; !start.whole; ) {
      const { to } = last;
      const next = maxBy([...left, ...(last === start ? [] : [start])], ({ from }) => -gapBetween(from, to));
      if (!next || gapBetween(next.from, to) > GAP) loop.length = 0;
      if (!next || next === start || loop.length === 0) break;
      left.delete(next);
      loop.push(next);
      last = next;
    }
    if (loop.length > 0) loops.push(loop);
  }
  return loops;
}

/** Faces are named as a stored profile would name them. */
function segmentsOf(loop: readonly Run[], prefix: string): Segment[] | undefined {
  const segments = loop.flatMap(({ curve, from, whole }, index): (Segment | undefined)[] => {
    const arc = curve.kind === "circle" && { centre: curve.centre, clockwise: !curve.convex };
    if (whole) return [0, TURN / 2].map((angle) => ({ face: `${prefix}wall`, from: pointAt(curve, angle), ...arc }));
    const before = loop.at(index - 1)?.curve;
    const corner = before && cornerOf(before, curve, from);
    return [corner && { face: `${prefix}wall${index + 1}`, from: corner, ...arc }];
  });
  const sound = segments.filter((segment) => segment !== undefined);
  return sound.length === segments.length && !flawOf(sound) ? sound : undefined;
}

function sectionsOf(runs: readonly Run[]): Section[] {
  const loops = loopsOf(runs).flatMap((loop) => {
    const segments = segmentsOf(loop, "");
    return segments ? [{ loop, segments, area: areaWithin(segments) }] : [];
  });
  const outlines = loops.filter(({ area }) => area > 0);
  // A hole in the section that has no wall is only where something else has been cut already.
  const holes = loops.filter(({ area, loop }) => area < 0 && loop.some(({ wall }) => wall));
  const homeOf = (hole: (typeof loops)[number]): unknown =>
    maxBy(
      outlines.filter(({ segments }) => encircles(segments, item(hole.segments, 0).from)),
      ({ area }) => -area,
    );
  return outlines.map((outline) => {
    const own = holes.filter((hole) => homeOf(hole) === outline);
    const islands = own.map(({ loop }, index) => anticlockwise(segmentsOf(loop, `island${index + 1}-`) ?? []));
    const open = outline.loop.flatMap(({ wall, curve }, index) =>
      wall || curve === AXIS ? [] : [item(outline.segments, index).face],
    );
    return {
      drawing: { outline: outline.segments, islands, open },
      walls: [outline, ...own].flatMap(({ loop }) => loop.flatMap(({ wall }) => wall ?? [])),
    };
  });
}

/** The sections square to a frame's z, at one level, whose walls all run along z. */
export const sectionsAcross = (
  rim: readonly Scrap[],
  walls: ReadonlySet<Scrap>,
  frame: Frame,
  level: number,
): Section[] => sectionsOf(runsOf(rim, walls, across(frame, level)));

/** The sections in (radius, z) whose walls all run round a frame's z. */
export function sectionsThrough(rim: readonly Scrap[], walls: ReadonlySet<Scrap>, frame: Frame): Section[] {
  const runs = runsOf(rim, walls, through(frame));
  const starts = runs.map(({ from }) => from).filter(([radius]) => radius < GAP);
  // What reaches the axis is closed by going down it.
  const closing = runs.flatMap(({ to: from }): Run[] => {
    const to =
      from[0] < GAP
        ? maxBy(
            starts.filter(([, z]) => z < from[1]),
            ([, z]) => z,
          )
        : undefined;
    return to ? [{ curve: AXIS, from, to }] : [];
  });
  return sectionsOf([...runs, ...closing]);
}

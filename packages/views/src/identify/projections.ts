// Projects the product along a sweep path. What the projection leaves free is what a tool on that path can reach. It
// can have any outline, and islands too.

import type { EdgeCurve, SweepPath } from "@manyview/geometry";
import {
  areaVector,
  type Curve,
  centreOf,
  clipTo,
  convexHull,
  distance2d,
  dot,
  facetCount,
  getOrCreate,
  groupBy,
  heightOver,
  item,
  type Kernel,
  maxBy,
  normalAngle,
  offset,
  outlineOf,
  type Polygon,
  type Profile,
  parallel,
  parameterOf,
  pointAt,
  pointOnCircle,
  RESOLUTION,
  sameCurve,
  surrounds,
  TURN,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import { MAX_POINTS } from "@manyview/part";
import type { Boundary } from "./boundary.ts";
import { MARGIN } from "./measure.ts";
import { type Box, boxAround, boxesMeet, lineThrough, Section } from "./section.ts";
import { betweenEnds, endPlanesOf, imageOf, Sweep, sidePlanesOf } from "./sweep.ts";
import { trace, type Vertex } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** Projections are grown by this much, which closes the cracks between walls. */
const SPREAD = RESOLUTION;

/** How often the projection is made again with further walls that turned out to be in the way. */
const MAX_REPROJECTIONS = 6;

/** The thickness of the strip that stands for a wall seen edge on. It only has to be more than nothing. */
const STRIP_THICKNESS = SPREAD / 10;

/** An edge follows a curve only if their normals agree to this cosine (26°), which allows for coarse facets. */
const MIN_ALIGNMENT = 0.9;

/** Spreading the projections moves an edge this far, so curves that fit better than this fit equally well. */
const BEST_FIT = 2 * SPREAD;

/** What a rank adds to a misfit. It is too little to do more than break ties. */
const RANK_WEIGHT = SPREAD / 100;

/** A shorter edge comes from spreading a corner, and follows no curve. */
const MIN_EDGE_LENGTH = 5 * SPREAD;

/** An edge may lie this much farther from its curve than the facets explain: the spread, and the simplifying after it. */
const SPREAD_ERROR = 3 * SPREAD;

/** Where two faceted walls meet at a shallow angle, their edge is off by this many times their own error. */
const EDGE_ERRORS = 3;

/** Points in front of a wall: how many, and how far beyond the error of its facets, which keeps them clear of the spread. */
const SEEDS = { count: 16, clearance: 10 * SPREAD };

interface Projection {
  readonly wall: Wall;
  readonly loops: readonly Vec2[][];
}

/** A curve that an edge of the free region may follow, within a box. */
interface Guide {
  readonly curve: Curve;
  readonly box: Box;
  readonly error: number;
  /** Of two that fit, the lower rank is taken. */
  readonly rank: number;
}

/** The loops around some polygons that all face one way. */
function loopsAround(polygons: readonly Polygon[], path: SweepPath): Vec2[][] {
  const edges = groupBy(outlineOf(polygons), ({ from }) => from);
  const loops: Vec2[][] = [];
  for (const [start, leaving] of edges)
    while (leaving.length > 0) {
      const loop: Vec2[] = [];
      for (let at: Vec3 | undefined = start; at && (loop.length === 0 || at !== start); at = edges.get(at)?.pop()?.to)
        loop.push(path.flatten(at));
      loops.push(loop);
    }
  return loops;
}

/** A wall that runs along the path projects to its curve. A small square at each end joins it to its neighbours. */
function stripsOn(curve: Curve, images: readonly (readonly Vec2[])[], joint: number): Vec2[][] {
  const round = curve.kind === "circle";
  const margin = round ? joint / curve.radius : joint;
  const spans = images
    .map((image): [number, number] => {
      const [first, rest] = [
        parameterOf(curve, item(image, 0)),
        image.slice(1).map((point) => parameterOf(curve, point)),
      ];
      const offsets = rest.map((each) => (round ? normalAngle(each - first + TURN / 2) - TURN / 2 : each - first));
      return [first + Math.min(0, ...offsets), first + Math.max(0, ...offsets)];
    })
    .sort((a, b) => a[0] - b[0]);
  const joined: [number, number][] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && span[0] <= last[1] + margin) last[1] = Math.max(last[1], span[1]);
    else joined.push(span);
  }
  return joined.flatMap(([from, to]) => {
    const steps = round ? Math.max(1, Math.ceil(((to - from) / TURN) * facetCount(curve.radius))) : 1;
    const places = Array.from({ length: steps + 1 }, (_, step) => from + ((to - from) * step) / steps);
    // Round material is drawn by its tangents, so that free regions which only touch it are separated there.
    const front =
      round && !curve.convex ? { ...curve, radius: curve.radius / Math.cos((to - from) / steps / 2) } : curve;
    const behind = offset(curve, STRIP_THICKNESS);
    const joints = [from, to].map((end) =>
      [0, 1, 2, 3].map((quarter) => pointOnCircle(pointAt(curve, end), joint, (quarter * TURN) / 4)),
    );
    return [
      [...places.map((place) => pointAt(behind, place)), ...places.reverse().map((place) => pointAt(front, place))],
      ...joints,
    ];
  });
}

function projectionOf(wall: Wall, polygons: readonly Polygon[], path: SweepPath, joint: number): Vec2[][] {
  const curve = path.curveOf(wall.surface);
  if (curve)
    return stripsOn(
      curve,
      polygons.map((polygon) => imageOf(path, polygon)),
      joint,
    );
  if (path.turned) return [convexHull(polygons.flatMap((polygon) => imageOf(path, polygon)))];
  const sides = groupBy(polygons, (polygon) => dot(areaVector(polygon), path.frame.axes[2]) > 0);
  return [...sides].flatMap(([up, own]) => loopsAround(own, path).map((loop) => (up ? loop : loop.reverse())));
}

/** The projections of an edge: one curve for each side on which the material may lie. */
function projectedCurves({ point, axis, radius }: EdgeCurve, path: SweepPath): Curve[] {
  const [at, upright] = [path.flatten(point), parallel(axis, path.frame.axes[2])];
  if (path.turned) return [];
  if (radius !== undefined)
    return upright ? [true, false].map((convex) => ({ kind: "circle", centre: at, radius, convex })) : [];
  const ahead = path.flatten([point[0] + axis[0], point[1] + axis[1], point[2] + axis[2]]);
  return upright ? [] : [lineThrough(at, ahead), lineThrough(ahead, at)];
}

/** The curve that an edge follows most closely, with the cut on its left. */
function curveAlong(from: Vec2, to: Vec2, guides: readonly Guide[]): Curve | undefined {
  const box = boxAround([from, to]);
  const line = lineThrough(from, to);
  const middle: Vec2 = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
  const beyond: Vec2 =
    line.kind === "line" ? [middle[0] + SPREAD * line.normal[0], middle[1] + SPREAD * line.normal[1]] : middle;
  const misfit = ({ curve, box: reach, error, rank }: Guide): number => {
    if (!boxesMeet(box, reach) || heightOver(curve, beyond) - heightOver(curve, middle) < MIN_ALIGNMENT * SPREAD)
      return Infinity;
    const worst = Math.max(...[from, middle, to].map((point) => Math.abs(heightOver(curve, point))));
    return worst < error ? Math.max(worst, BEST_FIT) + rank * RANK_WEIGHT : Infinity;
  };
  return maxBy(guides, (guide) => -misfit(guide))?.curve;
}

/**
 * In mm. Where an outline follows no curve, it may cut this much off the free region in order to have fewer corners.
 */
const SHORTCUT = 0.25;

/** Leaves out corners between edges that follow no curve, where that only makes the free region smaller. */
function thinned(vertices: readonly (Vertex & { readonly loose: boolean })[]): Vertex[] {
  const kept: (typeof vertices)[number][] = [];
  let skipped: Vec2[] = [];
  for (const [index, vertex] of vertices.entries()) {
    const [last, next] = [kept.at(-1), item(vertices, (index + 1) % vertices.length).at];
    const chord = last?.loose && vertex.loose && index < vertices.length - 1 && lineThrough(last.at, next);
    const heights = chord ? [...skipped, vertex.at].map((point) => heightOver(chord, point)) : [];
    if (last && chord && heights.every((height) => height > -STRIP_THICKNESS && height < SHORTCUT)) {
      skipped.push(vertex.at);
      kept.splice(-1, 1, { ...last, curve: chord });
    } else {
      skipped = [];
      kept.push(vertex);
    }
  }
  return kept;
}

/** A run of edges that follow no curve is an error of the facets if it strays less than this many errors from its neighbours. */
const DETOUR_ERRORS = 4;

/** Leaves out the edges that follow no curve but stay beside the curves before and after them. */
function withoutDetours<V extends Vertex & { readonly loose: boolean }>(vertices: readonly V[], error: number): V[] {
  const count = vertices.length;
  const at = (index: number): V => item(vertices, (index + count) % count);
  if (vertices.every(({ loose }) => loose)) return [...vertices];
  return vertices.filter(({ loose }, index) => {
    if (!loose) return true;
    let [first, last] = [index, index];
    while (at(first - 1).loose) first--;
    while (at(last + 1).loose) last++;
    const curves = [at(first - 1).curve, at(last + 1).curve];
    const points = Array.from(
      { length: last - first + 1 },
      (_, i) => [at(first + i).at, at(first + i + 1).at] as const,
    ).flatMap(([from, to]): Vec2[] => [from, to, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]]);
    return !points.every((point) => curves.some((curve) => Math.abs(heightOver(curve, point)) < DETOUR_ERRORS * error));
  });
}

function profileAlong(
  loop: readonly Vec2[],
  guides: readonly Guide[],
  error: number,
  prefix: string,
): Profile | undefined {
  const vertices = loop.flatMap((at, index) => {
    const to = item(loop, (index + 1) % loop.length);
    const length = distance2d(at, to);
    const curve = length > MIN_EDGE_LENGTH ? curveAlong(at, to, guides) : undefined;
    return curve || length > 2 * error ? [{ at, curve: curve ?? lineThrough(at, to), loose: !curve }] : [];
  });
  const firm = withoutDetours(vertices, error);
  const profile = firm.length > 1 ? trace(thinned(firm), error, prefix) : undefined;
  return profile && profile.length <= MAX_POINTS ? profile : undefined;
}

export class Projections {
  readonly #boundary: Boundary;
  readonly #kernel: Kernel;

  constructor(boundary: Boundary, kernel: Kernel) {
    this.#boundary = boundary;
    this.#kernel = kernel;
  }

  /**
   * The largest sweeps without material, within some polygons and between two levels. There is one for each free region
   * that holds any of `seeds`.
   */
  maximalVolumes(
    path: SweepPath,
    within: readonly (readonly Vertex[])[],
    seeds: readonly Vec3[],
    low = -Infinity,
    high = Infinity,
  ): Sweep[] {
    const boundary = this.#boundary;
    const box = boxAround(within.flat().map(({ at }) => at));
    const endPlanes = endPlanesOf(path, low, high);
    const parts = new Map<Wall, Polygon[]>();
    for (const facet of boundary.facets.within([...sidePlanesOf(path, box, boundary.error), ...endPlanes])) {
      const part = clipTo(facet.polygon, endPlanes, -MARGIN);
      if (part.length > 2) getOrCreate(parts, facet.wall, () => []).push(part);
    }
    // A wall that only ends on an end plane may seem to reach a little past it.
    const entering = [...parts.keys()].filter((wall) =>
      wall.outlines.some((polygon) => betweenEnds({ wall, polygon }, endPlanes).length > 2),
    );
    const project = (wall: Wall): Projection => ({
      wall,
      loops: projectionOf(wall, parts.get(wall) ?? [], path, boundary.error),
    });
    // In a revolution, most walls that do not run round lie behind those that do. So each is projected only if it is in
    // the way.
    const projections = entering.filter(({ surface }) => !path.turned || path.curveOf(surface)).map(project);
    const points = seeds.map(path.flatten);
    for (let tries = 0; ; tries++) {
      const sweeps = this.#sections(path, within, projections, points).map(
        (section) => new Sweep(boundary, section, low, high),
      );
      const intruders = sweeps.map((sweep) => sweep.intrusion()?.wall);
      const fresh = [...new Set(intruders)]
        .filter((wall) => wall !== undefined)
        .filter((wall) => !projections.some((each) => each.wall === wall));
      if (fresh.length === 0 || tries === MAX_REPROJECTIONS) return sweeps.filter((_, index) => !intruders[index]);
      projections.push(...fresh.map(project));
    }
  }

  #sections(
    path: SweepPath,
    within: readonly (readonly Vertex[])[],
    projections: readonly Projection[],
    seeds: readonly Vec2[],
  ): Section[] {
    const { error } = this.#boundary;
    const polygons = within.map((polygon) => polygon.map(({ at }) => at));
    const regions = this.#kernel.subtractPolygons(
      polygons,
      projections.flatMap(({ loops }) => loops),
      SPREAD,
    );
    const guides = this.#guides(path, within, projections, boxAround(polygons.flat()));
    return regions
      .filter((loops) => seeds.some((point) => loops.filter((loop) => surrounds(loop, point)).length % 2 === 1))
      .flatMap((loops) => {
        const profiles = loops.map((loop, index) =>
          profileAlong(loop, guides, error, index > 0 ? `island${index}-` : ""),
        );
        const sound = profiles.filter((profile) => profile !== undefined);
        // An island that cannot be traced is mostly a speck. If it is more, the sweep will be found to contain it.
        return profiles[0] && sound.length <= MAX_POINTS ? [new Section(path, sound, error)] : [];
      });
  }

  #guides(
    path: SweepPath,
    within: readonly (readonly Vertex[])[],
    projections: readonly Projection[],
    box: Box,
  ): Guide[] {
    const { error } = this.#boundary;
    const guides: Guide[] = [];
    const add = (curve: Curve, reach: Box, deviation: number, rank: number): void => {
      guides.push({
        curve: guides.find((other) => sameCurve(other.curve, curve))?.curve ?? curve,
        box: reach,
        error: deviation + SPREAD_ERROR,
        rank,
      });
    };
    for (const { wall, loops } of projections) {
      const [curve, reach] = [path.curveOf(wall.surface), boxAround(loops.flat(), error)];
      if (curve) add(curve, reach, wall.error, 0);
    }
    for (const { curve } of within.flat())
      add(
        curve,
        boxAround(
          [
            [box[0], box[1]],
            [box[2], box[3]],
          ],
          error,
        ),
        curve.kind === "circle" ? error : 0,
        1,
      );
    for (const { wall, loops } of projections) {
      if (path.curveOf(wall.surface) || !wall.wanted) continue;
      const reach = boxAround(loops.flat(), error);
      for (const { edgeCurves, other } of this.#boundary.edgesOf(wall))
        for (const curve of edgeCurves.flatMap((edgeCurve) => projectedCurves(edgeCurve, path)))
          add(curve, reach, Math.max(wall.error, other.error) * EDGE_ERRORS, 2);
    }
    return guides;
  }
}

/** Points in the air just off a wall. */
export function pointsInFrontOf({ outlines, error }: Wall): Vec3[] {
  const few = outlines.filter((_, index) => index % Math.ceil(outlines.length / SEEDS.count) === 0);
  return few.flatMap((polygon) => {
    const [centre, area] = [centreOf(polygon), areaVector(polygon)];
    const scale = (error + SEEDS.clearance) / Math.hypot(...area);
    return Number.isFinite(scale)
      ? [[centre[0] + scale * area[0], centre[1] + scale * area[1], centre[2] + scale * area[2]] as const]
      : [];
  });
}

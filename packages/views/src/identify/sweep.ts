// A section that is extruded between two levels, or revolved, and how it lies to the product's boundary.

import type { SweepPath } from "@manyview/geometry";
import {
  along,
  between,
  centreOf,
  clip,
  clipTo,
  convexHull,
  directionToWorld,
  dot,
  edgesOf,
  FLOAT_ERROR,
  getOrCreate,
  heightAbove,
  negate,
  normalAt,
  orient2d,
  type Plane,
  type Polygon,
  parallel,
  plane,
  RESOLUTION,
  type Surface,
  surrounds,
  TOLERANCE,
  TURN,
  toLocal,
  toWorld,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary, WallFacet } from "./boundary.ts";
import { extentAlong, extremeOf, type FacePortion, MARGIN } from "./measure.ts";
import { type Box, gapTo, liesOn, placeOn, type Section, type Side } from "./section.ts";
import type { Wall } from "./walls.ts";

/** An end is sampled on a square grid of this many points a side. Their offsets keep them off lines of symmetry. */
const GRID = { size: 12, offsetX: 0.51, offsetY: 0.47 };

/** A face is moved this far into its material, to test on which side of a section that material lies. */
const PROBE_DEPTH = 4 * MARGIN;

/** Each step of the search for what stops a sweep looks this many times as far ahead. */
const LOOK_AHEAD_FACTOR = 4;

/** A wall that a face of the sweep lies on, with those of its polygons that show there. */
export interface VisibleFace {
  readonly face: string;
  readonly wall: Wall;
  readonly polygons: Polygon[];
}

/** The image of a polygon in the sections of a path. A revolution bends straight edges, so they are taken in steps. */
export function imageOf(path: SweepPath, polygon: Polygon): Vec2[] {
  if (!path.turned) return polygon.map(path.flatten);
  const local = polygon.map((corner) => toLocal(path.frame, corner));
  const points = edgesOf(local).flatMap(([a, b]) => {
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    const nearest = -(a[0] * dx + a[1] * dy) / (dx * dx + dy * dy);
    const shares = nearest > 0 && nearest < 1 ? [0, nearest / 2, nearest, (1 + nearest) / 2] : [0, 0.5];
    return shares.map((partOf) => between(a, b, partOf)).map(([x, y, z]): Vec2 => [Math.hypot(x, y), z]);
  });
  const turns = edgesOf(local).map(([a, b]) => orient2d([a[0], a[1]], [b[0], b[1]], [0, 0]));
  const pierced = turns.every((turn) => turn > 0) || turns.every((turn) => turn < 0);
  return convexHull(pierced ? [...points, ...local.map(([, , z]): Vec2 => [0, z])] : points);
}

/** The sides of the infinite prism, or of the box around the ring, that a box in the section sweeps. */
export function sidePlanesOf({ frame, turned }: SweepPath, [x0, y0, x1, y1]: Box, margin: number): Plane[] {
  const side = (normal: Vec3, level: number): Plane =>
    plane(toWorld(frame, along([0, 0, 0], normal, level + margin)), directionToWorld(frame, normal));
  const across = [side([1, 0, 0], x1), side([-1, 0, 0], turned ? x1 : -x0)];
  return turned
    ? [...across, side([0, 1, 0], x1), side([0, -1, 0], x1), side([0, 0, 1], y1), side([0, 0, -1], -y0)]
    : [...across, side([0, 1, 0], y1), side([0, -1, 0], -y0)];
}

/**
 * The planes that end a sweep: at two levels of an extrusion, or at two angles of a revolution, at most half a turn
 * apart.
 */
export function endPlanesOf({ frame, turned }: SweepPath, low: number, high: number, margin = 0): Plane[] {
  const { origin, axes } = frame;
  if (!turned)
    return [
      plane(along(origin, axes[2], low - margin), negate(axes[2])),
      plane(along(origin, axes[2], high + margin), axes[2]),
    ];
  return [low - TURN / 4, high + TURN / 4].filter(Number.isFinite).map((angle) => {
    const normal = directionToWorld(frame, [Math.cos(angle), Math.sin(angle), 0]);
    return plane(along(origin, normal, margin), normal);
  });
}

/** The part of a facet that lies between two planes by more than its error. */
export const betweenEnds = ({ wall, polygon }: WallFacet, endPlanes: readonly Plane[]): Polygon =>
  clipTo(polygon, endPlanes, -MARGIN - wall.error);

export class Sweep {
  readonly boundary: Boundary;
  readonly section: Section;
  readonly low: number;
  readonly high: number;
  #visibleFaces: VisibleFace[] | undefined;

  /** A section that is turned right round has no ends. */
  constructor(boundary: Boundary, section: Section, low = -Infinity, high = Infinity) {
    this.boundary = boundary;
    this.section = section;
    this.low = low;
    this.high = high;
  }

  get path(): SweepPath {
    return this.section.path;
  }

  between(low: number, high: number): Sweep {
    return low === this.low && high === this.high ? this : new Sweep(this.boundary, this.section, low, high);
  }

  /** A place where it contains material of the product, if there is one. It is roughly the one nearest to `near`. */
  intrusion(near?: Vec3): { wall: Wall; point: Vec2 } | undefined {
    const { boundary, section, path } = this;
    const endPlanes = endPlanesOf(path, this.low, this.high);
    const planes = [...sidePlanesOf(path, section.box, 0), ...endPlanesOf(path, this.low, this.high, -MARGIN)];
    const own = new Map<Wall, Side[]>();
    for (const facet of near ? boundary.facets.nearestWithin(planes, near) : boundary.facets.within(planes)) {
      const { wall } = facet;
      const onSide = (side: Side): boolean =>
        facet.polygon.every((corner) => gapTo(side, path.flatten(corner)) < MARGIN + wall.error);
      if (getOrCreate(own, wall, () => this.#sidesOn(wall)).some(onSide)) continue;
      const part = betweenEnds(facet, endPlanes);
      const point = part.length > 2 ? section.meets(imageOf(path, part), wall.error) : undefined;
      if (point) return { wall, point };
    }
    return undefined;
  }

  /** The sweep extended at both ends, until it meets the product or the limits. */
  get extended(): Sweep {
    const z = this.path.frame.axes[2];
    return this.between(-this.#stopAlong(negate(z), -this.low), this.#stopAlong(z, this.high));
  }

  /** The sweep trimmed at both ends to some face portions. */
  trimmedTo(portions: readonly FacePortion[]): Sweep {
    const { origin, axes } = this.path.frame;
    const end = (sense: 1 | -1): number => {
      const [direction, own] = sense > 0 ? [axes[2], this.high] : [negate(axes[2]), -this.low];
      const { exactLevel } = extremeOf(portions, direction, origin);
      // An end that was measured on facets moves to the exact edge that is there.
      const near = exactLevel !== undefined && exactLevel < own + this.boundary.error;
      const exact = near && (Math.abs(exactLevel - own) < TOLERANCE || !this.shows(sense > 0 ? "top" : "bottom"));
      const level = exact ? exactLevel : Math.min(own, extentAlong(portions, direction, origin));
      return sense * (Math.abs(level - own) < FLOAT_ERROR ? own : level);
    };
    return this.between(end(-1), end(1));
  }

  /** The walls that its faces lie on. Its ends are "bottom" and "top". */
  get visibleFaces(): VisibleFace[] {
    if (this.#visibleFaces) return this.#visibleFaces;
    const { boundary, section, path } = this;
    const endPlanes = endPlanesOf(path, this.low, this.high);
    const planes = [
      ...sidePlanesOf(path, section.box, boundary.error),
      ...endPlanesOf(path, this.low, this.high, RESOLUTION),
    ];
    const found = new Map<Wall, { sides: Side[]; end?: string; faces: Map<string, Polygon[]> }>();
    for (const { wall, polygon } of boundary.facets.within(planes)) {
      const { sides, end, faces } = getOrCreate(found, wall, () => ({
        sides: this.#sidesOn(wall),
        end: this.#endOn(wall),
        faces: new Map(),
      }));
      if (end && section.meets(imageOf(path, polygon))) getOrCreate(faces, end, () => []).push(polygon);
      if (sides.length === 0 || clipTo(polygon, endPlanes, -2 * MARGIN).length < 3) continue;
      const part = clipTo(polygon, endPlanes);
      for (const side of sides) if (this.#overlaps(side, part)) getOrCreate(faces, side.face, () => []).push(part);
    }
    this.#visibleFaces = [...found].flatMap(([wall, { faces }]) =>
      [...faces].map(([face, polygons]) => ({ face, wall, polygons })),
    );
    return this.#visibleFaces;
  }

  readonly shows = (face: string): boolean => this.visibleFaces.some((each) => each.face === face);

  /** The share of an end that the product covers. */
  shut(end: string): number {
    const [x0, y0, x1, y1] = this.section.box;
    const { size, offsetX, offsetY } = GRID;
    const grid = Array.from(
      { length: size ** 2 },
      (_, i): Vec2 => [
        x0 + ((x1 - x0) * ((i % size) + offsetX)) / size,
        y0 + ((y1 - y0) * (Math.floor(i / size) + offsetY)) / size,
      ],
    );
    const points = grid.filter((point) => this.section.holds(point));
    const covers = this.visibleFaces
      .filter(({ face }) => face === end)
      .flatMap(({ polygons }) => polygons.map((polygon) => polygon.map(this.path.flatten)));
    return points.filter((point) => covers.some((cover) => surrounds(cover, point))).length / points.length;
  }

  /** The portions of the wanted walls that lie on its sides. */
  get sideFaces(): FacePortion[] {
    return this.visibleFaces
      .filter(({ face, wall }) => wall.wanted && (this.path.turned || (face !== "bottom" && face !== "top")))
      .map(({ wall, polygons }) => this.boundary.portionOf(wall, polygons));
  }

  /** The samples of the wanted walls that lie on it. */
  get samples(): Vec3[] {
    const { section, path } = this;
    const endPlanes = endPlanesOf(path, this.low, this.high, RESOLUTION);
    const onIt = (sample: Vec3): boolean => {
      const flat = path.flatten(sample);
      return (
        endPlanes.every((end) => heightAbove(end, sample) < 0) &&
        (section.holds(flat) || section.sides.some((side) => gapTo(side, flat) < Math.max(side.tolerance, 2 * MARGIN)))
      );
    };
    return [...new Set(this.visibleFaces.map(({ wall }) => wall))].flatMap(({ samples }) => samples.filter(onIt));
  }

  holds(point: Vec3): boolean {
    const { section, path } = this;
    return (
      endPlanesOf(path, this.low, this.high).every((end) => heightAbove(end, point) < 0) &&
      section.encloses(path.flatten(point))
    );
  }

  /** The part of a region's boundary that lies in it, roughly. The boundary faces out of the region. */
  partOf(regionBoundary: readonly FacePortion[]): FacePortion[] {
    const { section, path } = this;
    const planes = [...sidePlanesOf(path, section.box, 0), ...endPlanesOf(path, this.low, this.high)];
    const endPlanes = endPlanesOf(path, this.low, this.high, -MARGIN);
    const inside = (polygon: Polygon, surface: Surface): boolean => {
      const sunk = polygon.map((corner) => along(corner, normalAt(surface, corner), -PROBE_DEPTH));
      const part = clipTo(sunk, endPlanes);
      return part.length > 2 && !!section.meets(imageOf(path, part));
    };
    return regionBoundary
      .map((portion) => ({
        ...portion,
        outlines: portion.outlines
          .map((polygon) => clipTo(polygon, planes, MARGIN))
          .filter((polygon) => inside(polygon, portion.surface)),
      }))
      .filter(({ outlines }) => outlines.length > 0);
  }

  /**
   * How far it can be extended. A floor stops it exactly. Any other face stops it a little early, unless that starts at
   * the floor.
   */
  #stopAlong(direction: Vec3, own: number): number {
    const { boundary, section, path } = this;
    const { origin } = path.frame;
    const levelOf = (point: Vec3): number => dot(point, direction) - dot(origin, direction);
    const sidePlanes = sidePlanesOf(path, section.box, 0);
    const behind = plane(along(origin, direction, own - boundary.error), negate(direction));
    const limit = boundary.limitAlong(direction) - dot(origin, direction);
    // Looking ever farther ahead finds what is near without meeting all that lies beyond it.
    for (let ahead = 1 + section.box[2] - section.box[0]; ; ahead *= LOOK_AHEAD_FACTOR) {
      const horizon = plane(along(origin, direction, own + ahead), direction);
      let floor = limit;
      const others: { level: number; error: number }[] = [];
      for (const { wall, polygon } of boundary.facets.within([...sidePlanes, behind, horizon])) {
        const part = clip(clipTo(polygon, sidePlanes), behind);
        const level = Math.min(...part.map(levelOf));
        if (level > floor + MARGIN || !section.meets(imageOf(path, part), wall.error)) continue;
        if (wall.surface.kind === "plane" && parallel(wall.surface.normal, direction))
          floor = Math.min(floor, levelOf(wall.surface.point));
        else others.push({ level, error: wall.error });
      }
      const stop = others
        .filter(({ level }) => level < floor - MARGIN)
        .reduce((least, { level, error }) => Math.min(least, level - 2 * error - RESOLUTION), floor);
      if (stop < own + ahead) return stop > own - MARGIN ? stop : own;
    }
  }

  #sidesOn({ surface }: Wall): Side[] {
    const curve = this.path.curveOf(surface);
    return curve ? this.section.sides.filter((side) => liesOn(side, curve)) : [];
  }

  #endOn({ surface }: Wall): string | undefined {
    const { frame, turned } = this.path;
    if (turned || surface.kind !== "plane" || !parallel(surface.normal, frame.axes[2])) return undefined;
    const [end, level] = dot(surface.normal, frame.axes[2]) > 0 ? ["bottom", this.low] : ["top", this.high];
    return Math.abs(toLocal(frame, surface.point)[2] - level) < TOLERANCE ? end : undefined;
  }

  #overlaps(side: Side, polygon: Polygon): boolean {
    if (side.curve.kind === "circle") return placeOn(side, this.path.flatten(centreOf(polygon))) < side.span;
    const places = imageOf(this.path, polygon).map((point) => placeOn(side, point));
    const margin = Math.min(side.span / 3, this.path.turned ? this.boundary.error : 2 * RESOLUTION);
    return Math.min(...places) < side.span - margin && Math.max(...places) > margin;
  }
}

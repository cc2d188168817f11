// The product's boundary around the material to be removed: its faces, the edges between them, and a spatial index.
import {
  areaVector,
  type Bounds,
  BoxTree,
  between,
  CHORD_TOLERANCE,
  coincide,
  cornersOf,
  cross,
  distance,
  distanceTo,
  distinct,
  dot,
  type EdgeCurve,
  edgeCurveOf,
  type Frame,
  faceSameWay,
  getOrCreate,
  groupBy,
  type LineSegment,
  lookUp,
  maxBy,
  normalAt,
  outlineOf,
  type Polygon,
  RESOLUTION,
  reject,
  subtract,
  TOLERANCE,
  toWorld,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { FacePortion } from "./measure.ts";
import type { Wall } from "./walls.ts";

export interface WallFacet {
  readonly wall: Wall;
  readonly polygon: Polygon;
}

export interface WallEdge {
  readonly other: Wall;
  /** Seen from the material: the floor of a pocket meets its walls in concave edges. */
  readonly turn: "concave" | "convex" | "smooth";
  readonly edgeCurves: readonly EdgeCurve[];
  /** They run anticlockwise round the wall. An edge that a blend has replaced has none. */
  readonly segments: readonly LineSegment[];
}

/** A shorter side of a polygon is a leftover of the cutting, and is no edge of the part. */
const MIN_EDGE_LENGTH = 10 * RESOLUTION;

/** Two walls meet in few exact curves, so this many of the segments between them are enough to find all. */
const MAX_SEGMENTS_READ = 6;

const sameEdgeCurve = (a: EdgeCurve, b: EdgeCurve): boolean =>
  a.radius === undefined
    ? distance(reject(a.point, a.axis), reject(b.point, a.axis)) < TOLERANCE
    : b.radius !== undefined && distance(a.point, b.point) + Math.abs(a.radius - b.radius) < TOLERANCE;

/** Faces whose normals differ by less than this sine are tangent. The normals are read a little away from the edge. */
const SMOOTH = 0.03;

export class Boundary {
  /** The part's own axes, at the world's origin. */
  readonly frame: Frame;
  /** Of the material to be removed, in that frame. */
  readonly limits: Bounds;
  readonly all: readonly Wall[];
  readonly wanted: readonly Wall[];
  /** The wanted walls, and the polygons of all. */
  readonly walls: BoxTree<Wall>;
  readonly facets: BoxTree<WallFacet>;
  /** How far the edge of any polygon may lie from a true circle. */
  readonly error: number;
  readonly #wallEdges = new Map<Wall, WallEdge[]>();
  readonly #givenEdges: ((wall: Wall) => WallEdge[]) | undefined;

  /** Without `edgesOf`, the edges are found from the polygons. */
  constructor(frame: Frame, limits: Bounds, walls: readonly Wall[], edgesOf?: (wall: Wall) => WallEdge[]) {
    this.frame = frame;
    this.limits = limits;
    this.all = walls;
    this.#givenEdges = edgesOf;
    this.wanted = walls.filter(({ wanted }) => wanted);
    this.error = walls.reduce((most, { error }) => Math.max(most, error), RESOLUTION) + RESOLUTION;
    const facets = walls.flatMap((wall) => wall.outlines.map((polygon) => ({ wall, polygon })));
    this.walls = new BoxTree(frame, this.wanted, ({ outlines }) => outlines.flat());
    this.facets = new BoxTree(frame, facets, ({ polygon }) => polygon);
  }

  /** How far the limits reach along a direction. */
  limitAlong(direction: Vec3): number {
    return Math.max(...cornersOf(this.limits).map((corner) => dot(toWorld(this.frame, corner), direction)));
  }

  /** A boundary in which other walls take the places of these. A wall that has no successor is left out. */
  replacing(
    successors: ReadonlyMap<Wall, Wall>,
    limits = this.limits,
    edgesOf = (wall: Wall): WallEdge[] => this.edgesOf(wall),
  ): Boundary {
    const predecessors = new Map([...successors].map(([old, next]) => [next, old]));
    return new Boundary(this.frame, limits, [...predecessors.keys()], (wall) =>
      edgesOf(lookUp(predecessors, wall)).flatMap((edge) => {
        const other = successors.get(edge.other);
        return other ? [{ ...edge, other }] : [];
      }),
    );
  }

  /** The walls that pass within `radius` of a point. */
  wallsAt(point: Vec3, radius: number): Wall[] {
    const near = this.facets.around(point, radius).filter(({ polygon }) => distanceTo(polygon, point) < radius);
    return [...new Set(near.map(({ wall }) => wall))];
  }

  edgesOf(wall: Wall): WallEdge[] {
    return getOrCreate(this.#wallEdges, wall, () => {
      if (this.#givenEdges) return this.#givenEdges(wall);
      const met = outlineOf(wall.outlines).flatMap((edge) => {
        const other = distance(edge.from, edge.to) > MIN_EDGE_LENGTH ? this.#across(wall, edge) : undefined;
        return other ? [{ edge, ...other }] : [];
      });
      return [...groupBy(met, ({ wall: other }) => other)].flatMap(([other, segments]) => {
        const longest = maxBy(segments, ({ edge }) => distance(edge.from, edge.to));
        if (!longest || (coincide(other.surface, wall.surface) && faceSameWay(other.surface, wall.surface))) return [];
        const few = segments.filter((_, index) => index % Math.ceil(segments.length / MAX_SEGMENTS_READ) === 0);
        const edgeCurves = few.flatMap(({ edge }) => edgeCurveOf(wall.surface, other.surface, edge.from) ?? []);
        return [
          {
            other,
            turn: this.#turnAt(wall, longest.edge, longest),
            edgeCurves: distinct(edgeCurves, sameEdgeCurve),
            segments: segments.map(({ edge }) => edge),
          },
        ];
      });
    });
  }

  get portions(): FacePortion[] {
    return this.all.map((wall) => this.portionOf(wall));
  }

  /** A portion of a wall, with the exact edges by which it can be measured. */
  portionOf(wall: Wall, outlines: readonly Polygon[] = wall.outlines): FacePortion {
    const wallEdges = this.edgesOf(wall);
    const deviation = maxBy(
      [wall, ...wallEdges.map(({ other }) => other)],
      (each) => each.deviation ?? -Infinity,
    )?.deviation;
    // Equal holes that cross meet as far as each other's axes.
    const axes = wallEdges.flatMap(({ other: { surface } }) =>
      surface.kind === "cylinder" ? [{ point: surface.point, axis: surface.axis }] : [],
    );
    const rounded = wallEdges.some(({ other }) => other.surface.kind !== "plane");
    return {
      surface: wall.surface,
      outlines,
      deviation,
      rounded,
      edgeCurves: [...wallEdges.flatMap(({ edgeCurves }) => edgeCurves), ...axes],
    };
  }

  #across(wall: Wall, { from, to }: LineSegment): WallFacet | undefined {
    const middle = between(from, to);
    const within = (radius: number): WallFacet | undefined =>
      this.facets
        .around(middle, radius)
        .find((facet) => facet.wall !== wall && distanceTo(facet.polygon, middle) < radius);
    // Tangent faces stop well short of their edge, because nothing is thinner than the tolerance.
    return within(2 * RESOLUTION) ?? within(CHORD_TOLERANCE);
  }

  #turnAt(wall: Wall, { from, to }: LineSegment, other: WallFacet): WallEdge["turn"] {
    const own = wall.outlines.find((polygon) => polygon.includes(from) && polygon.includes(to));
    const sineAt = (point: Vec3): number => {
      const normal = normalAt(wall.surface, point, own && areaVector(own));
      const beyond = normalAt(other.wall.surface, point, areaVector(other.polygon));
      const sine = dot(cross(normal, beyond), unit(subtract(to, from)));
      return dot(normal, beyond) > 0 ? sine : Math.sign(sine);
    };
    // The middle of a chord lies off a small round face, and its ends lie on it.
    const sine = sineAt(between(from, to));
    const smooth = Math.abs(sine) < SMOOTH || [from, to].every((end) => Math.abs(sineAt(end)) < SMOOTH);
    return smooth ? "smooth" : sine > 0 ? "convex" : "concave";
  }
}

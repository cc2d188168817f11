// The product's boundary around the material to be removed: its faces, the edges between them, and a spatial index.
// Identification calls every face of the product a wall, floors included.
import type { Patch } from "@manyview/cellular";
import {
  along,
  areaOf,
  areaVector,
  type Bounds,
  BoxTree,
  between,
  CHORD_TOLERANCE,
  coincide,
  connectedGroups,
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
  isRevolved,
  item,
  type LineSegment,
  maxBy,
  norm,
  normalAt,
  outlineOf,
  type Polygon,
  RESOLUTION,
  reject,
  type Surface,
  subtract,
  sum,
  TOLERANCE,
  toWorld,
  unit,
  type Vec3,
} from "@manyview/geometry";
import { bySurface, type FacePortion } from "./measure.ts";

/** A connected face of the product. Its surface faces the air, and its polygons are anticlockwise from there. */
export interface Wall extends FacePortion {
  /** Whether the view has material against it. A cut must then remove that material, and so explain the wall. */
  readonly wanted: boolean;
  /** How far its polygons may lie from its surface. */
  readonly error: number;
  /** Points spread evenly over it, if it is wanted. */
  readonly samples: readonly Vec3[];
}

export interface WallFacet {
  readonly wall: Wall;
  readonly polygon: Polygon;
}

export interface WallEdge {
  readonly other: Wall;
  /** Seen from the material: the floor of a pocket meets its walls in concave edges. */
  readonly turn: "concave" | "convex" | "smooth";
  readonly edgeCurves: readonly EdgeCurve[];
}

/** Every wall has this many samples, so a small face counts as much in the cover as a large one. */
const SAMPLES = 32;

/** Samples keep this share of a triangle away from its edges, where they could belong to the next face. */
const SAMPLE_MARGIN = 0.02;

/** The facets of a small circle lie up to its radius over this from the circle. It follows from their least number. */
const RADIUS_PER_SAG = 200;

/** A shorter side of a polygon is a leftover of the cutting, and is no edge of the part. */
const MIN_EDGE_LENGTH = 10 * RESOLUTION;

/** Two walls meet in few exact curves, so this many of the segments between them are enough to find all. */
const MAX_SEGMENTS_READ = 6;

/** Two ratios that spread successive points as evenly as can be. */
const SPREAD = [0.7548776662, 0.569840291] as const;

function samplesOf(polygons: readonly Polygon[]): Vec3[] {
  const triangles = polygons.flatMap((polygon) =>
    polygon.slice(2).map((corner, i) => [item(polygon, 0), item(polygon, i + 1), corner] as const),
  );
  const share = sum(triangles, areaOf) / SAMPLES;
  const samples: Vec3[] = [];
  let area = share / 2;
  for (const triangle of triangles)
    for (area += areaOf(triangle); area > share && samples.length < SAMPLES; area -= share) {
      const spread = (ratio: number): number =>
        SAMPLE_MARGIN + (1 - 2 * SAMPLE_MARGIN) * ((0.5 + ratio * samples.length) % 1);
      const [u, v] = [spread(SPREAD[0]), spread(SPREAD[1])];
      samples.push(between(triangle[0], between(triangle[1], triangle[2], v), Math.sqrt(u)));
    }
  return samples;
}

/** The most that a feature's facets lie from a surface. It is less than the chord tolerance for small radii. */
function sagOf(surface: Surface, patches: readonly Patch[]): number {
  if (!isRevolved(surface)) return 0;
  const corners = patches.flatMap(({ outlines }) => outlines.flat());
  const radius = corners.reduce(
    (most, corner) => Math.max(most, norm(reject(subtract(corner, surface.point), surface.axis))),
    0,
  );
  const sag = (of: number): number => Math.min(CHORD_TOLERANCE, of / RADIUS_PER_SAG);
  return sag(radius) + (surface.kind === "torus" ? sag(surface.minorRadius) : 0);
}

function wallsOf(patches: readonly Patch[], wanted: boolean): Wall[] {
  return bySurface(patches).flatMap((group) => {
    const { surface } = item(group, 0);
    const deviation = maxBy(group, (patch) => patch.deviation ?? -Infinity)?.deviation;
    const error = Math.max(deviation ?? 0, sagOf(surface, group));
    return connectedGroups(group.map(({ polygons }) => polygons)).map((outlines) => ({
      surface,
      outlines,
      deviation,
      wanted,
      error,
      samples: wanted ? samplesOf(outlines) : [],
    }));
  });
}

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
  readonly wanted: readonly Wall[];
  /** The wanted walls, and the polygons of all. */
  readonly walls: BoxTree<Wall>;
  readonly facets: BoxTree<WallFacet>;
  /** How far the edge of any polygon may lie from a true circle. */
  readonly error: number;
  readonly #wallEdges = new Map<Wall, WallEdge[]>();

  /** The patches are seen from the product. */
  constructor(frame: Frame, limits: Bounds, patches: readonly Patch[], isWanted: (patch: Patch) => boolean) {
    this.frame = frame;
    this.limits = limits;
    const walls = [...groupBy(patches, isWanted)].flatMap(([wanted, group]) => wallsOf(group, wanted));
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

  edgesOf(wall: Wall): WallEdge[] {
    return getOrCreate(this.#wallEdges, wall, () => {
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
          { other, turn: this.#turnAt(wall, longest.edge, longest), edgeCurves: distinct(edgeCurves, sameEdgeCurve) },
        ];
      });
    });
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
    const normalOf = (surface: Surface, polygon: Polygon | undefined): Vec3 =>
      normalAt(surface, along(from, subtract(to, from), 0.5), polygon && areaVector(polygon));
    const own = wall.outlines.find((polygon) => polygon.includes(from) && polygon.includes(to));
    const normals = [normalOf(wall.surface, own), normalOf(other.wall.surface, other.polygon)] as const;
    const sine = dot(cross(...normals), unit(subtract(to, from)));
    return Math.abs(sine) < SMOOTH && dot(...normals) > 0 ? "smooth" : sine > 0 ? "convex" : "concave";
  }
}

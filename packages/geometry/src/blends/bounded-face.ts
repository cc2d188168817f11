// The faces of a primitive with their limits, so that one can ask where a path runs onto a face or leaves it.

import { type LineSegment, outlineOf } from "../adjacency.ts";
import { type Bounds, boundsOf, boundsOverlap, inflate } from "../bounds.ts";
import { facet } from "../faceting.ts";
import { frameOf, toLocal, toWorld } from "../frame.ts";
import { getOrCreate, groupBy, item } from "../lists.ts";
import { asStored } from "../mesh.ts";
import { distanceToSegment, edgesOf, type Polygon } from "../polygon.ts";
import { levelsOf, type Primitive } from "../primitive.ts";
import { surrounds } from "../profile.ts";
import { type Face, signedDistance } from "../surface.ts";
import { CHORD_TOLERANCE, RESOLUTION } from "../tolerances.ts";
import type { Vec3 } from "../vector.ts";

/** A point this near to a surface lies on it. One corner, worked out in two ways, differs by less. */
export const ON_SURFACE = 2 * RESOLUTION;

/** Facets lie this near to their face, even if it is curved both ways or an arc's end has moved onto a facet. */
const FACET_MARGIN = 5 * CHORD_TOLERANCE;

interface FacetOutline {
  readonly normal: Vec3;
  readonly loops: readonly Polygon[];
  readonly bounds: Bounds;
}

export interface BoundedFace extends Face {
  /** A little wider than the face. */
  readonly bounds: Bounds;
  readonly facets: readonly FacetOutline[];
  /** The edges of its facets that end the face. */
  readonly outline: readonly LineSegment[];
}

const widened = (polygons: readonly Polygon[]): Bounds => inflate(boundsOf(polygons.flat()), FACET_MARGIN);

/** The exact edges at which a wall of a prism ends. The end of a faceted arc may lie beside its true end. */
function rulingsOf(primitive: Primitive, face: string): LineSegment[] {
  if (primitive.kind !== "prism") return [];
  const { frame, profile, topProfile = profile } = primitive;
  return profile.flatMap(({ from, face: own }, index) => {
    const top = item(topProfile, index).from;
    const ends = [
      [...from, levelsOf(primitive, from)[0]],
      [...top, levelsOf(primitive, top)[1]],
    ] as const;
    return [own, profile.at(index - 1)?.face].includes(face)
      ? [{ from: toWorld(frame, ends[0]), to: toWorld(frame, ends[1]) }]
      : [];
  });
}

const known = new WeakMap<Primitive, BoundedFace[]>();

export function boundedFacesOf(primitive: Primitive): BoundedFace[] {
  return getOrCreate(known, primitive, () => {
    const { points, facets: all } = primitive.kind === "mesh" ? asStored(primitive) : facet(primitive, primitive.frame);
    return [...groupBy(all, ({ face }) => face)].map(([face, own]) => {
      const facets = own.flatMap(({ plane: { normal }, loops, triangles }) =>
        (triangles?.map((triangle) => [triangle]) ?? [loops]).map((indices) => {
          const polygons = indices.map((loop) => loop.map((index) => item(points, index)));
          return { normal, loops: polygons, bounds: widened(polygons) };
        }),
      );
      const polygons = facets.flatMap(({ loops }) => loops);
      const outline = [...outlineOf(polygons), ...rulingsOf(primitive, face.name)];
      return { ...face, facets, bounds: widened(polygons), outline };
    });
  });
}

export const inBounds = (bounds: Bounds, point: Vec3): boolean => boundsOverlap(bounds, { min: point, max: point });

function isBeside({ normal, loops, bounds }: FacetOutline, point: Vec3): boolean {
  if (!inBounds(bounds, point)) return false;
  if (loops.flatMap(edgesOf).some(([from, to]) => distanceToSegment(from, to, point) < FACET_MARGIN)) return true;
  const frame = frameOf(point, normal);
  const local = loops.map((loop) => loop.map((corner) => toLocal(frame, corner)));
  const around = local.filter((loop) =>
    surrounds(
      loop.map(([x, y]) => [x, y]),
      [0, 0],
    ),
  );
  return around.length % 2 === 1 && Math.abs(item(item(around, 0), 0)[2]) < FACET_MARGIN;
}

/** Exact across the surface. Along it, the face may be taken to reach a little too far. */
export const liesOnFace = (face: BoundedFace, point: Vec3): boolean =>
  inBounds(face.bounds, point) &&
  Math.abs(signedDistance(face.surface, point)) < ON_SURFACE &&
  face.facets.some((each) => isBeside(each, point));

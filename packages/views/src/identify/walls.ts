// Identification calls every face of the product a wall, floors included.

import type { Patch } from "@manyview/cellular";
import {
  along,
  areaOf,
  asStored,
  between,
  CHORD_TOLERANCE,
  centreOf,
  connectedGroups,
  dot,
  edgesOf,
  groupBy,
  isRevolved,
  item,
  type Mesh,
  maxBy,
  norm,
  normalAt,
  type Polygon,
  reject,
  type Surface,
  signedDistance,
  subtract,
  sum,
  TOLERANCE,
  type Vec3,
} from "@manyview/geometry";
import { bySurface, type FacePortion } from "./measure.ts";

/** A face of the product, or a part of one. Its surface faces the air, and its polygons are anticlockwise from there. */
export interface ProductFace extends Pick<Patch, "surface" | "polygons" | "deviation"> {
  /** The feature of another view that makes it, if a person drew it. */
  readonly owner?: string;
}

/** A connected face of the product. Its surface faces the air, and its polygons are anticlockwise from there. */
export interface Wall extends FacePortion {
  /** Whether the view has material against it. A cut must then remove that material, and so explain the wall. */
  readonly wanted: boolean;
  /** How far its polygons may lie from its surface. */
  readonly error: number;
  /** Points spread evenly over what is wanted of it. */
  readonly samples: readonly Vec3[];
  readonly owner?: string;
}

/** Every wall has this many samples, so a small face counts as much in the cover as a large one. */
const SAMPLES = 32;

/** Samples keep this share of a triangle away from its edges, where they could belong to the next face. */
const SAMPLE_MARGIN = 0.02;

/** The facets of a small circle lie up to its radius over this from the circle. It follows from their least number. */
const RADIUS_PER_SAG = 200;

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
function sagOf(surface: Surface, faces: readonly ProductFace[]): number {
  if (!isRevolved(surface)) return 0;
  const corners = faces.flatMap(({ polygons }) => polygons.flat());
  const radius = corners.reduce(
    (most, corner) => Math.max(most, norm(reject(subtract(corner, surface.point), surface.axis))),
    0,
  );
  const sag = (of: number): number => Math.min(CHORD_TOLERANCE, of / RADIUS_PER_SAG);
  return sag(radius) + (surface.kind === "torus" ? sag(surface.minorRadius) : 0);
}

export function wallsOf(faces: readonly ProductFace[], wanted: boolean): Wall[] {
  return bySurface(faces).flatMap((group) => {
    const { surface, owner } = item(group, 0);
    const deviation = maxBy(group, (face) => face.deviation ?? -Infinity)?.deviation;
    const error = Math.max(deviation ?? 0, sagOf(surface, group));
    return connectedGroups(group.map(({ polygons }) => polygons)).map((outlines) => ({
      surface,
      outlines,
      deviation,
      wanted,
      error,
      samples: wanted ? samplesOf(outlines) : [],
      owner,
    }));
  });
}

/** The faces of an imported solid as it is stored, so that every corner lies on the true surfaces. */
export function facesOfMesh(mesh: Mesh): ProductFace[] {
  const { points, facets } = asStored(mesh);
  return [...groupBy(facets, ({ face }) => face)].map(([{ surface }, own]) => {
    const polygons = own.flatMap(({ triangles = [] }) => triangles.map((each) => each.map((at) => item(points, at))));
    const probes = polygons.flatMap((polygon) => [
      centreOf(polygon),
      ...edgesOf(polygon).map(([a, b]) => between(a, b)),
    ]);
    const deviation = probes.reduce((most, probe) => Math.max(most, Math.abs(signedDistance(surface, probe))), 0);
    return { surface, polygons, deviation: deviation > TOLERANCE ? deviation : undefined };
  });
}

/** The point at a height above the true surface, over a point of a wall. */
export const above = ({ surface }: Pick<Wall, "surface">, point: Vec3, height: number): Vec3 =>
  along(point, normalAt(surface, point), height - signedDistance(surface, point));

/** The least and the greatest level of a wall's corners along a direction. */
export function rangeAlong({ outlines }: FacePortion, direction: Vec3): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const polygon of outlines)
    for (const corner of polygon)
      [low, high] = [Math.min(low, dot(corner, direction)), Math.max(high, dot(corner, direction))];
  return [low, high];
}

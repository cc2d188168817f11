// Recovers the intended geometry from a file's rounded numbers. The modeller shares a facet between two faces only if
// their numbers agree, so nearly exact relations must become exact.
import {
  ANGLE_TOLERANCE,
  areaOf,
  axisOrNormalOf,
  centreOf,
  distance,
  RESOLUTION,
  sum,
  TOLERANCE,
  type Vec3,
} from "@manyview/geometry";
import { type Boundary, type BoundaryFace, indicesIn, neighbouring, positionsOf } from "../boundary/boundary.ts";
import { type AdjustableSurface, type FaceExtent, SurfaceAdjuster } from "./adjustable-surfaces.ts";
import { linesOf, type NoisyDirection } from "./directions.ts";
import { makeTangent } from "./tangency.ts";

/** No face is rotated by more than this, in radians, however small or noisy it is. */
const MAX_ROTATION = 2e-3;

/** Any face may be rotated by this much, so that directions which the modeller takes as equal are always merged. */
const MIN_ROTATION = 2 * ANGLE_TOLERANCE;

function measureFace(
  { surface, noise, triangles }: BoundaryFace,
  points: readonly Vec3[],
): { extent: FaceExtent; noisy?: NoisyDirection } {
  const corners = positionsOf(points, indicesIn(triangles));
  const centre = centreOf(corners);
  const size = 2 * corners.reduce((most, corner) => Math.max(most, distance(corner, centre)), RESOLUTION);
  const extent = { centre, size, noise };
  const direction = surface && axisOrNormalOf(surface);
  if (!direction) return { extent };
  // Noise tilts a narrow face more than a wide one. A rotation that moves no point by more than TOLERANCE is always
  // allowed.
  const area = sum(triangles, (triangle) => areaOf(positionsOf(points, triangle)));
  const width = Math.min(size, area / size);
  const tolerance = Math.max(MIN_ROTATION, Math.min(MAX_ROTATION, Math.max((2 * noise) / width, TOLERANCE / size)));
  return { extent, noisy: { direction, tolerance, weight: area } };
}

/** The same triangles, with regularised surfaces. The caller must still snap the points to those surfaces. */
export function regularised({ points, faces }: Boundary): Boundary {
  const measured = faces.map((face) => ({ face, ...measureFace(face, points) }));
  const lines = linesOf(measured.flatMap(({ noisy }) => noisy ?? []));
  const adjuster = new SurfaceAdjuster(new Set(lines.values()));
  const adjustable = measured.map(
    ({ face, extent, noisy }) => face.surface && adjuster.add(face.surface, noisy && lines.get(noisy), extent),
  );
  adjuster.mergeAndRound();
  makeTangent(
    [...neighbouring(faces)]
      .map(([a, b]) => [adjustable[a], adjustable[b]])
      .filter((pair): pair is [AdjustableSurface, AdjustableSurface] => pair.every(Boolean)),
  );
  return { points, faces: faces.map((face, index) => ({ ...face, surface: adjustable[index]?.surface() })) };
}

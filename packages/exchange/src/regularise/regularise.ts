// Recovers what a file's author meant from what its numbers say. The modeller shares a facet between two faces only
// when their numbers agree, so "nearly" must become "exactly".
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
import { type Boundary, indicesIn, neighbouring, positionsOf, type Region } from "../boundary/boundary.ts";
import { type Bearing, linesOf } from "./directions.ts";
import { Gauge, type Gauged, type Site } from "./gauge.ts";
import { keepTangent } from "./tangency.ts";

/** No face is turned by more than this, in radians, however small or rough it is. */
const MOST_TURN = 2e-3;

function survey({ surface, noise, triangles }: Region, points: readonly Vec3[]): { site: Site; bearing?: Bearing } {
  const corners = positionsOf(points, indicesIn(triangles));
  const centre = centreOf(corners);
  const size = 2 * corners.reduce((most, corner) => Math.max(most, distance(corner, centre)), RESOLUTION);
  const site = { centre, size, noise };
  const direction = surface && axisOrNormalOf(surface);
  if (!direction) return { site };
  // Noise tilts a narrow face more than a wide one. And a turn that moves no point by the tolerance is free.
  const area = sum(triangles, (triangle) => areaOf(positionsOf(points, triangle)));
  const width = Math.min(size, area / size);
  const slack = Math.max(2 * ANGLE_TOLERANCE, Math.min(MOST_TURN, Math.max((2 * noise) / width, TOLERANCE / size)));
  return { site, bearing: { direction, slack, weight: area } };
}

/** The same triangles on regular surfaces. Their points have yet to follow. */
export function regularised({ points, faces }: Boundary): Boundary {
  const surveys = faces.map((face) => ({ face, ...survey(face, points) }));
  const lines = linesOf(surveys.flatMap(({ bearing }) => bearing ?? []));
  const gauge = new Gauge(new Set(lines.values()));
  const gauged = surveys.map(
    ({ face, site, bearing }) => face.surface && gauge.take(face.surface, bearing && lines.get(bearing), site),
  );
  gauge.settle();
  keepTangent(
    [...neighbouring(faces)]
      .map(([a, b]) => [gauged[a], gauged[b]])
      .filter((pair): pair is [Gauged, Gauged] => pair.every(Boolean)),
  );
  return { points, faces: faces.map((face, index) => ({ ...face, surface: gauged[index]?.surface() })) };
}

// Directions that are parallel or perpendicular within their noise become exactly so, however the part is rotated.
import { cross, dot, lineAlong, maxBy, norm, reject, unit, type Vec3, WORLD } from "@manyview/geometry";

export interface NoisyDirection {
  readonly direction: Vec3;
  /** How far it may be rotated, in radians. */
  readonly tolerance: number;
  /** Of two directions with equal tolerance, the one with more weight represents their cluster. */
  readonly weight: number;
}

interface Cluster extends NoisyDirection {
  readonly members: NoisyDirection[];
  /** The exact lines found so far that it is perpendicular to. */
  readonly perpendiculars: Vec3[];
}

/** The cross product of two lines is reliable only if the sine between them is at least this. */
const MIN_SINE = 0.2;

function clustered(directions: readonly NoisyDirection[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (const noisy of directions.toSorted((a, b) => a.tolerance - b.tolerance || b.weight - a.weight)) {
    const cluster = clusters.find(({ direction }) => norm(cross(direction, noisy.direction)) < noisy.tolerance);
    if (cluster) cluster.members.push(noisy);
    else clusters.push({ ...noisy, members: [noisy], perpendiculars: [] });
  }
  return clusters;
}

/** The part's own lines have priority. The world's axes are used only for what those leave undetermined. */
function exactLineOf({ direction, tolerance, perpendiculars }: Cluster): Vec3 {
  const [first, ...others] = [
    ...perpendiculars,
    ...WORLD.axes.filter((axis) => Math.abs(dot(axis, direction)) < tolerance),
  ];
  if (!first) return direction;
  const second = others.find((other) => norm(cross(first, other)) > MIN_SINE);
  const line = unit(second ? cross(first, second) : reject(direction, first));
  // The sign must not depend on which face represents the cluster.
  return lineAlong(line);
}

/**
 * The exact line of each direction, with either sign. Parallel directions get the same object. The most accurate come
 * first.
 */
export function linesOf(directions: readonly NoisyDirection[]): Map<NoisyDirection, Vec3> {
  const lines = new Map<NoisyDirection, Vec3>();
  const waiting = new Set(clustered(directions));
  for (;;) {
    // Take the most constrained cluster next, before more lines can over-constrain it.
    const next = maxBy(waiting, ({ perpendiculars }) => Math.min(perpendiculars.length, 2));
    if (!next) return lines;
    waiting.delete(next);
    const line = exactLineOf(next);
    for (const member of next.members) lines.set(member, line);
    for (const other of waiting)
      if (Math.abs(dot(other.direction, line)) < Math.max(other.tolerance, next.tolerance))
        other.perpendiculars.push(line);
  }
}

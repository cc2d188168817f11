// Directions that are parallel or square within their noise become exactly so, in any orientation.
import { cross, dot, maxBy, negate, norm, reject, unit, type Vec3, WORLD } from "@manyview/geometry";

export interface NoisyDirection {
  readonly direction: Vec3;
  /** How far it may be turned, in radians. */
  readonly tolerance: number;
  /** Of two that are equally sure, the heavier leads. */
  readonly weight: number;
}

interface Cluster extends NoisyDirection {
  readonly members: NoisyDirection[];
  /** The settled lines that it is square to. */
  readonly perpendiculars: Vec3[];
}

/** Two lines fix a third well only if the sine between them is at least this. */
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

/** The part's own lines come first. The world's axes settle only what those leave free. */
function exactLineOf({ direction, tolerance, perpendiculars }: Cluster): Vec3 {
  const [first, ...others] = [
    ...perpendiculars,
    ...WORLD.axes.filter((axis) => Math.abs(dot(axis, direction)) < tolerance),
  ];
  if (!first) return direction;
  const second = others.find((other) => norm(cross(first, other)) > MIN_SINE);
  const line = unit(second ? cross(first, second) : reject(direction, first));
  // Of its two senses, the same one whichever face led.
  return dot(line, [0.31, 0.53, 0.79]) < 0 ? negate(line) : line;
}

/** The line of each bearing, in either sense. Parallel bearings get the very same one, and the surest come first. */
export function linesOf(directions: readonly NoisyDirection[]): Map<NoisyDirection, Vec3> {
  const lines = new Map<NoisyDirection, Vec3>();
  const waiting = new Set(clustered(directions));
  for (;;) {
    // The most constrained goes next, before further lines can ask the impossible of it.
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

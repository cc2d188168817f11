// Directions that are parallel or square within their noise become exactly so, in any orientation.
import { cross, dot, maxBy, negate, norm, reject, unit, type Vec3, WORLD } from "@manyview/geometry";

export interface Bearing {
  readonly direction: Vec3;
  /** How far it may be turned, in radians. */
  readonly slack: number;
  /** Of two that are equally sure, the heavier leads. */
  readonly weight: number;
}

interface Bundle extends Bearing {
  readonly members: Bearing[];
  /** The settled lines that it is square to. */
  readonly squares: Vec3[];
}

/** Two lines fix a third well only if the sine between them is at least this. */
const WELL_APART = 0.2;

function bundled(bearings: readonly Bearing[]): Bundle[] {
  const bundles: Bundle[] = [];
  for (const bearing of bearings.toSorted((a, b) => a.slack - b.slack || b.weight - a.weight)) {
    const home = bundles.find(({ direction }) => norm(cross(direction, bearing.direction)) < bearing.slack);
    if (home) home.members.push(bearing);
    else bundles.push({ ...bearing, members: [bearing], squares: [] });
  }
  return bundles;
}

/** The part's own lines come first. The world's axes settle only what those leave free. */
function squared({ direction, slack, squares }: Bundle): Vec3 {
  const [first, ...others] = [...squares, ...WORLD.axes.filter((axis) => Math.abs(dot(axis, direction)) < slack)];
  if (!first) return direction;
  const second = others.find((other) => norm(cross(first, other)) > WELL_APART);
  const line = unit(second ? cross(first, second) : reject(direction, first));
  // Of its two senses, the same one whichever face led.
  return dot(line, [0.31, 0.53, 0.79]) < 0 ? negate(line) : line;
}

/** The line of each bearing, in either sense. Parallel bearings get the very same one, and the surest come first. */
export function linesOf(bearings: readonly Bearing[]): Map<Bearing, Vec3> {
  const lines = new Map<Bearing, Vec3>();
  const waiting = new Set(bundled(bearings));
  for (;;) {
    // The most constrained goes next, before further lines can ask the impossible of it.
    const next = maxBy(waiting, ({ squares }) => Math.min(squares.length, 2));
    if (!next) return lines;
    waiting.delete(next);
    const line = squared(next);
    for (const member of next.members) lines.set(member, line);
    for (const other of waiting)
      if (Math.abs(dot(other.direction, line)) < Math.max(other.slack, next.slack)) other.squares.push(line);
  }
}

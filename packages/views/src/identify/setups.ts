// The fewest directions from which a tool sees every face that must be cut. Cuts that come from these are preferred.
import {
  ANGLE_TOLERANCE,
  areaVector,
  dot,
  frameOf,
  isRevolved,
  item,
  maxBy,
  negate,
  normalAt,
  parallel,
  plane,
  roundTo,
  type Surface,
  subtract,
  surrounds,
  toLocal,
  uprightAlong,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { isFloor, runsAlong } from "./fragments.ts";
import { directionsOf } from "./measure.ts";
import { above, rangeAlong, type Wall } from "./walls.ts";

/** Of a wall's samples, this many are looked at. */
const PROBES_PER_WALL = 6;

/** Besides the part's own axes, this many directions are tried: those that most faces have. */
const MAX_OTHER_DIRECTIONS = 12;

/** In mm, beyond the error of the facets: a ray starts this far from its wall, so that it does not graze that. */
const CLEARANCE = 0.05;

interface Probe {
  readonly wall: Wall;
  readonly point: Vec3;
}

export class Setups {
  /** Toward the tool. The first sees most. */
  readonly directions: readonly Vec3[];
  readonly #seen = new Map<Vec3, Set<Surface>>();

  /** `walls` must be cut. A blend can be cut from any side that sees it, and other walls only as floors or flanks. */
  constructor(boundary: Boundary, walls: readonly Wall[], isBlend: (wall: Wall) => boolean) {
    const probes = walls.flatMap((wall) =>
      wall.samples
        .filter((_, index) => index % Math.ceil(wall.samples.length / PROBES_PER_WALL) === 0)
        .map((point) => ({ wall, point })),
    );
    const all = directionsToTry(boundary, walls).map((direction) => {
      const sees = probes.filter(
        ({ wall, point }) =>
          (isBlend(wall) || runsAlong(wall, direction) || isFloor(wall, direction) || isAbout(wall, direction)) &&
          isVisible(boundary, wall, point, direction),
      );
      const tilted = !boundary.frame.axes.some((axis) => parallel(axis, direction));
      // A tilted setup needs a fixture. A cutter leaves round the inside corners that run along it.
      const drawbackOf = ({ wall }: Probe): number =>
        2 * Number(tilted) + Number(hasCornerAlong(boundary, wall, direction));
      return { direction, drawbacks: new Map(sees.map((probe) => [probe, drawbackOf(probe)])) };
    });
    const least = new Map(
      probes.map((probe) => [probe, Math.min(...all.map(({ drawbacks }) => drawbacks.get(probe) ?? Infinity))]),
    );
    const views = all.map(({ direction, drawbacks }) => {
      const cuts = [...drawbacks].filter(([probe, drawback]) => drawback === least.get(probe)).map(([probe]) => probe);
      return { direction, sees: new Set(cuts) };
    });
    const chosen: typeof views = [];
    for (let left = probes; left.length > 0; ) {
      const unseen = left;
      const counts = views.map((view) => ({ view, seen: unseen.filter((probe) => view.sees.has(probe)) }));
      const most = Math.max(...counts.map(({ seen }) => seen.length));
      // Of two directions that see as much, the one that needs the shorter tool is taken.
      const best = maxBy(
        counts.filter(({ seen }) => seen.length === most),
        ({ view: { direction }, seen }) => -reachTo(boundary, seen, direction),
      )?.view;
      left = unseen.filter((probe) => !best?.sees.has(probe));
      if (!best || left.length === unseen.length) break;
      chosen.push(best);
    }
    for (const view of [...chosen])
      if ([...view.sees].every((probe) => chosen.some((other) => other !== view && other.sees.has(probe))))
        chosen.splice(chosen.indexOf(view), 1);
    this.directions = chosen.map(({ direction }) => direction);
    for (const { direction, sees } of chosen)
      this.#seen.set(direction, new Set([...sees].map(({ wall }) => wall.surface)));
  }

  /** The directions that see some of a wall, in their order. */
  seeing({ surface }: Wall): Vec3[] {
    return this.directions.filter((direction) => this.#seen.get(direction)?.has(surface));
  }
}

const isAbout = ({ surface }: Wall, direction: Vec3): boolean =>
  isRevolved(surface) && parallel(surface.axis, direction);

function reachTo(boundary: Boundary, probes: readonly Probe[], direction: Vec3): number {
  const deepest = [...new Set(probes.map(({ wall }) => wall))].map((wall) => rangeAlong(wall, direction)[0]);
  return roundTo(boundary.limitAlong(direction) - Math.min(...deepest), 3);
}

/** Whether a wall, or one that stands on it, has a sharp inside corner that runs along a direction. */
function hasCornerAlong(boundary: Boundary, wall: Wall, direction: Vec3): boolean {
  const standingOn = (each: Wall): Wall[] =>
    boundary
      .edgesOf(each)
      .flatMap(({ turn, other }) => (turn === "concave" && runsAlong(other, direction) ? other : []));
  const flanks = runsAlong(wall, direction) ? [wall] : standingOn(wall);
  return flanks.some((flank) => standingOn(flank).length > 0);
}

function directionsToTry(boundary: Boundary, walls: readonly Wall[]): Vec3[] {
  const own = boundary.frame.axes.toReversed();
  const others = directionsOf(walls).filter((direction) => !own.some((axis) => parallel(axis, direction)));
  return [...own, ...others.slice(0, MAX_OTHER_DIRECTIONS)]
    .map((axis) => uprightAlong(WORLD.origin, axis).axes[2])
    .flatMap((axis) => [axis, negate(axis)]);
}

function isVisible(boundary: Boundary, wall: Wall, point: Vec3, direction: Vec3): boolean {
  if (dot(normalAt(wall.surface, point), direction) < -ANGLE_TOLERANCE) return false;
  const frame = frameOf(above(wall, point, wall.error + CLEARANCE), direction);
  const [x, y] = frame.axes;
  const ray = [x, negate(x), y, negate(y), negate(direction)].map((normal) => plane(frame.origin, normal));
  return !boundary.facets.within(ray).some(({ polygon }) => {
    const area = areaVector(polygon);
    // The ray enters the material through a facet that faces it.
    if (dot(area, direction) >= 0 || dot(subtract(item(polygon, 0), frame.origin), area) >= 0) return false;
    const flat = polygon.map((corner): Vec2 => [toLocal(frame, corner)[0], toLocal(frame, corner)[1]]);
    return surrounds(flat, [0, 0]);
  });
}

// Cuts with any profile, for the walls that plain cuts leave or explain only piecemeal: milled down to a floor, milled
// along walls that have none, or turned.
import type { FeatureClass } from "@manyview/features";
import {
  axisOrNormalOf,
  type Cylinder,
  centreOf,
  coaxial,
  DEGREE,
  distinct,
  dot,
  isRevolved,
  isSphere,
  negate,
  norm,
  normalAngle,
  parallel,
  RESOLUTION,
  type Revolved,
  reachable,
  reject,
  subtract,
  TURN,
  toLocal,
  unit,
  uprightAlong,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary, Seam, Wall } from "./boundary.ts";
import { type Candidate, COST, isPlain } from "./candidate.ts";
import { classOf } from "./classing.ts";
import { axesOf, isFloor, runsAlong } from "./fragments.ts";
import { reach, type Scrap } from "./measure.ts";
import { wayFor } from "./rooms.ts";
import { offshore, type Shadows } from "./shadows.ts";
import type { Sweep } from "./sweep.ts";
import { rectangle, type Vertex } from "./tracing.ts";
import { type Way, wayAbout } from "./way.ts";

/** Gives the sweeps for some walls, when they must also take in the material within a rim. */
type Make = (rim: readonly Scrap[]) => Sweep[];

const samplesOf = (candidates: readonly Candidate[]): Set<Vec3> =>
  new Set(candidates.flatMap(({ samples }) => samples));
const covered = ({ samples }: Wall, by: ReadonlySet<Vec3>): boolean => samples.every((sample) => by.has(sample));

/** The mean of a wall's outward directions is shorter than this if the wall takes up more than about 160°. */
const MAX_MEAN_DIRECTION = 0.7;

/** An angle read from facets is moved to an exact one within this. A narrower sector is no blend. */
const SNAP_ANGLE = DEGREE;

/** A radius that no face gives exactly is rounded outward to one over this, in mm. */
const RADIUS_STEPS = 10;

/** A wall that does not go far round its axis is the corner of something that was not turned. */
function goesRound({ samples }: Wall, { frame }: Way): boolean {
  const ways = samples.map((sample) => toLocal(frame, sample)).map(([x, y]) => unit([x, y, 0]));
  return norm(centreOf(ways)) < MAX_MEAN_DIRECTION;
}

/** The angles between which a corner runs: exactly where it goes on into a straight face. */
function sectorOf(wall: Wall, { frame }: Way, seams: readonly Seam[]): [number, number] {
  const bearing = (direction: Vec3): number => Math.atan2(dot(direction, frame.axes[1]), dot(direction, frame.axes[0]));
  const middle = bearing(subtract(centreOf(wall.samples), frame.origin));
  const near = (angle: number): number => middle + normalAngle(angle - middle + TURN / 2) - TURN / 2;
  const corners = wall.outlines
    .flat()
    .filter((corner) => norm(reject(subtract(corner, frame.origin), frame.axes[2])) > 2 * wall.error);
  const angles = corners.map((corner) => near(bearing(subtract(corner, frame.origin))));
  const marks = seams
    .flatMap(({ other }) => [axisOrNormalOf(other.surface)].filter((line) => line !== undefined))
    .filter((line) => !parallel(line, frame.axes[2]))
    .flatMap((line) => [0, 1, 2, 3].map((quarter) => near(bearing(line) + (quarter * TURN) / 4)));
  const snapped = (angle: number): number => marks.find((mark) => Math.abs(mark - angle) < SNAP_ANGLE) ?? angle;
  return [
    snapped(angles.reduce((a, b) => Math.min(a, b), Infinity)),
    snapped(angles.reduce((a, b) => Math.max(a, b), -Infinity)),
  ];
}

export class Profiles {
  readonly #boundary: Boundary;
  readonly #shadows: Shadows;
  readonly #classes: readonly FeatureClass[];
  readonly #known: readonly Candidate[];

  /** `known` are the candidates found so far. */
  constructor(boundary: Boundary, shadows: Shadows, classes: readonly FeatureClass[], known: readonly Candidate[]) {
    this.#boundary = boundary;
    this.#shadows = shadows;
    this.#classes = classes;
    this.#known = known;
  }

  /** `bars` are the round faces of the material, which a lathe would start from. */
  candidates(bars: readonly Cylinder[], tick: (done: number) => void): Candidate[] {
    const { wanted } = this.#boundary;
    const found = [...this.#turned(bars)];
    const sound = samplesOf(
      [...this.#known, ...found].filter(({ cost, sweep }) => cost < COST.incomplete || sweep.way.turned),
    );
    const plain = samplesOf(this.#known.filter(isPlain));
    const on = new Map<Wall, Candidate[]>();
    for (const candidate of this.#known)
      for (const wall of new Set(candidate.sweep.showing.map((each) => each.wall)))
        on.set(wall, [...(on.get(wall) ?? []), candidate]);
    for (const [index, wall] of wanted.entries()) {
      tick(index / wanted.length / 2);
      found.push(...this.#downTo(wall, on.get(wall) ?? [], plain));
    }
    for (const sample of samplesOf(found)) sound.add(sample);
    for (const [index, wall] of wanted.entries()) {
      tick(0.5 + index / wanted.length / 2);
      const own = covered(wall, sound) ? [] : this.#along(wall);
      for (const sample of samplesOf(own)) sound.add(sample);
      found.push(...own);
    }
    return found;
  }

  #classed(make: Make, rim: readonly Scrap[] = []): Candidate[] {
    return make(rim).flatMap((sweep) => {
      const classed = classOf(sweep, this.#classes);
      const { samples } = sweep;
      const widened = (more: readonly Scrap[]): Candidate | undefined =>
        this.#classed(make, [...rim, ...more]).find((other) =>
          samples.every((sample) => other.samples.includes(sample)),
        );
      return classed ? [{ ...classed, sweep, samples, widened }] : [];
    });
  }

  #boxAround({ frame }: Way, scraps: readonly Scrap[]): Vertex[] {
    const [x, y] = frame.axes;
    const limit = (direction: Vec3): number =>
      Math.min(reach(scraps, direction, frame.origin), this.#boundary.limitAlong(direction));
    return rectangle(-limit(negate(x)), -limit(negate(y)), limit(x), limit(y));
  }

  /** The pocket, step or facing that has a wall for its floor. `others` are the convex cuts that it shows on. */
  #downTo(floor: Wall, others: readonly Candidate[], plain: ReadonlySet<Vec3>): Candidate[] {
    const boundary = this.#boundary;
    if (floor.surface.kind !== "plane") return [];
    const { normal, point } = floor.surface;
    const standing = boundary
      .seamsOf(floor)
      .filter(({ turn, other }) => turn === "concave" && other.wanted)
      .map(({ other }) => other);
    const walls = [floor, ...standing];
    const explains = ({ samples, cost }: Candidate): boolean =>
      cost <= COST.incomplete && covered(floor, new Set(samples));
    if (others.some(explains)) return [];
    const way = wayFor(boundary, normal);
    const own = boundary.scrapOf(floor);
    const reachesOut = way.frame.axes
      .slice(0, 2)
      .flatMap((axis) => [axis, negate(axis)])
      .some((direction) => reach([own], direction, way.frame.origin) > boundary.limitAlong(direction) - RESOLUTION);
    if (reachesOut && walls.every((wall) => covered(wall, plain))) return [];

    const sense = Math.sign(dot(normal, way.frame.axes[2]));
    const [level, limit] = [sense * dot(point, normal), sense * boundary.limitAlong(normal)];
    const [low, high] = sense > 0 ? [level, limit] : [limit, level];
    // A chamfer or a fillet removes only its own corner, and leaves what is above and beside it to this cut.
    const slopesAround = (some: readonly Wall[]): Scrap[] =>
      some
        .flatMap((wall) => boundary.seamsOf(wall))
        .filter(
          ({ turn, other }) =>
            turn !== "concave" && other.wanted && !runsAlong(other, normal) && !isFloor(other, normal),
        )
        .map(({ other }) => boundary.scrapOf(other));
    const roomsIn = (within: readonly (readonly Vertex[])[], rim: readonly Scrap[]): Sweep[] =>
      this.#shadows.rooms(way, within, floor.samples, low, high).map((room) => {
        const upright = room.showing.map(({ wall }) => wall).filter((wall) => standing.includes(wall));
        const tops = [own, ...room.flanks, ...slopesAround(upright), ...room.share(rim)];
        return upright.length > 0 ? room.drawnInTo(tops) : room;
      });
    // Convex cuts on one floor may be one cut, whose outline then leaves out whatever else runs through it.
    const fellows = others.filter(
      ({ sweep, cost }) =>
        !isPlain({ cost }) &&
        parallel(sweep.way.frame.axes[2], normal) &&
        sweep.showing.every(({ wall }) => walls.some(({ surface }) => surface === wall.surface)),
    );
    const joint = fellows.map(({ sweep: { section } }) =>
      section.sides.map(({ from, curve }) => ({ at: from, curve })),
    );
    const straight = joint.length > 1 && joint.flat().every(({ curve }) => curve.kind === "line");
    return [
      ...this.#classed((rim) => roomsIn([this.#boxAround(way, [own, ...slopesAround([floor]), ...rim])], rim)),
      ...(straight ? this.#classed((rim) => roomsIn(joint, rim)) : []),
    ];
  }

  /** The contour that a wall is a stretch of. */
  #along(wall: Wall): Candidate[] {
    const boundary = this.#boundary;
    for (const axis of axesOf([wall], boundary)) {
      const way = wayFor(boundary, axis);
      const chain = reachable([wall], (each) =>
        boundary
          .seamsOf(each)
          .map(({ other }) => other)
          .filter((other) => other.wanted && runsAlong(other, axis)),
      );
      const scraps = [...chain].map((each) => boundary.scrapOf(each));
      const levels = wall.outlines.flat().map((corner) => dot(corner, way.frame.axes[2]));
      const [low, high] = [levels.reduce((a, b) => Math.min(a, b)), levels.reduce((a, b) => Math.max(a, b))];
      const found = this.#classed((rim) =>
        this.#shadows
          .rooms(way, [this.#boxAround(way, [...scraps, ...rim])], offshore(wall), low, high)
          .flatMap(({ run }) => (run.flanks.length > 0 ? [run.drawnInTo([...run.flanks, ...run.share(rim)])] : [])),
      );
      if (found.length > 0) return found;
    }
    return [];
  }

  *#turned(bars: readonly Cylinder[]): Generator<Candidate> {
    const boundary = this.#boundary;
    const drilled = samplesOf(this.#known.filter(({ cost }) => cost <= COST.incomplete));
    const seeds = boundary.wanted.filter((wall) => isRevolved(wall.surface) && !covered(wall, drilled));
    const tried: Set<Wall>[] = [];
    for (const seed of seeds) {
      const surface = seed.surface as Revolved;
      const way = wayAbout(uprightAlong(surface.point, surface.axis, wayFor(boundary, surface.axis).frame.axes[0]));
      if (!goesRound(seed, way)) {
        const sector = sectorOf(seed, way, boundary.seamsOf(seed));
        const blend = surface.kind === "cone" || (surface.kind === "torus" && !isSphere(surface));
        if (blend && sector[1] - sector[0] > SNAP_ANGLE && sector[1] - sector[0] <= TURN / 2)
          yield* this.#classed(() => this.#ring(way, [seed], [], undefined, sector));
        continue;
      }
      const round = (wall: Wall): boolean => wall.wanted && way.curveOf(wall.surface) !== undefined;
      const groupBy = (joins: (seam: Seam) => boolean): Set<Wall> =>
        reachable([seed], (wall) =>
          boundary
            .seamsOf(wall)
            .filter((seam) => joins(seam) && round(seam.other))
            .map(({ other }) => other),
        );
      const bar = bars.find((each) => coaxial(each, surface));
      for (const group of [
        new Set([seed]),
        groupBy(({ turn }) => turn !== "convex"),
        groupBy(({ other }) => !!bar || other.surface.kind !== "plane" || this.#isRing(way, other)),
      ]) {
        if (
          tried.some(
            (other) => other.size === group.size && other.has(seed) && [...group].every((wall) => other.has(wall)),
          )
        )
          continue;
        tried.push(group);
        yield* this.#classed((rim) => this.#ring(way, [...group], rim, bar));
      }
    }
  }

  #isRing(way: Way, wall: Wall): boolean {
    return this.#boundary.seamsOf(wall).every(({ other }) => way.curveOf(other.surface));
  }

  /** The room within the ring that some walls take up. A flat wall counts only if it is a ring itself. */
  #ring(
    way: Way,
    walls: readonly Wall[],
    rim: readonly Scrap[],
    bar: Cylinder | undefined,
    sector: readonly number[] = [],
  ): Sweep[] {
    const boundary = this.#boundary;
    const { origin, axes } = way.frame;
    const isRing = (wall: Wall): boolean => this.#isRing(way, wall);
    const scraps = [
      ...walls
        .filter((wall) => wall.surface.kind !== "plane" || bar || isRing(wall))
        .map((wall) => boundary.scrapOf(wall)),
      ...rim,
    ];
    const radii = scraps.flatMap(({ outlines }) => outlines.flat().map((corner) => way.flatten(corner)[0]));
    const marks = distinct(
      [
        0,
        ...scraps.flatMap(({ surface }) =>
          surface.kind === "cylinder" && way.curveOf(surface) ? [surface.radius] : [],
        ),
        ...scraps.flatMap(({ creases = [] }) =>
          creases
            .filter(({ point, axis }) => parallel(axis, axes[2]) && way.flatten(point)[0] < RESOLUTION)
            .flatMap(({ radius }) => radius ?? []),
        ),
        ...(bar ? [bar.radius] : []),
      ],
      (a, b) => Math.abs(a - b) < RESOLUTION,
    );
    const snapped = (radius: number, sense: number): number =>
      marks.find((mark) => Math.abs(mark - radius) < 2 * boundary.error) ??
      Math.max(0, (sense * Math.ceil((sense * radius + boundary.error) * RADIUS_STEPS)) / RADIUS_STEPS);
    const pierced = walls.some(
      (wall) => wall.surface.kind === "plane" && isRing(wall) && boundary.seamsOf(wall).length === 1,
    );
    const [inner, outer] = [
      pierced
        ? 0
        : snapped(
            radii.reduce((a, b) => Math.min(a, b)),
            -1,
          ),
      snapped(
        radii.reduce((a, b) => Math.max(a, b)),
        1,
      ),
    ];
    const [low, high] = [-reach(scraps, negate(axes[2]), origin), reach(scraps, axes[2], origin)];
    if (outer - inner < RESOLUTION || high - low < RESOLUTION) return [];
    return this.#shadows.rooms(way, [rectangle(inner, low, outer, high)], walls.flatMap(offshore), ...sector);
  }
}

// Candidates with any profile, for the walls that simple cuts do not explain, or explain only in pieces. They are
// milled down to a floor, milled along walls that have no floor, or turned.

import type { FeatureClass } from "@manyview/features";
import {
  axisOrNormalOf,
  type Cylinder,
  centreOf,
  coaxial,
  cross,
  DEGREE,
  distinct,
  dot,
  groupBy,
  isRevolved,
  isSphere,
  item,
  maxBy,
  negate,
  norm,
  normalAngle,
  normalAt,
  type Plane,
  parallel,
  RESOLUTION,
  type Revolved,
  reachable,
  reject,
  revolutionAbout,
  type SweepPath,
  sameDirection,
  subtract,
  TURN,
  toLocal,
  unit,
  uprightAlong,
  type Vec3,
} from "@manyview/geometry";
import { isHoleWall } from "./bores.ts";
import type { Boundary, WallEdge } from "./boundary.ts";
import { type Candidate, COST, isPlain } from "./candidate.ts";
import { classOf } from "./classification.ts";
import { CLEARANCE } from "./contours.ts";
import { axesOf, isFloor, runsAlong } from "./fragments.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import { extentAlong, type FacePortion } from "./measure.ts";
import { type Projections, pointsInFrontOf } from "./projections.ts";
import type { Sweep } from "./sweep.ts";
import { rectangle, type Vertex } from "./tracing.ts";
import { rangeAlong, type Wall } from "./walls.ts";

/** Gives the sweeps for some walls. They must also take in the material within a region's boundary. */
type Make = (regionBoundary: readonly FacePortion[]) => Sweep[];

/** Gives the polygons within which a cut is sought. They must also take in a region's boundary. */
type Polygons = (path: SweepPath, regionBoundary: readonly FacePortion[]) => (readonly Vertex[])[];

const samplesOf = (candidates: readonly Candidate[]): Set<Vec3> =>
  new Set(candidates.flatMap(({ samples }) => samples));
const covered = ({ samples }: Wall, by: ReadonlySet<Vec3>): boolean => samples.every((sample) => by.has(sample));

/** The mean of a wall's outward directions is shorter than this if the wall takes up more than about 160°. */
const MAX_MEAN_DIRECTION = 0.7;

/** An angle read from facets is moved to an exact one within this. A narrower sector is no blend. */
const SNAP_ANGLE = DEGREE;

/** A radius that no face gives exactly is rounded outward to one over this, in mm. */
const RADIUS_STEPS = 10;

/** The head of a T-slot has a floor, two sides and two roofs. */
const HEAD_WALLS = 5;

/** A wall that does not go far round its axis is the corner of something that was not turned. */
function goesRound({ samples }: Wall, { frame }: SweepPath): boolean {
  const ways = samples.map((sample) => toLocal(frame, sample)).map(([x, y]) => unit([x, y, 0]));
  return norm(centreOf(ways)) < MAX_MEAN_DIRECTION;
}

/** The angles between which a corner runs: exactly where it goes on into a straight face. */
function sectorOf(wall: Wall, { frame }: SweepPath, wallEdges: readonly WallEdge[]): [number, number] {
  const bearing = (direction: Vec3): number => Math.atan2(dot(direction, frame.axes[1]), dot(direction, frame.axes[0]));
  const middle = bearing(subtract(centreOf(wall.samples), frame.origin));
  const near = (angle: number): number => middle + normalAngle(angle - middle + TURN / 2) - TURN / 2;
  const corners = wall.outlines
    .flat()
    .filter((corner) => norm(reject(subtract(corner, frame.origin), frame.axes[2])) > 2 * wall.error);
  const angles = corners.map((corner) => near(bearing(subtract(corner, frame.origin))));
  const exactLevels = wallEdges
    .flatMap(({ other }) => [axisOrNormalOf(other.surface)].filter((line) => line !== undefined))
    .filter((line) => !parallel(line, frame.axes[2]))
    .flatMap((line) => [0, 1, 2, 3].map((quarter) => near(bearing(line) + (quarter * TURN) / 4)));
  const snapped = (angle: number): number =>
    exactLevels.find((exactLevel) => Math.abs(exactLevel - angle) < SNAP_ANGLE) ?? angle;
  return [
    snapped(angles.reduce((a, b) => Math.min(a, b), Infinity)),
    snapped(angles.reduce((a, b) => Math.max(a, b), -Infinity)),
  ];
}

export class Profiles {
  readonly #boundary: Boundary;
  readonly #projections: Projections;
  readonly #classes: readonly FeatureClass[];
  readonly #known: readonly Candidate[];

  /** `known` are the candidates found so far. */
  constructor(
    boundary: Boundary,
    projections: Projections,
    classes: readonly FeatureClass[],
    known: readonly Candidate[],
  ) {
    this.#boundary = boundary;
    this.#projections = projections;
    this.#classes = classes;
    this.#known = known;
  }

  /** `bars` are the round faces that a lathe would start from. Floors that face one of the `setups` are cut level by level. */
  candidates(bars: readonly Cylinder[], setups: readonly Vec3[], onProgress: (done: number) => void): Candidate[] {
    const { wanted } = this.#boundary;
    const found = [...this.#turned(bars), ...wanted.flatMap((wall) => this.#under(wall))];
    const drilled = samplesOf(
      this.#known.filter(({ sweep, placement }) => sweep.path.turned || placement.class.shape.drilled),
    );
    const floors = wanted.filter(
      (wall) =>
        !covered(wall, drilled) &&
        setups.some((up) => wall.surface.kind === "plane" && sameDirection(wall.surface.normal, up)),
    );
    found.push(...[...groupBy(floors, ({ surface }) => surface).values()].flatMap((level) => this.#level(level)));
    const sound = samplesOf(
      [...this.#known, ...found].filter(({ cost, sweep }) => cost < COST.incomplete || sweep.path.turned),
    );
    const plain = samplesOf(this.#known.filter(isPlain));
    const on = new Map<Wall, Candidate[]>();
    for (const candidate of this.#known)
      for (const wall of new Set(candidate.sweep.visibleFaces.map((each) => each.wall)))
        on.set(wall, [...(on.get(wall) ?? []), candidate]);
    for (const [index, wall] of wanted.entries()) {
      onProgress(index / wanted.length / 2);
      found.push(...this.#downTo(wall, on.get(wall) ?? [], plain));
    }
    for (const sample of samplesOf(found)) sound.add(sample);
    for (const [index, wall] of wanted.entries()) {
      onProgress(0.5 + index / wanted.length / 2);
      const own = covered(wall, sound) ? [] : this.#along(wall);
      for (const sample of samplesOf(own)) sound.add(sample);
      found.push(...own);
    }
    return found;
  }

  #classified(make: Make, regionBoundary: readonly FacePortion[] = []): Candidate[] {
    return make(regionBoundary).flatMap((sweep) => {
      const classified = classOf(sweep, this.#classes);
      const { samples } = sweep;
      const widened = (more: readonly FacePortion[]): Candidate | undefined =>
        this.#classified(make, [...regionBoundary, ...more]).find((other) =>
          samples.every((sample) => other.samples.includes(sample)),
        );
      return classified ? [{ ...classified, sweep, samples, widened }] : [];
    });
  }

  #boxAround({ frame }: SweepPath, portions: readonly FacePortion[], passes?: (direction: Vec3) => boolean): Vertex[] {
    const [x, y] = frame.axes;
    const limit = (direction: Vec3): number =>
      passes?.(direction)
        ? this.#boundary.limitAlong(direction) + CLEARANCE
        : Math.min(extentAlong(portions, direction, frame.origin), this.#boundary.limitAlong(direction));
    return rectangle(-limit(negate(x)), -limit(negate(y)), limit(x), limit(y));
  }

  /** The walls that stand on some floors. */
  #standingOn(floors: readonly Wall[]): Wall[] {
    return floors
      .flatMap((floor) => this.#boundary.edgesOf(floor))
      .filter(({ turn, other }) => turn === "concave" && other.wanted)
      .map(({ other }) => other);
  }

  /** A chamfer or a fillet removes only its own corner, and leaves what is above and beside it to the cut that it is on. */
  #slopesAround(walls: readonly Wall[], normal: Vec3): FacePortion[] {
    return walls
      .flatMap((wall) => this.#boundary.edgesOf(wall))
      .filter(
        ({ turn, other }) => turn !== "concave" && other.wanted && !runsAlong(other, normal) && !isFloor(other, normal),
      )
      .map(({ other }) => this.#boundary.portionOf(other));
  }

  /** The room above some floors that lie in one plane, within some polygons, as high as the walls that stand on them. */
  #above(floors: readonly Wall[], { normal, point }: Plane, within: Polygons): Candidate[] {
    const boundary = this.#boundary;
    const path = extrusionFor(boundary, normal);
    const [standing, own] = [this.#standingOn(floors), floors.map((floor) => boundary.portionOf(floor))];
    const sense = Math.sign(dot(normal, path.frame.axes[2]));
    const [level, limit] = [sense * dot(point, normal), sense * boundary.limitAlong(normal)];
    const [low, high] = sense > 0 ? [level, limit] : [limit, level];
    const seeds = floors.flatMap(({ samples }) => samples);
    return this.#classified((regionBoundary) =>
      this.#projections.maximalVolumes(path, within(path, regionBoundary), seeds, low, high).map((maximal) => {
        const upright = maximal.visibleFaces.map(({ wall }) => wall).filter((wall) => standing.includes(wall));
        const tops = [
          ...own,
          ...maximal.sideFaces,
          ...this.#slopesAround(upright, normal),
          ...maximal.partOf(regionBoundary),
        ];
        return upright.length > 0 ? maximal.trimmedTo(tops) : maximal;
      }),
    );
  }

  /** The box around some floors. It passes outside a round wall that touches the limits, which would cut it in two. */
  #over(floors: readonly Wall[], normal: Vec3): Polygons {
    const boundary = this.#boundary;
    const own = [...floors.map((floor) => boundary.portionOf(floor)), ...this.#slopesAround(floors, normal)];
    const rounds = this.#standingOn(floors).filter(({ surface }) => surface.kind === "cylinder" && surface.convex);
    const touches = (direction: Vec3): boolean =>
      rounds.some((wall) => rangeAlong(wall, direction)[1] > boundary.limitAlong(direction) - 2 * boundary.error);
    return (path, regionBoundary) => [this.#boxAround(path, [...own, ...regionBoundary], touches)];
  }

  /** The cut over all the floors of one level, if a cutter has left its round corners or walls there. */
  #level(floors: readonly Wall[]): Candidate[] {
    const { surface } = item(floors, 0);
    const isRound = ({ other }: WallEdge): boolean =>
      other.surface.kind === "cylinder" && !isHoleWall(this.#boundary, other);
    const milled = floors.filter((floor) => this.#boundary.edgesOf(floor).some(isRound));
    if (surface.kind !== "plane" || milled.length === 0) return [];
    return [...milled.map((floor) => [floor]), ...(floors.length > 1 ? [floors] : [])].flatMap((some) =>
      this.#above(some, surface, this.#over(some, surface.normal)),
    );
  }

  /** The pocket, step or facing that has a given floor. `others` are the cuts found so far that have a face on that floor. */
  #downTo(floor: Wall, others: readonly Candidate[], plain: ReadonlySet<Vec3>): Candidate[] {
    const boundary = this.#boundary;
    const { surface } = floor;
    if (surface.kind !== "plane") return [];
    const walls = [floor, ...this.#standingOn([floor])];
    const explains = ({ samples, cost }: Candidate): boolean =>
      cost <= COST.incomplete && covered(floor, new Set(samples));
    if (others.some(explains)) return [];
    const { frame } = extrusionFor(boundary, surface.normal);
    const reachesOut = frame.axes
      .slice(0, 2)
      .flatMap((axis) => [axis, negate(axis)])
      .some(
        (direction) =>
          extentAlong([boundary.portionOf(floor)], direction, frame.origin) >
          boundary.limitAlong(direction) - RESOLUTION,
      );
    if (reachesOut && walls.every((wall) => covered(wall, plain))) return [];

    // Convex cuts on one floor may be one cut, whose outline then leaves out whatever else runs through it.
    const sameFloor = others.filter(
      ({ sweep, cost }) =>
        !isPlain({ cost }) &&
        parallel(sweep.path.frame.axes[2], surface.normal) &&
        sweep.visibleFaces.every(({ wall }) => walls.some((each) => each.surface === wall.surface)),
    );
    const joint = sameFloor.map(({ sweep: { section } }) =>
      section.sides.map(({ from, curve }) => ({ at: from, curve })),
    );
    const straight = joint.length > 1 && joint.flat().every(({ curve }) => curve.kind === "line");
    return [
      ...this.#above([floor], surface, this.#over([floor], surface.normal)),
      ...(straight ? this.#above([floor], surface, () => joint) : []),
    ];
  }

  /** The contour that a wall is part of. */
  #along(wall: Wall): Candidate[] {
    const boundary = this.#boundary;
    for (const axis of axesOf([wall], boundary)) {
      const chain = reachable([wall], (each) =>
        boundary
          .edgesOf(each)
          .map(({ other }) => other)
          .filter((other) => other.wanted && runsAlong(other, axis)),
      );
      const found = this.#extruded(wall, chain, axis);
      if (found.length > 0) return found;
    }
    return [];
  }

  /** The cuts in front of a wall, and within the box around a chain of walls that run along an axis. */
  #extruded(wall: Wall, chain: Iterable<Wall>, axis: Vec3): Candidate[] {
    const boundary = this.#boundary;
    const path = extrusionFor(boundary, axis);
    const portions = [...chain].map((each) => boundary.portionOf(each));
    const levels = wall.outlines.flat().map((corner) => dot(corner, path.frame.axes[2]));
    const [low, high] = [levels.reduce((a, b) => Math.min(a, b)), levels.reduce((a, b) => Math.max(a, b))];
    return this.#classified((regionBoundary) =>
      this.#projections
        .maximalVolumes(
          path,
          [this.#boxAround(path, [...portions, ...regionBoundary])],
          pointsInFrontOf(wall),
          low,
          high,
        )
        .flatMap(({ extended }) =>
          extended.sideFaces.length > 0
            ? [extended.trimmedTo([...extended.sideFaces, ...extended.partOf(regionBoundary)])]
            : [],
        ),
    );
  }

  /** A slot with a neck is not convex, but may be one plain feature. It is sought from a roof beside that neck. */
  #under(roof: Wall): Candidate[] {
    const flatBeyond = (wall: Wall, turn: WallEdge["turn"]): Wall[] =>
      this.#boundary
        .edgesOf(wall)
        .flatMap((edge) =>
          edge.turn === turn && edge.other.wanted && edge.other.surface.kind === "plane" ? edge.other : [],
        );
    const [[side], [neck]] = [flatBeyond(roof, "concave"), flatBeyond(roof, "convex")];
    if (roof.surface.kind !== "plane" || side?.surface.kind !== "plane" || !neck) return [];
    const head = [...reachable([roof], (wall) => flatBeyond(wall, "concave"))];
    const axis = unit(cross(roof.surface.normal, side.surface.normal));
    if (head.length !== HEAD_WALLS || !head.every((wall) => runsAlong(wall, axis))) return [];
    const necks = head.flatMap((wall) => flatBeyond(wall, "convex")).filter((wall) => runsAlong(wall, axis));
    return this.#extruded(roof, [...head, ...necks], axis).filter(({ placement }) => !placement.class.shape.source);
  }

  *#turned(bars: readonly Cylinder[]): Generator<Candidate> {
    const boundary = this.#boundary;
    const drilled = samplesOf(this.#known.filter(({ cost }) => cost <= COST.incomplete));
    const seeds = boundary.wanted.filter((wall) => isRevolved(wall.surface) && !covered(wall, drilled));
    const tried: Set<Wall>[] = [];
    for (const seed of seeds) {
      const surface = seed.surface as Revolved;
      const path = revolutionAbout(
        uprightAlong(surface.point, surface.axis, extrusionFor(boundary, surface.axis).frame.axes[0]),
      );
      if (!goesRound(seed, path)) {
        const sector = sectorOf(seed, path, boundary.edgesOf(seed));
        const blend = surface.kind === "cone" || (surface.kind === "torus" && !isSphere(surface));
        if (blend && sector[1] - sector[0] > SNAP_ANGLE && sector[1] - sector[0] <= TURN / 2)
          yield* this.#classified(() => this.#ring(path, [seed], [], undefined, sector));
        continue;
      }
      const round = (wall: Wall): boolean => wall.wanted && path.curveOf(wall.surface) !== undefined;
      const joinedBy = (joins: (wallEdge: WallEdge) => boolean): Set<Wall> =>
        reachable([seed], (wall) =>
          boundary
            .edgesOf(wall)
            .filter((wallEdge) => joins(wallEdge) && round(wallEdge.other))
            .map(({ other }) => other),
        );

      const bar = maxBy(
        bars.filter((each) => coaxial(each, surface)),
        ({ radius }) => radius,
      );
      for (const group of [
        new Set([seed]),
        joinedBy(({ turn }) => turn !== "convex"),
        joinedBy(({ other }) => !!bar || other.surface.kind !== "plane" || this.#isRing(path, other)),
      ]) {
        if (
          tried.some(
            (other) => other.size === group.size && other.has(seed) && [...group].every((wall) => other.has(wall)),
          )
        )
          continue;
        tried.push(group);
        yield* this.#classified((regionBoundary) => this.#ring(path, [...group], regionBoundary, bar));
      }
    }
  }

  #isRing(path: SweepPath, wall: Wall): boolean {
    return this.#boundary.edgesOf(wall).every(({ other }) => path.curveOf(other.surface));
  }

  /** The maximal volumes within the ring that some walls take up. A flat wall counts only if it is a ring itself. */
  #ring(
    path: SweepPath,
    walls: readonly Wall[],
    regionBoundary: readonly FacePortion[],
    bar: Cylinder | undefined,
    sector: readonly number[] = [],
  ): Sweep[] {
    const boundary = this.#boundary;
    const { origin, axes } = path.frame;
    const isRing = (wall: Wall): boolean => this.#isRing(path, wall);
    const portions = [
      ...walls
        .filter((wall) => wall.surface.kind !== "plane" || bar || isRing(wall))
        .map((wall) => boundary.portionOf(wall)),
      ...regionBoundary,
    ];
    const radii = portions.flatMap(({ outlines }) => outlines.flat().map((corner) => path.flatten(corner)[0]));
    const exactLevels = distinct(
      [
        0,
        ...portions.flatMap(({ surface }) =>
          surface.kind === "cylinder" && path.curveOf(surface) ? [surface.radius] : [],
        ),
        ...portions.flatMap(({ edgeCurves = [] }) =>
          edgeCurves
            .filter(({ point, axis }) => parallel(axis, axes[2]) && path.flatten(point)[0] < RESOLUTION)
            .flatMap(({ radius }) => radius ?? []),
        ),
        ...(bar ? [bar.radius] : []),
      ],
      (a, b) => Math.abs(a - b) < RESOLUTION,
    );
    const snapped = (radius: number, sense: number): number =>
      exactLevels.find((exactLevel) => Math.abs(exactLevel - radius) < 2 * boundary.error) ??
      Math.max(0, (sense * Math.ceil((sense * radius + boundary.error) * RADIUS_STEPS)) / RADIUS_STEPS);
    const pierced = walls.some(
      (wall) => wall.surface.kind === "plane" && isRing(wall) && boundary.edgesOf(wall).length === 1,
    );
    const [inner, outer] = [
      pierced
        ? 0
        : snapped(
            radii.reduce((a, b) => Math.min(a, b)),
            -1,
          ),

      // A lathe comes from outside the bar.
      bar &&
      walls.some(({ surface, samples }) =>
        samples.some((each) => dot(normalAt(surface, each), reject(subtract(each, origin), axes[2])) > RESOLUTION),
      )
        ? bar.radius
        : snapped(
            radii.reduce((a, b) => Math.max(a, b)),
            1,
          ),
    ];
    const [low, high] = [-extentAlong(portions, negate(axes[2]), origin), extentAlong(portions, axes[2], origin)];
    if (outer - inner < RESOLUTION || high - low < RESOLUTION) return [];
    return this.#projections.maximalVolumes(
      path,
      [rectangle(inner, low, outer, high)],
      walls.flatMap(pointsInFrontOf),
      ...sector,
    );
  }
}

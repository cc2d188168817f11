// Candidates with any profile, for the walls that simple cuts do not explain, or explain only in pieces. They are
// milled down to a floor, milled along walls that have no floor, or turned.

import type { FeatureClass } from "@manyview/features";
import {
  type Cylinder,
  cross,
  dot,
  groupBy,
  item,
  negate,
  type Plane,
  parallel,
  RESOLUTION,
  reachable,
  type SweepPath,
  unit,
  type Vec3,
} from "@manyview/geometry";
import { isHoleWall } from "./bores.ts";
import type { Boundary, WallEdge } from "./boundary.ts";
import { type Candidate, COST, isPlain } from "./candidate.ts";
import { CLEARANCE } from "./contours.ts";
import { axesOf, isFloor, runsAlong } from "./fragments.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import { extentAlong, type FacePortion } from "./measure.ts";
import { type Projections, pointsInFrontOf } from "./projections.ts";
import { classified, covered, type Make, samplesOf } from "./swept-candidates.ts";
import { rectangle, type Vertex } from "./tracing.ts";
import { turnedProfiles } from "./turned-profiles.ts";
import { rangeAlong, type Wall } from "./walls.ts";

/** Gives the polygons within which a cut is sought. They must also take in a region's boundary. */
type Polygons = (path: SweepPath, regionBoundary: readonly FacePortion[]) => (readonly Vertex[])[];

/** The head of a T-slot has a floor, two sides and two roofs. */
const HEAD_WALLS = 5;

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

  /** `bars` are the round faces that a lathe would start from.  */
  candidates(bars: readonly Cylinder[], onProgress: (done: number) => void): Candidate[] {
    const { wanted } = this.#boundary;
    const found = [
      ...turnedProfiles(this.#boundary, this.#projections, this.#classes, this.#known, bars),
      ...wanted.flatMap((wall) => this.#under(wall)),
    ];
    const drilled = samplesOf(
      this.#known.filter(({ sweep, placement }) => sweep.path.turned || placement.class.shape.drilled),
    );
    const floors = wanted.filter((wall) => wall.surface.kind === "plane" && !covered(wall, drilled));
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

  #classified(make: Make): Candidate[] {
    return classified(make, this.#classes);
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
      this.#projections.maximalVolumes(path, within(path, regionBoundary), seeds, low, high).flatMap((maximal) => {
        const upright = maximal.visibleFaces.map(({ wall }) => wall).filter((wall) => standing.includes(wall));
        // What only looks at a part of the floor through a window is no cut to that floor.
        const isWindow = upright.length === 0 && maximal.section.sides.every(({ face }) => maximal.shows(face));
        if (isWindow && !floors.every((floor) => covered(floor, new Set(maximal.samples)))) return [];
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
    if (surface.kind !== "plane") return [];
    const isRound = ({ other }: WallEdge): boolean =>
      other.surface.kind === "cylinder" && runsAlong(other, surface.normal) && !isHoleWall(this.#boundary, other);
    const milled = floors.filter((floor) => this.#boundary.edgesOf(floor).some(isRound));
    if (milled.length === 0) return [];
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
}

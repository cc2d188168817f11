// Candidates with a profile: a section of the region, swept along its normal as far as the product allows.

import type { CellularModel } from "@manyview/cellular";
import {
  type Blank,
  type Drawing,
  directionOf,
  extentAt,
  type FeatureClass,
  type Placement,
  placeBlank,
  shifted,
} from "@manyview/features";
import {
  add,
  along,
  areaWithin,
  type Bounds,
  between,
  boundsOf,
  coincide,
  cross,
  distance,
  distinct,
  dot,
  endOf,
  type Frame,
  facet,
  frameOf,
  item,
  levelOf,
  maxBy,
  negate,
  type Plane,
  parallel,
  perpendicular,
  polygonOf,
  prismPlanes,
  RESOLUTION,
  sizeOf,
  subtract,
  sum,
  toLocal,
  toWorld,
  trapezoids,
  unit,
  uprightAlong,
  uprightness,
  type Vec2,
  type Vec3,
  WORLD,
  withLevel,
} from "@manyview/geometry";
import type { Candidate, Region } from "./candidate.ts";
import { within } from "./fitting.ts";
import { boundsIn, directionsOf, ENDS, planeOf, reach, SLACK } from "./measure.ts";
import { freeRun, obstaclesIn } from "./runs.ts";
import { type Section, sectionsAcross } from "./sections.ts";
import type { Survey } from "./survey.ts";

const MOST_AXES = 6;
const MOST_LEVELS = 16;

/** The directions along which curved or slanting walls run. With `all`, also those that floors face. */
function axesOf({ rim, walls }: Region, all: boolean): Vec3[] {
  const normals = (scraps: Region["rim"]): Vec3[] =>
    directionsOf(scraps.filter(({ surface }) => surface.kind === "plane")).slice(0, 4 * MOST_AXES);
  const [own, others] = [normals(walls), normals(rim)];
  const slanting = own.flatMap((a) =>
    others.filter((b) => !parallel(a, b) && !perpendicular(a, b)).map((b) => unit(cross(a, b))),
  );
  const round = directionsOf(walls.filter(({ surface }) => surface.kind === "cylinder"));
  return distinct([...round, ...slanting, ...(all ? others : [])], parallel).slice(0, MOST_AXES);
}

/** A level in each of the longest stretches over which the same faces bound the region. */
function levelsOf({ rim }: Region, frame: Frame): number[] {
  const ends = rim.flatMap(({ outlines }) => {
    const heights = outlines.flat().map((corner) => dot(corner, frame.axes[2]));
    return [heights.reduce((a, b) => Math.min(a, b)), heights.reduce((a, b) => Math.max(a, b))];
  });
  const stops = ends.sort((a, b) => a - b);
  const gaps = stops.slice(1).map((high, index) => ({ low: item(stops, index), size: high - item(stops, index) }));
  return gaps
    .filter(({ size }) => size > 10 * RESOLUTION)
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_LEVELS)
    .map(({ low, size }) => low + 0.4871 * size);
}

/** The name of the standard class that a profile is most like, by its open walls. */
function kinOf({ outline, open }: Drawing, through: boolean): string {
  if (through) return "profile_passage";
  if (open.length === 0) return "profile_pocket";
  if (outline.every(({ face }) => open.includes(face))) return "profile_facing";
  return ["profile_slot", "profile_notch"][open.length - 1] ?? "profile_step";
}

/** The same solid as a V slot or a round slot, if it is one. */
function asGroove(
  model: CellularModel,
  sweep: Placement,
  { outline, open }: Drawing,
  classes: readonly FeatureClass[],
): Placement | undefined {
  const index = outline.findIndex(({ face }) => face === open[0]);
  if (open.length !== 1 || item(outline, index).centre) return undefined;
  const { frame, params } = sweep;
  const length = params.depth ?? 0;
  const at = (point: Vec2): Vec3 => toWorld(frame, [...point, -length / 2]);
  const [from, to] = [at(item(outline, index).from), at(endOf(outline, index))];
  const mouth = frameOf(between(from, to), cross(subtract(to, from), frame.axes[2]), subtract(to, from));
  const turned = maxBy([mouth, frameOf(mouth.origin, mouth.axes[2], negate(mouth.axes[0]))], uprightness) ?? mouth;
  const depths = outline.flatMap(({ from: corner, centre }) => [
    -toLocal(mouth, at(corner))[2],
    ...(centre ? [distance(at(centre), at(corner)) - toLocal(mouth, at(centre))[2]] : []),
  ]);
  const half = distance(from, to) / 2;
  const bounds: Bounds = { min: [-half, -length / 2, -Math.max(...depths)], max: [half, length / 2, 0] };
  const grooves = ["vee", "trough"].flatMap((type) =>
    classes.flatMap((cls) => placeBlank({ type, frame: turned, bounds, params: {} }, cls) ?? []),
  );
  return grooves.find((groove) => model.keyOf(extentAt(groove)) === model.keyOf(extentAt(sweep)));
}

export class Sweep implements Candidate {
  readonly section: Section;
  readonly volume: number;
  readonly #survey: Survey;
  readonly #classes: readonly FeatureClass[];
  readonly #frame: Frame;
  readonly #level: number;
  readonly #limits: Bounds;

  constructor(
    survey: Survey,
    classes: readonly FeatureClass[],
    section: Section,
    frame: Frame,
    level: number,
    ends: Bounds,
  ) {
    this.#survey = survey;
    this.#classes = classes;
    this.section = section;
    this.#frame = frame;
    this.#level = level;
    const { min, max } = boundsOf(polygonOf(section.drawing.outline).map(({ corner }): Vec3 => [...corner, 0]));
    this.#limits = { min: [min[0], min[1], ends.min[2]], max: [max[0], max[1], ends.max[2]] };
    this.volume = (areaWithin(section.drawing.outline) - sum(section.drawing.islands, areaWithin)) * sizeOf(ends)[2];
  }

  /** Whether it has the section of a groove, a chamfer or a fillet. */
  get plain(): boolean {
    const { outline, islands, open } = this.section.drawing;
    const arcs = outline.filter(({ centre }) => centre).length;
    if (islands.length > 0 || arcs > 1 || outline.some(({ centre, face }) => centre && open.includes(face)))
      return false;
    return open.length === 2
      ? outline.length === 3 && outline.every(({ centre, clockwise }) => !centre || clockwise)
      : open.length === 1 && outline.length <= 3 + arcs;
  }

  fit(wanted: Parameters<Candidate["fit"]>[0]): ReturnType<Candidate["fit"]> {
    const [survey, frame] = [this.#survey, this.#frame];
    const columns = this.#columns();
    const walls = survey
      .walls(frame, this.#limits)
      .filter(({ surface }) => !this.section.walls.some((wall) => coincide(wall, surface)));
    const obstacles = columns.flatMap((column) => obstaclesIn(column, frame, walls));
    const run = freeRun(frame, this.#limits, obstacles, this.#level);
    if (!run) return undefined;
    const ends = ENDS.map((side) => {
      const stoppers = obstacles.filter(
        ({ low, high }) => Math.abs((side.sense > 0 ? low : high) - levelOf(run, side)) < RESOLUTION,
      );
      return {
        side,
        stopped: levelOf(run, side) !== levelOf(this.#limits, side),
        floor: stoppers.some(({ surface }) => coincide(surface, planeOf(frame, run, side))),
      };
    });
    // A slanting or curved floor would leave a wedge, and a stack of such features would only approximate it.
    if (ends.some(({ stopped, floor }) => stopped && !floor) || ends.every(({ floor }) => floor)) return undefined;

    const remaining = survey.near(frame, run, wanted);
    const held = columns.flatMap((column) =>
      within([...column, ...ENDS.map((side) => planeOf(frame, run, side))], remaining),
    );
    if (held.length === 0) return undefined;
    const trimmed = ends.reduce((bounds, { side, floor }) => {
      const level = Math.min(side.sense * levelOf(run, side), reach(held, directionOf(frame, side), frame.origin));
      return floor ? bounds : withLevel(bounds, side, side.sense * level);
    }, run);
    const placement =
      sizeOf(trimmed)[2] > 2 * SLACK ? this.#place(trimmed, ends.find(({ floor }) => floor)?.side.sense) : undefined;
    const smaller = new Sweep(survey, this.#classes, this.section, frame, this.#level, trimmed);
    return placement && { volume: smaller.volume, fit: (again) => this.fit(again), placement };
  }

  /** The section in convex pieces, with the facets that the cellular model would give it. */
  #columns(): Plane[][] {
    const frame = this.#frame;
    const { outline, islands } = this.section.drawing;
    const polygons = [outline, ...islands].map((profile) => {
      const { points, facets } = facet({ kind: "prism", frame, profile, bottom: 0, top: 1 }, this.#survey.model.grain);
      return item(item(facets, facets.length - 1).loops, 0).map(
        (index): Vec2 => [toLocal(frame, item(points, index))[0], toLocal(frame, item(points, index))[1]],
      );
    });
    return trapezoids(polygons).map((corners) =>
      prismPlanes(
        distinct(
          corners.map((corner) => toWorld(frame, [...corner, 0])),
          (a, b) => distance(a, b) < 1e-9,
        ),
        frame.axes[2],
      ),
    );
  }

  /** `floor` says at which end the floor is, if there is one. The origin goes to the middle of the other. */
  #place(bounds: Bounds, floor: 1 | -1 | undefined): Placement | undefined {
    const [x, y, z] = this.#frame.axes;
    const [cx, cy] = between(bounds.min, bounds.max);
    const flipped = floor === 1;
    const origin = along(
      add(this.#frame.origin, along(along(WORLD.origin, x, cx), y, cy)),
      z,
      flipped ? bounds.min[2] : bounds.max[2],
    );
    const frame: Frame = { origin, axes: flipped ? [x, negate(y), negate(z)] : [x, y, z] };
    const drawing = shifted(this.section.drawing, [-cx, -cy], flipped);
    const blank: Blank = {
      type: "profile",
      frame,
      bounds: { min: [0, 0, -sizeOf(bounds)[2]], max: [0, 0, 0] },
      params: {},
      shape: drawing,
    };
    const cls = this.#classes.find(({ name }) => name === kinOf(drawing, floor === undefined));
    const placement = cls && placeBlank(blank, cls);
    if (!placement || !this.plain) return placement;
    return floor === undefined
      ? (asGroove(this.#survey.model, placement, drawing, this.#classes) ?? placement)
      : placement;
  }
}

/** With `all`, along every direction of the region's faces; without, only where a groove or a blend could run. */
export function sweeps(survey: Survey, classes: readonly FeatureClass[], region: Region, all: boolean): Sweep[] {
  const walls = new Set(region.walls);
  return axesOf(region, all).flatMap((axis) => {
    const x = survey.model.grain.axes.find((each) => !parallel(each, axis));
    const frame = uprightAlong(WORLD.origin, axis, x);
    const ends = boundsIn(frame, region.rim, ENDS);
    const found = levelsOf(region, frame).flatMap((level) =>
      sectionsAcross(region.rim, walls, frame, level).map(
        (section) => new Sweep(survey, classes, section, frame, level, ends),
      ),
    );
    return found.filter(({ section }) => section.walls.length > 0);
  });
}

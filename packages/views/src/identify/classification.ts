// Gives a swept volume the simplest class that has its shape and its open and closed faces.

import {
  allowsOpenWalls,
  classify,
  type ExtrudedCut,
  type FeatureClass,
  type Identification,
  type Placement,
  placeAs,
  type Reading,
  type Sketch,
  shifted,
  type UnclassifiedSolid,
} from "@manyview/features";
import {
  along,
  anticlockwise,
  DEGREE,
  distance2d,
  distinct,
  type Frame,
  frameOf,
  getOrCreate,
  item,
  negate,
  onAxis,
  outwardAt,
  type Profile,
  parallel,
  rotated,
  sameLength,
  TOLERANCE,
  toWorld,
  type Vec2,
  WORLD,
} from "@manyview/geometry";
import { COST } from "./candidate.ts";
import { ofFamily } from "./families.ts";
import { ENDS } from "./measure.ts";
import type { Section, Side } from "./section.ts";
import type { Sweep } from "./sweep.ts";
import { wholeCircle } from "./tracing.ts";

export interface Classified {
  readonly placement: Placement;
  readonly cost: number;
}

type Classes = readonly FeatureClass[];

type ProfileSolid = Omit<UnclassifiedSolid, "family"> & { readonly geometry: Sketch };

type SectionReader = Identification & { by: "section" };

/** An end is a way in if less than this share of it is covered. */
const MAX_COVERED = 0.9;

const readers = new WeakMap<Classes, SectionReader[]>();

/** In the order of the classes. Shapes of one family share a reader. */
const readersOf = (classes: Classes): SectionReader[] =>
  getOrCreate(readers, classes, () =>
    distinct(
      classes.flatMap(({ shape: { identification } }) => (identification.by === "section" ? [identification] : [])),
      (a, b) => a.read === b.read,
    ),
  );

/** The outward normal of a straight side. */
const normalOf = ({ curve }: Side): Vec2 | undefined => (curve.kind === "line" ? curve.normal : undefined);

/** Whether a face of the part lies on the side or the end with this name. */
type Shows = (face: string) => boolean;

function sketchOf(section: Section, shows: Shows): Sketch {
  const [outline = [], ...islands] = section.loops;
  const faces = section.sides.filter(({ tolerance }) => tolerance > 0).map(({ face }) => face);
  return {
    outline,
    islands: islands.map(anticlockwise),
    open: [...new Set(faces)].filter((face) => !shows(face)),
  };
}

/** How many of some open sides are parallel neither to an axis of the part nor to a face beside the cut. */
function skewedCount(sweep: Sweep, { solid, open }: Reading): number {
  const hosts = sweep.visibleFaces.flatMap(({ wall }) =>
    sweep.boundary.edgesOf(wall).map(({ other }) => other.surface),
  );
  const normals = [
    ...sweep.boundary.frame.axes,
    ...hosts.flatMap((host) => (host.kind === "plane" ? [host.normal] : [])),
  ];
  return open.filter(({ axis }) => !normals.some((normal) => parallel(normal, solid.frame.axes[axis]))).length;
}

const extrudedCut = (
  { path, sides, loops }: Pick<Section, "path" | "sides" | "loops">,
  [low, high]: Vec2,
  shows: Shows,
): ExtrudedCut => ({
  frame: path.frame,
  low,
  high,
  sides: sides.map(({ face, curve, from, to, span }) => ({ curve, from, to, span, closed: shows(face) })),
  hasIslands: loops.length > 1,
  openEnds: openEnds(shows),
});

/** A cut as a box, with or without round corners, if it is one. */
export const readBox = (section: Section, ends: Vec2, shows: Shows, classes: Classes): Reading | undefined =>
  readersOf(classes)
    .flatMap(({ read }) => read(extrudedCut(section, ends, shows)) ?? [])
    .find(({ solid }) => solid.family === "box");

/** The cut that has a section at its top, and whose `closed` walls lean in by `draft` degrees down to its floor. */
export function draftedAs(
  section: Section,
  ends: Vec2,
  closed: ReadonlySet<string>,
  draft: number,
  classes: Classes,
): Placement | undefined {
  const shows: Shows = (face) => face === "bottom" || closed.has(face);
  const box = readBox(section, ends, shows, classes);
  return (
    (box && classify({ ...box.solid, params: { ...box.solid.params, draft } }, box.open, classes)) ??
    placed(sketchOf(section, shows), section.path.frame, ends, -1, classes, { draft })
  );
}

/** Asks each shape that has a section of its own, such as a box or a V, whether the cut is one of its kind. */
function byOwnSection(sweep: Sweep, classes: Classes): Classified | undefined {
  const cut = extrudedCut(sweep.section, [sweep.low, sweep.high], sweep.shows);
  for (const { read, trimmable } of readersOf(classes)) {
    const reading = read(cut);
    const placement = reading && classify(reading.solid, reading.open, classes);
    if (!reading || !placement) continue;
    const skewed = trimmable ? skewedCount(sweep, reading) : 0;
    return { placement, cost: (reading.incomplete ? COST.incomplete : COST.plain) + COST.skewed * skewed };
  }
  return undefined;
}

const openEnds = (shows: Shows): typeof ENDS => ENDS.filter(({ sense }) => !shows(sense > 0 ? "top" : "bottom"));

/** For a shape that can be entered only by an end: its open ends, or else one that is only partly covered. */
export function entrancesOf(sweep: Sweep): { ends: typeof ENDS; surcharge: number } {
  const ends = openEnds(sweep.shows);
  if (ends.length > 0) return { ends, surcharge: 0 };
  const shut = ({ sense }: (typeof ENDS)[number]): number => sweep.shut(sense > 0 ? "top" : "bottom");
  return {
    ends: ENDS.toSorted((a, b) => shut(a) - shut(b))
      .slice(0, 1)
      .filter((end) => shut(end) < MAX_COVERED),
    surcharge: COST.covered,
  };
}

/** The solid as the first class that takes any section made this way, and that allows the walls which are open. */
function firstProfileClass(
  solid: ProfileSolid,
  by: "any extrusion" | "any revolution",
  open: readonly string[],
  classes: Classes,
): Placement | undefined {
  for (const cls of classes) {
    const sameOpenFaces = cls.open.length === open.length && open.every((face) => cls.open.includes(face));
    if (cls.shape.identification.by !== by || !sameOpenFaces || !allowsOpenWalls(cls, solid.geometry)) continue;
    const placement = placeAs({ ...solid, family: cls.shape.family }, cls);
    if (placement) return placement;
  }
  return undefined;
}

/** The origin goes to the middle of the end that is no floor. */
function placed(
  sketch: Sketch,
  frame: Frame,
  ends: Vec2,

  floor: 1 | -1 | undefined,
  classes: Classes,
  params: Placement["params"] = {},
): Placement | undefined {
  const [x, y, z] = frame.axes;
  const points = sketch.outline.map(({ from }) => from);
  const middle = (axis: 0 | 1): number =>
    (Math.min(...points.map((each) => each[axis])) + Math.max(...points.map((each) => each[axis]))) / 2;
  const flipped = floor === 1;
  const solid: ProfileSolid = {
    frame: {
      origin: toWorld(frame, [middle(0), middle(1), ends[flipped ? 0 : 1]]),
      axes: flipped ? [x, negate(y), negate(z)] : [x, y, z],
    },
    bounds: { min: [0, 0, ends[0] - ends[1]], max: [0, 0, 0] },
    params,
    geometry: shifted(sketch, [-middle(0), -middle(1)], flipped),
  };
  return firstProfileClass(solid, "any extrusion", floor === undefined ? ["top", "bottom"] : ["top"], classes);
}

/** Whether a section is the corner that a chamfer or a fillet takes off an edge. */
export const isBlend = ({ outline, islands, open }: Sketch): boolean =>
  outline.length === 3 &&
  islands.length === 0 &&
  open.length === 2 &&
  outline.every(({ face, centre, clockwise }) => !centre || (clockwise && !open.includes(face)));

const isConvex = (outline: Profile): boolean =>
  outline.every(({ from, centre, clockwise }, index) => {
    const [[x0, y0], [x1, y1]] = [
      outline.at(index - 1)?.from ?? from,
      item(outline, (index + 1) % outline.length).from,
    ];
    return !(centre && clockwise) && (from[0] - x0) * (y1 - from[1]) - (from[1] - y0) * (x1 - from[0]) > -TOLERANCE;
  });

/** Walls whose normals differ by less than this are tangent. */
const MAX_KINK = 0.01;

/** The sides that start at a sharp corner, each with the side before it. */
export function sharpCornersOf(sides: readonly Side[]): { side: Side; before: Side }[] {
  const ending = new Map(sides.map((side) => [side.to, side]));
  return sides
    .map((side) => ({ side, before: ending.get(side.from) ?? side }))
    .filter(
      ({ side, before }) => distance2d(outwardAt(side.curve, side.from), outwardAt(before.curve, side.from)) > MAX_KINK,
    );
}

/** A tool goes along tangent walls without stopping, so they count as one. */
function wallCount({ section: { sides }, shows }: Sweep): number {
  const closed = sides.filter(({ face }) => shows(face));
  return Math.max(1, sharpCornersOf(sides).filter(({ side }) => closed.includes(side)).length);
}

/** A hexagon that has lost one wall to another cut is still a hexagon, such as the pocket for a nut. */
function withLostWall(sketch: Sketch, { sides }: Section): Sketch {
  const regular =
    sides.length === 6 &&
    sides.every(({ curve, span }) => curve.kind === "line" && sameLength(span, item(sides, 0).span));
  return regular && sketch.open.length === 1 ? { ...sketch, open: [], optional: sketch.open } : sketch;
}

function asProfile(sweep: Sweep, classes: Classes): Classified | undefined {
  const sketch = withLostWall(sketchOf(sweep.section, sweep.shows), sweep.section);

  const { ends, surcharge } = entrancesOf(sweep);
  const [floor, ceiling] = ENDS.filter((end) => !ends.includes(end));
  const placement = ceiling
    ? undefined
    : placed(sketch, sweep.path.frame, [sweep.low, sweep.high], floor?.sense, classes);
  if (!placement) return undefined;
  if (!floor && isBlend(sketch)) return { placement, cost: COST.plain };
  if (sketch.islands.length === 0 && isConvex(sketch.outline))
    return { placement, cost: COST.convexProfile + surcharge };
  const standing = (): boolean =>
    sweep.visibleFaces.every(
      ({ face, wall }) =>
        face === "bottom" ||
        face === "top" ||
        sweep.boundary
          .edgesOf(wall)
          .some(({ other }) =>
            sweep.visibleFaces.some((each) => each.wall === other && (each.face === "bottom" || each.face === "top")),
          ),
    );
  const pocket = floor && sketch.open.length === 0 && standing();
  return {
    placement,
    cost:
      COST.convexProfile +
      surcharge +
      (pocket ? COST.pocketWall : COST.wall) * Math.max(0, wallCount(sweep) - COST.freeWalls),
  };
}

/** A face groove is at most this share of its outer radius wide. A wider ring is milled, as a pocket around an island. */
const MAX_GROOVE_WIDTH = 0.6;

/** A ring with upright walls and a flat floor. */
function asRing(sweep: Sweep, { open }: Sketch, classes: Classes): Placement | undefined {
  const { sides, box } = sweep.section;
  const mouth = sides.find(({ face }) => face === open[0]);
  const upright = (side: Side): boolean =>
    [normalOf(side)].some((normal) => normal && sameLength(normal[0] * normal[1], 0));
  const path = mouth && normalOf(mouth)?.[1];
  if (
    sides.length !== 4 ||
    open.length !== 1 ||
    !sides.every(upright) ||
    !path ||
    sameLength(path, 0) ||
    onAxis([box[0], 0])
  )
    return undefined;

  const [inner, low, outer, high] = box;
  const { origin, axes } = sweep.path.frame;
  const groove =
    outer - inner < MAX_GROOVE_WIDTH * outer &&
    ofFamily(classes, "face_groove", {
      frame: frameOf(along(origin, axes[2], path > 0 ? high : low), path > 0 ? axes[2] : negate(axes[2])),
      params: { outerDiameter: 2 * outer, innerDiameter: 2 * inner, depth: high - low },
    });
  if (groove) return groove;
  const circle = (radius: number, prefix?: string): Profile =>
    wholeCircle({ kind: "circle", centre: [0, 0], radius, convex: true }, prefix);
  const sketch = { outline: circle(box[2]), islands: [circle(box[0], "island1-")], open: [] };
  return placed(sketch, sweep.path.frame, [box[1], box[3]], path > 0 ? -1 : 1, classes);
}

function asTurned(sweep: Sweep, classes: Classes): Classified | undefined {
  const sketch = sketchOf(sweep.section, sweep.shows);
  const partial = Number.isFinite(sweep.low);
  const ring = partial ? undefined : asRing(sweep, sketch, classes);
  if (ring) return { placement: ring, cost: ring.class.shape.source ? COST.convexProfile : COST.named };
  if (sketch.open.length === 0) return undefined;
  const [{ frame }, top] = [sweep.path, sweep.section.box[3]];
  const [x, , z] = frame.axes;
  const solid: ProfileSolid = {
    bounds: { min: WORLD.origin, max: WORLD.origin },
    frame: frameOf(along(frame.origin, z, top), z, partial ? rotated(x, z, sweep.low) : x),
    params: { ...(partial && { angle: (sweep.high - sweep.low) / DEGREE }) },
    geometry: shifted(sketch, [0, -top], false),
  };
  const placement = firstProfileClass(solid, "any revolution", [], classes);
  const journals = new Set(
    sweep.visibleFaces.map(({ wall }) => wall).filter(({ surface }) => surface.kind === "cylinder"),
  );
  return (
    placement && {
      placement,
      cost: isBlend(sketch)
        ? COST.plain
        : COST.convexProfile + COST.turned * (wallCount(sweep) - 1) + COST.journal * journals.size,
    }
  );
}

export const extrudedAs = (sweep: Sweep, classes: Classes): Classified | undefined =>
  byOwnSection(sweep, classes) ?? asProfile(sweep, classes);

/** Undefined if it explains no wall, or if no class has its shape. */
export function classOf(sweep: Sweep, classes: Classes): Classified | undefined {
  if (!sweep.visibleFaces.some(({ wall }) => wall.wanted)) return undefined;
  return sweep.path.turned ? asTurned(sweep, classes) : extrudedAs(sweep, classes);
}

// Gives a sweep the plainest class that has its shape, and its open and closed faces.
import {
  type Blank,
  classify,
  type Drawing,
  type FeatureClass,
  type Placement,
  placeBlank,
  shifted,
} from "@manyview/features";
import {
  along,
  anticlockwise,
  type Bounds,
  between,
  cross,
  DEGREE,
  directionToWorld,
  distance,
  type Frame,
  frameOf,
  item,
  maxBy,
  negate,
  onAxis,
  type Profile,
  parallel,
  rotated,
  SIDES,
  subtract,
  TOLERANCE,
  TURN,
  toLocal,
  toWorld,
  uprightness,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import { COST } from "./candidate.ts";
import { ENDS } from "./measure.ts";
import type { Side } from "./section.ts";
import type { Sweep } from "./sweep.ts";
import { wholeCircle } from "./tracing.ts";

export interface Classed {
  readonly placement: Placement;
  readonly cost: number;
}

type Classes = readonly FeatureClass[];

const equal = (a: number, b: number): boolean => Math.abs(a - b) < TOLERANCE;

/** The way out through a straight side. */
const normalOf = ({ curve }: Side): Vec2 | undefined => (curve.kind === "line" ? curve.normal : undefined);

function drawingOf(sweep: Sweep): Drawing {
  const [outline = [], ...islands] = sweep.section.loops;
  const faces = sweep.section.sides.filter(({ slack }) => slack > 0).map(({ face }) => face);
  return {
    outline,
    islands: islands.map(anticlockwise),
    open: [...new Set(faces)].filter((face) => !sweep.shows(face)),
  };
}

/** A rectangle, with sharp corners or with four equal round ones. */
function asBox(sweep: Sweep, classes: Classes): Classed | undefined {
  const { section, way } = sweep;
  const [first] = section.sides.flatMap((side) => [normalOf(side)].filter((normal) => normal !== undefined));
  if (!first || section.loops.length > 1 || section.sides.length > 8) return undefined;
  const frame = frameOf(way.frame.origin, way.frame.axes[2], directionToWorld(way.frame, [...first, 0]));
  const turn = ([x, y]: Vec2): Vec2 => [x * first[0] + y * first[1], y * first[0] - x * first[1]];
  const arcs = section.sides.flatMap((side) => (side.curve.kind === "circle" ? [{ ...side, ...side.curve }] : []));
  const flats = section.sides.filter(({ curve }) => curve.kind === "line");
  const radius = arcs[0]?.radius ?? 0;
  const cores = (arcs.length > 0 ? arcs.map(({ centre }) => centre) : flats.map(({ from }) => from)).map(turn);
  const [xs, ys] = [cores.map(([x]) => x), cores.map(([, y]) => y)];
  const bounds: Bounds = {
    min: [Math.min(...xs) - radius, Math.min(...ys) - radius, sweep.low],
    max: [Math.max(...xs) + radius, Math.max(...ys) + radius, sweep.high],
  };
  const sideOf = (flat: Side): (typeof SIDES)[number] | undefined =>
    SIDES.find(({ axis, sense }) =>
      [flat.from, flat.to].every(
        (end) => axis < 2 && equal(item(turn(end), axis), (sense > 0 ? bounds.max : bounds.min)[axis]),
      ),
    );
  const rounding = arcs.reduce((total, { span }) => total + span, 0);
  const square =
    flats.every(sideOf) &&
    (arcs.length === 0
      ? flats.length === 4
      : Math.abs(rounding - TURN) < 1e-3 &&
        arcs.every((arc) => arc.convex && equal(arc.radius, radius) && arc.span > TURN / 4 - 1e-3));
  const open = flats.filter(({ face }) => !sweep.shows(face)).flatMap((flat) => sideOf(flat) ?? []);
  const showing = arcs.filter(({ face }) => sweep.shows(face)).length;
  if (!square || (radius > 0 && (open.length > 0 || showing === 0))) return undefined;
  const blank: Blank = { type: "box", frame, bounds, params: radius > 0 ? { cornerRadius: radius } : {} };
  const entrances = [...open, ...openEnds(sweep)];
  const placement = classify(blank, entrances, classes);
  const hosts = sweep.showing.flatMap(({ wall }) => sweep.boundary.seamsOf(wall).map(({ other }) => other.surface));
  const normals = [
    ...sweep.boundary.frame.axes,
    ...hosts.flatMap((host) => (host.kind === "plane" ? [host.normal] : [])),
  ];
  const askew = entrances.filter(({ axis }) => !normals.some((normal) => parallel(normal, frame.axes[axis])));
  const whole = 2 * showing > arcs.length || radius === 0;
  return placement && { placement, cost: (whole ? COST.plain : COST.incomplete) + COST.askew * askew.length };
}

const openEnds = (sweep: Sweep): typeof ENDS => ENDS.filter(({ sense }) => !sweep.shows(sense > 0 ? "top" : "bottom"));

/** For a shape that can be entered only by an end: its open ends, or else one that is only partly covered. */
export function waysIn(sweep: Sweep): { ends: typeof ENDS; surcharge: number } {
  const ends = openEnds(sweep);
  if (ends.length > 0) return { ends, surcharge: 0 };
  const shut = ({ sense }: (typeof ENDS)[number]): number => sweep.shut(sense > 0 ? "top" : "bottom");
  return {
    ends: ENDS.toSorted((a, b) => shut(a) - shut(b))
      .slice(0, 1)
      .filter((end) => shut(end) < 0.9),
    surcharge: COST.covered,
  };
}

/** A V or a U with one open side, open at both ends. */
function asGroove(sweep: Sweep, { open }: Drawing, classes: Classes): Placement | undefined {
  const { section, way, low, high } = sweep;
  const mouth = section.sides.find(({ face }) => face === open[0]);
  if (open.length !== 1 || mouth?.curve.kind !== "line" || section.sides.length > 4 || openEnds(sweep).length < 2)
    return undefined;
  const at = (point: Vec2): Vec3 => toWorld(way.frame, [...point, (low + high) / 2]);
  const [from, to] = [at(mouth.from), at(mouth.to)];
  const start = frameOf(between(from, to), cross(subtract(to, from), way.frame.axes[2]), subtract(to, from));
  const frame = maxBy([start, frameOf(start.origin, start.axes[2], negate(start.axes[0]))], uprightness) ?? start;
  const half = distance(from, to) / 2;
  const corners = section.sides.map((side) => toLocal(frame, at(side.from))).filter(([, , z]) => z < -TOLERANCE);
  const [arc, ...more] = section.sides.flatMap(({ curve, span }) =>
    curve.kind === "circle" ? [{ ...curve, span }] : [],
  );
  const [x, , z] = arc ? toLocal(frame, at(arc.centre)) : (corners[0] ?? [1, 0, 0]);
  const fits = arc
    ? arc.convex &&
      more.length === 0 &&
      arc.span < TURN / 2 + 1e-6 &&
      (corners.length === 0 ||
        (corners.length === 2 && equal(arc.radius, half) && corners.every((corner) => equal(corner[2], z))))
    : corners.length === 1;
  if (!fits || !equal(x, 0)) return undefined;
  const bounds: Bounds = { min: [-half, (low - high) / 2, z - (arc?.radius ?? 0)], max: [half, (high - low) / 2, 0] };
  return classes.flatMap(
    (cls) => placeBlank({ type: arc ? "trough" : "vee", frame, bounds, params: {} }, cls) ?? [],
  )[0];
}

/** The name of the standard class that a profile is most like, by its open walls. */
function kinOf({ outline, open }: Drawing, through: boolean): string {
  const count = new Set(outline.map(({ face }) => face).filter((face) => open.includes(face))).size;
  if (through) return "profile_passage";
  if (outline.every(({ face }) => open.includes(face))) return "profile_facing";
  return ["profile_pocket", "profile_slot", "profile_notch"][count] ?? "profile_step";
}

/** The origin goes to the middle of the end that is no floor. */
function placed(
  drawing: Drawing,
  frame: Frame,
  ends: Vec2,
  floor: 1 | -1 | undefined,
  classes: Classes,
): Placement | undefined {
  const [x, y, z] = frame.axes;
  const points = drawing.outline.map(({ from }) => from);
  const middle = (axis: 0 | 1): number =>
    (Math.min(...points.map((each) => each[axis])) + Math.max(...points.map((each) => each[axis]))) / 2;
  const flipped = floor === 1;
  const blank: Blank = {
    type: "profile",
    frame: {
      origin: toWorld(frame, [middle(0), middle(1), ends[flipped ? 0 : 1]]),
      axes: flipped ? [x, negate(y), negate(z)] : [x, y, z],
    },
    bounds: { min: [0, 0, ends[0] - ends[1]], max: [0, 0, 0] },
    params: {},
    shape: shifted(drawing, [-middle(0), -middle(1)], flipped),
  };
  const cls = classes.find(({ name }) => name === kinOf(drawing, floor === undefined));
  return cls && placeBlank(blank, cls);
}

/** Whether a section is the corner that a chamfer or a fillet takes off an edge. */
export const isBlend = ({ outline, islands, open }: Drawing): boolean =>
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

const wallCount = (sweep: Sweep): number =>
  new Set(sweep.section.sides.map(({ face }) => face).filter((face) => sweep.shows(face))).size;

function asProfile(sweep: Sweep, classes: Classes): Classed | undefined {
  const drawing = drawingOf(sweep);
  const groove = asGroove(sweep, drawing, classes);
  if (groove) return { placement: groove, cost: COST.plain };
  const { ends, surcharge } = waysIn(sweep);
  const [floor, ceiling] = ENDS.filter((end) => !ends.includes(end));
  const placement = ceiling
    ? undefined
    : placed(drawing, sweep.way.frame, [sweep.low, sweep.high], floor?.sense, classes);
  if (!placement) return undefined;
  if (!floor && isBlend(drawing)) return { placement, cost: COST.plain };
  if (drawing.islands.length === 0 && isConvex(drawing.outline))
    return { placement, cost: COST.convexProfile + surcharge };
  const standing = (): boolean =>
    sweep.showing.every(
      ({ face, wall }) =>
        face === "bottom" ||
        face === "top" ||
        sweep.boundary
          .seamsOf(wall)
          .some(({ other }) =>
            sweep.showing.some((each) => each.wall === other && (each.face === "bottom" || each.face === "top")),
          ),
    );
  const pocket = floor && drawing.open.length === 0 && standing();
  return {
    placement,
    cost: COST.convexProfile + surcharge + (pocket ? COST.pocketWall : COST.wall) * Math.max(0, wallCount(sweep) - 0.5),
  };
}

/** A ring with upright walls and a flat floor is milled as a pocket around an island. */
function asRing(sweep: Sweep, { open }: Drawing, classes: Classes): Placement | undefined {
  const { sides, box } = sweep.section;
  const mouth = sides.find(({ face }) => face === open[0]);
  const upright = (side: Side): boolean => [normalOf(side)].some((normal) => normal && equal(normal[0] * normal[1], 0));
  const way = mouth && normalOf(mouth)?.[1];
  if (sides.length !== 4 || open.length !== 1 || !sides.every(upright) || !way || equal(way, 0) || onAxis([box[0], 0]))
    return undefined;
  const circle = (radius: number, prefix?: string): Profile =>
    wholeCircle({ kind: "circle", centre: [0, 0], radius, convex: true }, prefix);
  const drawing = { outline: circle(box[2]), islands: [circle(box[0], "island1-")], open: [] };
  return placed(drawing, sweep.way.frame, [box[1], box[3]], way > 0 ? -1 : 1, classes);
}

function asTurned(sweep: Sweep, classes: Classes): Classed | undefined {
  const drawing = drawingOf(sweep);
  const partial = Number.isFinite(sweep.low);
  const ring = partial ? undefined : asRing(sweep, drawing, classes);
  if (ring) return { placement: ring, cost: COST.convexProfile };
  const cls = classes.find(({ shape, profile }) => shape.name === "turned" && !profile);
  if (!cls || drawing.open.length === 0) return undefined;
  const [{ frame }, top] = [sweep.way, sweep.section.box[3]];
  const [x, , z] = frame.axes;
  const placement: Placement = {
    class: cls,
    frame: frameOf(along(frame.origin, z, top), z, partial ? rotated(x, z, sweep.low) : x),
    params: partial ? { angle: (sweep.high - sweep.low) / DEGREE } : {},
    shape: shifted(drawing, [0, -top], false),
  };
  return { placement, cost: isBlend(drawing) ? COST.plain : COST.convexProfile + COST.turned * wallCount(sweep) };
}

/** Nothing, if no wall shows on it or no class has its shape. */
export function classOf(sweep: Sweep, classes: Classes): Classed | undefined {
  if (!sweep.showing.some(({ wall }) => wall.wanted)) return undefined;
  return sweep.way.turned ? asTurned(sweep, classes) : (asBox(sweep, classes) ?? asProfile(sweep, classes));
}

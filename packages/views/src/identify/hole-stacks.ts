// A stack is a run of coaxial bores and hollow cones, each of which starts where the last ends. It is one hole.
import {
  ANGLE_TOLERANCE,
  type Cone,
  coaxial,
  distance2d,
  distinct,
  dot,
  type Frame,
  groupBy,
  isRevolved,
  item,
  negate,
  parallel,
  type Revolved,
  reject,
  type Surface,
  sameLength,
  TOLERANCE,
  TURN,
  toLocal,
  uprightAlong,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type Bore, lengthenedOver, mostlyRound } from "./bores.ts";
import type { Boundary } from "./boundary.ts";
import { extentAlong, type FacePortion } from "./measure.ts";
import type { Sweep } from "./sweep.ts";
import type { Wall } from "./walls.ts";

/** A bore or a cone. Its levels are measured along the axis of its stack, from the world's origin. */
interface Element {
  readonly low: number;
  readonly high: number;
  readonly walls: readonly Wall[];
  readonly source: Bore | Cone;
}

export interface Stack {
  /** Its z is the axis, and its origin is at level zero. */
  readonly frame: Frame;
  /** From the lowest to the highest. */
  readonly elements: readonly Element[];
}

/** Two elements meet if their ends are within this many errors of the facets. */
const JOINT_ERRORS = 2;

/** A drill point stops the maximal cylinder short of its shoulder, by up to this many times the error of the facets. */
const SHOULDER_ERRORS = 10;

/** A step of which less than half shows is at most this many times as wide as its neighbour. A wider one is milled. */
const MAX_PARTIAL_STEP = 3;

const isBore = (source: Bore | Cone): source is Bore => "maximal" in source;

/** A bore's ends as levels along `up`, the lower first. */
function endsOf({ path, low, high }: Sweep, up: Vec3): [number, number] {
  const [base, sense] = [dot(path.frame.origin, up), Math.sign(dot(path.frame.axes[2], up))];
  return sense > 0 ? [base + low, base + high] : [base - high, base - low];
}

const radiusAt = ({ source }: Element, level: number, up: Vec3): number =>
  isBore(source)
    ? source.surface.radius
    : (level - dot(source.point, up)) * dot(source.axis, up) * Math.tan(source.halfAngle);

/** The level at which the surfaces of two elements cross, if they do. */
function crossingOf(a: Element, b: Element, up: Vec3): number | undefined {
  const [gap, next] = [0, 1].map((level) => radiusAt(a, level, up) - radiusAt(b, level, up)) as [number, number];
  return Math.abs(gap - next) < ANGLE_TOLERANCE ? undefined : gap / (gap - next);
}

/** The level of the flat face between two elements, if there is one. */
function shoulderBetween(boundary: Boundary, a: Element, b: Element, up: Vec3): number | undefined {
  const floorsOf = ({ walls }: Element): Surface[] =>
    walls
      .flatMap((wall) => boundary.edgesOf(wall).map(({ other }) => other.surface))
      .filter((surface) => surface.kind === "plane" && parallel(surface.normal, up));
  const above = floorsOf(b);
  return floorsOf(a)
    .filter((floor) => above.includes(floor))
    .map(({ point }) => dot(point, up))
    .find((level) => [a.high, b.low].every((end) => Math.abs(end - level) < JOINT_ERRORS * boundary.error));
}

/** The level at which one element gives way to the next above it. Undefined if it does not. */
function jointOf(boundary: Boundary, a: Element, b: Element, up: Vec3): number | undefined {
  const { error } = boundary;
  const partial = (wide: Element, narrow: Element): boolean =>
    isBore(wide.source) &&
    !mostlyRound(wide.walls) &&
    radiusAt(wide, a.high, up) > MAX_PARTIAL_STEP * radiusAt(narrow, a.high, up);
  if (b.high <= a.high || b.low <= a.low || partial(a, b) || partial(b, a)) return undefined;
  const shoulder = shoulderBetween(boundary, a, b, up);
  if (shoulder !== undefined) return shoulder;
  const level = crossingOf(a, b, up);
  if (level === undefined || level < a.high - JOINT_ERRORS * error || level > b.low + JOINT_ERRORS * error)
    return undefined;
  if (b.low - a.high < 2 * JOINT_ERRORS * error) return level;
  // Another cut may have taken away all of the edge between a bore and its drill point.
  const reaches = (bore: Element, cone: Element, sense: 1 | -1): boolean =>
    isBore(bore.source) &&
    !isBore(cone.source) &&
    sense * dot(cone.source.axis, up) < 0 &&
    sense * (level - item(endsOf(bore.source.maximal, up), Number(sense > 0))) < SHOULDER_ERRORS * error;
  return reaches(a, b, 1) || reaches(b, a, -1) ? level : undefined;
}

function elementsOf(boundary: Boundary, bores: readonly Bore[], cones: readonly Wall[], up: Vec3): Element[] {
  const cylinders = bores.map((source) => {
    const [low, high] = endsOf(source.own, up);
    const walls = source.own.visibleFaces.map(({ wall }) => wall).filter(({ surface }) => surface.kind === "cylinder");
    return { low, high, walls: [...new Set(walls)], source };
  });
  const tapers = [...groupBy(cones, ({ surface }) => surface)].flatMap(([source, walls]) => {
    const reach = (direction: Vec3): number =>
      extentAlong(
        walls.map((wall) => boundary.portionOf(wall)),
        direction,
        WORLD.origin,
      );
    return source.kind === "cone" ? [{ low: -reach(negate(up)), high: reach(up), walls, source }] : [];
  });
  return [...cylinders, ...tapers].sort((a, b) => a.low - b.low);
}

/** The stacks that have more to them than one cylinder. */
export function stacksOf(boundary: Boundary, bores: readonly Bore[]): Stack[] {
  const cones = boundary.wanted.filter(({ surface }) => surface.kind === "cone" && !surface.convex);
  const isAbout =
    (axis: Revolved) =>
    ({ surface }: { surface: Surface }): boolean =>
      isRevolved(surface) && coaxial(surface, axis);
  const axes = distinct([...bores, ...cones].map(({ surface }) => surface).filter(isRevolved), coaxial);
  return axes.flatMap((axis) => {
    const frame = uprightAlong(reject(axis.point, axis.axis), axis.axis);
    const up = frame.axes[2];
    const runs: Element[][] = [];
    for (const element of elementsOf(boundary, bores.filter(isAbout(axis)), cones.filter(isAbout(axis)), up)) {
      const run = runs.find((each) => jointOf(boundary, item(each, each.length - 1), element, up) !== undefined);
      if (run) run.push(element);
      else runs.push([element]);
    }
    // Without its bore, which another feature has made, a cone is only a chamfer.
    const isMouth = ({ walls }: Element): boolean =>
      walls.some((wall) =>
        boundary.edgesOf(wall).some(({ other }) => other.surface.kind === "cylinder" && isAbout(axis)(other)),
      );
    const isHole = (run: Element[]): boolean =>
      run.some(({ source }) => isBore(source))
        ? run.length > 1
        : run.some(({ walls }) => goesRightRound(walls, frame)) && !run.some(isMouth);
    return runs.filter(isHole).map((elements) => ({ frame, elements }));
  });
}

/** A face runs right round an axis if it has a corner in each of this many sectors. A circle has at least twice as many. */
const SECTORS = 16;

export function goesRightRound(portions: readonly Pick<FacePortion, "outlines">[], frame: Frame): boolean {
  const bearings = portions
    .flatMap(({ outlines }) => outlines.flat())
    .map((corner) => toLocal(frame, corner))
    .map(([x, y]) => Math.floor(Math.atan2(y, x) / (TURN / SECTORS)));
  return new Set(bearings).size >= SECTORS;
}

/**
 * The wall of a stack as points (radius, level), from the lowest to the highest. A drill point ends on the axis. The
 * outer bores also take in the material within a region's boundary.
 */
export function outlineOfStack(
  boundary: Boundary,
  { frame, elements }: Stack,
  regionBoundary: readonly FacePortion[],
): Vec2[] {
  const up = frame.axes[2];
  const endOf = ({ source, walls, low, high }: Element, sense: 1 | -1): number => {
    if (isBore(source)) return item(endsOf(lengthenedOver(source, regionBoundary), up), Number(sense > 0));
    const level = sense > 0 ? high : low;
    const endsInCircle = walls
      .flatMap((wall) => boundary.edgesOf(wall).flatMap(({ edgeCurves }) => edgeCurves))
      .some(({ point, axis, radius }) => radius && parallel(axis, up) && sameLength(dot(point, up), level));
    return sense * dot(source.axis, up) < 0 && !endsInCircle ? dot(source.point, up) : level;
  };
  const points = elements.flatMap((element, index) => {
    const [below, next] = [elements[index - 1], elements[index + 1]];
    const low = (below && jointOf(boundary, below, element, up)) ?? endOf(element, -1);
    const high = (next && jointOf(boundary, element, next, up)) ?? endOf(element, 1);
    return [low, high].map((level): Vec2 => [radiusAt(element, level, up), level]);
  });
  return points.filter((point, index) => index === 0 || distance2d(point, item(points, index - 1)) > TOLERANCE);
}

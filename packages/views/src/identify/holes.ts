// Candidates for holes: a plain bore, or a stack of bores and cones as the simplest class that has its outline.

import {
  classify,
  extentAt,
  type FeatureClass,
  type HoleStep,
  type Placement,
  placeAs,
  type UnclassifiedSolid,
} from "@manyview/features";
import {
  DEGREE,
  type Frame,
  frameOf,
  item,
  onAxis,
  revolutionAbout,
  roundTo,
  sameLength,
  scale,
  TOLERANCE,
  type Vec2,
} from "@manyview/geometry";
import { type Bore, lengthenedOver, mostlyRound } from "./bores.ts";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { entrancesOf } from "./classification.ts";
import { goesRightRound, outlineOfStack, type Stack, stacksOf } from "./hole-stacks.ts";
import type { FacePortion } from "./measure.ts";
import { Section } from "./section.ts";
import { Sweep } from "./sweep.ts";

type Classes = readonly FeatureClass[];
type Params = Record<string, number>;

/** A 45° cone at the top is a chamfer up to this share of the diameter below it. A wider one seats a screw. */
const MAX_CHAMFER_SHARE = 0.2;

function plainHole(bore: Bore, classes: Classes, regionBoundary: readonly FacePortion[] = []): Candidate | undefined {
  const sweep = lengthenedOver(bore, regionBoundary);
  const unclassified: UnclassifiedSolid = {
    family: "cylinder",
    frame: sweep.path.frame,
    bounds: { min: [0, 0, sweep.low], max: [0, 0, sweep.high] },
    params: { diameter: 2 * bore.surface.radius },
  };
  const { ends, surcharge } = entrancesOf(sweep);
  const placement = classify(unclassified, ends, classes);
  return (
    placement && {
      placement,
      sweep,
      cost: (mostlyRound(sweep.sideFaces) ? COST.plain : COST.incomplete) + surcharge,
      samples: sweep.samples,
      widened: (more) => plainHole(bore, classes, [...regionBoundary, ...more]),
    }
  );
}

/** The included angle of the cone or the shoulder between two points (radius, depth), in degrees. */
const angleBetween = (a: Vec2, b: Vec2): number =>
  roundTo((2 * Math.atan2(Math.abs(a[0] - b[0]), b[1] - a[1])) / DEGREE, 7);

/** The steps along some points (radius, depth from their end), of which the last is on the narrowest bore. */
function stepsAlong(points: readonly Vec2[]): HoleStep[] {
  const [start, second, third] = points;
  if (!start || !second) return [];
  if (third && sameLength(start[0], second[0]))
    return [
      { diameter: 2 * start[0], depth: second[1], angle: angleBetween(second, third) },
      ...stepsAlong(points.slice(2)),
    ];
  return [{ diameter: 2 * start[0], angle: angleBetween(start, second) }, ...stepsAlong(points.slice(1))];
}

/** The ways to read one end: with its outer cone as a chamfer, if that is at 45° and a bore follows, and as it is. */
function readingsOf(
  points: readonly Vec2[],
  chamfer: string,
  maxShare: number,
): { steps: HoleStep[]; params: Params }[] {
  const [mouth, foot, next = foot] = points;
  const whole = { steps: stepsAlong(points), params: {} };
  if (!mouth || !foot || !next || !sameLength(mouth[0] - foot[0], foot[1]) || !sameLength(foot[0], next[0]))
    return [whole];
  const steps = stepsAlong([[foot[0], 0], ...points.slice(2)]);
  const chamfered = { steps, params: { [chamfer]: foot[1] } };
  return foot[1] < maxShare * 2 * foot[0] + TOLERANCE ? [chamfered, whole] : [whole, chamfered];
}

/** The placements of a hole whose wall has some points (radius, level), from its top to its bottom. The simplest come first. */
function* placementsOf(frame: Frame, wall: readonly Vec2[], classes: Classes): Generator<Placement> {
  const pointed = onAxis(item(wall, wall.length - 1));
  const points = pointed ? wall.slice(0, -1) : wall;
  const [top, bottom] = [item(points, 0)[1], item(points, points.length - 1)[1]];
  const radius = Math.min(...points.map(([each]) => each));
  const narrowest = ([each]: Vec2): boolean => sameLength(each, radius);
  const entry = points.slice(0, points.findIndex(narrowest) + 1).map(([r, level]): Vec2 => [r, top - level]);
  const exit = points
    .slice(points.findLastIndex(narrowest))
    .map(([r, level]): Vec2 => [r, level - bottom])
    .reverse();
  const tip = pointed ? wall.slice(-2).map(([r, level]): Vec2 => [r, -level]) : undefined;
  const drill = { diameter: 2 * radius, ...(tip && { tipAngle: angleBetween(item(tip, 0), item(tip, 1)) }) };
  const bounds = { min: [0, 0, bottom], max: [0, 0, top] } as const;
  const readings = readingsOf(entry, "entryChamfer", MAX_CHAMFER_SHARE).flatMap((first) =>
    readingsOf(exit, "exitChamfer", Infinity).map((last) => ({ first, last })),
  );
  for (const { first, last } of readings)
    for (const cls of classes) {
      const { identification, family } = cls.shape;
      const own =
        identification.by === "hole" &&
        cls.open.includes("top") &&
        identification.read({ entry: first.steps, exit: last.steps });
      const params = own && { ...drill, ...first.params, ...last.params, ...own };
      const placement = params && placeAs({ family, frame, bounds, params }, cls);
      if (placement) yield placement;
    }
}

/** A stack as a hole that is entered along its axis, or against it. */
function stackedHole(
  boundary: Boundary,
  stack: Stack,
  sense: 1 | -1,
  classes: Classes,
  regionBoundary: readonly FacePortion[] = [],
): Candidate | undefined {
  const frame = frameOf(stack.frame.origin, scale(stack.frame.axes[2], sense));
  const rising = outlineOfStack(boundary, stack, regionBoundary).map(
    ([radius, level]): Vec2 => [radius, sense * level],
  );
  const wall = sense > 0 ? rising.reverse() : rising;
  if (onAxis(item(wall, 0)) || wall.length < 2 + Number(onAxis(item(wall, wall.length - 1)))) return undefined;
  let sweep: Sweep | undefined;
  for (const placement of placementsOf(frame, wall, classes)) {
    const [solid] = extentAt(placement).primitives;
    if (solid?.kind !== "revolution") continue;
    sweep ??= new Sweep(boundary, new Section(revolutionAbout(solid.frame), [solid.profile], boundary.error));
    // A mouth may be partly covered. But if a ceiling runs all the way round it, it is no mouth.
    const ceilings = sweep.visibleFaces
      .filter(({ face }) => face === "top")
      .map(({ polygons }) => ({ outlines: polygons }));
    if (sweep.intrusion() || goesRightRound(ceilings, frame)) return undefined;
    const { class: cls, params } = placement;
    const through =
      cls.open.includes("bottom") || cls.shape.parameters.some(({ name, opens }) => opens && params[name]);
    const closed = params.tipAngle !== undefined || sweep.shows("bottom");
    if (params.tipAngle === undefined && (closed ? through : !through && !cls.shape.optionalFaces?.includes("bottom")))
      continue;
    // The wider mouth is the top.
    const inverted = item(wall, 0)[0] < item(wall, wall.length - 1)[0] - TOLERANCE;
    return {
      placement,
      sweep,
      cost: COST.plain + (inverted ? COST.inverted : 0),
      samples: sweep.samples,
      widened: (more) => stackedHole(boundary, stack, sense, classes, [...regionBoundary, ...more]),
    };
  }
  return undefined;
}

export function holes(boundary: Boundary, bores: readonly Bore[], classes: Classes): Candidate[] {
  const stacked = stacksOf(boundary, bores).flatMap((stack) =>
    ([1, -1] as const).flatMap((sense) => stackedHole(boundary, stack, sense, classes) ?? []),
  );
  const explained = new Set(stacked.flatMap(({ samples }) => samples));
  const plain = bores.flatMap((bore) => plainHole(bore, classes) ?? []);
  return [...stacked, ...plain.filter(({ samples }) => !samples.every((sample) => explained.has(sample)))];
}

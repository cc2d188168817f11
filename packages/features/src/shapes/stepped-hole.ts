// A hole with any stack of bores and cones. `diameter` is its narrowest bore, and steps lead to that from both ends.
// A step is a bore, down to a depth from its own end, and then a shoulder that leads to the next diameter.
import { DEGREE, item, RESOLUTION, TOLERANCE } from "@manyview/geometry";
import { atLeast, atMost, formatMeasure } from "../dimensions.ts";
import {
  type LocalDimension,
  type Parameter,
  type Placement,
  paramOf,
  type ShapeType,
  type Violation,
} from "../feature-class.ts";

import type { HoleSteps } from "../identification.ts";
import type { ToolChoice, ToolJob } from "../machining.ts";
import { SECTION } from "./common/glyphs.ts";
import { drillOf, HOLE_FACES, HOLE_PARAMETERS, holeShape, tipLength, WIDER_THAN_HOLE } from "./common/hole.ts";
import type { HoleWall } from "./common/hole-mouths.ts";
import { fromAbove } from "./common/machining.ts";
import { depthOf, fromRadius, size } from "./common/parameters.ts";

/** From each end. The cavity of a cartridge valve, which has the most, has about ten. */
const MAX_STEPS = 20;

/** The included angle of a step that has no depth, and so is only a cone. */
const CONE_ANGLE = 90;

/** In degrees. A flatter cone would be a step of no length. */
const MAX_CONE_ANGLE = 179;

/** A new hole has one counterbore, of this many diameters and at most this share of the depth. */
const USUAL = { bore: 1.8, depth: 0.6 };

const ENDS = ["entry", "exit"] as const;
type End = (typeof ENDS)[number];
type Sized = Pick<Placement, "params">;

/** The names of one step's parameters and faces. */
const NAMES = ENDS.flatMap((end) =>
  Array.from({ length: MAX_STEPS }, (_, index) => ({
    end,
    diameter: `${end}Diameter${index + 1}`,
    depth: `${end}Depth${index + 1}`,
    angle: `${end}Angle${index + 1}`,
    previous: index > 0 ? `${end}Diameter${index}` : undefined,
    bore: `${end}-bore${index + 1}`,
    shoulder: `${end}-shoulder${index + 1}`,
  })),
);

const STEP_PARAMETERS = NAMES.flatMap(({ end, diameter, depth, angle, previous }): Parameter[] => [
  size(diameter, {
    optional: true,
    min: WIDER_THAN_HOLE,
    after: previous,
    opens: end === "exit" ? "bottom" : undefined,
  }),
  size(depth, { optional: true, after: diameter }),
  { name: angle, measure: "angle", optional: true, min: [0.1], max: [180], after: diameter },
]);

/** `start`, `depth` and `finish` are measured from its own end: its bore lies between the first two, and then its shoulder. */
interface Step {
  readonly names: (typeof NAMES)[number];
  readonly radius: number;
  readonly nextRadius: number;
  readonly angle: number;
  readonly start: number;
  readonly depth: number;
  readonly finish: number;
}

function stepsOf(sized: Sized, end: End): Step[] {
  const { params } = sized;
  const given = NAMES.filter((names) => names.end === end && names.diameter in params);
  let finish = 0;
  return given.map((names, index) => {
    const radius = paramOf(sized, names.diameter) / 2;
    const nextRadius = paramOf(sized, given[index + 1]?.diameter ?? "diameter") / 2;
    const angle = params[names.angle] ?? (names.depth in params ? 180 : CONE_ANGLE);
    const [start, depth = start] = [finish, params[names.depth]];
    finish = depth + tipLength(2 * Math.abs(radius - nextRadius), angle);
    return { names, radius, nextRadius, angle, start, depth, finish };
  });
}

const allSteps = (sized: Sized): Step[] => ENDS.flatMap((end) => stepsOf(sized, end));

/** The z of a point at some depth from one end. */
const levelOf = (sized: Sized, end: End, depth: number): number =>
  end === "entry" ? -depth : depth - paramOf(sized, "depth");

function wall(placement: Placement): HoleWall {
  const [radius, depth] = [paramOf(placement, "diameter") / 2, paramOf(placement, "depth")];
  const [entry, exit] = [stepsOf(placement, "entry"), stepsOf(placement, "exit")];
  const points: HoleWall = [
    ...exit.flatMap(
      (step): HoleWall => [
        [step.names.bore, step.radius, step.start - depth],
        [step.names.shoulder, step.radius, step.depth - depth],
      ],
    ),
    ["side", radius, (exit.at(-1)?.finish ?? 0) - depth],
    ...entry.toReversed().flatMap(
      (step): HoleWall => [
        [step.names.shoulder, step.nextRadius, -step.finish],
        [step.names.bore, step.radius, -step.depth],
      ],
    ),
    ["top", entry[0]?.radius ?? radius, 0],
  ];
  return points.filter(([, r, z], index) => {
    const next = points[index + 1];
    return !next || Math.hypot(next[1] - r, next[2] - z) > TOLERANCE;
  });
}

function violation(placement: Placement): Violation | undefined {
  const { params } = placement;
  for (const { diameter, depth, angle } of NAMES) {
    const stray = diameter in params ? undefined : [depth, angle].find((name) => name in params);
    const limit = USUAL.bore * paramOf(placement, "diameter");
    if (stray) return { parameter: diameter, limit, message: `It has an ${stray}, but no ${diameter}.` };
  }
  // The steps from the exit have what those from the entry leave.
  let room = paramOf(placement, "depth");
  for (const end of ENDS) {
    const steps = stepsOf(placement, end);

    const violations = steps.map((step, index) => stepViolation(placement, step, room, steps[index - 1]));
    const first = violations.find((each) => each !== undefined);
    if (first) return first;
    room -= (steps.at(-1)?.finish ?? 0) + (steps.length > 0 ? RESOLUTION : 0);
  }
  return undefined;
}

/** `room` is how far from its end the step may reach. */
function stepViolation(placement: Placement, step: Step, room: number, previous?: Step): Violation | undefined {
  const { names, start, depth, finish } = step;
  const hasBore = names.depth in placement.params;
  const early = hasBore
    ? atLeast(placement, names.depth, start + RESOLUTION, "to lie beyond the step before it")
    : // A flat shoulder needs no bore before it if a cone leads to it.
      atMost(
        placement,
        names.angle,
        previous && previous.finish > previous.depth ? 180 : MAX_CONE_ANGLE,
        `because it has no ${names.depth}`,
      );
  // A cone may run right to the far end, but a flat shoulder there would lie in the hole's bottom.
  const excess = finish + (finish > depth ? 0 : RESOLUTION) - room;
  if (early || excess < TOLERANCE) return early;
  if (hasBore && depth - excess > start + RESOLUTION)
    return atMost(placement, names.depth, depth - excess, "to leave room for the rest of the hole");
  const needed = paramOf(placement, "depth") + excess;
  return atLeast(placement, "depth", needed, `to hold the step with ${names.diameter}`);
}

function toolsFor(job: ToolJob, end: End): ToolChoice[] {
  const steps = stepsOf(job, end);
  const isShut = end === "exit" && job.params.tipAngle !== undefined;
  return steps.flatMap(({ radius, nextRadius, angle, start, depth, finish }, index): ToolChoice[] => {
    const diameter = 2 * radius;
    const isRecess = isShut || steps.slice(0, index).some((outer) => outer.radius < radius);
    const reach = isShut ? job.depth - start : finish;
    const tools: ToolChoice[] = isRecess ? [{ type: "boring_bar", diameter, reach, detail: "for a recess" }] : [];
    if (!isRecess && depth > start) tools.push(job.holeTool(diameter, depth, true));
    if (!isRecess && finish > depth && nextRadius < radius)
      tools.push({ type: "chamfer_mill", diameter, reach, detail: formatMeasure(angle, "angle") });
    const note = (detail?: string): string => [detail, "from the other end"].filter(Boolean).join(", ");
    return end === "entry" || isShut ? tools : tools.map((tool) => ({ ...tool, detail: note(tool.detail) }));
  });
}

function dimensionLine(placement: Placement, name: string): LocalDimension | undefined {
  const step = allSteps(placement).find(({ names }) => [names.diameter, names.depth, names.angle].includes(name));
  if (!step) return undefined;
  const { names, radius, nextRadius, start, depth, finish } = step;
  const z = (at: number): number => levelOf(placement, names.end, at);
  if (name === names.diameter) return { from: [0, -radius, z(start)], direction: [0, 1, 0] };
  if (name === names.depth) return { from: [radius, 0, z(0)], direction: [0, 0, names.end === "entry" ? -1 : 1] };
  return { from: [-radius, 0, z(depth)], to: [-nextRadius, 0, z(finish)] };
}

function read(steps: HoleSteps): Record<string, number> | undefined {
  if (ENDS.some((end) => steps[end].length > MAX_STEPS)) return undefined;
  const sizes = ENDS.flatMap((end) =>
    steps[end].flatMap(({ diameter, depth, angle }, index): [string, number][] => {
      const names = item(
        NAMES.filter((each) => each.end === end),
        index,
      );
      const usual = angle === (depth === undefined ? CONE_ANGLE : 180);
      const given = { [names.diameter]: diameter, [names.depth]: depth, [names.angle]: usual ? undefined : angle };
      return Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
    }),
  );
  return Object.fromEntries(sizes);
}

export const steppedHoleShape = (): ShapeType =>
  holeShape({
    family: "stepped_hole",
    parameters: [...HOLE_PARAMETERS, ...STEP_PARAMETERS],
    faces: HOLE_FACES,
    optionalFaces: ["bottom"],
    wall,
    walls: (placement) => wall(placement).flatMap(([name]) => (HOLE_FACES.includes(name) ? [] : { name, open: false })),
    violation,
    fit(placement, face, target) {
      const step = allSteps(placement).find(({ names }) => face === names.bore || face === names.shoulder);
      if (!step || face === step.names.bore) return fromRadius(step?.names.diameter ?? "diameter", target);
      const { names, radius, nextRadius, depth } = step;
      const level = depthOf(placement.frame, target);
      const reached = names.end === "entry" ? level : paramOf(placement, "depth") - level;
      if (target.kind !== "cone") return { [names.depth]: reached };
      // The point of a cone is its apex, from which it widens toward the step's own end or away from it.
      const [slope, sense] = [Math.tan(target.halfAngle), Math.sign(radius - nextRadius)];
      const angle = { [names.angle]: (2 * target.halfAngle) / DEGREE };
      return names.depth in placement.params
        ? { ...angle, [names.depth]: reached - (sense * radius) / slope }
        : { ...angle, [names.diameter]: 2 * sense * (reached - depth) * slope };
    },

    identification: { by: "hole", read },
    access: fromAbove,
    undercuts: (face) => !HOLE_FACES.includes(face),
    tools: (job) => [drillOf(job), ...ENDS.flatMap((end) => toolsFor(job, end))],
    glyph: () => ({ body: SECTION, feature: "M6 7h12v3h-4v6h3v4H7v-4h3v-6H6z" }),
    initialSizes: ({ diameter, keptDiameter = diameter, depth, round }) => ({
      entryDiameter1: round(USUAL.bore * keptDiameter),
      entryDepth1: round(Math.min(diameter, USUAL.depth * depth)),
    }),
    dimensionLine,
  });

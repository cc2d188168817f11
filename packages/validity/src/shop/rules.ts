// The shop's rules for one cut. Each finding has the measured value, the limit, and a fix where there is one.
import { drilledDiameter, type Entry, formatMeasure, paramOf, Solver, type Thread, threadOf } from "@manyview/features";
import { item, RESOLUTION, roundTo } from "@manyview/geometry";
import type { FindingKind } from "@manyview/part";
import type { Detection } from "../detection.ts";
import { patched, resized } from "../fixes/edits.ts";
import { thickeningWall } from "../fixes/reshape.ts";
import type { PlacedInstance, ViewState } from "../view-state.ts";
import { by, titleOf } from "../wording.ts";
import type { Entrance } from "./access.ts";
import { drillOf, drillsAround } from "./drills.ts";
import { exceeds, type Limits, lengthIn } from "./limits.ts";
import type { Sizes } from "./sizes.ts";
import type { ThinWall } from "./walls.ts";

/** A direction from which a tool reaches the cut, and the cut's sizes from there. */
export interface Approach extends Entrance, Sizes {}

/** What has been measured of a cut. It is plain data, which outlives the cells. */
export interface CutMeasurements {
  readonly entrances: readonly Entrance[];
  /** The best first. A cut that cannot be reached is still measured, along its own z. */
  readonly approaches: readonly Approach[];
  readonly sizes: Sizes;
  readonly walls: readonly ThinWall[];
}

export interface RuleInput extends PlacedInstance, CutMeasurements {
  readonly state: ViewState;
  readonly entry: Entry;
  readonly limits: Limits;
  /** For a hole: the thread that any view gives it. */
  readonly tapped: Thread | undefined;
}

type Rule = (subject: RuleInput) => Detection | Detection[] | false | undefined;

const mm = (value: number): string => formatMeasure(roundTo(value, 3));
const times = (value: number): string => String(roundTo(value, 1));
/** In mm. A drill cuts about this much over its size anyway. */
const DRILL_TOLERANCE = 0.02;

/** A fix gives a round number on the safe side. */
const up = (value: number): number => Math.ceil(roundTo(value * 10, 6)) / 10;
const down = (value: number): number => Math.floor(roundTo(value * 10, 6)) / 10;

function finding(
  kind: FindingKind,
  subject: RuleInput,
  what: string,
  measured: number,
  limit: number,
  unit: string,
  more: Partial<Detection> = {},
): Detection {
  return {
    kind,
    features: [subject.id],
    message: `${titleOf(subject)} ${what}.`,
    measure: { measured: roundTo(measured, 3), limit: roundTo(limit, 3), unit },
    ...more,
  };
}

const sizing = ({ state, entry }: RuleInput, parameter: string, value: number): ReturnType<typeof resized> =>
  entry.declaration?.class.shape.parameters.some(({ name }) => name === parameter) && value > 0
    ? resized(state.model, entry, parameter, value)
    : [];

const isBlind = ({ placement }: RuleInput): boolean => !placement.class.open.includes("bottom");

const thinWall: Rule = (subject) => {
  const { id, state, entry, placement, limits } = subject;
  // A wall between two cuts is reported for only one of them.
  const reportedElsewhere = ({ other }: ThinWall): boolean =>
    other < id &&
    state.shapeOf(other)?.nature === "subtractive" &&
    state.placementOf(other)?.class.shape.source !== "shape";
  return subject.walls
    .filter((wall) => !reportedElsewhere(wall))
    .map(({ thickness, face, other, away }) => {
      const beyond =
        other === id ? "between its own faces" : state.bodies.has(other) ? "to the outside" : `to "${other}"`;
      const what = `leaves a ${face === "bottom" ? "floor" : "wall"} of ${mm(thickness)} ${beyond}. The minimum is ${mm(limits.wall)}`;
      return finding("thin-wall", subject, what, thickness, limits.wall, "mm", {
        key: other,
        features: [...new Set([id, other])],
        faces: [face],
        fixCandidates: () => [
          thickeningWall({ model: state.model, entry, placement }, face, away, up(limits.wall - thickness)),
        ],
      });
    });
};

const deepHole: Rule = (subject) => {
  const {
    sizes: { depth, width },
    limits,
  } = subject;
  if (!subject.placement.class.shape.drilled || width === undefined || !exceeds(depth / width, limits.holeDepth))
    return undefined;
  const wider = drillsAround(up(depth / limits.holeDepth), limits).find(
    ({ diameter }) => !exceeds(depth / diameter, limits.holeDepth),
  );
  return finding(
    "deep-hole",
    subject,
    `is ${times(depth / width)} times as deep as its diameter. The maximum is ${times(limits.holeDepth)} times`,
    depth / width,
    limits.holeDepth,
    "diameters",
    {
      fixCandidates: () => [
        wider ? sizing(subject, "diameter", wider.diameter) : [],
        isBlind(subject) ? sizing(subject, "depth", down(width * limits.holeDepth)) : [],
      ],
    },
  );
};

/** Which of a box's sizes is the width that was measured. */
const narrowSize = ({ placement: { params } }: RuleInput, width: number): string =>
  ["width", "length"].find((name) => name in params && Math.abs(paramOf({ params }, name) - width) < 2 * RESOLUTION) ??
  "";

const pocket: Rule = (subject) => {
  const {
    sizes: { depth, width },
    limits,
  } = subject;
  if (subject.placement.class.shape.drilled || width === undefined) return undefined;
  if (exceeds(limits.smallestCutter, width))
    return finding(
      "narrow-pocket",
      subject,
      `is ${mm(width)} wide. The smallest cutter is ${mm(limits.smallestCutter)}`,
      width,
      limits.smallestCutter,
      "mm",
      {
        fixCandidates: () => [sizing(subject, narrowSize(subject, width), limits.smallestCutter)],
      },
    );
  return (
    exceeds(depth / width, limits.pocketDepth) &&
    finding(
      "deep-pocket",
      subject,
      `is ${times(depth / width)} times as deep as it is wide. The maximum is ${times(limits.pocketDepth)} times`,
      depth / width,
      limits.pocketDepth,
      "widths",
      {
        fixCandidates: () => [
          sizing(subject, narrowSize(subject, width), up(depth / limits.pocketDepth)),
          isBlind(subject) ? sizing(subject, "depth", down(width * limits.pocketDepth)) : [],
        ],
      },
    )
  );
};

const sharpCorner: Rule = (subject) => {
  const {
    sizes: { depth, corner, width = Infinity },
    limits,
  } = subject;
  // The ends of a round-ended slot are as round as they can be.
  const least = Math.max(Math.min(depth * limits.cornerRadius, width / 2), limits.smallestCutter / 2);
  if (!corner || !exceeds(least, corner.radius + RESOLUTION)) return undefined;
  const has = corner.radius > 0 ? `inside corners of radius ${mm(corner.radius)}` : "sharp inside corners";
  return finding(
    "sharp-corner",
    subject,
    `has ${has}. At a depth of ${mm(depth)}, the minimum radius is ${mm(least)}`,
    corner.radius,
    least,
    "mm",
    {
      faces: corner.faces,
      fixCandidates: () => [[...sizing(subject, "cornerRadius", up(least)), ...sizing(subject, "cornerRadius", least)]],
    },
  );
};

const nonstandardDrill: Rule = (subject) => {
  const { placement, limits, tapped } = subject;
  if (!placement.class.shape.drilled) return undefined;
  const modelled = paramOf(placement, "diameter");
  const diameter = drilledDiameter(modelled, tapped);
  // The drill for a fine metric thread, such as 8.75 mm, is in no series. It is sold with the tap.
  const comesWithTap = diameter === tapped?.sizes?.tapDrill && /^M/.test(tapped.callout) && limits.drills !== "inch";
  if (comesWithTap || exceeds(diameter, limits.largestDrill) || drillOf(diameter, limits)) return undefined;
  const drills = drillsAround(diameter, limits);
  const what = `${diameter === modelled ? "has a diameter" : "needs a tap drill"} of ${formatMeasure(diameter)}. The shop has no drill of that size. The nearest are ${drills.map(({ name }) => name).join(" and ")}`;
  return finding("nonstandard-drill", subject, what, diameter, item(drills, 0).diameter, "mm", {
    faces: ["side"],
    fixCandidates: () => drills.map((drill) => sizing(subject, "diameter", drill.diameter)),
  });
};

const noAccess: Rule = (subject) => {
  const { entrances, approaches, id } = subject;
  if (approaches.length > 0 || subject.placement.class.shape.machining.fromTheSide || entrances.length === 0)
    return undefined;
  const obstacles = [...new Set(entrances.flatMap((each) => each.obstacles ?? []))].filter((other) => other !== id);
  const what = `cannot be reached by a straight tool. ${entrances.length > 1 ? `All its ${entrances.length} entrances are` : "Its entrance is"} blocked${by(obstacles)}`;
  return finding("no-access", subject, what, 0, 1, "directions", { features: [id, ...obstacles] });
};

const toolFit: Rule = (subject) => {
  const { state, entry, sizes, placement } = subject;
  const tool = entry.declaration?.feature.tool;
  const [diameter, reach] = [lengthIn(state.model, entry, tool?.diameter), lengthIn(state.model, entry, tool?.reach)];
  const { corner, relief = Infinity, depth } = sizes;
  const width = sizes.width && drilledDiameter(sizes.width, subject.tapped);
  const drilling = tool?.type === "drill" || (tool?.type === undefined && placement.class.shape.drilled);
  const wrongTool = (key: string, measured: number, limit: number, what: string): Detection =>
    finding("tool", subject, what, measured, limit, "mm", {
      key: `tool.${key}`,
      fixCandidates: () => [
        [
          {
            ...patched(entry, `Give "${entry.id}" a tool of ${key} ${mm(limit)}`, {
              tool: { [key]: roundTo(limit / state.model.surroundings().unit), name: null },
            }),
            keepsShape: true,
            certain: true,
            waives: true,
          },
        ],
      ],
    });
  const largest = Math.min(corner?.radius ? 2 * corner.radius : Infinity, 2 * relief, width ?? Infinity);
  const found: Detection[] = [];
  if (diameter !== undefined && drilling && width !== undefined && Math.abs(diameter - width) > DRILL_TOLERANCE)
    found.push(
      wrongTool("diameter", diameter, width, `has a diameter of ${mm(width)}, but its drill is ${mm(diameter)}`),
    );
  else if (diameter !== undefined && !drilling && exceeds(diameter, largest + RESOLUTION))
    found.push(
      wrongTool(
        "diameter",
        diameter,
        largest,
        `${largest === width ? `is ${mm(width)} wide` : `has corners of radius ${mm(largest / 2)}`}, but its cutter has a diameter of ${mm(diameter)}`,
      ),
    );
  if (reach !== undefined && exceeds(depth, reach))
    found.push(wrongTool("reach", reach, depth, `is ${mm(depth)} deep, but its tool reaches only ${mm(reach)}`));
  return found;
};

export const RULES: readonly Rule[] = [thinWall, deepHole, pocket, sharpCorner, nonstandardDrill, noAccess, toolFit];

/** A thread is not in the geometry, so it is judged in whichever view states it. */
export function threadLength(
  state: ViewState,
  entry: Entry,
  own: PlacedInstance,
  limits: Limits,
): Detection | undefined {
  const { declaration } = entry;
  const stated = declaration?.feature.thread;
  const thread = stated && threadOf(new Solver(declaration, state.model.surroundings()));
  if (!stated || !thread?.sizes || thread.side !== "inside" || thread.fit !== "tapped") return undefined;
  const { designation, majorDiameter } = thread.sizes;
  const length = thread.depth ?? paramOf(own.placement, "depth");
  if (!exceeds(length / majorDiameter, limits.threadLength)) return undefined;
  const most = down(majorDiameter * limits.threadLength);
  const candidate = patched(entry, `Tap "${entry.id}" ${mm(most)} deep`, {
    thread: { size: stated.size, depth: roundTo(most / state.model.surroundings().unit) },
  });
  return {
    kind: "thread-length",
    features: [own.id],
    faces: ["side"],
    message: `${titleOf(own)} has a thread (${designation}) that is ${times(length / majorDiameter)} times as long as its diameter. The maximum is ${times(limits.threadLength)} times.`,
    measure: { measured: roundTo(length / majorDiameter, 3), limit: limits.threadLength, unit: "diameters" },
    fixCandidates: () => [[{ ...candidate, keepsShape: true, certain: true, waives: true }]],
  };
}

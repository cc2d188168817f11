// The tools for a cut. Its shape says which kinds it needs, and the shop has the standard sizes.

import type { FeatureModel, Thread, ToolChoice, ToolJob } from "@manyview/features";
import { commonAxisOf, drilledDiameter } from "@manyview/features";
import { parallel, RESOLUTION, roundTo, type Vec3 } from "@manyview/geometry";
import type { Tool } from "@manyview/part";
import { type Approach, drillOf, type Limits, lengthIn } from "@manyview/validity";
import type { Cut } from "./cut.ts";

/** In mm. */
const END_MILLS = [0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20];

export const LARGEST_END_MILL = Math.max(...END_MILLS);

const toolOf = ({ type, diameter, cornerRadius, reach, detail }: ToolChoice): Tool => ({
  type,
  ...(cornerRadius !== undefined && { cornerRadius: roundTo(cornerRadius, 4) }),
  ...(diameter !== undefined && { diameter: roundTo(diameter, 4) }),
  ...(reach !== undefined && { reach: roundTo(reach, 3) }),
  name: [
    diameter !== undefined && `Ø${roundTo(diameter, 3)}`,
    type.replaceAll("_", " ").replace("t slot", "T-slot"),
    detail,
  ]
    .filter(Boolean)
    .join(" "),
});

/** Below the smallest standard size, the limit itself is given: that is a special tool. */
const millDiameter = (limit: number): number => END_MILLS.findLast((each) => each < limit + RESOLUTION) ?? limit;

function holeTool(diameter: number, reach: number, flatBottom: boolean, limits: Limits): ToolChoice {
  if (diameter > limits.largestDrill + RESOLUTION) return { type: "boring_bar", diameter, reach };
  if (flatBottom) return { type: "end_mill", diameter: millDiameter(diameter), reach };
  const drill = drillOf(diameter, limits);
  return { type: "drill", diameter, reach, detail: drill && !drill.name.endsWith("mm") ? `(${drill.name})` : "" };
}

type CutSizes = Pick<Approach, "depth" | "width" | "corner" | "relief">;

function endMill({ depth, width = Infinity, corner, relief = Infinity }: CutSizes, limits: Limits): ToolChoice {
  // A sharp corner has a finding already. It gets the cutter for the least radius that the shop allows.
  const radius = corner && (corner.radius || Math.max(depth * limits.cornerRadius, limits.smallestCutter / 2));
  return {
    type: "end_mill",
    diameter: millDiameter(Math.min(width, 2 * relief, radius ? 2 * radius : Infinity)),
    reach: depth,
  };
}

export function suggestedTools(
  { shape, placement: { class: cls, params, frame } }: Cut,
  sizes: CutSizes,
  direction: Vec3,
  tapped: Thread | undefined,
  limits: Limits,
): [Tool, ...Tool[]] {
  const job: ToolJob = {
    params,
    open: cls.open,
    depth: sizes.depth,
    width: sizes.width ?? Infinity,
    alongZ: parallel(direction, frame.axes[2]),
    alongCommonAxis: [commonAxisOf(shape.extent)].some((axis) => axis && parallel(direction, axis)),
    tapped: tapped !== undefined,
    holeTool: (diameter, depth, flatBottom) =>
      holeTool(diameter === params.diameter ? drilledDiameter(diameter, tapped) : diameter, depth, flatBottom, limits),
    endMill: () => endMill(sizes, limits),
    millDiameter,
  };
  const tap: ToolChoice | undefined = tapped && {
    type: "tap",
    diameter: tapped.sizes?.majorDiameter,
    reach: tapped.depth,
    detail: tapped.callout,
  };
  if (tap && cls.shape.threadForm) return [toolOf(tap)];
  const [first, ...further] = cls.shape.machining.tools(job);
  if (tap) further.push(tap);
  return [toolOf(first), ...further.map(toolOf)];
}

/** The tool that the engineer has assigned. What they have not stated is taken from the suggestion. */
export function assignedTool(model: FeatureModel, { entry }: Cut, suggested: Tool): Tool | undefined {
  const stated = entry.declaration?.feature.tool;
  if (!stated) return undefined;
  const [diameter = suggested.diameter, reach = suggested.reach] = [stated.diameter, stated.reach].map((value) =>
    lengthIn(model, entry, value),
  );
  const own = toolOf({ type: stated.type ?? suggested.type, diameter, reach });
  return { ...own, name: stated.name ?? own.name };
}

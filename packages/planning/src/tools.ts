// Suggests the tools for a cut: the largest standard one that fits.
import { type FeatureModel, formatMeasure, type Placement, threadNamed } from "@manyview/features";
import { parallel, RESOLUTION, roundTo, type Vec3 } from "@manyview/geometry";
import type { Feature, Tool, ToolType } from "@manyview/part";
import { type Approach, drillOf, type Limits, lengthIn } from "@manyview/validity";
import type { Cut } from "./cut.ts";

const END_MILLS = [0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20];
const FACE_MILL = 50;

const inWords = (type: ToolType): string => type.replace("_", " ");

const tool = (type: ToolType, diameter: number | undefined, reach: number | undefined, detail = ""): Tool => ({
  type,
  ...(diameter !== undefined && { diameter: roundTo(diameter, 4) }),
  ...(reach !== undefined && { reach: roundTo(reach, 3) }),
  name: [diameter !== undefined && `Ø${roundTo(diameter, 3)}`, inWords(type), detail].filter(Boolean).join(" "),
});

/** The largest end mill of at most a diameter. Below the smallest it would be a special one. */
const millFor = (most: number): number => END_MILLS.findLast((each) => each < most + RESOLUTION) ?? most;

function holeTool(diameter: number, depth: number, flat: boolean, limits: Limits): Tool {
  if (diameter > limits.largestDrill + RESOLUTION) return tool("boring_bar", diameter, depth);
  const drill = drillOf(diameter, limits);
  if (flat) return tool("end_mill", millFor(diameter), depth);
  return tool("drill", diameter, depth, drill && !drill.name.endsWith("mm") ? `(${drill.name})` : "");
}

function holeTools({ class: cls, params }: Placement, flat: boolean, limits: Limits): [Tool, ...Tool[]] {
  const { diameter = 0, depth = 0, boreDiameter, boreDepth = 0, sinkDiameter, sinkAngle } = params;
  return [
    holeTool(diameter, depth, flat && cls.shape.name === "cylinder", limits),
    ...(boreDiameter === undefined ? [] : [holeTool(boreDiameter, boreDepth, true, limits)]),
    ...(sinkDiameter === undefined
      ? []
      : [tool("chamfer_mill", sinkDiameter, undefined, formatMeasure(sinkAngle ?? 90, "angle"))]),
  ];
}

/** `thread` is the cut's own, or that of a feature which is linked to it. */
export function suggestedTools(
  { placement, survey }: Cut,
  way: Pick<Approach, "depth" | "width" | "corner">,
  direction: Vec3,
  thread: Feature["thread"],
  limits: Limits,
): [Tool, ...Tool[]] {
  const { class: cls, params, frame } = placement;
  const { depth, width = Infinity, corner } = way;
  if (!survey) return [tool("ball_mill", undefined, undefined)];
  if (cls.shape.drilled) {
    const flat = !cls.open.includes("bottom") && params.tipAngle === undefined;
    const tapped = thread?.fit === "tapped" ? threadNamed(thread.size) : undefined;
    return [
      ...holeTools(placement, flat && !tapped, limits),
      ...(tapped ? [tool("tap", tapped.majorDiameter, undefined, tapped.designation)] : []),
    ];
  }
  const lengthwise = parallel(direction, frame.axes[2]) && params.angle === undefined;
  if (cls.shape.name === "turned" && params.angle === undefined) return [tool("turning_tool", undefined, depth)];
  if (cls.shape.name === "chamfer") return [tool("chamfer_mill", undefined, depth)];
  if (cls.shape.name === "fillet") return [tool("radius_mill", undefined, depth, `R${roundTo(params.radius ?? 0, 3)}`)];
  if (cls.shape.name === "turned") return [tool("ball_mill", millFor(Math.min(width, 6)), depth)];
  if (cls.shape.name === "vee" && lengthwise) {
    const angle = (360 / Math.PI) * Math.atan2((params.width ?? 0) / 2, params.depth ?? 0);
    return [tool("chamfer_mill", undefined, depth, formatMeasure(roundTo(angle, 1), "angle"))];
  }
  if (cls.shape.name === "trough" && lengthwise) return [tool("ball_mill", millFor(params.width ?? 0), depth)];
  if (cls.name === "facing") return [tool("face_mill", FACE_MILL, depth)];
  // A sharp corner is flagged. It gets the cutter that the shop's least radius would allow.
  const radius = corner && (corner.radius || Math.max(depth * limits.cornerRadius, limits.smallestCutter / 2));
  return [tool("end_mill", millFor(Math.min(width, radius ? 2 * radius : Infinity)), depth)];
}

/** What the engineer has assigned, with the suggestion for whatever they left unsaid. */
export function assignedTool(model: FeatureModel, { entry }: Cut, suggested: Tool): Tool | undefined {
  const stated = entry.declaration?.feature.tool;
  if (!stated) return undefined;
  const [diameter, reach] = [stated.diameter, stated.reach].map((value) => lengthIn(model, entry, value));
  const own = tool(stated.type ?? suggested.type, diameter ?? suggested.diameter, reach ?? suggested.reach);
  return { ...own, name: stated.name ?? own.name };
}

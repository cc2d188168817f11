// What all drilled holes share. `depth` runs from the top to the shoulder of the drill.
import { DEGREE, type Extent, extentOf, RESOLUTION, revolve } from "@manyview/geometry";
import { type Parameter, type Placement, paramOf } from "../../feature-class.ts";
import type { ToolChoice, ToolJob } from "../../machining.ts";
import { size } from "./parameters.ts";

export const HOLE_PARAMETERS: readonly Parameter[] = [
  size("diameter"),
  size("depth"),
  { name: "tipAngle", measure: "angle", optional: true, min: [10], max: [180] },
];

export const HOLE_FACES = ["bottom", "top", "side"];

/** The least diameter of a counterbore or a countersink. */
export const WIDER_THAN_HOLE = [`diameter + ${2 * RESOLUTION}`];

/** The length of a drill point with this included angle. Without an angle the bottom is flat. */
export function tipLength(diameter: number, angle = 180): number {
  const length = diameter / 2 / Math.tan((angle * DEGREE) / 2);
  return length < RESOLUTION ? 0 : length;
}

/** `mouth` continues the hole's outline from the top of its side. Each point starts the face that it names. */
export function holeExtent(
  placement: Placement,
  mouth: readonly (readonly [face: string, radius: number, z: number])[],
): Extent {
  const [diameter, depth] = [paramOf(placement, "diameter"), paramOf(placement, "depth")];
  const tip = tipLength(diameter, placement.params.tipAngle);
  return extentOf(revolve(placement.frame, [["bottom", 0, -depth - tip], ["side", diameter / 2, -depth], ...mouth], 0));
}

/** The tool for the narrow part of a hole. */
export const drillOf = (job: ToolJob, flatBottom = false): ToolChoice =>
  job.holeTool(paramOf(job, "diameter"), paramOf(job, "depth"), flatBottom);

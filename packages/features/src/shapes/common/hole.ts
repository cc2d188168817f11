// What all drilled holes share. `depth` runs from the top to the shoulder of the drill.
import { DEGREE, extentOf, item, RESOLUTION, revolve } from "@manyview/geometry";
import { type Parameter, type Placement, paramOf, type ShapeType } from "../../feature-class.ts";
import type { Machining, ToolChoice, ToolJob } from "../../machining.ts";
import {
  chamfered,
  chamferLine,
  chamferParameters,
  chamferTools,
  chamferViolation,
  EXIT,
  fitChamfer,
  type HoleWall,
  isChamfer,
} from "./hole-mouths.ts";
import { alongAxis } from "./machining.ts";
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

/** The tool for the narrow part of a hole. */
export const drillOf = (job: ToolJob, flatBottom = false): ToolChoice =>
  job.holeTool(paramOf(job, "diameter"), paramOf(job, "depth"), flatBottom);

/** What a shape says to be a hole. The drill point and the chamfers of its mouths are the same for all. */
export interface Hole
  extends Omit<ShapeType, "spans" | "drilled" | "extent" | "machining">,
    Partial<Pick<Machining, "access" | "undercuts">> {
  /** From the bottom to the top, without chamfers. */
  wall(placement: Placement): HoleWall;
  tools: Machining["tools"];
}

export function holeShape({ wall, tools, access = alongAxis, undercuts, ...hole }: Hole): ShapeType {
  return {
    ...hole,
    parameters: [...hole.parameters, ...chamferParameters(hole.optionalFaces)],
    spans: { 2: "depth" },
    drilled: true,
    violation: (placement) => hole.violation?.(placement) ?? chamferViolation(placement, wall(placement)),
    extent(placement) {
      const points = chamfered(placement, wall(placement));
      const [, radius, bottom] = item(points, 0);
      const tip = tipLength(2 * radius, placement.params.tipAngle);
      return extentOf(revolve(placement.frame, [["bottom", 0, bottom - tip], ...points], 0));
    },
    fit: (placement, face, target) =>
      isChamfer(face) ? fitChamfer(placement, wall(placement), face, target) : hole.fit?.(placement, face, target),
    machining: {
      access,
      // A deburring tool makes the far chamfer through the hole.
      undercuts: (face) => face === EXIT.face || undercuts?.(face) === true,
      tools: (job) => [...tools(job), ...chamferTools(job)],
    },
    dimensionLine: (placement, name) => chamferLine(wall(placement), name) ?? hole.dimensionLine?.(placement, name),
  };
}

// The 45° chamfers at the two mouths of a hole. The size of each is its radial width in the face of that mouth.
import { ANGLE_TOLERANCE, item, RESOLUTION, type Surface, toLocal } from "@manyview/geometry";
import { atMost, formatMeasure } from "../../dimensions.ts";
import type { LocalDimension, Parameter, Placement, Violation } from "../../feature-class.ts";
import type { ToolChoice, ToolJob } from "../../machining.ts";
import { size } from "./parameters.ts";

/** A hole's outline from its bottom to its top. Each point starts the face that it names, so the last names `top`. */
export type HoleWall = readonly (readonly [face: string, radius: number, z: number])[];

const ENTRY = { name: "entryChamfer", face: "entry-chamfer", end: "entry" } as const;
export const EXIT = { name: "exitChamfer", face: "exit-chamfer", end: "exit" } as const;
const CHAMFERS = [ENTRY, EXIT];
type Chamfer = (typeof CHAMFERS)[number];

export const isChamfer = (face: string): boolean => CHAMFERS.some((each) => each.face === face);

/** Only a hole that can go through has an exit. */
export const chamferParameters = (optionalFaces: readonly string[] = []): Parameter[] => [
  size(ENTRY.name, { optional: true, min: [0], refines: () => true }),
  size(EXIT.name, {
    optional: true,
    min: [0],
    opens: "bottom",
    refines: ({ open }) => [...open, ...optionalFaces].includes("bottom"),
  }),
];

/** The stretch of wall at one mouth. `slope` is how much it narrows for each mm of its `length` along z. */
function mouthOf(wall: HoleWall, chamfer: Chamfer): { radius: number; z: number; length: number; slope: number } {
  const inward = chamfer === EXIT ? wall : wall.toReversed();
  const [[, radius, z], [, nextRadius, nextZ]] = [item(inward, 0), item(inward, 1)];
  const length = Math.abs(nextZ - z);
  return { radius, z, length, slope: (radius - nextRadius) / length };
}

/** How far along z a chamfer runs before it meets the wall. */
function lengthOf({ params }: Placement, wall: HoleWall, chamfer: Chamfer): number {
  const width = params[chamfer.name] ?? 0;
  return width < RESOLUTION ? 0 : width / (1 - mouthOf(wall, chamfer).slope);
}

export function chamferViolation(placement: Placement, wall: HoleWall): Violation | undefined {
  const limit = (chamfer: Chamfer, taken: number): Violation | undefined => {
    const { length, slope } = mouthOf(wall, chamfer);
    return slope > 1 - ANGLE_TOLERANCE
      ? atMost(placement, chamfer.name, 0, "because a cone of 90° or more has no edge that a 45° chamfer could break")
      : atMost(
          placement,
          chamfer.name,
          Math.max(0, length - taken - RESOLUTION) * (1 - slope),
          "to leave some of the wall",
        );
  };
  if (placement.params.tipAngle !== undefined)
    return limit(ENTRY, 0) ?? atMost(placement, EXIT.name, 0, "because a hole with a tipAngle has no exit");
  return limit(ENTRY, 0) ?? limit(EXIT, wall.length === 2 ? lengthOf(placement, wall, ENTRY) : 0);
}

export function chamfered(placement: Placement, wall: HoleWall): HoleWall {
  const [first, last] = [item(wall, 0), item(wall, wall.length - 1)];
  const [exit, entry] = [lengthOf(placement, wall, EXIT), lengthOf(placement, wall, ENTRY)];
  // At 45°, a chamfer widens by its own length from where it meets the wall.
  const low = first[1] - exit * mouthOf(wall, EXIT).slope;
  const high = last[1] - entry * mouthOf(wall, ENTRY).slope;
  const bottom: HoleWall =
    exit > 0
      ? [
          [EXIT.face, low + exit, first[2]],
          [first[0], low, first[2] + exit],
        ]
      : [first];
  const top: HoleWall =
    entry > 0
      ? [
          [ENTRY.face, high, last[2] - entry],
          [last[0], high + entry, last[2]],
        ]
      : [last];
  return [...bottom, ...wall.slice(1, -1), ...top];
}

export function fitChamfer(
  { frame }: Placement,
  wall: HoleWall,
  face: string,
  target: Surface,
): Record<string, number> | undefined {
  if (target.kind !== "cone" || Math.abs(target.halfAngle - Math.PI / 4) > ANGLE_TOLERANCE) return undefined;
  const chamfer = face === EXIT.face ? EXIT : ENTRY;
  const { radius, z } = mouthOf(wall, chamfer);
  return { [chamfer.name]: Math.abs(z - toLocal(frame, target.point)[2]) - radius };
}

export const chamferTools = ({ params }: ToolJob): ToolChoice[] =>
  CHAMFERS.flatMap(({ name, end }) => {
    const width = params[name];
    return width ? [{ type: "chamfer_mill", detail: `90°, ${formatMeasure(width)} at the ${end}` }] : [];
  });

export function chamferLine(wall: HoleWall, name: string): LocalDimension | undefined {
  const chamfer = CHAMFERS.find((each) => each.name === name);
  const mouth = chamfer && mouthOf(wall, chamfer);
  return mouth && { from: [0, -mouth.radius, mouth.z], direction: [0, -1, 0] };
}

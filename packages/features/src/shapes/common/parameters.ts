import {
  DEGREE,
  type Frame,
  heightAbove,
  MAX_COORDINATE,
  plane,
  RESOLUTION,
  type Surface,
  toLocal,
} from "@manyview/geometry";
import type { Parameter, ShapeType } from "../../feature-class.ts";
import { SIDEWAYS } from "../../placement.ts";

/** A length that must be positive, unless `more` gives other limits. */
export const size = (name: string, more: Partial<Parameter> = {}): Parameter => ({
  name,
  measure: "length",
  min: [RESOLUTION],
  max: [MAX_COORDINATE],
  ...more,
});

/** In degrees. A wall that leans more is a floor. */
const MAX_DRAFT = 80;

/** A facing is open on every side. */
const hasWalls = (open: readonly string[]): boolean => !SIDEWAYS.every((face) => open.includes(face));

/** The sizes hold on the face that a feature stands on, and it narrows away from there. */
export const DRAFT: Parameter = {
  name: "draft",
  measure: "angle",
  optional: true,
  min: [0],
  max: [MAX_DRAFT],
  refines: ({ raw, open }) => !raw && hasWalls(open),
};

/** The radius between a cut's floor and each of its closed walls. */
export const FLOOR_RADIUS: Parameter = size("floorRadius", {
  optional: true,
  min: [0],
  refines: ({ nature, open }) => nature === "subtractive" && !open.includes("bottom") && hasWalls(open),
});

/** One size along each axis. A slot's `width` is that of its mouth; its section may be wider below. */
export const boxSizes = (zSize: string): Pick<ShapeType, "parameters" | "spans"> => ({
  parameters: [size("width"), size("length"), size(zSize)],
  spans: { 0: "width", 1: "length", 2: zSize },
});

/** For `fit`: the radius of a fillet, whose face is a cylinder or a torus. */
export const fromRound = (name: string, target: Surface): Record<string, number> | undefined =>
  target.kind === "torus" ? { [name]: target.minorRadius } : fromRadius(name, target, 1);

/** For `fit`: a parameter that is `factor` times the radius of a cylinder. */
export const fromRadius = (name: string, target: Surface, factor = 2): Record<string, number> | undefined =>
  target.kind === "cylinder" ? { [name]: factor * target.radius } : undefined;

/** For `fit`: the diameter of a cylinder or a cone at z = 0, and the draft of a cone. */
export function fromTaper({ origin }: Frame, target: Surface): { diameter: number; draft?: number } | undefined {
  if (target.kind !== "cone") return target.kind === "cylinder" ? { diameter: 2 * target.radius } : undefined;
  const height = heightAbove(plane(target.point, target.axis), origin);
  return { diameter: 2 * height * Math.tan(target.halfAngle), draft: target.halfAngle / DEGREE };
}

/** For `fit`: how far a flat face lies below z = 0. */
export const depthOf = (frame: Frame, target: Surface): number => -toLocal(frame, target.point)[2];

// Measures one or two clicked faces. It uses their exact surfaces, never their facets.
import type { Point } from "@manyview/part";
import { MathUtils, Vector3 } from "three";
import type { FaceHit } from "../ui-state.ts";

export interface Measurement {
  label: string;
  /** In mm, or for an angle in degrees. */
  value: number;
  isAngle?: true;
}

/** Directions are perpendicular or parallel if their cosine is this near 0 or 1. */
const COSINE_TOLERANCE = 1e-6;
const vector = (point: Point): Vector3 => new Vector3(...point);

/** A plane's normal or a cylinder's axis, and a point that it goes through. */
function lineOf({ surface }: FaceHit): { point: Vector3; direction: Vector3; isAxis: boolean } | undefined {
  if (surface.kind === "plane")
    return { point: vector(surface.point), direction: vector(surface.normal), isAxis: false };
  return surface.kind === "cylinder"
    ? { point: vector(surface.point), direction: vector(surface.axis), isAxis: true }
    : undefined;
}

function relationOf(first: FaceHit, second: FaceHit): Measurement[] {
  const [a, b] = [lineOf(first), lineOf(second)];
  if (!a || !b) return [];
  const [offset, cosine] = [b.point.clone().sub(a.point), Math.abs(a.direction.dot(b.direction))];
  const angle = MathUtils.radToDeg(Math.acos(Math.min(1, cosine)));
  if (a.isAxis !== b.isAxis) {
    const gap = Math.abs(offset.dot((a.isAxis ? b : a).direction));
    return [
      cosine < COSINE_TOLERANCE
        ? { label: "Axis to face", value: gap }
        : { label: "Angle", value: 90 - angle, isAngle: true },
    ];
  }
  if (cosine < 1 - COSINE_TOLERANCE) return [{ label: "Angle", value: angle, isAngle: true }];
  return [
    a.isAxis
      ? { label: "Between axes", value: offset.projectOnPlane(a.direction).length() }
      : { label: "Between faces", value: Math.abs(offset.dot(a.direction)) },
  ];
}

export function measure(hits: readonly FaceHit[]): Measurement[] {
  const [first, second] = hits;
  const diameters = hits.flatMap(({ surface }) =>
    surface.kind === "cylinder" ? [{ label: "Ø", value: 2 * surface.radius }] : [],
  );
  if (!first || !second) return diameters;
  const gap = { label: "Between points", value: vector(first.point).distanceTo(vector(second.point)) };
  return [...relationOf(first, second), ...diameters, gap];
}

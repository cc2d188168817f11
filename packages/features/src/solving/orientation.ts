// Solves a feature's constraints on direction. `at` is where it starts from, and each constraint in turn takes up
// what freedom is left: first the tilt of z, then the turn about z.

import {
  ANGLE_TOLERANCE,
  type Axis,
  along,
  axisOrNormalOf,
  type Cylinder,
  cross,
  DEGREE,
  dot,
  type Frame,
  frameOf,
  maxBy,
  norm,
  parallel,
  perAxis,
  reject,
  rotated,
  scale,
  subtract,
  TOLERANCE,
  unit,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { SolveContext } from "../feature-class.ts";
import { baseFaceOf, sideAt } from "../placement.ts";
import { ownersOf, Unplaceable } from "../unplaceable.ts";
import { cylinderAt } from "./attachment.ts";

/** A cosine this near to 1 is 1. The arc cosine would magnify its rounding into a visible turn. */
const COSINE_ROUNDING = 1e-13;

/** In radians. A smaller turn is rounding, and making it would only add noise to the axes. */
const MIN_TURN = 1e-12;

/** Cosines are compared in steps of one over this, so that equally near turns tie and the angle's sign decides. */
const COSINE_STEPS = 1e9;

/** One of the frame's axes is at `angle` to the line of `target`. */
interface AngleConstraint {
  readonly key: string;
  readonly reference: string;
  readonly axis: Axis;
  readonly target: Vec3;
  /** In radians. Its sign says which way to turn when both ways are equally near. */
  readonly angle: number;
}

function* angleConstraintsOf(context: SolveContext): Generator<AngleConstraint> {
  const { feature, class: cls } = context;
  const angleConstraint = (key: string, face: string, reference: string, degrees: number): AngleConstraint => {
    const surface = context.face(reference);
    const side = sideAt(face);
    // A flat face stands for its normal and a round one for its axis, so the two kinds differ by a right angle.
    const angle = (side === undefined) === (surface.kind === "plane") ? 90 - degrees : degrees;
    const line = axisOrNormalOf(surface);
    if (!line)
      throw new Unplaceable("missing-reference", `It needs a face with a direction, and ${reference} has none.`, {
        causes: ownersOf(reference),
      });
    const target = scale(line, face === baseFaceOf(cls) ? 1 : (side?.sense ?? 1));
    return { key, reference, axis: side?.axis ?? 2, target, angle: angle * DEGREE };
  };
  const attaches = Object.entries(feature.attach ?? {}).sort(
    ([a], [b]) => Number(b === baseFaceOf(cls)) - Number(a === baseFaceOf(cls)),
  );
  for (const [face, to] of attaches) yield angleConstraint(`attach.${face}`, face, to, 0);
  for (const [name, constraint] of Object.entries(feature.constraints ?? {})) {
    const key = `constraints.${name}`;
    if (constraint.type === "coaxial" && !constraint.loose) yield angleConstraint(key, "axis", constraint.to, 0);
    else if (constraint.type === "parallel" || (constraint.type === "distance" && sideAt(constraint.face)))
      yield angleConstraint(key, constraint.face, constraint.to, 0);
    else if (constraint.type === "perpendicular") yield angleConstraint(key, constraint.face, constraint.to, 90);
    else if (constraint.type === "angle")
      yield angleConstraint(key, constraint.face, constraint.to, context.evaluate(constraint.value, key, "angle"));
  }
}

const holds = (direction: Vec3, { target, angle }: AngleConstraint): boolean =>
  Math.abs(
    Math.atan2(norm(cross(direction, target)), Math.abs(dot(direction, target))) - Math.acos(Math.abs(Math.cos(angle))),
  ) < ANGLE_TOLERANCE;

/** The least turn of `direction` about `pivot` that meets a constraint. Undefined if turning has no effect on it. */
function turnFor(direction: Vec3, pivot: Vec3, { target, angle }: AngleConstraint): number | undefined {
  const [p, q] = [dot(reject(direction, pivot), target), dot(cross(pivot, direction), target)];
  const [reach, toward] = [Math.hypot(p, q), Math.atan2(q, p)];
  if (reach < ANGLE_TOLERANCE) return undefined;
  const turns = [1, -1].flatMap((sense) => {
    const ratio = (sense * Math.cos(angle) - dot(direction, pivot) * dot(pivot, target)) / reach;
    const spread = Math.abs(ratio) > 1 - COSINE_ROUNDING ? Math.acos(Math.sign(ratio)) : Math.acos(ratio);
    return Math.abs(ratio) > 1 + ANGLE_TOLERANCE ? [] : [toward + spread, toward - spread];
  });
  const nearness = (turn: number): number =>
    Math.round(Math.cos(turn) * COSINE_STEPS) + (Math.sin(turn) * angle > 0 ? 0.5 : 0);
  return maxBy(turns, nearness) ?? 0;
}

/** The direction nearest to `z` that meets a constraint. */
function tilted({ axes: [, y, z] }: Frame, { target, angle }: AngleConstraint): Vec3 {
  const line = scale(target, dot(target, z) < -ANGLE_TOLERANCE ? -1 : 1);
  const away = parallel(z, target) ? scale(y, -Math.sign(angle)) : unit(reject(z, line));
  return along(scale(line, Math.abs(Math.cos(angle))), away, Math.abs(Math.sin(angle)));
}

function given(context: SolveContext, key: "z" | "x"): Vec3 | undefined {
  const values = context.feature.at?.[key];
  const vector = values && perAxis((axis) => context.evaluate(values[axis], `at.${key}`));
  if (vector && !(norm(vector) > 0 && norm(vector) < Infinity))
    throw new Unplaceable("dimension", `Its at.${key} is not a direction.`, { keys: [`at.${key}`] });
  return vector;
}

/** The z of a feature that stands on a cylinder: the given one, or else the normal on the side where its origin is. */
function zOnRound(context: SolveContext, { point, axis, convex }: Cylinder): Vec3 {
  const { at, attach } = context.feature;
  const [z, origin] = [given(context, "z"), at?.origin];
  if (z && !parallel(unit(z), axis)) return z;
  const stated = origin && perAxis((each) => context.evaluate(origin[each], "at.origin", "length"));
  const radial = stated && reject(subtract(stated, point), axis);
  if (radial && norm(radial) > TOLERANCE) return scale(radial, convex ? 1 : -1);
  if (!z && !parallel(WORLD.axes[2], axis)) return WORLD.axes[2];
  const face = baseFaceOf(context.class);
  throw new Unplaceable(
    "dimension",
    `Nothing says on which side of ${attach?.[face]} it stands. Set at.z across the axis of that face, or at.origin on that side.`,
    { keys: [`attach.${face}`] },
  );
}

export function orient(context: SolveContext): Frame["axes"] {
  const angleConstraints = [...angleConstraintsOf(context)];
  const x = given(context, "x");
  const round = cylinderAt(context, baseFaceOf(context.class));
  let frame = frameOf(WORLD.origin, round ? zOnRound(context, round) : (given(context, "z") ?? WORLD.axes[2]), x);
  const [first, ...others] = angleConstraints.filter(({ axis }) => axis === 2);
  if (first) {
    // A flat face that a feature stands on also says which way its z points.
    const z = first.key === `attach.${baseFaceOf(context.class)}` && !round ? first.target : tilted(frame, first);
    const [turn = 0] = others.flatMap((other) => turnFor(z, first.target, other) ?? []);
    frame = frameOf(WORLD.origin, rotated(z, first.target, turn), x);
  }
  const { axes } = frame;
  const [spin = 0] = angleConstraints
    .filter(({ axis }) => axis < 2)
    .flatMap((each) => turnFor(axes[each.axis], axes[2], each) ?? []);
  const solved =
    Math.abs(spin) < MIN_TURN ? axes : frameOf(WORLD.origin, axes[2], rotated(axes[0], axes[2], spin)).axes;

  const broken = angleConstraints.find((each) => !holds(solved[each.axis], each));
  if (!broken) return solved;
  const earlier = angleConstraints.filter(
    (each) => each !== broken && (each.axis === 2 || broken.axis < 2) && holds(solved[each.axis], each),
  );
  throw contradiction([...earlier, broken]);
}

export function contradiction(constraints: readonly { key: string; reference: string }[]): Unplaceable {
  const names = [...new Set(constraints.map(({ key, reference }) => `${key} (${reference})`))];
  const message =
    names.length > 1
      ? `Its ${names.join(" and ")} contradict each other.`
      : `Its ${names[0]} is impossible in this orientation.`;
  return new Unplaceable("over-constraint", message, {
    keys: [...new Set(constraints.map(({ key }) => key))],
    causes: ownersOf(...constraints.map(({ reference }) => reference)),
  });
}

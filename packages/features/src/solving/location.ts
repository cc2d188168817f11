// Solves a feature's constraints on place. Each says that the origin lies on a plane; `at` supplies the rest.
import {
  ANGLE_TOLERANCE,
  AXES,
  type Axis,
  along,
  between,
  cross,
  dot,
  type Frame,
  frameOf,
  heightAbove,
  isRevolved,
  norm,
  type Plane,
  parallel,
  perAxis,
  perpendicular,
  plane,
  type Revolved,
  reject,
  type Side,
  TOLERANCE,
  unit,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { SolveContext } from "../feature-class.ts";
import { baseFaceOf, originFraction, sideAt } from "../placement.ts";
import { ownersOf, Unplaceable } from "../unplaceable.ts";
import { attachedPlane, cylinderAt } from "./attachment.ts";
import { middleOfHost } from "./centring.ts";
import { contradiction } from "./orientation.ts";

/** The origin lies on `plane`, because of the constraint `key`. */
interface Equation {
  readonly plane: Plane;
  readonly key: string;
  readonly reference: string;
}

export function flatFace(context: SolveContext, reference: string): Plane {
  const surface = context.face(reference);
  if (surface.kind === "plane") return surface;
  throw new Unplaceable("missing-reference", `It needs a flat face, and ${reference} is curved.`, {
    causes: ownersOf(reference),
  });
}

export function roundFace(context: SolveContext, reference: string): Revolved {
  const surface = context.face(reference);
  if (isRevolved(surface)) return surface;
  throw new Unplaceable("missing-reference", `It needs a face with an axis, and ${reference} has none.`, {
    causes: ownersOf(reference),
  });
}

/** The plane at a distance behind a face. */
export function offsetFace(context: SolveContext, reference: string, distance: number): Plane {
  const { point, normal } = flatFace(context, reference);
  return plane(along(point, normal, -distance), normal);
}

export function midPlane(context: SolveContext, key: string, references: readonly [string, string]): Plane {
  const [a, b] = [flatFace(context, references[0]), flatFace(context, references[1])];
  if (parallel(a.normal, b.normal)) return plane(between(a.point, b.point), a.normal);
  throw new Unplaceable(
    "over-constraint",
    `Its ${key} needs two parallel faces, and ${references.join(" and ")} are not parallel.`,
    {
      keys: [key],
      causes: ownersOf(...references),
    },
  );
}

function sizeAlong(context: SolveContext, axis: Axis): number {
  const name = context.class.shape.spans[axis];
  return name === undefined ? 0 : context.required(name);
}

function* equationsOf(context: SolveContext, axes: Frame["axes"]): Generator<Equation> {
  const { feature, class: cls } = context;
  /** Where the origin is when one side lies on `target`. */
  const from = (side: Side | undefined, target: Plane): Plane => {
    if (!side) return target;
    const offset = sizeAlong(context, side.axis) * (originFraction(cls, side.axis) - (side.sense > 0 ? 1 : 0));
    return plane(along(target.point, axes[side.axis], offset), target.normal);
  };
  for (const [face, reference] of Object.entries(feature.attach ?? {}))
    yield {
      plane: from(sideAt(face), attachedPlane(context, face, reference, axes)),
      key: `attach.${face}`,
      reference,
    };
  for (const [name, { from: reference, distance }] of Object.entries(feature.position ?? {})) {
    const key = `position.${name}`;
    yield { plane: offsetFace(context, reference, context.evaluate(distance, key, "length")), key, reference };
  }
  for (const [name, constraint] of Object.entries(feature.constraints ?? {})) {
    const key = `constraints.${name}`;
    if (constraint.type === "centred")
      yield { plane: midPlane(context, key, constraint.between), key, reference: constraint.between[0] };
    if (constraint.type === "distance") {
      const target = offsetFace(context, constraint.to, context.evaluate(constraint.value, key, "length"));
      yield { plane: from(sideAt(constraint.face), target), key, reference: constraint.to };
    }
    if (constraint.type === "coaxial" && !constraint.loose) {
      const { point, axis } = roundFace(context, constraint.to);
      for (const normal of frameOf(point, axis, axes[0]).axes.slice(0, 2))
        yield { plane: plane(point, normal), key, reference: constraint.to };
    }
  }
}

/** Without an origin, a feature on a round face stands over that face's axis, unless a constraint moves it aside. */
function overAxis(context: SolveContext, axes: Frame["axes"]): Plane | undefined {
  const round = context.feature.at?.origin ? undefined : cylinderAt(context, baseFaceOf(context.class));
  return round && plane(round.point, cross(round.axis, axes[2]));
}

/** The planes that meet in the axis of each loose `coaxial` constraint. They hold only what nothing else does. */
function loosePlanes(context: SolveContext, axes: Frame["axes"]): Plane[] {
  const { constraints = {}, at } = context.feature;
  return Object.values(at?.origin ? {} : constraints).flatMap((each) => {
    const round = each.type === "coaxial" && each.loose && roundFace(context, each.to);
    return round && parallel(round.axis, axes[2]) ? [plane(round.point, axes[0]), plane(round.point, axes[1])] : [];
  });
}

function unconstrainedOrigin(context: SolveContext, axes: Frame["axes"]): Vec3 {
  const { feature, class: cls } = context;
  const given = feature.at?.origin;
  if (given) return perAxis((axis) => context.evaluate(given[axis], "at.origin", "length"));
  if (!cls.body || cls.shape.family !== "box") return middleOfHost(context) ?? WORLD.origin;
  // A block puts its lowest corner at the world's origin.
  return AXES.reduce((origin, axis) => {
    const upperIsLowest = dot(axes[axis], [1, 1, 1]) < 0 ? 1 : 0;
    return along(origin, axes[axis], sizeAlong(context, axis) * (originFraction(cls, axis) - upperIsLowest));
  }, WORLD.origin);
}

export interface Location {
  readonly origin: Vec3;
  /** The axes along which no constraint holds it. */
  readonly free: readonly Axis[];
}

/** Each equation moves the origin only in the directions that the earlier ones leave free. */
export function locate(context: SolveContext, axes: Frame["axes"]): Location {
  let origin = unconstrainedOrigin(context, axes);
  const directions: Vec3[] = [];
  const freePart = (vector: Vec3): Vec3 => directions.reduce((rest, direction) => reject(rest, direction), vector);
  /** Returns whether the origin was free to move. */
  const moveOnto = (target: Plane): boolean => {
    const free = freePart(target.normal);
    if (norm(free) <= ANGLE_TOLERANCE) return false;
    origin = along(origin, free, -heightAbove(target, origin) / dot(free, target.normal));
    directions.push(unit(free));
    return true;
  };
  const held: Equation[] = [];
  for (const equation of equationsOf(context, axes)) {
    const { normal } = equation.plane;
    if (moveOnto(equation.plane)) held.push(equation);
    else if (Math.abs(heightAbove(equation.plane, origin)) > TOLERANCE)
      throw contradiction([...held.filter((other) => !perpendicular(other.plane.normal, normal)), equation]);
  }
  for (const target of loosePlanes(context, axes)) moveOnto(target);
  const middle = overAxis(context, axes);
  if (middle) moveOnto(middle);
  return { origin, free: AXES.filter((axis) => norm(freePart(axes[axis])) > ANGLE_TOLERANCE) };
}

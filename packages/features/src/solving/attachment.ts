// The plane in which an attached face lies: the flat face that it names, or a plane that touches a cylinder.
import {
  add,
  along,
  type Cylinder,
  type Frame,
  heightAbove,
  type Plane,
  perpendicular,
  plane,
  scale,
  TOLERANCE,
  toLocal,
  type Vec3,
} from "@manyview/geometry";
import type { FeatureClass, Placement, RoundEnd, SolveContext } from "../feature-class.ts";
import { endPlaneOf, runsOnAtEveryEnd, SPAN_FACES, sideAt } from "../placement.ts";
import { ownersOf, Unplaceable } from "../unplaceable.ts";

const END_FACES: readonly string[] = SPAN_FACES[2];

const isOpenSide = ({ nature, open }: FeatureClass, face: string): boolean =>
  nature === "subtractive" && open.includes(face);

/** The cylinder that a face is attached to, if it is. The side of a cut can lie on the outside of a bar, and no more. */
export function cylinderAt(context: SolveContext, face: string): Cylinder | undefined {
  const reference = context.feature.attach?.[face];
  const surface = reference === undefined ? undefined : context.face(reference);
  if (surface?.kind !== "cylinder") return undefined;
  return END_FACES.includes(face) || (surface.convex && isOpenSide(context.class, face)) ? surface : undefined;
}

/** Where a cylinder's material faces in a direction. In a bore, that is on the far side of the axis. */
const tangentPlane = ({ point, radius, convex }: Cylinder, outward: Vec3): Plane =>
  plane(along(point, outward, convex ? radius : -radius), outward);

/** It faces out of the material. `axes` are the feature's. */
export function attachedPlane(context: SolveContext, face: string, reference: string, axes: Frame["axes"]): Plane {
  const surface = context.face(reference);
  if (surface.kind === "plane") return surface;
  const round = cylinderAt(context, face);
  // A cut opens through the face that it is attached to, and an addition butts against it.
  const side = sideAt(face);
  const outward = side && scale(axes[side.axis], context.class.nature === "subtractive" ? side.sense : -side.sense);
  if (round && outward && perpendicular(round.axis, outward)) return tangentPlane(round, outward);
  const rule = "Only a top or a bottom can be attached to a cylinder, or the open side of a cut to the outside of one";
  throw new Unplaceable("missing-reference", `It needs a flat face, and ${reference} is curved. ${rule}.`, {
    causes: ownersOf(reference),
  });
}

/** The attached cylinders that curve away from a placement's ends. Undefined if there are none, or if it has left one. */
export function roundEndsOf(context: SolveContext, placement: Placement): RoundEnd[] | undefined {
  const { frame, class: cls } = placement;
  const ends = SPAN_FACES[2].flatMap((face) => {
    const round = cylinderAt(context, face);
    return round && round.convex === (cls.nature === "additive") ? [{ face, round }] : [];
  });
  const touches = ({ face, round }: (typeof ends)[number]): boolean => {
    const end = endPlaneOf(placement, face);
    return perpendicular(round.axis, end.normal) && Math.abs(heightAbove(end, round.point) - round.radius) < TOLERANCE;
  };
  if (ends.length === 0 || !ends.every(touches)) return undefined;
  return ends.map(({ face, round: { point, axis, radius } }) => ({
    face,
    point: toLocal(frame, point),
    axis: toLocal(frame, add(frame.origin, axis)),
    radius,
  }));
}

/** Throws an Unplaceable if its solid cannot run on to the round faces that it is attached to. */
export function withRoundEnds(context: SolveContext, plain: Placement): Placement {
  const roundEnds = roundEndsOf(context, plain);
  if (!roundEnds) return plain;
  const placement = { ...plain, roundEnds };
  if (runsOnAtEveryEnd(placement)) return placement;
  const keys = roundEnds.map(({ face }) => `attach.${face}`);
  const message = `It would touch the round face of its ${keys.join(" and ")} only along a line, and its shape cannot run on to that face.`;
  throw new Unplaceable("over-constraint", message, { keys });
}

// The `end` constraint. One end of a feature is attached, and the other is measured from a face that does not move with
// it. So the floor of a hole stays where it is when the pocket above it gets deeper.
import {
  along,
  dot,
  type Frame,
  isRevolved,
  type Plane,
  parallel,
  perpendicular,
  plane,
  type Surface,
  subtract,
} from "@manyview/geometry";
import type { Feature, StatedConstraint } from "@manyview/part";
import type { SolveContext } from "../feature-class.ts";
import { SPAN_FACES } from "../placement.ts";
import { attachedPlane } from "./attachment.ts";
import { contradiction } from "./orientation.ts";

/** The end along z that is not attached, if just one is. */
export function freeEndOf({ attach = {} }: Pick<Feature, "attach">): "top" | "bottom" | undefined {
  const free = SPAN_FACES[2].filter((face) => attach[face] === undefined);
  return free.length === 1 ? free[0] : undefined;
}

/** The plane behind which an end is measured: a flat face across z, or the plane through the axis of a round face. */
export function endDatum(surface: Surface, [, , z]: Frame["axes"]): Plane | undefined {
  if (surface.kind === "plane") return parallel(surface.normal, z) ? surface : undefined;
  return isRevolved(surface) && perpendicular(surface.axis, z) ? plane(surface.point, z) : undefined;
}

export const endConstraintsOf = ({ constraints = {} }: Feature): [string, StatedConstraint & { type: "end" }][] =>
  Object.entries(constraints).flatMap(([name, each]) => (each.type === "end" ? [[name, each]] : []));

/** The size along z that an `end` constraint gives. `orientation` is asked only if there is one. */
export function sizeToFreeEnd(context: SolveContext, orientation: () => Frame["axes"]): number | undefined {
  const { feature } = context;
  const [[stated], free] = [endConstraintsOf(feature), freeEndOf(feature)];
  const face = free === "top" ? "bottom" : "top";
  const reference = feature.attach?.[face];
  if (!stated || !free || reference === undefined) return undefined;
  const [[name, { to, value }], axes] = [stated, orientation()];
  const [key, datum] = [`constraints.${name}`, endDatum(context.face(to), axes)];
  if (!datum) throw contradiction([{ key, reference: to }]);
  const end = along(datum.point, datum.normal, -context.evaluate(value, key, "length"));
  const rise = dot(subtract(end, attachedPlane(context, face, reference, axes).point), axes[2]);
  return free === "top" ? rise : -rise;
}

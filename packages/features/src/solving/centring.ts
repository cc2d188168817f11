// A turned step or a contour needs no position: it lies in the middle of the feature that it refers to.
import { between, toWorld, type Vec3 } from "@manyview/geometry";
import { splitFaceReference } from "@manyview/part";
import type { SolveContext } from "../feature-class.ts";
import { localBoundsOf } from "../placement.ts";

/** Undefined unless the shape is `centred`, and the feature is attached to another or measured from one. */
export function middleOfHost(context: SolveContext): Vec3 | undefined {
  const { attach = {}, position = {}, constraints = {} } = context.feature;
  if (!context.class.shape.centred) return undefined;
  const [reference] = [
    ...Object.values(attach),
    ...Object.values(constraints).flatMap((each) => (each.type === "distance" ? each.to : [])),
    ...Object.values(position).map(({ from }) => from),
  ];
  if (reference === undefined) return undefined;
  const host = context.placementOf(splitFaceReference(reference).feature);
  if (host.class.shape.centred) return host.frame.origin;
  const { min, max } = localBoundsOf(host);
  return toWorld(host.frame, between(min, max));
}

// What anchoring knows about one feature, and the faces around it that the feature can refer to.
import type { Shape } from "@manyview/cellular";
import { facesAt, isOpen, materialDatumOf, type Placement } from "@manyview/features";
import type { Surface } from "@manyview/geometry";
import type { Feature } from "@manyview/part";
import { cornerSection } from "./corner-cut.ts";
import type { View } from "./view.ts";

export interface Site {
  readonly view: View;
  readonly feature: Feature;
  /** Of its first instance. */
  readonly shape: Shape;
  readonly placement: Placement;
  /** The instances that it touches and may depend on, in order of precedence. */
  readonly hosts: readonly string[];
  readonly body: string | undefined;
}

export interface HostFace {
  readonly host: string;
  readonly name: string;
  /** Such as `stock.top`. */
  readonly reference: string;
  /** It faces out of the material. */
  readonly surface: Surface;
}

/** The closed faces of a placement, and the circle round a hexagon. A blend has none, nor has what may become one. */
export function datumsOf(host: string, placement: Placement | undefined): HostFace[] {
  const { source, datum } = placement?.class.shape ?? {};
  if (!placement || source === "edge" || source === "shape" || cornerSection(placement)) return [];
  return [...new Set([...facesAt(placement), ...(datum ? ["side"] : [])])].flatMap((name) => {
    const surface = isOpen(placement, name)
      ? undefined
      : (materialDatumOf(placement, name) ?? datum?.(placement, name));
    return surface ? [{ host, name, reference: `${host}.${name}`, surface }] : [];
  });
}

export const facesOfHosts = ({ view }: Site, hosts: readonly string[]): HostFace[] =>
  hosts.flatMap((host) => datumsOf(host, view.placementOf(host)));

/** Whether a cut opens through a face. The bottom of a counterbored hole or a contour may be open or closed. */
export function opensThrough({ shape, placement }: Site, face: string): boolean {
  const { class: cls, params } = placement;
  if (cls.open.includes(face)) return true;
  if (!cls.shape.optionalFaces?.includes(face) || params.tipAngle !== undefined) return false;
  return ![...shape.patches()].some((patch) => patch.elementOf(shape)?.name === face && patch.onBoundary(shape.view));
}

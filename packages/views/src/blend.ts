// A cut with three sides, two of them open, is a chamfer or a fillet if it runs along the whole of an edge.
import {
  belongings,
  boundsAt,
  type Drawing,
  datumOf,
  declare,
  extentAt,
  facesAt,
  isOpen,
  materialDatumOf,
  type Placement,
  solve,
  Unplaceable,
} from "@manyview/features";
import {
  ANGLE_TOLERANCE,
  coincide,
  distance,
  distance2d,
  endOf,
  faceSameWay,
  RESOLUTION,
  roundTo,
  type Segment,
  type Surface,
  sum,
  TURN,
} from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import type { View } from "./view.ts";

/** The faces of the hosts that lie on a surface and have material behind it. */
export function facesOn(target: Surface, hosts: readonly string[], view: View): string[] {
  return hosts.flatMap((host) => {
    const placement = view.placementOf(host);
    const faces = placement ? facesAt(placement).filter((name) => !isOpen(placement, name)) : [];
    return faces
      .filter((name) =>
        [placement && materialDatumOf(placement, name)].some(
          (datum) => datum && coincide(datum, target) && faceSameWay(datum, target),
        ),
      )
      .map((name) => `${host}.${name}`);
  });
}

/** The one wall of a placement that has a blend's section, and the shape that it would be. */
export function blendSection({
  class: cls,
  shape,
}: Placement): (Drawing & { wall: Segment; type: string }) | undefined {
  if (cls.shape.source !== "profile") return undefined;
  const drawing = shape as Drawing;
  const { outline, open, islands } = drawing;
  const wall = outline.find(({ face }) => !open.includes(face));
  const through = cls.shape.name === "turned" || cls.open.includes("bottom");
  return wall && through && outline.length === 3 && open.length === 2 && islands.length === 0
    ? { ...drawing, wall, type: wall.centre ? "fillet" : "chamfer" }
    : undefined;
}

export function asBlend(
  view: View,
  stored: StoredFeature,
  placement: Placement,
  hosts: readonly string[],
): StoredFeature | undefined {
  const section = blendSection(placement);
  if (!section) return undefined;
  const { outline, open, wall, type } = section;
  const { model } = view;
  const cls = [...model.library.values()].find(({ shape }) => shape.name === type);
  const inUnits = (length: number): number => roundTo(length / model.surroundings().unit);
  const [first, second] = open.map((name) => {
    const index = outline.findIndex(({ face }) => face === name);
    const surface = datumOf(placement, name);
    return {
      length: inUnits(distance2d(outline[index]?.from ?? wall.from, endOf(outline, index))),
      faces: surface ? facesOn(surface, hosts, view) : [],
    };
  });
  if (!cls || !first || !second) return undefined;
  const params = wall.centre
    ? { radius: inUnits(distance2d(wall.from, wall.centre)) }
    : { distance: first.length, ...(second.length !== first.length && { distance2: second.length }) };
  const wanted = boundsAt(placement);
  const blends = first.faces.flatMap((a) =>
    second.faces.map(
      (b): StoredFeature => ({
        id: stored.id,
        class: cls.name,
        ...belongings(stored, { ...placement, class: cls }),
        params,
        edge: [a, b],
      }),
    ),
  );
  return blends.find((blend) => {
    const solved = solve(declare(blend, model.library, model.view), model.surroundings());
    const own = solved instanceof Unplaceable ? undefined : solved[0]?.placement;
    const surfaces = [datumOf(placement, wall.face), own && datumOf(own, "face")];
    // An edge that is only an arc can have the same bounds as the whole circle.
    const sweepOf = (each: Placement): number =>
      sum(extentAt(each).primitives, (solid) => (solid.kind === "revolution" ? (solid.sector?.sweep ?? TURN) : 0));
    const whole = own && Math.abs(sweepOf(own) - sweepOf(placement)) < ANGLE_TOLERANCE;
    const same =
      whole && own?.class.nature === "subtractive" && surfaces[0] && surfaces[1] && coincide(surfaces[0], surfaces[1]);
    return same && distance(boundsAt(own).min, wanted.min) + distance(boundsAt(own).max, wanted.max) < RESOLUTION / 10;
  });
}

// A cut with three sides, two of them open, is a chamfer or a fillet if it runs along the whole of an edge.
import {
  admissible,
  attributesOf,
  boundsAt,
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
  type Surface,
  sum,
  TURN,
} from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import { cornerSection } from "./corner-cut.ts";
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

/** The bounds of a blend must match those of the cut this closely. */
const BOUNDS_TOLERANCE = RESOLUTION / 10;

/** The cut as a feature of the first class that lies on an edge and gives the same solid. */

export function asBlend(
  view: View,
  stored: StoredFeature,
  placement: Placement,
  hosts: readonly string[],
): StoredFeature | undefined {
  const section = cornerSection(placement);
  if (!section) return undefined;
  const { outline, open, wall } = section;
  const { model } = view;

  const inUnits = (length: number): number => roundTo(length / model.surroundings().unit);
  const [first, second] = open.map((name) => {
    const index = outline.findIndex(({ face }) => face === name);
    const surface = datumOf(placement, name);
    return {
      length: inUnits(distance2d(outline[index]?.from ?? wall.from, endOf(outline, index))),
      faces: surface ? facesOn(surface, hosts, view) : [],
    };
  });
  if (!first || !second) return undefined;

  const cut = {
    legs: [first.length, second.length],
    radius: wall.centre && inUnits(distance2d(wall.from, wall.centre)),
  } as const;
  const edges = first.faces.flatMap((a) => second.faces.map((b) => [a, b]));
  const blends = [...model.library.values()].flatMap((cls): StoredFeature[] => {
    const { identification, parameters } = cls.shape;
    const read = identification.by === "edge" && identification.read(cut);
    if (!read) return [];
    const isFree = (name: string): boolean =>
      parameters.some((each) => each.name === name && each.derived === undefined);
    const params = Object.fromEntries(Object.entries(read).filter(([name]) => isFree(name)));
    const attributes = attributesOf(stored, { ...placement, class: cls });
    return edges.map((edge) => ({ id: stored.id, class: cls.name, ...attributes, params, edge }));
  });
  const wanted = boundsAt(placement);
  return blends.find((blend) => {
    const solved = solve(declare(blend, model.library, model.view), model.surroundings());
    const own = solved instanceof Unplaceable ? undefined : solved[0]?.placement;
    const surfaces = [datumOf(placement, wall.face), own && datumOf(own, "face")];
    // An edge that is only an arc can have the same bounds as the whole circle.
    const sweepOf = (each: Placement): number =>
      sum(extentAt(each).primitives, (solid) => (solid.kind === "revolution" ? (solid.sector?.sweep ?? TURN) : 0));
    const whole = own && Math.abs(sweepOf(own) - sweepOf(placement)) < ANGLE_TOLERANCE;
    const same =
      whole &&
      own?.class.nature === "subtractive" &&
      admissible(own) &&
      surfaces[0] &&
      surfaces[1] &&
      coincide(surfaces[0], surfaces[1]);
    return same && distance(boundsAt(own).min, wanted.min) + distance(boundsAt(own).max, wanted.max) < BOUNDS_TOLERANCE;
  });
}

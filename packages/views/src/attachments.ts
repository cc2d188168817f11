// Finds the faces that an identified feature stands on or opens through.
import {
  attachableFaces,
  baseFaceOf,
  datumOf,
  faceAt,
  isOpen,
  type Placement,
  planeAt,
  withSideOn,
} from "@manyview/features";
import {
  along,
  CHORD_TOLERANCE,
  coincide,
  flip,
  heightAbove,
  maxBy,
  type Plane,
  perpendicular,
  plane,
  SIDES,
} from "@manyview/geometry";
import { isObject, type JsonObject, type StoredFeature } from "@manyview/part";
import { facesOn } from "./blend.ts";
import { facesOfHosts, opensThrough, type Site } from "./site.ts";

/** In mm. The facets of a round face may end this far short of where the face itself does. */
const FACET_SLACK = 3 * CHORD_TOLERANCE;

/** Whether all its round faces go round its own z. */
const isTurned = (placement: Placement | undefined): boolean =>
  placement?.class.shape.family === "turned" || placement?.params.diameter !== undefined;

/** The outside of the bar through which a cut leaves the material at one of its open faces, and the tangent there. */
function barBeyond(
  site: Site,
  hosts: readonly string[],
  open: Plane,
): { reference: string; tangent: Plane } | undefined {
  const bars = facesOfHosts(site, hosts).flatMap(({ host, name, reference, surface }) => {
    if (surface.kind !== "cylinder" || !surface.convex || !perpendicular(surface.axis, open.normal)) return [];
    const tangent = plane(along(surface.point, open.normal, surface.radius), open.normal);
    const [shape, exit] = [site.view.shapeOf(host), heightAbove(open, tangent.point) < 0 ? tangent : open];
    const leavesThere = site.shape.cells
      .flatMap((cell) => [...cell.patches()])
      .filter((patch) => shape && patch.elementOf(shape)?.name === name)
      .some(({ outlines }) => outlines.flat().some((corner) => heightAbove(exit, corner) > -FACET_SLACK));
    return leavesThere ? [{ reference, tangent }] : [];
  });
  return maxBy(bars, ({ tangent }) => heightAbove(open, tangent.point));
}

/** The `profile` of a cut, with each open wall that lies in a face of the body attached to it. */
export function attachedProfile(site: Site, { profile }: StoredFeature): JsonObject | undefined {
  const { placement, feature, body } = site;
  const outline = isObject(profile) ? profile.outline : undefined;
  if (!Array.isArray(outline) || body === undefined || feature.pattern) return undefined;
  const faces = facesOfHosts(site, [body]);
  const walls = outline.map((point, index) => {
    const wall = isObject(point) ? point : { to: point };
    const name = String(wall.name ?? `wall${index || outline.length}`);
    const surface = isOpen(placement, name) ? datumOf(placement, name) : undefined;
    const face = surface && faces.find((each) => coincide(each.surface, surface));
    return face ? { ...wall, attach: face.reference } : point;
  });
  return { outline: walls };
}

/** With `toBars`, an open face that lies on no flat face moves out to the tangent of the bar that it opens through. */
export function attachments(site: Site, toBars: boolean): { attach: Record<string, string>; placement: Placement } {
  const { view, feature, hosts } = site;
  const { class: cls } = site.placement;
  const attach = { ...feature.attach };
  // An island or a rounded corner is only a small part of what the side of a cut runs out through.
  const turned = hosts.filter((host) => isTurned(view.placementOf(host)));
  let { placement } = site;
  for (const side of SIDES) {
    const face = faceAt(side);
    if (!attachableFaces(cls).includes(face) || face in attach || "xyz".charAt(side.axis) in (feature.position ?? {}))
      continue;
    const opens = cls.nature === "subtractive" && opensThrough(site, face);
    if (!(opens || face === baseFaceOf(cls) || (cls.nature === "additive" && face !== "top"))) continue;
    const own = planeAt(placement, side);
    const [host] = facesOn(cls.nature === "additive" && face === baseFaceOf(cls) ? flip(own) : own, hosts, view);
    const bar = !host && opens && toBars ? barBeyond(site, side.axis === 2 ? hosts : turned, own) : undefined;
    const reference = host ?? bar?.reference;
    if (reference) attach[face] = reference;
    if (bar) placement = withSideOn(placement, side, bar.tangent);
  }
  return { attach, placement };
}

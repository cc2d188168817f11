// Chooses what an identified feature is measured from: datums that do not move when its neighbours are edited.
import {
  attachableFaces,
  datumOf,
  endDatum,
  endPlaneOf,
  facesAt,
  freeEndOf,
  isOpen,
  SPAN_FACES,
} from "@manyview/features";
import {
  coincide,
  heightAbove,
  isRevolved,
  maxBy,
  norm,
  parallel,
  perpendicular,
  reject,
  type Surface,
  sameDirection,
  sameLength,
  subtract,
  TOLERANCE,
  type Vec3,
} from "@manyview/geometry";
import { type JsonObject, splitFaceReference } from "@manyview/part";
import { facesOfHosts, type HostFace, opensThrough, type Site } from "./site.ts";

type Attach = Readonly<Record<string, string>>;

/** The faces of the body to measure from. People usually measure from the left, front and bottom, so those come first. */
const DATUMS = ["left", "front", "bottom", "right", "back", "top"];

function bodyFaces(site: Site): HostFace[] {
  const rank = ({ name }: HostFace): number => (DATUMS.includes(name) ? DATUMS.indexOf(name) : DATUMS.length);
  return facesOfHosts(site, site.body === undefined ? [] : [site.body]).sort((a, b) => rank(a) - rank(b));
}

const isAcross = ({ surface }: HostFace, direction: Vec3): boolean =>
  surface.kind === "plane" && parallel(surface.normal, direction);

const looksAlong = ({ surface }: HostFace, direction: Vec3): boolean =>
  surface.kind === "plane" && sameDirection(surface.normal, direction);

const isCut = ({ view }: Site, host: string): boolean => view.shapeOf(host)?.nature === "subtractive";

function isAboutZ({ placement: { frame } }: Site, surface: Surface): boolean {
  const z = frame.axes[2];
  return (
    isRevolved(surface) &&
    parallel(surface.axis, z) &&
    norm(reject(subtract(surface.point, frame.origin), z)) < TOLERANCE / 2
  );
}

/** Whether a wall of an addition, or an open wall of a cut, lies in a face. */
const isFlushWith = ({ placement }: Site, { surface }: HostFace): boolean =>
  facesAt(placement)
    .filter((face) => placement.class.nature === "additive" || isOpen(placement, face))
    .some((face) => [datumOf(placement, face)].some((wall) => wall && coincide(wall, surface)));

/** The body's face along one of the feature's axes. A profile goes with the face in which one of its walls lies. */
function datumAlong(site: Site, direction: Vec3): HostFace | undefined {
  const faces = bodyFaces(site);
  // Across a bar, the datum is its axis. That stays where it is when the bar's size changes.
  if (
    faces.some(({ name, surface }) => name === "side" && isRevolved(surface) && perpendicular(surface.axis, direction))
  )
    return undefined;
  const across = faces.filter((face) => isAcross(face, direction));
  return across.find((face) => isFlushWith(site, face)) ?? across[0];
}

/** The round face whose axis the feature lies on. Only a feature that is cut into a bore goes with that bore. */
function axisOf(site: Site): HostFace | undefined {
  const { class: cls, params } = site.placement;
  const rounds = facesOfHosts(site, site.hosts).filter(({ surface }) => isAboutZ(site, surface));
  const inherited = cls.shape.parameters.flatMap(({ name, inherit }) => (inherit ? (params[name] ?? []) : []));
  const isCutInto = ({ surface }: HostFace): boolean =>
    surface.kind === "cylinder" && inherited.some((size) => sameLength(size, 2 * surface.radius));
  return rounds.find(isCutInto) ?? rounds.find(({ host }) => !isCut(site, host));
}

/** For an open end that lies in no face: the cut that it opens into, or else the face of the body beyond it. */
function beyondOpenEnd(site: Site, face: "top" | "bottom"): HostFace | undefined {
  const { shape, placement } = site;
  const end = endPlaneOf(placement, face);
  const beyond = [...shape.patches()]
    .filter((patch) => patch.elementOf(shape)?.name === face)
    .flatMap((patch) => patch.beyond.owners);
  const cuts = site.hosts.filter(
    (host) => isCut(site, host) && beyond.some((owner) => owner === site.view.shapeOf(host)),
  );
  const faces = facesOfHosts(site, cuts).filter(({ surface }) => endDatum(surface, placement.frame.axes));
  const gap = ({ surface }: HostFace): number => Math.abs(heightAbove(end, surface.point));
  return maxBy(faces, (each) => -gap(each)) ?? bodyFaces(site).find((each) => looksAlong(each, end.normal));
}

/** What the end that is not attached is measured from, if it must not simply go with the attached one. */
function endOf(site: Site, attach: Attach): HostFace | undefined {
  const { feature, placement } = site;
  const { class: cls, frame } = placement;
  const [free, size] = [freeEndOf({ attach }), cls.shape.spans[2]];
  const attached = free === "top" ? "bottom" : "top";
  const reference = attach[attached];
  // Where a person has attached it or has given a formula, they have said how it moves.
  if (!free || !size || !reference || feature.attach?.[attached] || typeof feature.params[size] === "string")
    return undefined;
  if (cls.nature === "additive") return undefined;
  if (opensThrough(site, free)) return beyondOpenEnd(site, free);
  const { feature: host, face } = splitFaceReference(reference);
  // What is cut into a journal keeps its depth, as a drawing gives it.
  if (!isCut(site, host) || site.view.model.surroundings().face(reference).kind !== "plane") return undefined;
  // A floor is measured from the top of the stock, and a wall is positioned from its left or its front.
  const faces = bodyFaces(site).filter(({ surface }) => endDatum(surface, frame.axes));
  return (face === "bottom" ? faces.find((each) => looksAlong(each, frame.axes[2])) : undefined) ?? faces[0];
}

/**
 * For a turned feature that has no end to attach: the end of the body that it opens through, or else the shoulder that
 * it lies against, or else the nearer end of the body.
 */
function placeAlongAxis(site: Site): { face: string; to: string } | undefined {
  const { placement } = site;
  const z = placement.frame.axes[2];
  const ends = SPAN_FACES[2].filter((face) => attachableFaces(placement.class).includes(face));
  const pairs = (faces: readonly HostFace[]): { face: string; to: string; gap: number }[] =>
    faces
      .filter((each) => isAcross(each, z))
      .flatMap(({ reference, surface }) =>
        ends.map((face) => ({
          face,
          to: reference,
          gap: Math.abs(heightAbove(endPlaneOf(placement, face), surface.point)),
        })),
      );
  const nearest =
    pairs(bodyFaces(site).filter((face) => isFlushWith(site, face)))[0] ??
    pairs(facesOfHosts(site, site.hosts)).find(({ gap }) => gap < TOLERANCE) ??
    maxBy(pairs(bodyFaces(site)), ({ gap }) => -gap);
  return nearest && { face: nearest.face, to: nearest.to };
}

/** A pattern that starts in several cuts is measured from the face of the body above it. */
function placeOfPattern(site: Site): { face: string; to: string } | undefined {
  const { class: cls, frame } = site.placement;
  const above = bodyFaces(site).find((face) => looksAlong(face, frame.axes[2]));
  return above && site.feature.pattern && cls.nature === "subtractive"
    ? { face: "top", to: above.reference }
    : undefined;
}

export interface Measurements {
  readonly position: JsonObject;
  readonly constraints: JsonObject;
  /** The sizes that the constraints give. */
  readonly derived: readonly string[];
}

/** The keys to add to an attached feature. Their distances are zero, and are found by solving in reverse. */
export function measured(site: Site, attach: Attach): Measurements {
  const { feature, placement } = site;
  const { class: cls, frame } = placement;
  const [position, constraints]: [JsonObject, JsonObject] = [{}, {}];
  const isConstrained = Object.values(feature.constraints ?? {}).some(({ type }) => type !== "end");
  if (isConstrained) return { position, constraints, derived: [] };

  const end = feature.constraints ? undefined : endOf(site, attach);
  if (end) constraints.end = { type: "end", to: end.reference, value: 0 };
  const hasLevel = SPAN_FACES[2].some((face) => face in attach);
  const isTurned = cls.shape.centred || cls.shape.family === "turned";
  const place = hasLevel ? undefined : isTurned ? placeAlongAxis(site) : placeOfPattern(site);
  if (place) constraints.place = { type: "distance", ...place, value: 0 };

  const axis = (hasLevel || place) && !feature.position ? axisOf(site) : undefined;
  // A turned step or a groove takes the axis of the bar by itself.
  const isCentred = cls.shape.centred && bodyFaces(site).some(({ surface }) => isAboutZ(site, surface));
  if (axis && !isCentred) constraints.axis = { type: "coaxial", to: axis.reference, loose: true };

  // The `centre` of a circle stays where it is, so its instances must too.
  const isFixed = axis || (feature.pattern && "centre" in feature.pattern && feature.pattern.centre);
  for (const [index, key] of [
    [0, "x"],
    [1, "y"],
  ] as const) {
    const isFree = !isFixed && !feature.position?.[key] && !SPAN_FACES[index].some((face) => face in attach);
    const datum = isFree ? datumAlong(site, frame.axes[index]) : undefined;
    if (datum) position[key] = { from: datum.reference, distance: 0 };
  }
  return { position, constraints, derived: end ? [cls.shape.spans[2] ?? []].flat() : [] };
}

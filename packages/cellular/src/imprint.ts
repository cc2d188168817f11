// Finds which pieces touch each other, and where. The kernel does not say, because each piece is a separate solid. So
// for each plane, the triangles on its two sides are overlaid here.
import {
  boundsOf,
  boundsOverlap,
  centreOf,
  clipTo,
  coincide,
  dot,
  type Face,
  flip,
  GENERAL_DIRECTION,
  getOrCreate,
  groupBy,
  heightAbove,
  item,
  MIN_CONTACT_WIDTH,
  normalAt,
  type Plane,
  type Polygon,
  prismPlanes,
  TOLERANCE,
  unit,
  type Vec3,
  widerThan,
} from "@manyview/geometry";
import type { FacetedPrimitive } from "./faceted-primitive.ts";
import { type Contact, type FacetPortion, link, type Piece } from "./piece.ts";

/** Planes that are this nearly parallel may still be within tolerance of each other across a small face. */
const NEARLY_PARALLEL = 5e-4;

/**
 * How far a piece may be from its facet: half a tolerance by which it is cut short, one tolerance for a layer that has
 * vanished beside it, and a little for rounding.
 */
const GAP = 1.501 * TOLERANCE;

const SORTING_DIRECTION = unit(GENERAL_DIRECTION);

/** A narrower polygon is left by rounding in the clipping. */
const MIN_WIDTH = TOLERANCE / 100;

const liesOn = (plane: Plane, { facet, triangles }: FacetPortion): boolean =>
  Math.abs(dot(plane.normal, facet.plane.normal)) > 1 - NEARLY_PARALLEL ** 2 / 2 &&
  triangles.every((triangle) => triangle.every((corner) => Math.abs(heightAbove(plane, corner)) < GAP));

function groupByPlane(facetPortions: readonly FacetPortion[]): FacetPortion[][] {
  const facets = [...groupBy(facetPortions, ({ facet }) => facet)]
    .map(([{ plane }, members]) => ({ plane, members, slope: Math.abs(dot(plane.normal, SORTING_DIRECTION)) }))
    .sort((a, b) => a.slope - b.slope);
  const groups: typeof facets = [];
  for (const facet of facets) {
    const from = groups.findLastIndex(({ slope }) => slope < facet.slope - NEARLY_PARALLEL) + 1;
    const group = groups
      .slice(from)
      .find(
        ({ plane, members }) =>
          facet.members.every((facetPortion) => liesOn(plane, facetPortion)) ||
          members.every((facetPortion) => liesOn(facet.plane, facetPortion)),
      );
    if (group) group.members.push(...facet.members);
    else groups.push(facet);
  }
  return groups.map(({ members }) => members);
}

/** The common parts of two sets of polygons that lie in one plane. They are wound as the first set is. */
export function* overlay(polygons: readonly Polygon[], others: readonly Polygon[], normal: Vec3): Generator<Polygon> {
  const bounded = polygons.map((polygon) => ({ polygon, bounds: boundsOf(polygon) }));
  for (const other of others) {
    const bounds = boundsOf(other);
    let sides: Plane[] | undefined;
    for (const each of bounded) {
      if (!boundsOverlap(each.bounds, bounds, 2 * GAP)) continue;
      sides ??= widerThan(other, MIN_WIDTH) ? prismPlanes(other, normal) : undefined;
      const common = sides ? clipTo(each.polygon, sides) : [];
      if (widerThan(common, MIN_WIDTH)) yield common;
    }
  }
}

interface PieceOnPlane {
  readonly piece: Piece;
  readonly facetPortion: FacetPortion;
  readonly triangles: readonly Polygon[];
}

function byPiece(facetPortions: readonly FacetPortion[]): PieceOnPlane[] {
  return [...groupBy(facetPortions, ({ piece }) => piece)].map(([piece, own]) => ({
    piece,
    facetPortion: item(own, 0),
    triangles: own.length === 1 ? item(own, 0).triangles : own.flatMap(({ triangles }) => triangles),
  }));
}

class Contacts {
  readonly #byFace = new Map<Face, Contact[]>();

  /** `polygons` face from `back` to `front`. They lie in the given portion, which belongs to `back`. */
  add(back: Piece, front: Piece, faces: Face[], polygons: readonly Polygon[], { facet, behind }: FacetPortion): void {
    const [face] = faces;
    const [polygon] = polygons;
    if (!face || !polygon) return;
    const known = getOrCreate(this.#byFace, face, () => []);
    const same = known.find((contact) => contact.back === back && contact.front === front);
    const opposite = same ? undefined : known.find((contact) => contact.back === front && contact.front === back);
    for (const each of polygons) (same ?? opposite)?.polygons.push(same ? each : each.toReversed());
    if (same || opposite) return;
    const { normal } = facet.plane;
    const forward =
      (face === facet.face || dot(normalAt(face.surface, centreOf(polygon), normal), normal) > 0) === behind;
    known.push({ back, front, faces, surface: forward ? face.surface : flip(face.surface), polygons: [...polygons] });
  }

  /**
   * Gives the pieces their contacts. A very narrow contact is only a shared edge and is dropped, unless a piece has no
   * other.
   */
  close(): void {
    const all = [...this.#byFace.values()].flat();
    const wideContacts = new Set(
      all.filter(({ polygons }) => polygons.some((polygon) => widerThan(polygon, MIN_CONTACT_WIDTH))),
    );
    const piecesWithWideContact = new Set([...wideContacts].flatMap(({ back, front }) => [back, front]));
    for (const contact of all) {
      if (
        !wideContacts.has(contact) &&
        piecesWithWideContact.has(contact.back) &&
        piecesWithWideContact.has(contact.front)
      )
        continue;
      contact.back.contacts.push(contact);
      contact.front.contacts.push(contact);
      link(contact.back, contact.front);
    }
  }
}

/** The face of a mesh that some portions were cut from, or that lies on the same surface as one of them. */
function matchingFace(faces: readonly Face[], facetPortions: readonly FacetPortion[]): Face | null {
  const own = facetPortions.map(({ facet }) => facet.face);
  return (
    own.find((face) => face.deviation !== undefined && faces.includes(face)) ??
    faces.find(({ surface }) => own.some((face) => coincide(face.surface, surface))) ??
    null
  );
}

function imprintPlane(
  facetPortions: readonly FacetPortion[],
  primitives: readonly FacetedPrimitive[],
  contacts: Contacts,
): void {
  const { normal } = item(facetPortions, 0).facet.plane;
  const faceOn = new Map<FacetedPrimitive, Face | null>();
  const faceOnPlane = (primitive: FacetedPrimitive): Face | null =>
    getOrCreate(faceOn, primitive, () => {
      const { facets, faces } = primitive.polyhedron;
      if (primitive.imported) return matchingFace(faces, facetPortions);
      const own = facetPortions.find(({ facet }) => facets.includes(facet))?.facet;
      return (
        (own ?? facets.find(({ plane }) => facetPortions.some((facetPortion) => liesOn(plane, facetPortion))))?.face ??
        null
      );
    });
  // Two pieces can meet here only if they are on the same side of every primitive that does not end here.
  const crossingKey = ({ piece }: FacetPortion): string =>
    piece.primitives.reduce(
      (key, primitive) =>
        primitive.imported || faceOnPlane(primitive) ? key : `${key},${primitives.indexOf(primitive)}`,
      "",
    );
  const isBack = ({ facet, behind }: FacetPortion): boolean => behind === dot(facet.plane.normal, normal) > 0;

  for (const group of groupBy(facetPortions, crossingKey).values()) {
    const backs = byPiece(group.filter(isBack));
    const fronts = byPiece(group.filter((facetPortion) => !isBack(facetPortion)));
    for (const back of backs)
      for (const front of fronts) {
        const differing = primitives.filter(
          (primitive) => back.piece.primitives.includes(primitive) !== front.piece.primitives.includes(primitive),
        );
        // A feature's own face comes first, because its surface is the exact one.
        const faces = differing
          .sort((a, b) => Number(a.imported) - Number(b.imported))
          .flatMap((primitive) => faceOnPlane(primitive) ?? []);
        // Pieces fill all space, so a single piece on one side touches everything on the other side.
        const polygons =
          fronts.length === 1
            ? back.triangles
            : backs.length === 1
              ? front.triangles.map((triangle) => triangle.toReversed())
              : [...overlay(back.triangles, front.triangles, normal)];
        contacts.add(back.piece, front.piece, faces, polygons, back.facetPortion);
      }
  }
}

/** Gives the pieces of a tile their contacts and neighbours. */
export function imprint(facetPortions: readonly FacetPortion[], primitives: readonly FacetedPrimitive[]): void {
  const contacts = new Contacts();
  for (const coplanar of groupByPlane(facetPortions)) imprintPlane(coplanar, primitives, contacts);
  contacts.close();
}

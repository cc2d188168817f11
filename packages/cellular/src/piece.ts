// A piece is the part of a cell that lies in one tile. A contact is the same for a cell face. Other packages see
// neither.
import type { Face, Facet, Polygon, Surface } from "@manyview/geometry";
import type { FacetedPrimitive } from "./faceted-primitive.ts";

export interface Piece {
  /** The primitives that contain it. All pieces of a tile list them in the same order. */
  readonly primitives: readonly FacetedPrimitive[];
  /** Measured to the true surfaces, not to the facets. */
  readonly volume: number;
  /** Whether it lies wholly within the error of an imported face's facets. */
  readonly inFacetGap: boolean;
  readonly contacts: Contact[];
  /** The pieces that it touches, in its own tile or across a side of the tile. */
  readonly neighbours: Set<Piece>;
}

/** Where two pieces of one tile meet on one surface. */
export interface Contact {
  readonly back: Piece;
  readonly front: Piece;
  /** The faces of all the primitives that end here. */
  readonly faces: readonly Face[];
  readonly surface: Surface;
  /** Anticlockwise from the front. */
  readonly polygons: Polygon[];
}

/** The triangles of a piece that were cut from one facet. */
export interface FacetPortion {
  readonly piece: Piece;
  readonly facet: Facet;
  /** Whether the piece lies behind the facet. */
  readonly behind: boolean;
  readonly triangles: readonly Polygon[];
}

export const across = (contact: Contact, piece: Piece): Piece =>
  contact.back === piece ? contact.front : contact.back;

export function link(a: Piece, b: Piece): void {
  a.neighbours.add(b);
  b.neighbours.add(a);
}

export function allInFacetGap(pieces: Iterable<Piece>): boolean {
  for (const { inFacetGap } of pieces) if (!inFacetGap) return false;
  return true;
}

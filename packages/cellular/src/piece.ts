// Pieces and contacts: what lies in one tile of a cell and of a cell face. They are never seen outside this package.
import type { Face, Facet, Polygon, Surface } from "@manyview/geometry";
import type { FacetedPrimitive } from "./faceted-primitive.ts";

export interface Piece {
  /** The cutters that it lies in, in one order throughout its tile. */
  readonly primitives: readonly FacetedPrimitive[];
  /** Measured to the true surfaces, not to the facets. */
  readonly volume: number;
  /** Whether it lies wholly within the error of an imported face's facets. */
  readonly inFacetGap: boolean;
  readonly contacts: Contact[];
  /** The pieces that it shares a contact or a stretch of a tile's wall with. */
  readonly neighbours: Set<Piece>;
}

/** Where two pieces of one tile meet on one surface. */
export interface Contact {
  readonly back: Piece;
  readonly front: Piece;
  /** The faces of all the cutters that end here. */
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

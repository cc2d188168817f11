import type { Cell } from "@manyview/cellular";
import type { Placement } from "@manyview/features";
import type { Scrap } from "./measure.ts";

/** A connected region of inconsistent cells, or several that face each other. */
export interface Region {
  readonly rim: readonly Scrap[];
  /** The part of the rim that is the product's boundary. */
  readonly walls: readonly Scrap[];
}

/** A shape that could become a feature. */
export interface Candidate {
  /** No fitting makes it larger. */
  readonly volume: number;
  /** Trims it to the cells that `wanted` accepts, and gives it a class. Nothing, if it holds none or has none. */
  fit(wanted: (cell: Cell) => boolean): (Candidate & { readonly placement: Placement }) | undefined;
}

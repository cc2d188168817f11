// The second phase of evaluation: what the owner lists mean. It finds each view's lumps and voids, and the cells on
// which the views disagree.
import { type Component, Components } from "./components.ts";
import { type Cell, type Context, natureOf } from "./entities.ts";
import type { Nature } from "./owner-list.ts";
import { allInFacetGap, type Piece } from "./piece.ts";

type Region = Component<Nature>;

export class Interpretation {
  readonly #context: Context;
  readonly #regions = new Map<string, Components<Nature, Region>>();
  readonly #inconsistent = new Set<Piece>();
  readonly #stale = new Set<Piece>();
  #gone: Piece[] = [];

  constructor(context: Context) {
    this.#context = context;
  }

  get views(): string[] {
    return [...this.#regions.keys()];
  }

  addView(view: string): void {
    this.#regions.set(view, new Components((label) => ({ label, pieces: new Set() })));
  }

  forget(piece: Piece): void {
    this.#gone.push(piece);
    this.#stale.delete(piece);
    this.#inconsistent.delete(piece);
  }

  reconsider(piece: Piece): void {
    this.#stale.add(piece);
  }

  /** Returns the pieces whose nature has changed in some view. */
  update(): Piece[] {
    if (this.#stale.size === 0 && this.#gone.length === 0) return [];
    const changed: Piece[] = [];
    const first = new Map<Piece, Nature>();
    for (const piece of this.#stale) this.#inconsistent.delete(piece);
    for (const [view, regions] of this.#regions) {
      const natures = new Map<Piece, Nature>();
      for (const piece of this.#stale) {
        const nature = natureOf(this.#context.ownersOf(piece), view);
        natures.set(piece, nature);
        if (regions.of(piece)?.label !== nature) changed.push(piece);
        if (!first.has(piece)) first.set(piece, nature);
        else if (first.get(piece) !== nature && !piece.inFacetGap) this.#inconsistent.add(piece);
      }
      regions.update(this.#gone, natures);
    }
    this.#stale.clear();
    this.#gone = [];
    return changed;
  }

  get inconsistentCells(): Cell[] {
    return this.#cellsOf(this.#inconsistent);
  }

  /**
   * The connected regions of one nature in a view. Listing the cells of a large region is slow, so it is done on
   * request.
   */
  regions(view: string, nature: Nature): { has(piece: Piece): boolean; cells(): Cell[] }[] {
    return [...(this.#regions.get(view)?.all ?? [])]
      .filter(({ label, pieces }) => label === nature && !allInFacetGap(pieces))
      .map(({ pieces }) => ({ has: (piece) => pieces.has(piece), cells: () => this.#cellsOf(pieces) }));
  }

  #cellsOf(pieces: Iterable<Piece>): Cell[] {
    return [...new Set([...pieces].map((piece) => this.#context.cellOf(piece)))];
  }
}

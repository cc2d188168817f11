// The state of a search for features. As in the 1996 paper, the product is the solid that the view must come to
// describe. The search compares it with what the view has so far. Features that are found are inserted into the
// cellular model under another view name, so the real view is unchanged until the end.

import { type Cell, type CellularModel, natureOf, type Patch, type Shape } from "@manyview/cellular";
import { extentAt, type Placement } from "@manyview/features";
import { type Bounds, cornersOf, type Frame, reachable, toWorld } from "@manyview/geometry";
import type { Watcher } from "@manyview/part";

import type { Identified } from "./named-blend.ts";

export interface Goal {
  /** Whether a cell is to be material. */
  isProduct(cell: Cell): boolean;
  /** The shapes that the view keeps. */
  keeps(shape: Shape): boolean;
  /** The cells in which the view, with only those shapes, differs from the product, and possibly more. */
  cells(): Iterable<Cell>;
  /** The cut to take for a shape of another view, if the search could not name that. */
  readonly asDrawn?: (shape: Shape) => Identified | undefined;
  /** Whether a cut is one that has been tried, and did not give a valid view. */
  readonly refuses?: (placement: Placement) => boolean;
  readonly watch?: Watcher;
}

export interface Found {
  readonly placement: Identified;
  readonly shape: Shape;
}

/** No view can have this name. */
const TRIAL = "(trial)";

export class Trial {
  readonly model: CellularModel;
  readonly #view: string;
  readonly #goal: Goal;
  readonly #found = new Set<Found>();
  #next = 0;

  constructor(model: CellularModel, view: string, goal: Goal) {
    this.model = model;
    this.#view = view;
    this.#goal = goal;
  }

  /** In order of precedence. */
  get found(): Found[] {
    return [...this.#found].sort((a, b) => a.shape.precedence - b.shape.precedence);
  }

  readonly isProduct = (cell: Cell): boolean => this.#goal.isProduct(cell);

  /** Whether the view has material in a cell so far, or would have without some of the features found. */
  hasMaterial(cell: Cell, without: (shape: Shape) => boolean = () => false): boolean {
    const trials = cell.owners.filter((owner) => owner.view === TRIAL && !without(owner));
    if (trials.length > 0) return natureOf(trials, TRIAL) === "additive";
    return (
      natureOf(
        cell.owners.filter((owner) => owner.view === this.#view && this.#goal.keeps(owner)),
        this.#view,
      ) === "additive"
    );
  }

  readonly isExcess = (cell: Cell): boolean =>
    this.hasMaterial(cell) && (cell.inFacetGap ? this.#isLoose(cell) : !this.isProduct(cell));
  readonly isLacking = (cell: Cell): boolean => this.isProduct(cell) && !this.hasMaterial(cell) && !cell.inFacetGap;

  readonly refuses = (placement: Placement): boolean => this.#goal.refuses?.(placement) ?? false;

  /** The drawn cuts that would remove some of the excess. */
  get drawnCuts(): Identified[] {
    const owners = new Set(this.cells(this.isExcess).flatMap((cell) => cell.owners));
    return [...owners].flatMap((shape) => this.#goal.asDrawn?.(shape) ?? []).filter((cut) => !this.refuses(cut));
  }

  /** A sliver in the facet gap is no error of the facets if the cuts have left it hanging in the air. */
  #isLoose(start: Cell): boolean {
    const neighbours = (cell: Cell): Cell[] =>
      cell.inFacetGap ? cell.adjacent.filter((other) => this.hasMaterial(other)) : [];
    return [...reachable([start], neighbours)].every(({ inFacetGap }) => inFacetGap);
  }

  /** Reports progress. It throws if the caller has cancelled the work. */
  progress(stage: string, done: number): void {
    this.#goal.watch?.({ stage, done });
  }

  /** The inconsistent cells that a test accepts. */
  cells(accepts: (cell: Cell) => boolean): Cell[] {
    return [...new Set([...this.#goal.cells(), ...this.found.flatMap(({ shape }) => shape.cells)])].filter(accepts);
  }

  /** The connected regions of those cells. */
  connected(accepts: (cell: Cell) => boolean): Set<Cell>[] {
    const left = new Set(this.cells(accepts));
    const regions: Set<Cell>[] = [];
    for (const start of left) {
      const region = reachable([start], (cell) => cell.adjacent.filter((other) => left.has(other)));
      for (const cell of region) left.delete(cell);
      regions.push(region);
    }
    return regions;
  }

  /** The boundary of each such region, seen from inside. */
  regions(accepts: (cell: Cell) => boolean): Patch[][] {
    return this.connected(accepts).map(regionBoundaryOf);
  }

  /** The boundary of such cells in and around a box, seen from inside. */
  near(frame: Frame, bounds: Bounds, accepts: (cell: Cell) => boolean): Patch[] {
    return this.model.patchesNear(
      cornersOf(bounds).map((corner) => toWorld(frame, corner)),
      accepts,
    );
  }

  insert(placement: Identified, precedence = this.#next++): Found {
    const spec = { id: String(precedence), nature: placement.class.nature, extent: extentAt(placement) };
    const found = { placement, shape: this.model.add(TRIAL, spec, precedence) };
    this.#found.add(found);
    return found;
  }

  remove(found: Found): void {
    this.#found.delete(found);
    this.model.remove(found.shape);
  }

  /** Takes all that was found out of the cellular model. */
  close(): void {
    for (const each of this.found) this.remove(each);
  }
}

export const regionBoundaryOf = (cells: ReadonlySet<Cell>): Patch[] =>
  [...cells].flatMap((cell) => [...cell.patches()]).filter(({ beyond }) => !cells.has(beyond));

// The cellular model: the shapes of all views, united into cells. Each cell lies wholly inside or outside every shape.
// A change is only noted at first. The next query evaluates the model again, and only near the change.
import {
  aligned,
  type Bounds,
  boundsOf,
  type Extent,
  type Frame,
  groupBy,
  inflate,
  type Kernel,
  RESOLUTION,
  sum,
  toLocal,
  upright,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { Complex } from "./complex.ts";
import { Components } from "./components.ts";
import { Cell, type Context, natureOf, Patch, Shape, type ShapeSpec } from "./entities.ts";
import { Interpretation } from "./interpretation.ts";
import type { Nature } from "./owner-list.ts";
import { Ownership } from "./ownership.ts";
import type { Piece } from "./piece.ts";

/** Some connected cells of one nature. */
export interface Region {
  cells(): Cell[];
}

/** Part of a boundary. It keeps its `place` until its geometry changes. */
export interface BoundaryChunk {
  place: object;
  patches: Patch[];
}

export class CellularModel {
  readonly kernel: Kernel;
  readonly #context: Context = {
    evaluate: () => this.#evaluate(),
    ownersOf: (piece) => this.#owners.get(piece) ?? [],
    cellOf: (piece) => {
      const cell = this.#cells.of(piece);
      if (!cell) throw new Error("A cell was used after the model had changed");
      return cell;
    },
  };
  readonly #owners = new Map<Piece, readonly Shape[]>();
  readonly #cells = new Components<string, Cell>((label) => new Cell(this.#context, label));
  readonly #interpretation = new Interpretation(this.#context);
  #affected = new Set<Shape>();
  #partFrame = WORLD;
  #ownership = new Ownership(WORLD);
  #complex: Complex;
  #unevaluated = true;

  constructor(kernel: Kernel) {
    this.kernel = kernel;
    this.#complex = new Complex(kernel, WORLD);
  }

  /** The part's own axes. Circles are faceted, and space is tiled, along them. */
  get partFrame(): Frame {
    return this.#partFrame;
  }

  /** If the new axes lie along other lines than the old ones, the whole model is evaluated again. */
  setPartFrame(frame: Frame): void {
    if (aligned(frame, this.#partFrame)) return;
    const { shapes } = this.#ownership;
    this.#partFrame = upright({ ...frame, origin: WORLD.origin });
    this.#ownership = new Ownership(this.#partFrame);
    this.#complex = new Complex(this.kernel, this.#partFrame);
    this.#unevaluated = true;
    for (const shape of shapes) this.#ownership.add(shape);
  }

  /**
   * The views that must agree. A shape that is added under any other name splits cells, but makes none inconsistent.
   */
  get views(): string[] {
    return this.#interpretation.views;
  }

  addView(view: string): void {
    this.#interpretation.addView(view);
    for (const piece of this.#owners.keys()) this.#interpretation.reconsider(piece);
  }

  add(view: string, spec: ShapeSpec, precedence: number): Shape {
    const shape = new Shape(this.#context, view, spec, precedence);
    this.#ownership.add(shape);
    this.#affected.add(shape);
    return shape;
  }

  remove(shape: Shape): void {
    this.#ownership.remove(shape);
  }

  setPrecedence(shape: Shape, precedence: number): void {
    if (shape.precedence === precedence) return;
    shape.precedence = precedence;
    for (const piece of shape.pieces) this.#interpretation.reconsider(piece);
  }

  /** A name that is the same for extents that are the same solid, whatever their frames. It needs no evaluation. */
  keyOf(extent: Extent): string {
    return this.#ownership.keyOf(extent);
  }

  /** The shapes, in any view, whose extents have a key. */
  shapesWith(key: string): Shape[] {
    return this.#ownership.shapesWith(key);
  }

  /** All cells that have an owner, or those of one nature in one view. */
  cells(...of: [] | [nature: Nature, view: string]): Cell[] {
    this.#evaluate();
    return [...this.#cells.all].filter(
      (cell) => cell.owners.length > 0 && (of.length === 0 || cell.nature(of[1]) === of[0]),
    );
  }

  /** The cells that do not have one nature in all views. */
  get inconsistentCells(): Cell[] {
    this.#interpret();
    return this.#interpretation.inconsistentCells;
  }

  volume(view: string): number {
    this.#evaluate();
    return sum(this.#owners, ([piece, owners]) => (natureOf(owners, view) === "additive" ? piece.volume : 0));
  }

  /** A view's separate bodies of material. */
  lumps(view: string): Region[] {
    this.#interpret();
    return this.#interpretation.regions(view, "additive");
  }

  /** The empty regions that are closed inside a view's material. */
  voids(view: string): Region[] {
    this.#interpret();
    const regions = this.#interpretation.regions(view, "subtractive");
    if (regions.length < 2) return [];
    const outside = this.#complex.outside;
    return regions.filter((region) => !outside || !region.has(outside));
  }

  /** The patches within the bounds of some points, and possibly more. Each is seen from a cell that `from` accepts. */
  patchesNear(points: readonly Vec3[], from: (cell: Cell) => boolean): Patch[] {
    this.#evaluate();
    return this.#complex.near(this.#boundsOf(points)).flatMap((pieces) => this.#boundaryOfCells(pieces, from));
  }

  /**
   * The shapes that were within the bounds of some points at the last evaluation, and possibly more. It evaluates
   * nothing.
   */
  shapesNear(points: readonly Vec3[]): Shape[] {
    return [
      ...new Set(
        this.#complex.primitivesNear(this.#boundsOf(points)).flatMap((primitive) => this.#ownership.usersOf(primitive)),
      ),
    ];
  }

  /** A view's boundary, seen from the material. */
  boundary(view: string): BoundaryChunk[] {
    return this.boundaryOfCells((cell) => cell.isMaterial(view));
  }

  /** The boundary of the cells that `inside` accepts, seen from them. */
  boundaryOfCells(inside: (cell: Cell) => boolean): BoundaryChunk[] {
    this.#evaluate();
    return this.#complex.near().map((pieces) => ({ place: pieces, patches: this.#boundaryOfCells(pieces, inside) }));
  }

  /** The boundary of each of some cells, seen from that cell. There is one list for each tile. */
  cellBoundaries(cells: ReadonlySet<Cell>): Patch[][] {
    this.#evaluate();
    return this.#complex
      .near()
      .map((pieces) =>
        [...groupBy(pieces, this.#context.cellOf)].flatMap(([cell, own]) =>
          cells.has(cell) ? this.#boundaryOfCells(own, () => true) : [],
        ),
      );
  }

  /** The shapes in or beside whose cells anything has changed since the last call. Removed shapes are included. */
  takeAffected(): Set<Shape> {
    this.#interpret();
    const affected = this.#affected;
    this.#affected = new Set();
    return affected;
  }

  /** A count of the geometric work done so far, in tiles cut. */
  get work(): number {
    this.#evaluate();
    return this.#complex.tilesCut;
  }

  #boundsOf(points: readonly Vec3[]): Bounds {
    return inflate(boundsOf(points.map((point) => toLocal(this.#partFrame, point))), RESOLUTION);
  }

  /** The patches between the cells that `inside` accepts and the rest. */
  #boundaryOfCells(pieces: readonly Piece[], inside: (cell: Cell) => boolean): Patch[] {
    const within = new Set(pieces.filter((piece) => inside(this.#context.cellOf(piece))));
    return [...within].flatMap((piece) =>
      piece.contacts
        .filter(({ back, front }) => !within.has(back) || !within.has(front))
        .map((contact) => new Patch(this.#context, contact, piece)),
    );
  }

  #evaluate(): void {
    if (!this.#ownership.changed && !this.#unevaluated) return;
    const { added, removed, kept } = this.#ownership.commit();
    for (const primitive of removed) this.#complex.remove(primitive);
    for (const primitive of added) this.#complex.add(primitive);
    const update = this.#complex.update();
    const gone = this.#unevaluated ? [...this.#owners.keys()] : update.gone;
    this.#unevaluated = false;
    for (const piece of gone) {
      this.#cells.of(piece)?.forgetBoundary();
      this.#disown(piece);
      this.#interpretation.forget(piece);
    }

    // If a shape joins or leaves a primitive that other shapes use too, owners change but no geometry does.
    const reowned = kept.flatMap((primitive) =>
      this.#complex
        .near(primitive.bounds)
        .flat()
        .filter(({ primitives }) => primitives.includes(primitive)),
    );
    const labels = new Map<Piece, string>();
    for (const piece of new Set([...update.fresh, ...reowned])) {
      const { owners, label } = this.#ownership.ownersOf(piece);
      this.#cells.of(piece)?.forgetBoundary();
      this.#disown(piece);
      this.#owners.set(piece, owners);
      for (const owner of owners) owner.pieces.add(piece);
      this.#markAffected(piece);
      this.#interpretation.reconsider(piece);
      labels.set(piece, label);
    }
    for (const piece of this.#cells.update(gone, labels))
      for (const each of [piece, ...piece.neighbours]) this.#cells.of(each)?.forgetBoundary();
  }

  #interpret(): void {
    this.#evaluate();
    for (const piece of this.#interpretation.update())
      for (const each of [piece, ...piece.neighbours]) this.#markAffected(each);
  }

  #disown(piece: Piece): void {
    this.#markAffected(piece);
    for (const owner of this.#context.ownersOf(piece)) owner.pieces.delete(piece);
    this.#owners.delete(piece);
  }

  #markAffected(piece: Piece): void {
    for (const owner of this.#context.ownersOf(piece)) this.#affected.add(owner);
  }
}

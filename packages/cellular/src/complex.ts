// The pieces of all tiles, kept up to date as cutters come and go. It knows geometry, and nothing of features.
import {
  type Bounds,
  boundsOverlap,
  type Frame,
  type Kernel,
  levelOf,
  opposite,
  SIDES,
  type Side,
  TOLERANCE,
} from "@manyview/geometry";
import { Carver, type Carving } from "./carving.ts";
import type { Cutter } from "./cutter.ts";
import { overlay } from "./imprint.ts";
import { link, type Piece, type Sheet } from "./piece.ts";
import { type Tile, Tiling, UNIVERSE } from "./tiling.ts";

const WALLS = [
  ["left", "right"],
  ["front", "back"],
  ["bottom", "top"],
] as const;

/** How many tiles share one scope. They share its solids too, but the scope's memory must stay small. */
const TILES_PER_SCOPE = 64;

const sameCutters = (a: Piece, b: Piece): boolean =>
  a.cutters.length === b.cutters.length && a.cutters.every((cutter) => b.cutters.includes(cutter));

export class Complex {
  readonly #kernel: Kernel;
  readonly #partFrame: Frame;
  readonly #tiling = new Tiling();
  readonly #carvings = new Map<Tile, Carving>();
  /** How many tiles have been cut so far: the geometric work done. */
  carved = 0;

  constructor(kernel: Kernel, partFrame: Frame) {
    this.#kernel = kernel;
    this.#partFrame = partFrame;
  }

  add(cutter: Cutter): void {
    this.#tiling.add(cutter);
  }

  remove(cutter: Cutter): void {
    this.#tiling.remove(cutter);
  }

  /** The pieces of each tile that meets a box in the grain's axes. A tile's list is the same until it is cut anew. */
  near(bounds?: Bounds): (readonly Piece[])[] {
    return this.#tiling.near(bounds).map((tile) => this.#carvings.get(tile)?.pieces ?? []);
  }

  cuttersNear(bounds: Bounds): Cutter[] {
    return this.#tiling
      .near(bounds)
      .flatMap(({ cutters }) => [...cutters].filter((cutter) => boundsOverlap(cutter.bounds, bounds)));
  }

  /** A piece of the space around everything. */
  get outside(): Piece | undefined {
    const [corner] = this.#tiling.near({ min: UNIVERSE.min, max: UNIVERSE.min });
    return corner && this.#wall(corner, { axis: 0, sense: -1 })[0]?.piece;
  }

  /** Cuts the tiles whose cutters have changed. */
  update(): { gone: Piece[]; fresh: Piece[] } {
    const { retired, fresh } = this.#tiling.settle();
    const gone = retired.flatMap((tile) => this.#carvings.get(tile)?.pieces ?? []);
    for (const tile of retired) this.#carvings.delete(tile);
    const leaving = new Set(gone);
    for (const piece of gone)
      for (const other of piece.neighbours) if (!leaving.has(other)) other.neighbours.delete(piece);

    for (let from = 0; from < fresh.length; from += TILES_PER_SCOPE)
      this.#kernel.scope(this.#partFrame, (scope) => {
        const carver = new Carver(scope, this.#partFrame);
        for (const tile of fresh.slice(from, from + TILES_PER_SCOPE)) {
          this.#carvings.set(tile, carver.carve(tile));
          this.#linkWalls(tile);
        }
      });
    this.carved += fresh.length;
    return { gone, fresh: fresh.flatMap((tile) => this.#carvings.get(tile)?.pieces ?? []) };
  }

  #wall(tile: Tile, { axis, sense }: Side): readonly Sheet[] {
    return this.#carvings.get(tile)?.walls.get(WALLS[axis][sense > 0 ? 1 : 0]) ?? [];
  }

  #linkWalls(tile: Tile): void {
    for (const other of this.#tiling.near(tile.bounds))
      for (const side of SIDES) {
        const facing = opposite(side);
        if (
          levelOf(tile.bounds, side) !== levelOf(other.bounds, facing) ||
          !boundsOverlap(tile.bounds, other.bounds, TOLERANCE)
        )
          continue;
        for (const own of this.#wall(tile, side))
          for (const { piece, triangles } of this.#wall(other, facing)) {
            if (!sameCutters(own.piece, piece)) continue;
            if (!overlay(own.triangles, triangles, this.#partFrame.axes[side.axis]).next().done) link(own.piece, piece);
          }
      }
  }
}

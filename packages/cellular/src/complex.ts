// The cell complex: the pieces of all tiles, kept up to date as primitives come and go. It knows nothing of features.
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
import type { FacetedPrimitive } from "./faceted-primitive.ts";
import { overlay } from "./imprint.ts";
import { type FacetPortion, link, type Piece } from "./piece.ts";
import { Subdivider, type Subdivision } from "./subdivision.ts";
import { type Tile, Tiling, UNIVERSE } from "./tiling.ts";

const TILE_SIDES = [
  ["left", "right"],
  ["front", "back"],
  ["bottom", "top"],
] as const;

/**
 * How many tiles are cut before the kernel's solids are freed. They reuse each other's solids, but memory must stay
 * small.
 */
const TILES_PER_SCOPE = 64;

const samePrimitives = (a: Piece, b: Piece): boolean =>
  a.primitives.length === b.primitives.length && a.primitives.every((primitive) => b.primitives.includes(primitive));

export class Complex {
  readonly #kernel: Kernel;
  readonly #partFrame: Frame;
  readonly #tiling = new Tiling();
  readonly #subdivisions = new Map<Tile, Subdivision>();
  /** How many tiles have been cut so far: the geometric work done. */
  tilesCut = 0;

  constructor(kernel: Kernel, partFrame: Frame) {
    this.#kernel = kernel;
    this.#partFrame = partFrame;
  }

  add(primitive: FacetedPrimitive): void {
    this.#tiling.add(primitive);
  }

  remove(primitive: FacetedPrimitive): void {
    this.#tiling.remove(primitive);
  }

  /**
   * The pieces of each tile that meets a box in the part frame. A tile's list stays the same until the tile is cut
   * again.
   */
  near(bounds?: Bounds): (readonly Piece[])[] {
    return this.#tiling.near(bounds).map((tile) => this.#subdivisions.get(tile)?.pieces ?? []);
  }

  primitivesNear(bounds: Bounds): FacetedPrimitive[] {
    return this.#tiling
      .near(bounds)
      .flatMap(({ primitives }) => [...primitives].filter((primitive) => boundsOverlap(primitive.bounds, bounds)));
  }

  /** A piece of the space around everything. */
  get outside(): Piece | undefined {
    const [corner] = this.#tiling.near({ min: UNIVERSE.min, max: UNIVERSE.min });
    return corner && this.#portionsOn(corner, { axis: 0, sense: -1 })[0]?.piece;
  }

  /** Cuts the tiles whose primitives have changed. */
  update(): { gone: Piece[]; fresh: Piece[] } {
    const { obsolete, fresh } = this.#tiling.commit();
    const gone = obsolete.flatMap((tile) => this.#subdivisions.get(tile)?.pieces ?? []);
    for (const tile of obsolete) this.#subdivisions.delete(tile);
    const leaving = new Set(gone);
    for (const piece of gone)
      for (const other of piece.neighbours) if (!leaving.has(other)) other.neighbours.delete(piece);

    for (let from = 0; from < fresh.length; from += TILES_PER_SCOPE)
      this.#kernel.scope(this.#partFrame, (scope) => {
        const subdivider = new Subdivider(scope, this.#partFrame);
        for (const tile of fresh.slice(from, from + TILES_PER_SCOPE)) {
          this.#subdivisions.set(tile, subdivider.subdivide(tile));
          this.#linkSides(tile);
        }
      });
    this.tilesCut += fresh.length;
    return { gone, fresh: fresh.flatMap((tile) => this.#subdivisions.get(tile)?.pieces ?? []) };
  }

  #portionsOn(tile: Tile, { axis, sense }: Side): readonly FacetPortion[] {
    return this.#subdivisions.get(tile)?.sides.get(TILE_SIDES[axis][sense > 0 ? 1 : 0]) ?? [];
  }

  #linkSides(tile: Tile): void {
    for (const other of this.#tiling.near(tile.bounds))
      for (const side of SIDES) {
        const facing = opposite(side);
        if (
          levelOf(tile.bounds, side) !== levelOf(other.bounds, facing) ||
          !boundsOverlap(tile.bounds, other.bounds, TOLERANCE)
        )
          continue;
        for (const own of this.#portionsOn(tile, side))
          for (const { piece, triangles } of this.#portionsOn(other, facing)) {
            if (!samePrimitives(own.piece, piece)) continue;
            if (!overlay(own.triangles, triangles, this.#partFrame.axes[side.axis]).next().done) link(own.piece, piece);
          }
      }
  }
}

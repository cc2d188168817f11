// Which view is right about a cell: the one that changed its nature. To tell, the agreed shapes of whatever has moved
// are laid in the cellular model again for a while.

import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { extentAt, type Placement } from "@manyview/features";
import type { View } from "../view.ts";
import type { Move } from "./move.ts";
import type { Base } from "./rebase.ts";

/** No view can have this name. */
const AGREED = "(agreed)";

export interface Standing {
  readonly moves: readonly Move[];
  /** The moves that the other views are to follow. */
  readonly followed: ReadonlySet<Move>;
  /** For held moves, the agreed state as following has left it. */
  readonly bases: ReadonlyMap<Move, Base>;
}

export class Authority {
  readonly #cellular: CellularModel;
  readonly #follower: View;
  readonly #followed: ReadonlySet<Move>;
  readonly #ghosts: Shape[] = [];
  readonly #shapes = new Map<Move, { was?: Shape; now?: Shape }>();
  readonly #movesAt = new Map<Shape, Move>();
  /** Where the follower itself has been changed in answer to a move. */
  readonly #wake = new Map<Shape, Move>();

  constructor(cellular: CellularModel, follower: View, { moves, followed, bases }: Standing) {
    this.#cellular = cellular;
    this.#follower = follower;
    this.#followed = followed;
    for (const move of moves) {
      // A followed change is laid as its author left it. One that is held or new has gone along with what was followed.
      const [was, now] =
        followed.has(move) && move.was
          ? [move.was, move.now]
          : [bases.get(move)?.was ?? move.was, move.view.placementOf(move.id)];
      const shapes = { was: was && this.#lay(was), now: now && this.#lay(now) };
      this.#shapes.set(move, shapes);
      for (const shape of [shapes.was, shapes.now]) if (shape) this.#movesAt.set(shape, move);
    }
  }

  /** Puts the cells of a placement under a move's say, where no other move claims them. */
  extend(placement: Placement, move: Move): void {
    this.#wake.set(this.#lay(placement), move);
  }

  /** The move of another view that the follower must obey in a cell, if there is one. */
  moveAt(cell: Cell): Move | undefined {
    const near = [...new Set(cell.owners.flatMap((owner) => this.#movesAt.get(owner) ?? []))];
    const claims = near.filter((move) => this.#changed(move, cell));
    if (claims.some((move) => !this.#followed.has(move))) return undefined;
    const binding = (move: Move): boolean => this.#followed.has(move) && move.view !== this.#follower;
    // A cut whose view has taken on the other's new material, and goes through it, has the last word.
    const cutsThrough = ({ view, now }: Move): boolean =>
      now?.class.nature === "subtractive" && [...cell.ownerlist(view.name)].some(({ nature }) => nature === "additive");
    const claim = claims.find(({ overrules }) => overrules) ?? claims.find(cutsThrough) ?? claims[0];
    if (claim) return binding(claim) ? claim : undefined;
    return [...near, ...cell.owners.flatMap((owner) => this.#wake.get(owner) ?? [])].find(binding);
  }

  /** Material that the follower has added beside a cell, and that no other view has yet. */
  lidOver(cell: Cell): Move | undefined {
    const waiting = [...this.#shapes.keys()].filter(
      (move) => move.view === this.#follower && !this.#followed.has(move) && move.now?.class.nature === "additive",
    );
    return waiting.find((move) =>
      cell.adjacent.some((other) => other.isMaterial(this.#follower.name) && this.#changed(move, other)),
    );
  }

  readonly isProduct = (cell: Cell): boolean => cell.isMaterial((this.moveAt(cell)?.view ?? this.#follower).name);

  close(): void {
    for (const ghost of this.#ghosts) this.#cellular.remove(ghost);
  }

  /** Whether a move has come into a cell or left it, and its view has the nature there that this would give. */
  #changed(move: Move, cell: Cell): boolean {
    const { was, now } = this.#shapes.get(move) ?? {};
    const [before, after] = [was, now].map((shape) =>
      shape && cell.owners.includes(shape) ? shape.nature : undefined,
    );
    return before !== after && (after ? cell.nature(move.view.name) === after : cell.nature(move.view.name) !== before);
  }

  #lay(placement: Placement): Shape {
    const ghost = this.#cellular.add(
      AGREED,
      { id: String(this.#ghosts.length), nature: placement.class.nature, extent: extentAt(placement) },
      0,
    );
    this.#ghosts.push(ghost);
    return ghost;
  }
}

// Which view is right about a cell: the one that changed its nature. To tell, the agreed shapes of whatever has moved
// are laid in the cellular model again for a while.

import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { extentAt, type Placement } from "@manyview/features";
import type { View } from "../view.ts";
import type { InstanceChange } from "./instance-change.ts";
import type { Base } from "./rebase.ts";

/** No view can have this name. */
const AGREED = "(agreed)";

export interface RoundState {
  readonly changes: readonly InstanceChange[];
  /** The moves that the other views are to follow. */
  readonly followed: ReadonlySet<InstanceChange>;
  /** For held moves, the agreed state as following has left it. */
  readonly bases: ReadonlyMap<InstanceChange, Base>;
}

export class Authority {
  readonly #cellular: CellularModel;
  readonly #follower: View;
  readonly #followed: ReadonlySet<InstanceChange>;
  readonly #temporaryShapes: Shape[] = [];
  readonly #shapes = new Map<InstanceChange, { was?: Shape; now?: Shape }>();
  readonly #changesAt = new Map<Shape, InstanceChange>();
  /** Where the follower itself has been changed in answer to a move. */
  readonly #ownChanges = new Map<Shape, InstanceChange>();

  constructor(cellular: CellularModel, follower: View, { changes, followed, bases }: RoundState) {
    this.#cellular = cellular;
    this.#follower = follower;
    this.#followed = followed;
    for (const change of changes) {
      // A followed change is laid as its author left it. One that is held or new has gone along with what was followed.
      const [was, now] =
        followed.has(change) && change.was
          ? [change.was, change.now]
          : [bases.get(change)?.was ?? change.was, change.view.placementOf(change.id)];
      const shapes = { was: was && this.#insert(was), now: now && this.#insert(now) };
      this.#shapes.set(change, shapes);
      for (const shape of [shapes.was, shapes.now]) if (shape) this.#changesAt.set(shape, change);
    }
  }

  /** Puts the cells of a placement under a move's say, where no other move claims them. */
  extend(placement: Placement, change: InstanceChange): void {
    this.#ownChanges.set(this.#insert(placement), change);
  }

  /** The move of another view that the follower must obey in a cell, if there is one. */
  changeAt(cell: Cell): InstanceChange | undefined {
    const near = [...new Set(cell.owners.flatMap((owner) => this.#changesAt.get(owner) ?? []))];
    const claims = near.filter((change) => this.#changed(change, cell));
    if (claims.some((change) => !this.#followed.has(change))) return undefined;
    const binding = (change: InstanceChange): boolean => this.#followed.has(change) && change.view !== this.#follower;
    // A cut whose view has taken on the other's new material, and goes through it, has the last word.
    const cutsThrough = ({ view, now }: InstanceChange): boolean =>
      now?.class.nature === "subtractive" && [...cell.ownerlist(view.name)].some(({ nature }) => nature === "additive");
    const claim = claims.find(({ overrules }) => overrules) ?? claims.find(cutsThrough) ?? claims[0];
    if (claim) return binding(claim) ? claim : undefined;
    return [...near, ...cell.owners.flatMap((owner) => this.#ownChanges.get(owner) ?? [])].find(binding);
  }

  /** Material that the follower has added beside a cell, and that no other view has yet. */
  coverOver(cell: Cell): InstanceChange | undefined {
    const waiting = [...this.#shapes.keys()].filter(
      (change) =>
        change.view === this.#follower && !this.#followed.has(change) && change.now?.class.nature === "additive",
    );
    return waiting.find((change) =>
      cell.adjacent.some((other) => other.isMaterial(this.#follower.name) && this.#changed(change, other)),
    );
  }

  readonly isProduct = (cell: Cell): boolean => cell.isMaterial((this.changeAt(cell)?.view ?? this.#follower).name);

  close(): void {
    for (const temporary of this.#temporaryShapes) this.#cellular.remove(temporary);
  }

  /** Whether a move has come into a cell or left it, and its view has the nature there that this would give. */
  #changed(change: InstanceChange, cell: Cell): boolean {
    const { was, now } = this.#shapes.get(change) ?? {};
    const [before, after] = [was, now].map((shape) =>
      shape && cell.owners.includes(shape) ? shape.nature : undefined,
    );
    return (
      before !== after && (after ? cell.nature(change.view.name) === after : cell.nature(change.view.name) !== before)
    );
  }

  #insert(placement: Placement): Shape {
    const temporary = this.#cellular.add(
      AGREED,
      { id: String(this.#temporaryShapes.length), nature: placement.class.nature, extent: extentAt(placement) },
      0,
    );
    this.#temporaryShapes.push(temporary);
    return temporary;
  }
}

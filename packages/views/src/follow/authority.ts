// Decides which view is right about a cell: the one that changed its nature. To find that out, the agreed shapes of the
// changed instances are put back into the cellular model for a while.

import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { extentAt, type Placement } from "@manyview/features";
import type { View } from "../view.ts";
import type { InstanceChange } from "./instance-change.ts";
import type { AgreedState } from "./rebase.ts";

/** No view can have this name. */
const AGREED = "(agreed)";

export interface RoundState {
  readonly changes: readonly InstanceChange[];
  /** The changes that the other views are to follow. */
  readonly followed: ReadonlySet<InstanceChange>;
  /** For each held change, its agreed state after the other changes have been followed. */
  readonly agreedStates: ReadonlyMap<InstanceChange, AgreedState>;
}

export class Authority {
  readonly #cellular: CellularModel;
  readonly #follower: View;
  readonly #followed: ReadonlySet<InstanceChange>;
  readonly #temporaryShapes: Shape[] = [];
  readonly #shapes = new Map<InstanceChange, { was?: Shape; now?: Shape }>();
  readonly #changesAt = new Map<Shape, InstanceChange>();
  /** Where the follower has been edited to follow a change. */
  readonly #ownChanges = new Map<Shape, InstanceChange>();

  constructor(cellular: CellularModel, follower: View, { changes, followed, agreedStates }: RoundState) {
    this.#cellular = cellular;
    this.#follower = follower;
    this.#followed = followed;
    for (const change of changes) {
      // For a followed change, the old and new shapes are those of its edit. Any other instance may have moved since
      // then, because of the changes that were followed, so its updated shapes are used.
      const [was, now] =
        followed.has(change) && change.was
          ? [change.was, change.now]
          : [agreedStates.get(change)?.was ?? change.was, change.view.placementOf(change.id)];
      const shapes = { was: was && this.#insert(was), now: now && this.#insert(now) };
      this.#shapes.set(change, shapes);
      for (const shape of [shapes.was, shapes.now]) if (shape) this.#changesAt.set(shape, change);
    }
  }

  /** Extends a change to the cells of a placement. It then decides those that no other change does. */
  extend(placement: Placement, change: InstanceChange): void {
    this.#ownChanges.set(this.#insert(placement), change);
  }

  /** The change in another view that the follower must follow in a cell, if there is one. */
  changeAt(cell: Cell): InstanceChange | undefined {
    const near = [...new Set(cell.owners.flatMap((owner) => this.#changesAt.get(owner) ?? []))];
    const claims = near.filter((change) => this.#changed(change, cell));
    if (claims.some((change) => !this.#followed.has(change))) return undefined;
    const mustFollow = (change: InstanceChange): boolean =>
      this.#followed.has(change) && change.view !== this.#follower;
    // One view may have added material where another has added a cut. If the cut's view has that material too and still
    // removes it, the cut decides.
    const cutsThrough = ({ view, now }: InstanceChange): boolean =>
      now?.class.nature === "subtractive" && [...cell.ownerlist(view.name)].some(({ nature }) => nature === "additive");
    const claim = claims.find(({ overrules }) => overrules) ?? claims.find(cutsThrough) ?? claims[0];
    if (claim) return mustFollow(claim) ? claim : undefined;
    return [...near, ...cell.owners.flatMap((owner) => this.#ownChanges.get(owner) ?? [])].find(mustFollow);
  }

  /** Material that the follower has added beside a cell, and that no other view has yet. */
  pendingAdditionBeside(cell: Cell): InstanceChange | undefined {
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

  /** Whether a changed instance has entered or left a cell, and has so changed the cell's nature in its view. */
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

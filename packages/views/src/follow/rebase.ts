// A held change is one that waits for a conflict or an error to be settled. Other changes are followed meanwhile: the
// part is thickened, or the hole in conflict is moved. So the agreed state of the held change must be updated too.

import {
  declare,
  type Instance,
  ifPlaceable,
  inverseSolve,
  type Placement,
  Solver,
  type Target,
} from "@manyview/features";
import type { StoredFeature } from "@manyview/part";
import { featureOf } from "@manyview/part";
import type { View } from "../view.ts";
import type { InstanceChange } from "./instance-change.ts";

/** Sorting by dependency costs the square of the number of changes. So many come from one pattern, and need no order. */
const MAX_SORTED = 100;

export interface AgreedState {
  readonly was?: Placement;
  readonly feature?: StoredFeature;
}

/** Where the changed features were in the agreed state, so that others can be solved against them. */
export function agreedInstances(
  changes: readonly Pick<InstanceChange, "id" | "was">[],
): Map<string, readonly Instance[]> {
  return new Map(
    changes.flatMap(({ id, was }) => (was && id === featureOf(id) ? [[id, [{ id, placement: was }]]] : [])),
  );
}

/** Updates the agreed state of one view's held changes. */
export class Rebase {
  readonly #view: View;
  readonly #held: readonly InstanceChange[];
  readonly #agreed = new Map<string, readonly Instance[] | undefined>();

  constructor(view: View, held: readonly InstanceChange[]) {
    this.#view = view;
    // What is attached to another held feature waits for that one's agreed state.
    const depth = ({ id }: InstanceChange): number =>
      held.filter((other) => view.model.dependsOn(featureOf(id), featureOf(other.id))).length;
    const own = held.filter((change) => change.view === view);
    this.#held = own.length > MAX_SORTED ? own : own.toSorted((a, b) => depth(a) - depth(b));
    for (const { id, was } of own) if (id === featureOf(id)) this.#agreed.set(id, was && [{ id, placement: was }]);
  }

  /** Where each held feature would be now without its own edit, moved only by the changes that are followed. */
  dragged(followed: Iterable<InstanceChange>): Map<InstanceChange, AgreedState> {
    const { model } = this.#view;
    const before = agreedInstances([...followed, ...this.#held].filter(({ view }) => view === this.#view));
    // A variable may have changed too. That is not a followed change, so its effect is removed first.
    return this.#each(({ id }, feature, was) =>
      id === feature.id
        ? inverseSolve(
            feature,
            { placement: was, fixedFaces: "all", overrule: true },
            model,
            model.surroundings(before),
          )
        : feature,
    );
  }

  /** Each agreed feature after following, given its target. Without a target it stays where it was. */
  following(targets: ReadonlyMap<string, Target | undefined>): Map<InstanceChange, AgreedState> {
    const { model } = this.#view;
    return this.#each(({ id }, feature, was) => {
      const target = { ...(targets.get(id) ?? { placement: was }), overrule: true };
      // A pattern's record says where its first instance is.
      return id === feature.id || id.endsWith("[0,0]")
        ? inverseSolve(feature, target, model, model.surroundings(this.#agreed))
        : feature;
    }, targets);
  }

  #each(
    rewrite: (change: InstanceChange, feature: StoredFeature, was: Placement) => StoredFeature | null,
    targets?: ReadonlyMap<string, Target | undefined>,
  ): Map<InstanceChange, AgreedState> {
    const { model } = this.#view;
    const agreedStates = new Map<InstanceChange, AgreedState>();
    for (const change of this.#held) {
      const { id, was, feature: agreed } = change;
      if (!was || !agreed) continue;
      const feature = rewrite(change, agreed, was) ?? agreed;
      const solved = ifPlaceable(() =>
        new Solver(declare(feature, model.library, model.view), model.surroundings(this.#agreed)).instances(),
      );
      const requested = id === feature.id ? undefined : targets?.get(id)?.placement;
      agreedStates.set(change, {
        feature,
        was: requested ?? solved?.find((instance) => instance.id === id)?.placement ?? was,
      });
      if (solved && id === feature.id) this.#agreed.set(id, solved);
    }
    return agreedStates;
  }
}

// The interactions of each feature with those around it, kept until something changes there.
import { boundsAt } from "@manyview/features";
import { type Bounds, boundsOverlap, cornersOf, inflate } from "@manyview/geometry";
import type { Interaction } from "@manyview/part";
import { RegionCache } from "../region-cache.ts";
import { PROFILES } from "../shop/limits.ts";
import { isParametric, type PlacedInstance, placedIn, type ViewState } from "../view-state.ts";
import { Interactions } from "./interaction.ts";

export class Neighbours {
  readonly #state: ViewState;
  readonly #memo = new RegionCache<Interaction[]>();
  #asked: Interactions | undefined;
  #reach = 0;

  constructor(state: ViewState) {
    this.#state = state;
  }

  touch(bounds: Bounds): void {
    this.#memo.touch(bounds);
  }

  /** Cached patches are out of date after any change to the cells, in any view. */
  forgetCells(): void {
    this.#asked = undefined;
  }

  between(a: PlacedInstance, b: PlacedInstance): Interaction {
    this.#asked ??= new Interactions();
    return this.#asked.between(a, b, this.#near);
  }

  /** Its interactions with all features that are not far away. Those of a body are found from the other features. */
  of(own: PlacedInstance): Interaction[] {
    const state = this.#state;
    const reach = this.#near;
    return this.#memo.get(own.id, () => {
      const region = inflate(boundsAt(own.placement), reach);
      const others = state.cellular
        .shapesNear(cornersOf(region))
        .filter((shape) => shape.view === own.shape.view && shape !== own.shape)
        .flatMap(({ id }) => placedIn(state, id))
        .filter((other) => isParametric(other) && boundsOverlap(region, boundsAt(other.placement)));
      const value = others.map((other) => this.between(own, other)).filter(({ volume }) => volume !== "far");
      return { value, regions: [region] };
    });
  }

  /** Each pair once. */
  among(instances: readonly PlacedInstance[]): Interaction[] {
    const asked = instances.filter((each) => isParametric(each) && !each.placement.class.body);
    const pairs = asked
      .flatMap((each) => this.of(each))
      .map((each) => [each.features.toSorted().join("\n"), each] as const);
    return [...new Map(pairs.toReversed()).entries()].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, each]) => each);
  }

  /** Features are near when a wall between them would be thin. */
  get #near(): number {
    const { wall } = this.#state.limits() ?? PROFILES.metal;
    if (wall !== this.#reach) this.#memo.clear();
    this.#reach = wall;
    return wall;
  }
}

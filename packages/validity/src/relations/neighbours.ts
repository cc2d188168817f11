// The interactions of each feature with those around it, kept until something changes there.
import { boundsAt } from "@manyview/features";
import { type Bounds, boundsOverlap, cornersOf, inflate } from "@manyview/geometry";
import type { Interaction } from "@manyview/part";
import { Memo } from "../memo.ts";
import { isDescribed, type Placed, placedIn, type Scene } from "../scene.ts";
import { PROFILES } from "../shop/limits.ts";
import { Interactions } from "./interaction.ts";

export class Neighbours {
  readonly #scene: Scene;
  readonly #memo = new Memo<Interaction[]>();
  #asked: Interactions | undefined;
  #reach = 0;

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  touch(bounds: Bounds): void {
    this.#memo.touch(bounds);
  }

  /** Its patches are void after any change to the cells, in any view. */
  forgetCells(): void {
    this.#asked = undefined;
  }

  between(a: Placed, b: Placed): Interaction {
    this.#asked ??= new Interactions();
    return this.#asked.between(a, b, this.#near);
  }

  /** All that are not far. A body's are found from the features that meet it. */
  of(own: Placed): Interaction[] {
    const scene = this.#scene;
    const reach = this.#near;
    return this.#memo.get(own.id, () => {
      const region = inflate(boundsAt(own.placement), reach);
      const others = scene.cellular
        .shapesNear(cornersOf(region))
        .filter((shape) => shape.view === own.shape.view && shape !== own.shape)
        .flatMap(({ id }) => placedIn(scene, id))
        .filter((other) => isDescribed(other) && boundsOverlap(region, boundsAt(other.placement)));
      const value = others.map((other) => this.between(own, other)).filter(({ volume }) => volume !== "far");
      return { value, regions: [region] };
    });
  }

  /** Each pair once. */
  among(instances: readonly Placed[]): Interaction[] {
    const asked = instances.filter((each) => isDescribed(each) && !each.placement.class.body);
    const pairs = asked
      .flatMap((each) => this.of(each))
      .map((each) => [each.features.toSorted().join("\n"), each] as const);
    return [...new Map(pairs.toReversed()).entries()].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, each]) => each);
  }

  /** Features are near when a wall between them would be thin. */
  get #near(): number {
    const { wall } = this.#scene.limits() ?? PROFILES.metal;
    if (wall !== this.#reach) this.#memo.clear();
    this.#reach = wall;
    return wall;
  }
}

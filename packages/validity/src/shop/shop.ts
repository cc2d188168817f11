// Manufacturability of a view that starts from stock. A cut is measured once, and again only when something has
// changed beside it or in one of its ways in.

import { boundsAt } from "@manyview/features";
import { type Bounds, inflate, item, parallel, sameDirection } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { Detection } from "../detection.ts";
import { Memo } from "../memo.ts";
import { isDescribed, type Placed, placedIn, type Scene } from "../scene.ts";
import { isAbsorbed } from "../subject.ts";
import { entrancesOf } from "./access.ts";
import type { Limits } from "./limits.ts";
import { type Approach, RULES, type Survey, threadLength } from "./rules.ts";
import { sizesOf } from "./sizes.ts";
import { thinWalls } from "./walls.ts";

export class Shop {
  readonly #scene: Scene;
  readonly #surveys = new Memo<Survey>();
  readonly #findings = new Memo<Detection[]>();
  #limits = "";

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  touch(bounds: Bounds): void {
    this.#surveys.touch(bounds);
    this.#findings.touch(bounds);
  }

  /** The shop's limits, if the part has a stock in any view. Answers that were for other limits are forgotten. */
  limits(): Limits | undefined {
    const limits = this.#scene.limits();
    const key = JSON.stringify(limits);
    if (key !== this.#limits) for (const memo of [this.#surveys, this.#findings]) memo.clear();
    this.#limits = key;
    return limits;
  }

  /** Nothing, for what is no cut in stock. */
  surveyOf(own: Placed, limits: Limits): Survey | undefined {
    const scene = this.#scene;
    const [stock] = [...scene.bodies]
      .flatMap((id) => placedIn(scene, id))
      .filter(({ placement }) => placement.class.raw);
    if (!stock || own.shape.nature !== "subtractive" || !isDescribed(own)) return undefined;
    return this.#surveys.get(own.id, () => {
      const z = own.placement.frame.axes[2];
      const entrances = entrancesOf(scene, own, boundsAt(stock.placement));
      const free = entrances
        .filter(({ obstacles }) => !obstacles)
        .map((each): Approach => ({ ...each, ...sizesOf(own, each.direction) }));
      const strain = ({ depth, width = Infinity }: Approach): number => depth / width;
      const rank = (each: Approach): number[] => [
        Number(strain(each) > (own.placement.class.shape.drilled ? limits.holeDepth : limits.pocketDepth)),
        // A blend or a groove has its frame's z along its length, which is the last way to come at it.
        own.placement.class.shape.source ? Number(each.corner?.radius === 0) : Number(!parallel(each.direction, z)),
        own.placement.class.shape.source ? each.depth : Number(!sameDirection(each.direction, z)),
      ];
      const approaches = free.sort((a, b) =>
        rank(a).reduce((order, value, index) => order || value - item(rank(b), index), 0),
      );
      const value = {
        entrances,
        approaches,
        sizes: approaches[0] ?? sizesOf(own, z),
        walls: thinWalls(scene, own, limits.wall),
      };
      return { value, regions: this.#regionsOf(own, value, limits) };
    });
  }

  findingsOf(own: Placed, limits: Limits): Detection[] {
    const scene = this.#scene;
    return this.#findings.get(own.id, () => {
      const [entry, survey] = [scene.model.get(featureOf(own.id)), this.surveyOf(own, limits)];
      // A cut that removes nothing is not machined.
      const idle = survey && isAbsorbed(own.shape);
      const found =
        entry && survey && !idle
          ? RULES.flatMap((rule) => rule({ ...own, ...survey, scene, entry, limits }) || [])
          : [];
      const thread = entry && threadLength(scene, entry, own, limits);
      return { value: [...found, ...(thread ? [thread] : [])], regions: this.#regionsOf(own, survey, limits) };
    });
  }

  #regionsOf({ placement }: Placed, survey: Survey | undefined, { wall }: Limits): Bounds[] {
    return [inflate(boundsAt(placement), wall), ...(survey?.entrances ?? []).map(({ column }) => column)];
  }
}

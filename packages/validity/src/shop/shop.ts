// Manufacturability of a view that starts from stock. A cut is measured once. It is measured again only when something
// changes beside it or in the path of its tool.

import { boundsAt } from "@manyview/features";
import { type Bounds, inflate, item, parallel, sameDirection } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { Detection } from "../detection.ts";
import { RegionCache } from "../region-cache.ts";
import { tappedIn } from "../stated-threads.ts";
import { isAbsorbed } from "../subject.ts";
import { isParametric, type PlacedInstance, placedIn, type ViewState } from "../view-state.ts";
import { entrancesOf } from "./access.ts";
import type { Limits } from "./limits.ts";
import { type Approach, type CutMeasurements, RULES, threadLength } from "./rules.ts";
import { sizesOf } from "./sizes.ts";
import { thinWalls } from "./walls.ts";

export class Shop {
  readonly #state: ViewState;
  readonly #measured = new RegionCache<CutMeasurements>();
  readonly #findings = new RegionCache<Detection[]>();
  #limits = "";

  constructor(state: ViewState) {
    this.#state = state;
  }

  touch(bounds: Bounds): void {
    this.#measured.touch(bounds);
    this.#findings.touch(bounds);
  }

  /** The shop's limits, if the part has a stock in any view. Answers that were for other limits are forgotten. */
  limits(): Limits | undefined {
    const limits = this.#state.limits();
    const key = JSON.stringify(limits);
    if (key !== this.#limits) for (const memo of [this.#measured, this.#findings]) memo.clear();
    this.#limits = key;
    return limits;
  }

  /** Undefined unless the instance is a parametric cut in a view with stock. */
  measurementsOf(own: PlacedInstance, limits: Limits): CutMeasurements | undefined {
    const state = this.#state;
    const [stock] = [...state.bodies]
      .flatMap((id) => placedIn(state, id))
      .filter(({ placement }) => placement.class.raw);
    if (!stock || own.shape.nature !== "subtractive" || !isParametric(own)) return undefined;
    return this.#measured.get(own.id, () => {
      const z = own.placement.frame.axes[2];
      const entrances = entrancesOf(state, own, boundsAt(stock.placement));
      const free = entrances
        .filter(({ obstacles }) => !obstacles)
        .map((each): Approach => ({ ...each, ...sizesOf(own, each.direction) }));
      const aspectRatio = ({ depth, width = Infinity }: Approach): number => depth / width;
      const rank = (each: Approach): number[] => [
        Number(aspectRatio(each) > (own.placement.class.shape.drilled ? limits.holeDepth : limits.pocketDepth)),
        // A blend or a groove has its z along its length, and that is its worst approach.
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
        walls: thinWalls(state, own, limits.wall),
      };
      return { value, regions: this.#regionsOf(own, value, limits) };
    });
  }

  findingsOf(own: PlacedInstance, limits: Limits): Detection[] {
    const state = this.#state;
    // Another view may state the thread, and its edits do not touch this cache.
    const tapped = own.placement.class.shape.drilled ? tappedIn(state, own.shape) : undefined;
    return this.#findings.get(`${own.id}.${tapped?.callout ?? ""}`, () => {
      const [entry, measurements] = [state.model.get(featureOf(own.id)), this.measurementsOf(own, limits)];
      // A cut that removes nothing is not machined.
      const ineffective = measurements && isAbsorbed(own.shape);
      const found =
        entry && measurements && !ineffective
          ? RULES.flatMap((rule) => rule({ ...own, ...measurements, state, entry, limits, tapped }) || [])
          : [];
      const thread = entry && threadLength(state, entry, own, limits);
      return { value: [...found, ...(thread ? [thread] : [])], regions: this.#regionsOf(own, measurements, limits) };
    });
  }

  #regionsOf({ placement }: PlacedInstance, measurements: CutMeasurements | undefined, { wall }: Limits): Bounds[] {
    return [inflate(boundsAt(placement), wall), ...(measurements?.entrances ?? []).map(({ column }) => column)];
  }
}

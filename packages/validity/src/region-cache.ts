// A cache of results for single features. Each is dropped when something changes in a region that it depends on.
import { type Bounds, boundsOverlap } from "@manyview/geometry";

/** Past this many changes it is quicker to forget everything. */
const MAX_CHANGES = 200;

export class RegionCache<T> {
  readonly #known = new Map<string, { value: T; regions: readonly Bounds[] }>();
  #changes: Bounds[] = [];

  /** Notes a change within some bounds. Results are dropped later, when one is next asked for. */
  touch(bounds: Bounds): void {
    if (this.#known.size > 0 && this.#changes.push(bounds) > MAX_CHANGES) this.clear();
  }

  clear(): void {
    this.#known.clear();
    this.#changes = [];
  }

  get(id: string, work: () => { value: T; regions: readonly Bounds[] }): T {
    const changes = this.#changes.splice(0);
    if (changes.length > 0)
      for (const [key, { regions }] of this.#known)
        if (regions.some((region) => changes.some((change) => boundsOverlap(region, change)))) this.#known.delete(key);
    const known = this.#known.get(id) ?? work();
    this.#known.set(id, known);
    return known.value;
  }
}

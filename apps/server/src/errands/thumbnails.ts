// Each part's picture, drawn when it is first asked for after a change.
import type { Store } from "@manyview/store";
import { pastOf } from "../audit/past.ts";
import type { Errands } from "./errands.ts";

/** Of about 10 kB each. */
const MOST_KEPT = 2000;

export class Thumbnails {
  readonly #store: Store;
  readonly #errands: Errands;
  /** The least recently drawn first. */
  readonly #kept = new Map<string, { seq: number; png: Promise<Uint8Array> }>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(store: Store, errands: Errands) {
    this.#store = store;
    this.#errands = errands;
  }

  async of(partId: string): Promise<Uint8Array> {
    const seq = (await this.#store.readHistory(partId, { limit: 1 })).entries[0]?.seq ?? 1;
    const kept = this.#kept.get(partId);
    if (kept?.seq === seq) return kept.png;
    // One at a time, so that a long list leaves threads for imports and exports.
    const png = this.#queue.then(async () => this.#errands.run("thumbnail", await pastOf(this.#store, partId, seq)));
    this.#queue = png.catch(() => this.#kept.delete(partId));
    this.#kept.delete(partId);
    this.#kept.set(partId, { seq, png });
    for (const oldest of [...this.#kept.keys()].slice(0, -MOST_KEPT)) this.#kept.delete(oldest);
    return png;
  }
}

// A cache of the parts' thumbnails. Each is drawn at the first request after a change.
import type { Store } from "@manyview/store";
import { pastStateAt } from "../audit/past-state.ts";
import type { JobPool } from "./job-pool.ts";

/** A thumbnail is about 10 kB, so the cache stays near 20 MB. */
const MAX_CACHED = 2000;

/** A thumbnail is kept for everyone, so it is no one's job, and is finished even if its first caller has gone. */
const REQUESTER = { accountId: "thumbnails" };

export class Thumbnails {
  readonly #store: Store;
  readonly #jobs: JobPool;
  /** The least recently drawn first. */
  readonly #kept = new Map<string, { seq: number; png: Promise<Uint8Array> }>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(store: Store, jobs: JobPool) {
    this.#store = store;
    this.#jobs = jobs;
  }

  async of(partId: string): Promise<Uint8Array> {
    const seq = (await this.#store.readHistory(partId, { limit: 1 })).entries[0]?.seq ?? 1;
    const kept = this.#kept.get(partId);
    if (kept?.seq === seq) return kept.png;
    // Thumbnails are drawn one at a time, so that a long list of parts leaves threads free for imports and exports.
    const png = this.#queue.then(async () =>
      this.#jobs.run(REQUESTER, "thumbnail", await pastStateAt(this.#store, partId, seq)),
    );
    this.#queue = png.catch(() => this.#kept.delete(partId));
    this.#kept.delete(partId);
    this.#kept.set(partId, { seq, png });
    for (const oldest of [...this.#kept.keys()].slice(0, -MAX_CACHED)) this.#kept.delete(oldest);
    return png;
  }
}

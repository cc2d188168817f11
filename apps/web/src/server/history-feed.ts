// Tracks the part's history: the number of its newest entry and all comments. Calls back for each new entry.
import type { HistoryEntry, HistoryPage } from "@manyview/part/protocol";
import { createStore } from "zustand";
import type { Api } from "./api.ts";
import type { LivePart } from "./live-part.ts";

export class HistoryFeed {
  /** Comments are oldest first. */
  readonly store = createStore<{ newest: number; comments: HistoryEntry[] }>(() => ({ newest: 0, comments: [] }));
  readonly #read: (query: string) => Promise<HistoryPage>;
  readonly #onEntry: (entry: HistoryEntry) => void;
  #queue: Promise<void> = Promise.resolve();

  constructor(api: Api, live: LivePart, onEntry: (entry: HistoryEntry) => void) {
    this.#read = (query) => api.get(`/parts/${live.id}/history?${query}`);
    this.#onEntry = onEntry;
    live.store.subscribe((now, before) => {
      // A failure means a lost connection, which the page already shows. The next revision tries again.
      if (now.revision !== before.revision) this.#queue = this.#queue.then(() => this.#catchUp()).catch(() => {});
    });
  }

  async #catchUp(): Promise<void> {
    const { newest, comments } = this.store.getState();
    if (newest === 0) {
      const seq = (await this.#read("limit=1")).entries[0]?.seq ?? 0;
      const { entries } = await this.#read(`action=comment&limit=1000&before=${seq + 1}`);
      return this.store.setState({ newest: seq, comments: entries.toReversed() });
    }
    const { entries, next } = await this.#read(`after=${newest}`);
    this.store.setState({
      newest: entries.at(-1)?.seq ?? newest,
      comments: [...comments, ...entries.filter(({ action }) => action === "comment")],
    });
    for (const entry of entries) this.#onEntry(entry);
    if (next !== null) await this.#catchUp();
  }
}

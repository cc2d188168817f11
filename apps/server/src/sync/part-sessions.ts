// Starts a part's session when it is needed. Closes it when it has been idle for a while, or another part needs its
// place.
import { randomUUID } from "node:crypto";
import type { Part } from "@manyview/part";
import type { Account } from "@manyview/part/protocol";
import { ADMINISTRATOR, noSuchPart } from "../access.ts";
import type { Leases } from "../cluster/leases.ts";
import { metrics } from "../metrics.ts";
import { RequestError, unavailable } from "../request-error.ts";
import { PartSession, type SessionDependencies } from "./part-session.ts";
import { readRecentLog } from "./shared-document.ts";

/** A session costs a thread and memory, but loading is slow. This keeps it over a page reload or a script's pause. */
const IDLE_MS = 60_000;

class LoadedPart {
  readonly partId: string;
  readonly session: Promise<PartSession>;
  users = 0;
  idleTimer: NodeJS.Timeout | undefined;

  constructor(partId: string, load: (loaded: LoadedPart) => Promise<PartSession>) {
    this.partId = partId;
    this.session = load(this);
  }
}

export class PartSessions {
  readonly #dependencies: SessionDependencies;
  readonly #leases: Leases | undefined;
  readonly #maxParts: number;
  readonly #loadedParts = new Map<string, LoadedPart>();
  /** The parts that count against the limit, least recently used first. A part that another node holds does not. */
  readonly #held = new Set<LoadedPart>();
  readonly #stalled = new Set<string>();
  #closed = false;

  /** Without `leases`, this node is the only one. */
  constructor(dependencies: SessionDependencies, leases?: Leases, maxParts = Infinity) {
    this.#dependencies = dependencies;
    this.#leases = leases;
    this.#maxParts = maxParts;
  }

  /** Keeps the part in memory until `work` is done. Rejects with a HeldElsewhereError if another node holds it. */
  async use<Result>(partId: string, work: (session: PartSession) => Promise<Result>, isNew = false): Promise<Result> {
    if (this.#closed) throw unavailable();
    const loaded = this.#loadedParts.get(partId) ?? this.#startLoading(partId, isNew);
    clearTimeout(loaded.idleTimer);
    loaded.users++;
    try {
      return await work(await loaded.session);
    } finally {
      if (--loaded.users === 0 && this.#held.delete(loaded)) {
        this.#held.add(loaded);
        loaded.idleTimer = setTimeout(() => this.#unload(loaded), IDLE_MS).unref();
      }
    }
  }

  /** Takes a part, or the text of a part file that has been checked. Returns the new part's id, once it is stored. */
  async create(part: Part | string, creator: Account): Promise<string> {
    const partId = randomUUID();
    await this.use(partId, (session) => session.create(part, creator), true);
    return partId;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#loadedParts.values()].map(async ({ session }) => (await session).close()));
  }

  #startLoading(partId: string, isNew: boolean): LoadedPart {
    const loaded = new LoadedPart(partId, (own) => this.#load(own, isNew));
    loaded.session.catch(() => this.#forget(loaded));
    this.#loadedParts.set(partId, loaded);
    return loaded;
  }

  /** Takes the lease before reading the log, so that no other node can append afterwards. */
  async #load(loaded: LoadedPart, isNew: boolean): Promise<PartSession> {
    const [{ store }, { partId }] = [this.#dependencies, loaded];
    const lease = await this.#leases?.take(partId);
    try {
      await this.#makeRoomFor(loaded);
      const [recent, unconfirmedRanges, [summary]] = await Promise.all([
        readRecentLog(store, partId),
        store.readUnconfirmedRanges(partId),
        store.listParts(ADMINISTRATOR, partId),
      ]);
      // The part may have been deleted since the caller's role was checked.
      if (!summary && !isNew) throw noSuchPart();
      const stored = {
        ...recent,
        partId,
        archived: summary?.archived ?? false,
        unconfirmedRanges,
        fence: lease?.fence,
        stalled: this.#stalled.delete(partId),
      };
      const session = new PartSession(this.#dependencies, stored, async (stalled) => {
        if (stalled) this.#stalled.add(partId);
        this.#forget(loaded);
        await lease?.release();
      });
      void lease?.lost.then(() => session.close());
      return session;
    } catch (error) {
      await lease?.release();
      throw error;
    }
  }

  async #makeRoomFor(loaded: LoadedPart): Promise<void> {
    while (this.#held.size >= this.#maxParts) {
      const idle = [...this.#held].find(({ users }) => users === 0);
      if (!idle)
        throw new RequestError(503, `The server is at its limit of ${this.#maxParts} parts in use. Try again later.`);
      await this.#unload(idle);
    }
    metrics.parts.set(this.#held.add(loaded).size);
  }

  #forget(loaded: LoadedPart): void {
    if (this.#loadedParts.get(loaded.partId) === loaded) this.#loadedParts.delete(loaded.partId);
    clearTimeout(loaded.idleTimer);
    this.#held.delete(loaded);
    metrics.parts.set(this.#held.size);
  }

  async #unload(loaded: LoadedPart): Promise<void> {
    const session = await loaded.session.catch(() => undefined);
    await session?.flush().catch(() => undefined);
    if (loaded.users > 0) return;
    this.#forget(loaded);
    await session?.close();
  }
}

// Starts a part's session when it is needed, and closes it when it has been idle for a while.
import { randomUUID } from "node:crypto";
import type { Part } from "@manyview/part";
import type { Author } from "@manyview/part/protocol";
import type { Leases } from "../cluster/leases.ts";
import { metrics } from "../metrics.ts";
import { unavailable } from "../request-error.ts";
import { PartSession, type SessionDependencies } from "./part-session.ts";
import { readRecentLog } from "./shared-document.ts";

/** A session costs a thread and memory, but loading is slow. This keeps it over a page reload or a script's pause. */
const IDLE_MS = 60_000;

interface LoadedPart {
  session: Promise<PartSession>;
  users: number;
  idleTimer?: NodeJS.Timeout;
}

export class PartSessions {
  readonly #dependencies: SessionDependencies;
  readonly #leases: Leases | undefined;
  readonly #loadedParts = new Map<string, LoadedPart>();
  readonly #stalled = new Set<string>();
  #closed = false;

  /** Without `leases`, this node is the only one. */
  constructor(dependencies: SessionDependencies, leases?: Leases) {
    this.#dependencies = dependencies;
    this.#leases = leases;
  }

  /** Keeps the part in memory until `work` is done. Rejects with a HeldElsewhereError if another node holds it. */
  async use<Result>(partId: string, work: (session: PartSession) => Promise<Result>): Promise<Result> {
    if (this.#closed) throw unavailable();
    const loaded = this.#loadedParts.get(partId) ?? this.#startLoading(partId);
    clearTimeout(loaded.idleTimer);
    loaded.users++;
    try {
      return await work(await loaded.session);
    } finally {
      if (--loaded.users === 0 && this.#loadedParts.get(partId) === loaded)
        loaded.idleTimer = setTimeout(() => this.#unload(partId, loaded), IDLE_MS).unref();
    }
  }

  /** Returns the new part's id, once it is stored. */
  async create(part: Part, author: Author): Promise<string> {
    const partId = randomUUID();
    await this.use(partId, (session) => session.create(part, author));
    return partId;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#loadedParts.values()].map(async ({ session }) => (await session).close()));
  }

  #startLoading(partId: string): LoadedPart {
    const forget = (): void => this.#forget(partId, loaded);
    const loaded: LoadedPart = { session: this.#load(partId, forget), users: 0 };
    loaded.session.catch(forget);
    this.#loadedParts.set(partId, loaded);
    metrics.parts.set(this.#loadedParts.size);
    return loaded;
  }

  /** Takes the lease before reading the log, so that no other node can append afterwards. */
  async #load(partId: string, forget: () => void): Promise<PartSession> {
    const { store } = this.#dependencies;
    const lease = await this.#leases?.take(partId);
    try {
      const [recent, unconfirmedRanges] = await Promise.all([
        readRecentLog(store, partId),
        store.readUnconfirmedRanges(partId),
      ]);
      const stored = {
        ...recent,
        partId,
        unconfirmedRanges,
        fence: lease?.fence,
        stalled: this.#stalled.delete(partId),
      };
      const session = new PartSession(this.#dependencies, stored, async (stalled) => {
        if (stalled) this.#stalled.add(partId);
        forget();
        await lease?.release();
      });
      void lease?.lost.then(() => session.close());
      return session;
    } catch (error) {
      await lease?.release();
      throw error;
    }
  }

  #forget(partId: string, loaded: LoadedPart): void {
    if (this.#loadedParts.get(partId) === loaded) this.#loadedParts.delete(partId);
    metrics.parts.set(this.#loadedParts.size);
  }

  async #unload(partId: string, loaded: LoadedPart): Promise<void> {
    const session = await loaded.session.catch(() => undefined);
    await session?.flush().catch(() => undefined);
    if (loaded.users > 0) return;
    this.#forget(partId, loaded);
    await session?.close();
  }
}

// Loads parts when they are needed, and unloads them when they have been idle for a while.
import { randomUUID } from "node:crypto";
import type { Part } from "@manyview/part";
import type { Author } from "@manyview/part/protocol";
import type { Leases } from "../cluster/leases.ts";
import { metrics } from "../metrics.ts";
import { unavailable } from "../refusal.ts";
import { Room, type Surroundings } from "./room.ts";
import { readRecent } from "./shared-document.ts";

const IDLE_MS = 60_000;

interface Tenancy {
  room: Promise<Room>;
  users: number;
  idleTimer?: NodeJS.Timeout;
}

export class Rooms {
  readonly #surroundings: Surroundings;
  readonly #leases: Leases | undefined;
  readonly #tenancies = new Map<string, Tenancy>();
  readonly #stalled = new Set<string>();
  #closed = false;

  /** Without `leases`, this node is the only one. */
  constructor(surroundings: Surroundings, leases?: Leases) {
    this.#surroundings = surroundings;
    this.#leases = leases;
  }

  /** Keeps the part in memory until `work` is done. Rejects with Elsewhere if another node holds it. */
  async use<Result>(partId: string, work: (room: Room) => Promise<Result>): Promise<Result> {
    if (this.#closed) throw unavailable();
    const tenancy = this.#tenancies.get(partId) ?? this.#admit(partId);
    clearTimeout(tenancy.idleTimer);
    tenancy.users++;
    try {
      return await work(await tenancy.room);
    } finally {
      if (--tenancy.users === 0 && this.#tenancies.get(partId) === tenancy)
        tenancy.idleTimer = setTimeout(() => this.#unload(partId, tenancy), IDLE_MS).unref();
    }
  }

  /** Returns the new part's id, once it is stored. */
  async create(part: Part, author: Author): Promise<string> {
    const partId = randomUUID();
    await this.use(partId, (room) => room.create(part, author));
    return partId;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#tenancies.values()].map(async ({ room }) => (await room).close()));
  }

  #admit(partId: string): Tenancy {
    const forget = (): void => this.#forget(partId, tenancy);
    const tenancy: Tenancy = { room: this.#load(partId, forget), users: 0 };
    tenancy.room.catch(forget);
    this.#tenancies.set(partId, tenancy);
    metrics.parts.set(this.#tenancies.size);
    return tenancy;
  }

  /** The lease comes first: from then on no other node can add to the log. */
  async #load(partId: string, forget: () => void): Promise<Room> {
    const { store } = this.#surroundings;
    const lease = await this.#leases?.take(partId);
    try {
      const [recent, doubts] = await Promise.all([readRecent(store, partId), store.readDoubts(partId)]);
      const stored = { ...recent, partId, doubts, fence: lease?.fence, stalled: this.#stalled.delete(partId) };
      const room = new Room(this.#surroundings, stored, async (stalled) => {
        if (stalled) this.#stalled.add(partId);
        forget();
        await lease?.release();
      });
      void lease?.lost.then(() => room.close());
      return room;
    } catch (error) {
      await lease?.release();
      throw error;
    }
  }

  #forget(partId: string, tenancy: Tenancy): void {
    if (this.#tenancies.get(partId) === tenancy) this.#tenancies.delete(partId);
    metrics.parts.set(this.#tenancies.size);
  }

  async #unload(partId: string, tenancy: Tenancy): Promise<void> {
    const room = await tenancy.room.catch(() => undefined);
    await room?.settle().catch(() => undefined);
    if (tenancy.users > 0) return;
    this.#forget(partId, tenancy);
    await room?.close();
  }
}

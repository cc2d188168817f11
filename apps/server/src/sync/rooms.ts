// Loads parts when they are needed, and unloads them when they have been idle for a while.
import { randomUUID } from "node:crypto";
import type { Part } from "@manyview/part";
import type { Author } from "@manyview/part/protocol";
import type { Store } from "@manyview/store";
import type { Thread } from "../modelling/engine-thread.ts";
import { unavailable } from "../refusal.ts";
import { Room } from "./room.ts";

const IDLE_MS = 60_000;

interface Tenancy {
  room: Promise<Room>;
  users: number;
  idleTimer?: NodeJS.Timeout;
}

export class Rooms {
  readonly #store: Store;
  readonly #startThread: () => Thread;
  readonly #tenancies = new Map<string, Tenancy>();
  #closed = false;

  constructor(store: Store, startThread: () => Thread) {
    this.#store = store;
    this.#startThread = startThread;
  }

  /** Keeps the part in memory until `work` is done. */
  async use<Result>(partId: string, work: (room: Room) => Promise<Result>): Promise<Result> {
    if (this.#closed) throw unavailable();
    const tenancy = this.#tenancies.get(partId) ?? this.#load(partId);
    clearTimeout(tenancy.idleTimer);
    tenancy.users++;
    try {
      return await work(await tenancy.room);
    } finally {
      if (--tenancy.users === 0) tenancy.idleTimer = setTimeout(() => this.#unload(partId, tenancy), IDLE_MS).unref();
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

  #load(partId: string): Tenancy {
    const forget = (): void => this.#forget(partId, tenancy);
    const room = Promise.all([this.#store.readLog(partId), this.#store.readDoubts(partId)]).then(
      ([records, doubts]) => new Room(this.#store, this.#startThread, partId, { records, doubts }, forget),
    );
    const tenancy: Tenancy = { room, users: 0 };
    room.catch(forget);
    this.#tenancies.set(partId, tenancy);
    return tenancy;
  }

  #forget(partId: string, tenancy: Tenancy): void {
    if (this.#tenancies.get(partId) === tenancy) this.#tenancies.delete(partId);
  }

  async #unload(partId: string, tenancy: Tenancy): Promise<void> {
    const room = await tenancy.room.catch(() => undefined);
    await room?.settle().catch(() => undefined);
    if (tenancy.users > 0) return;
    this.#forget(partId, tenancy);
    await room?.close();
  }
}

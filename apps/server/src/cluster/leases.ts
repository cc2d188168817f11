// Each part is held by one node at a time, which has its lease. The fence on every commit keeps a former holder out.
import type { Lease, LeaseQueries } from "@manyview/store";
import { log } from "../log.ts";
import { RequestError, unavailable } from "../request-error.ts";

const LEASE_SECONDS = 5;
const RENEW_EVERY_MS = 1000;

export interface HeldLease {
  fence: number;
  /** Resolves if another node takes the part over. */
  lost: Promise<void>;
  release(): Promise<void>;
}

/** Another node holds the part. Whoever cannot relay to it has an ordinary refusal. */
export class HeldElsewhereError extends RequestError {
  readonly node: URL;
  /** Calls back once that node no longer holds the part, unless the function that it returns is called first. */
  readonly onMoved: (listener: () => void) => () => void;

  constructor(node: string, onMoved: HeldElsewhereError["onMoved"]) {
    super(503, unavailable().message);
    this.node = new URL(node);
    this.onMoved = onMoved;
  }
}

type WatchedLease = Lease & { end(): void };

export class Leases {
  readonly #store: LeaseQueries;
  readonly #node: string;
  readonly #own = new Set<WatchedLease>();
  /** Those of other nodes, to which this one relays. */
  readonly #remote = new Set<WatchedLease>();
  #timer: NodeJS.Timeout | undefined;

  constructor(store: LeaseQueries, node: string) {
    this.#store = store;
    this.#node = node;
    this.#scheduleRenewal();
  }

  /** Rejects with Elsewhere if another node has the lease. */
  async take(partId: string): Promise<HeldLease> {
    const lease = await this.#store.takeLease(partId, this.#node, LEASE_SECONDS);
    if (lease.node !== this.#node)
      throw new HeldElsewhereError(lease.node, (end) => watch(this.#remote, { ...lease, end }));
    let stop = (): void => {};
    const lost = new Promise<void>((end) => {
      stop = watch(this.#own, { ...lease, end });
    });
    const release = async (): Promise<void> => {
      stop();
      // If this fails, the lease runs out by itself.
      await this.#store.extendLeases([lease], -1).catch(() => undefined);
    };
    return { fence: lease.fence, lost, release };
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #scheduleRenewal(): void {
    this.#timer = setTimeout(async () => {
      await this.#renew().catch((error) => log.warn({ err: error }, "The leases could not be renewed"));
      if (this.#timer) this.#scheduleRenewal();
    }, RENEW_EVERY_MS).unref();
  }

  async #renew(): Promise<void> {
    const [own, remote] = [[...this.#own], [...this.#remote]];
    const kept = new Set(await this.#store.extendLeases(own, LEASE_SECONDS));
    for (const { partId, end } of own) if (!kept.has(partId)) end();
    const live = await this.#store.readLeases([...new Set(remote.map(({ partId }) => partId))]);
    const holders = new Map(live.map(({ partId, node }) => [partId, node]));
    for (const { partId, node, end } of remote) if (holders.get(partId) !== node) end();
  }
}

function watch(all: Set<WatchedLease>, lease: WatchedLease): () => void {
  all.add(lease);
  return () => all.delete(lease);
}

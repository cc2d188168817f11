// One node at a time holds a part, by having its lease. Every commit checks the lease's fencing number, so a former
// holder cannot write.
import type { Lease, LeaseQueries } from "@manyview/store";
import { log } from "../log.ts";
import { RequestError, unavailable } from "../request-error.ts";

/** After a node fails, its parts are unavailable for at most this long. */
const LEASE_SECONDS = 5;
/** Several renewals in a row can fail before the lease expires. */
const RENEW_EVERY_MS = 1000;
/** A lease is released by moving its expiry into the past. */
const EXPIRED_SECONDS = -1;

export interface HeldLease {
  fence: number;
  /** Resolves if another node takes the part over. */
  lost: Promise<void>;
  release(): Promise<void>;
}

/** Another node holds the part. If the request cannot be relayed there, this is an ordinary 503 error. */
export class HeldElsewhereError extends RequestError {
  readonly node: URL;
  /** Calls the listener when that node no longer holds the part. Returns a function that unsubscribes. */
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
  /** The leases of other nodes to which this node is relaying. */
  readonly #remote = new Set<WatchedLease>();
  #timer: NodeJS.Timeout | undefined;

  constructor(store: LeaseQueries, node: string) {
    this.#store = store;
    this.#node = node;
    this.#scheduleRenewal();
  }

  /** Rejects with a HeldElsewhereError if another node has the lease. */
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
      // If this fails, the lease expires anyway.
      await this.#store.extendLeases([lease], EXPIRED_SECONDS).catch(() => undefined);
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

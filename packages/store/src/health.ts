// Notices a database server that has gone away, or has gone silent.
import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "./store.ts";

/** A call that takes longer than this is overdue. A health check of a proxy commonly waits five seconds. */
const OVERDUE_MS = 3000;

/** The codes of the driver, of the operating system, and of PostgreSQL for a lost connection and a shutdown. */
const UNREACHABLE = /^(QUERY_TIMEOUT|CONNECT|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NOTFOUND|AI_AGAIN)|08...$|57P0[123])/;

/** Whether a query failed for want of a database, so that it may succeed later. */
export function isUnreachable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return ("code" in error && UNREACHABLE.test(String(error.code))) || isUnreachable(error.cause);
}

/**
 * Makes `ping` fail while any call is overdue. After a failover, a ping may get a new connection that works, while a
 * commit still waits on an old one that never answers.
 */
export function withWatchedCalls<Watched extends Pick<Store, "ping">>(store: Watched): Watched {
  const running = new Set<{ since: number }>();
  const watch =
    (call: (...args: unknown[]) => Promise<unknown>) =>
    (...args: unknown[]): Promise<unknown> => {
      const started = { since: performance.now() };
      running.add(started);
      return call(...args).finally(() => running.delete(started));
    };
  const watched = Object.fromEntries(Object.entries(store).map(([name, call]) => [name, watch(call)])) as Watched;

  async function ping(): Promise<void> {
    const [oldest] = running;
    const isOverdue = oldest !== undefined && performance.now() - oldest.since > OVERDUE_MS;
    if (isOverdue || (await Promise.race([watched.ping(), sleep(OVERDUE_MS, true, { ref: false })])))
      throw new Error("The database does not answer.");
  }
  return { ...watched, ping };
}

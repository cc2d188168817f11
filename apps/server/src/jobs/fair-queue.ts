// Shares a number of threads among accounts and parts, so that nobody's jobs keep everybody else waiting.
import { RequestError } from "../request-error.ts";

/** Each waiting job holds its input in memory. */
export const MAX_WAITING_PER_ACCOUNT = 32;

export interface Requester {
  accountId: string;
  partId?: string;
  /** Aborts when nobody waits for the result any more. */
  signal?: AbortSignal;
}

interface Ticket extends Requester {
  start(): void;
}

const countWith = (tickets: Set<Ticket>, key: "accountId" | "partId", value: string | undefined): number =>
  value === undefined ? 0 : [...tickets].filter((ticket) => ticket[key] === value).length;

export class FairQueue {
  readonly #threads: number;
  readonly #running = new Set<Ticket>();
  /** Oldest first. */
  readonly #waiting = new Set<Ticket>();

  constructor(threads: number) {
    this.#threads = threads;
  }

  /** Runs `work` in its turn. Rejects without running it if the requester's signal aborts before then. */
  async run<Result>(requester: Requester, work: () => Promise<Result>): Promise<Result> {
    const { accountId, signal } = requester;
    signal?.throwIfAborted();
    if (countWith(this.#waiting, "accountId", accountId) >= MAX_WAITING_PER_ACCOUNT)
      throw new RequestError(429, `You are over the limit of ${MAX_WAITING_PER_ACCOUNT} waiting jobs.`);
    const ticket: Ticket = { ...requester, start: () => {} };
    try {
      await new Promise<void>((start, reject) => {
        ticket.start = start;
        signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
        this.#waiting.add(ticket);
        this.#startNext();
      });
      return await work();
    } finally {
      this.#waiting.delete(ticket);
      this.#running.delete(ticket);
      this.#startNext();
    }
  }

  /** One account leaves a thread for the others, and one part leaves half. The account with the fewest goes first. */
  #startNext(): void {
    const load = ({ accountId }: Ticket): number => countWith(this.#running, "accountId", accountId);
    const mayStart = (ticket: Ticket): boolean =>
      load(ticket) < this.#threads - 1 && countWith(this.#running, "partId", ticket.partId) < this.#threads / 2;
    while (this.#running.size < this.#threads) {
      const [next] = [...this.#waiting].filter(mayStart).sort((a, b) => load(a) - load(b));
      if (!next) return;
      this.#waiting.delete(next);
      this.#running.add(next);
      next.start();
    }
  }
}

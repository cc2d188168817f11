// The main thread's proxy for a Reconciler. Each part has its own thread, so a slow part delays no other.
import { Worker } from "node:worker_threads";
import type { Progress } from "@manyview/part";
import { type BirpcReturn, createBirpc } from "birpc";
import { THREAD_LIMITS, TIME_LIMIT_SECONDS } from "../limits.ts";
import { type Reply, unavailable, unwrap } from "../request-error.ts";
import type { Answer, Reconciler } from "./reconciler.ts";

export interface WorkerSide {
  call(method: keyof Reconciler, args: unknown[]): Promise<Reply>;
}

export interface MainSide {
  /** Arrives before the reply to the call that caused it. */
  answer(answer: Answer): void;
  progress(view: string, progress: Progress): void;
}

/**
 * A thread counts as hung if it has calls waiting and finishes none for this long. It is more than the time limit, so
 * that a slow opening of a view ends with its own error first.
 */
const HANG_TIMEOUT_SECONDS = TIME_LIMIT_SECONDS + 30;

export type Thread = Pick<Worker, "on" | "postMessage" | "terminate">;

export const startThread = (): Thread =>
  new Worker(new URL("./engine-worker.js", import.meta.url), { resourceLimits: THREAD_LIMITS });

export class EngineThread {
  readonly #worker: Thread;
  readonly #remote: BirpcReturn<WorkerSide, MainSide>;
  readonly #onFailure: (error: unknown) => void;
  #unanswered = 0;
  #watchdog: NodeJS.Timeout | undefined;

  constructor(worker: Thread, listener: MainSide, onFailure: (error: unknown) => void) {
    this.#worker = worker;
    this.#onFailure = onFailure;
    this.#remote = createBirpc<WorkerSide, MainSide>(listener, {
      post: (message) => this.#worker.postMessage(message),
      on: (receive) => void this.#worker.on("message", receive),
      timeout: -1,
    });
    this.#worker.on("error", onFailure);
    this.#worker.on("exit", (code) => onFailure(new Error(`The engine's thread ended with status ${code}.`)));
  }

  /** Calls run in the order in which they are made. Rejects only with a RequestError. */
  async call<Method extends keyof Reconciler>(
    method: Method,
    ...args: Parameters<Reconciler[Method]>
  ): Promise<Awaited<ReturnType<Reconciler[Method]>>> {
    if (this.#unanswered++ === 0) this.#resetWatchdog();
    const reply = await this.#remote
      .call(method, args)
      .catch((error) => {
        this.#onFailure(error);
        throw unavailable();
      })
      .finally(() => {
        this.#unanswered--;
        this.#resetWatchdog();
      });
    return unwrap(reply) as Awaited<ReturnType<Reconciler[Method]>>;
  }

  async stop(): Promise<void> {
    this.#remote.$close();
    await this.#worker.terminate();
  }

  /** The timeout counts from the last reply, so a long queue of calls is not mistaken for a hang. */
  #resetWatchdog(): void {
    clearTimeout(this.#watchdog);
    const giveUp = (): void =>
      this.#onFailure(new Error(`The engine's thread has not replied for ${HANG_TIMEOUT_SECONDS} seconds.`));
    if (this.#unanswered > 0) this.#watchdog = setTimeout(giveUp, 1000 * HANG_TIMEOUT_SECONDS).unref();
  }
}

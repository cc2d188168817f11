// The main thread's handle on a reconciler. Each part has a thread of its own, so a slow one holds up no other.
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

/** A thread that has work, and has finished none for this long, is taken to hang. */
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

  /** Calls run in the order in which they are made. Rejects only with a Refusal. */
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

  /** Time counts from the last reply, so calls that merely wait their turn are no sign of a hang. */
  #resetWatchdog(): void {
    clearTimeout(this.#watchdog);
    const giveUp = (): void =>
      this.#onFailure(new Error(`The engine's thread has not replied for ${HANG_TIMEOUT_SECONDS} seconds.`));
    if (this.#unanswered > 0) this.#watchdog = setTimeout(giveUp, 1000 * HANG_TIMEOUT_SECONDS).unref();
  }
}

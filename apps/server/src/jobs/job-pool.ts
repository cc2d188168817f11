// Runs jobs in a pool of threads. OpenCascade cannot be interrupted, so at the time limit the job's thread is ended.
import { Piscina } from "piscina";
import { THREAD_LIMITS, TIME_LIMIT_SECONDS, timeLimitError } from "../limits.ts";
import { unwrap } from "../request-error.ts";
import type { Jobs } from "./job-worker.ts";

/** Each thread loads its own geometry kernels, so this bounds the memory that jobs take. */
const MAX_THREADS = 4;
/** An idle thread is kept this long, because starting the kernels again is slow. */
const IDLE_TIMEOUT_MS = 30_000;

export class JobPool {
  readonly #pool = new Piscina({
    filename: new URL("./job-worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: MAX_THREADS,
    idleTimeout: IDLE_TIMEOUT_MS,
    resourceLimits: THREAD_LIMITS,
  });

  async run<Name extends keyof Jobs>(
    name: Name,
    ...args: Parameters<Jobs[Name]>
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const signal = AbortSignal.timeout(1000 * TIME_LIMIT_SECONDS);
    try {
      return unwrap<Awaited<ReturnType<Jobs[Name]>>>(await this.#pool.run({ name, args }, { signal }));
    } catch (error) {
      throw signal.aborted ? timeLimitError("The work") : error;
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}

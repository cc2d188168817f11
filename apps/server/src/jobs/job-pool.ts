// The main thread's handle on the errand threads. OpenCascade cannot be interrupted, so a late errand's thread is ended.
import { Piscina } from "piscina";
import { THREAD_LIMITS, TIME_LIMIT_SECONDS, timeLimitError } from "../limits.ts";
import { unwrap } from "../request-error.ts";
import type { Jobs } from "./job-worker.ts";

export class JobPool {
  readonly #pool = new Piscina({
    filename: new URL("./job-worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: 4,
    idleTimeout: 30_000,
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

// The main thread's handle on the errand threads. OpenCascade cannot be interrupted, so a late errand's thread is ended.
import { Piscina } from "piscina";
import { overtime, THREAD_LIMITS, TIME_LIMIT_SECONDS } from "../limits.ts";
import { unwrap } from "../refusal.ts";
import type { ErrandList } from "./errand-worker.ts";

export class Errands {
  readonly #pool = new Piscina({
    filename: new URL("./errand-worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: 4,
    idleTimeout: 30_000,
    resourceLimits: THREAD_LIMITS,
  });

  async run<Name extends keyof ErrandList>(
    name: Name,
    ...args: Parameters<ErrandList[Name]>
  ): Promise<Awaited<ReturnType<ErrandList[Name]>>> {
    const signal = AbortSignal.timeout(1000 * TIME_LIMIT_SECONDS);
    try {
      return unwrap<Awaited<ReturnType<ErrandList[Name]>>>(await this.#pool.run({ name, args }, { signal }));
    } catch (error) {
      throw signal.aborted ? overtime("The work") : error;
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}

// Runs jobs in threads. OpenCascade cannot be interrupted, so a job is stopped by ending its thread: at the time limit,
// or when its caller has gone.
import { Piscina } from "piscina";
import { THREAD_LIMITS, TIME_LIMIT_SECONDS, timeLimitError } from "../limits.ts";
import { metrics } from "../metrics.ts";
import { unwrap } from "../request-error.ts";
import { FairQueue, type Requester } from "./fair-queue.ts";
import type { Jobs } from "./job-worker.ts";

/** Each of these threads loads its own geometry kernels, so this bounds the memory that jobs take. */
const GEOMETRY_THREADS = 4;
/** Jobs that only read the history are short. They have threads of their own, so that they never wait for an export. */
const HISTORY_THREADS = 2;
const HISTORY_JOBS: (keyof Jobs)[] = ["part", "partFile"];

/** An idle thread is kept this long, because starting the kernels again is slow. */
const IDLE_TIMEOUT_MS = 30_000;

function startThreads(count: number): { pool: Piscina; queue: FairQueue } {
  const pool = new Piscina({
    filename: new URL("./job-worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: count,
    idleTimeout: IDLE_TIMEOUT_MS,
    resourceLimits: THREAD_LIMITS,
  });
  return { pool, queue: new FairQueue(count) };
}

/** The time limit counts from here, when the job has a thread. */
async function runInThread<Result>(pool: Piscina, task: object, { signal: abandoned }: Requester): Promise<Result> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(timeLimitError("The work")), 1000 * TIME_LIMIT_SECONDS);
  const signal = abandoned ? AbortSignal.any([limit.signal, abandoned]) : limit.signal;
  try {
    return unwrap<Result>(await pool.run(task, { signal }));
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
  }
}

type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

export class JobPool {
  readonly #geometry = startThreads(GEOMETRY_THREADS);
  readonly #history = startThreads(HISTORY_THREADS);

  run<Name extends keyof Jobs>(
    requester: Requester,
    name: Name,
    ...args: Parameters<Jobs[Name]>
  ): Promise<ResultOf<Name>> {
    const { pool, queue } = HISTORY_JOBS.includes(name) ? this.#history : this.#geometry;
    metrics.jobs.inc();
    return queue
      .run(requester, () => runInThread<ResultOf<Name>>(pool, { name, args }, requester))
      .finally(() => {
        metrics.jobs.dec();
        if (requester.signal?.aborted) metrics.abandonedJobs.inc();
      });
  }

  async close(): Promise<void> {
    await Promise.all([this.#geometry.pool.destroy(), this.#history.pool.destroy()]);
  }
}

// Progress, cancellation and the time limit while a view is being opened. The worker is busy then and cannot receive
// messages, so it is cancelled through a flag in shared memory.
import type { Progress, Watcher } from "@manyview/part";
import { TIME_LIMIT_SECONDS, timeLimitError } from "../limits.ts";
import { RequestError } from "../request-error.ts";

/** Each report goes to every watching client, and a progress bar needs no more. */
const REPORT_EVERY_MS = 100;

export type CancelFlag = Int32Array<SharedArrayBuffer>;
export const createCancelFlag = (): CancelFlag => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
export const setCancelFlag = (flag: CancelFlag): void => void Atomics.store(flag, 0, 1);

export function watchOpening(view: string, cancelled: CancelFlag, report: (progress: Progress) => void): Watcher {
  const deadline = Date.now() + 1000 * TIME_LIMIT_SECONDS;
  let due = 0;
  return (progress) => {
    const now = Date.now();
    if (Atomics.load(cancelled, 0))
      throw new RequestError(409, `Opening the ${view} view was cancelled. Nothing has changed.`);
    if (now > deadline) throw timeLimitError(`Opening the ${view} view`);
    if (now < due) return;
    due = now + REPORT_EVERY_MS;
    report(progress);
  };
}

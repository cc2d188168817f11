// The worker's watch over a view that is being opened. Meanwhile it can take no message, so it reads a shared flag.
import type { Progress, Watcher } from "@manyview/part";
import { overtime, TIME_LIMIT_SECONDS } from "../limits.ts";
import { Refusal } from "../refusal.ts";

const REPORT_EVERY_MS = 100;

export type Flag = Int32Array<SharedArrayBuffer>;
export const createFlag = (): Flag => new Int32Array(new SharedArrayBuffer(4));
export const raiseFlag = (flag: Flag): void => void Atomics.store(flag, 0, 1);

export function watchOpening(view: string, cancelled: Flag, report: (progress: Progress) => void): Watcher {
  const deadline = Date.now() + 1000 * TIME_LIMIT_SECONDS;
  let due = 0;
  return (progress) => {
    const now = Date.now();
    if (Atomics.load(cancelled, 0))
      throw new Refusal(409, `Opening the ${view} view was cancelled. Nothing has changed.`);
    if (now > deadline) throw overtime(`Opening the ${view} view`);
    if (now < due) return;
    due = now + REPORT_EVERY_MS;
    report(progress);
  };
}

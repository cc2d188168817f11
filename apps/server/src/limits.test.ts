import { expect, onTestFinished, test, vi } from "vitest";
import { requestRate } from "./limits.ts";

test("a rate limiter allows a burst of ten seconds, then names its limit, and recovers", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const rate = requestRate();
  const spend = (count) => () => Array.from({ length: count }, () => rate.spend());
  expect(spend(2000)).not.toThrow();
  expect(spend(2)).toThrow("over the limit of 200 requests a second");
  vi.advanceTimersByTime(1000);
  expect(spend(200)).not.toThrow();
  expect(spend(2)).toThrow();
});

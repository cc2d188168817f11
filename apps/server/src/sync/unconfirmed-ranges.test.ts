import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Receipts } from "./receipts.ts";
import { MAX_RANGES_PER_ACCOUNT, RECEIPT_DELAY_MS, UnconfirmedRanges } from "./unconfirmed-ranges.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const upTo = (clock) => new Map([[0, clock]]);

function peerAt(clock, account = "Designer") {
  const receipts = new Receipts();
  receipts.confirm(receipts.expect(upTo(clock)));
  return { member: { role: "design", author: { id: account } }, receipts };
}

const savingTo = (rows) => (changed, deletedIds) => {
  for (const range of changed) rows.set(range.id, structuredClone(range));
  for (const id of deletedIds) rows.delete(id);
};

/** A client connects at clock 10 and confirms 20. After `delay`, the server is killed at clock 30. */
function afterCrash(delay) {
  const rows = new Map();
  const save = savingTo(rows);
  const [peer, before, after] = [
    peerAt(10),
    new UnconfirmedRanges(save, () => 30),
    new UnconfirmedRanges(save, () => 30),
  ];
  before.open(peer);
  peer.receipts.confirm(peer.receipts.expect(upTo(20)));
  before.narrow(peer);
  vi.advanceTimersByTime(delay);
  after.restore([...rows.values()], true);
  return after;
}

test("after a crash, everything after the last stored receipt is unconfirmed", () => {
  expect(afterCrash(RECEIPT_DELAY_MS).certainlySeen(peerAt(30))).toEqual(upTo(20));
  expect(afterCrash(0).certainlySeen(peerAt(30))).toEqual(upTo(10));
});

test("a range does not affect other accounts, or clients whose clock is before or after it", () => {
  const ranges = afterCrash(RECEIPT_DELAY_MS);
  const peers = [peerAt(30, "Planner"), peerAt(15), peerAt(31)];
  expect(peers.map((peer) => ranges.certainlySeen(peer))).toEqual([30, 15, 31].map(upTo));
});

test("a connection that still seems open has a range too", () => {
  const ranges = new UnconfirmedRanges(
    () => {},
    () => 30,
  );
  ranges.open(peerAt(10));
  expect(ranges.certainlySeen(peerAt(30))).toEqual(upTo(10));
});

test("an account's oldest ranges are merged into one that covers them", () => {
  const rows = new Map();
  let clock = 0;
  const ranges = new UnconfirmedRanges(savingTo(rows), () => clock);
  for (clock = 10; clock <= 200; clock += 10) {
    const peer = peerAt(clock - 5);
    ranges.open(peer);
    peer.receipts.expect(upTo(clock));
    ranges.end(peer, false);
  }
  expect(rows.size).toBe(MAX_RANGES_PER_ACCOUNT);
  const reloaded = new UnconfirmedRanges(savingTo(rows), () => clock);
  reloaded.restore([...rows.values()], true);
  expect([10, 100, 200].map((heard) => reloaded.certainlySeen(peerAt(heard)))).toEqual([5, 5, 195].map(upTo));
});

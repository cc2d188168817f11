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

/** The server is killed at clock 30, some time after a client that came at 10 has confirmed 20. */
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

test("a crash leaves in doubt what came after the last receipt that was stored", () => {
  expect(afterCrash(RECEIPT_DELAY_MS).certainlySeen(peerAt(30))).toEqual(upTo(20));
  expect(afterCrash(0).certainlySeen(peerAt(30))).toEqual(upTo(10));
});

test("a doubt spares other accounts, and clients that stopped before it or have got past it", () => {
  const unconfirmedRanges = afterCrash(RECEIPT_DELAY_MS);
  const peers = [peerAt(30, "Planner"), peerAt(15), peerAt(31)];
  expect(peers.map((peer) => unconfirmedRanges.certainlySeen(peer))).toEqual([30, 15, 31].map(upTo));
});

test("a connection whose end has not been noticed is in doubt too", () => {
  const unconfirmedRanges = new UnconfirmedRanges(
    () => {},
    () => 30,
  );
  unconfirmedRanges.open(peerAt(10));
  expect(unconfirmedRanges.certainlySeen(peerAt(30))).toEqual(upTo(10));
});

test("an account's oldest doubts are merged into one that covers them", () => {
  const rows = new Map();
  let clock = 0;
  const unconfirmedRanges = new UnconfirmedRanges(savingTo(rows), () => clock);
  for (clock = 10; clock <= 200; clock += 10) {
    const peer = peerAt(clock - 5);
    unconfirmedRanges.open(peer);
    peer.receipts.expect(upTo(clock));
    unconfirmedRanges.end(peer, false);
  }
  expect(rows.size).toBe(MAX_RANGES_PER_ACCOUNT);
  const reloaded = new UnconfirmedRanges(savingTo(rows), () => clock);
  reloaded.restore([...rows.values()], true);
  expect([10, 100, 200].map((heard) => reloaded.certainlySeen(peerAt(heard)))).toEqual([5, 5, 195].map(upTo));
});

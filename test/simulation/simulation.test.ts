// MANYVIEW_SEEDS=1-2000 runs a range of seeds, and MANYVIEW_SEEDS=17 replays one.
import { PGlite } from "@electric-sql/pglite";
import { Engine } from "@manyview/engine";
import { Validity } from "@manyview/validity";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import * as discardedWrites from "../../apps/server/src/modelling/discarded-writes.ts";
import * as propagatedRemovals from "../../apps/server/src/modelling/propagated-removals.ts";
import * as writes from "../../apps/server/src/modelling/writes.ts";
import { UnconfirmedRanges } from "../../apps/server/src/sync/unconfirmed-ranges.ts";
import { storeOn } from "../../packages/store/src/pglite.ts";
import { startingPart } from "./part.ts";
import { ACCOUNTS, simulate } from "./run.ts";

/** Fewer seeds than this are too few for the averages that the first test checks. */
const DEFAULT_SEEDS = 40;
/** An average is checked only if it predicts more than this many events in the run. Rarer ones may not occur at all. */
const MIN_EXPECTED_EVENTS = 2;
/** How many seeds may be tried to find a value that a removed safeguard loses. */
const SEARCH_SEEDS = 100;

const [first, last = first] = (process.env.MANYVIEW_SEEDS ?? `1-${DEFAULT_SEEDS}`).split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);
let store = null;

beforeAll(async () => {
  store = await storeOn(await PGlite.create());
  for (const account of ACCOUNTS) await store.addToken(account.id, account);
  // Loading the kernel takes real time, which no seed may depend on.
  await Engine.load(startingPart());
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date"] });
});
// No fix is applied here, and the dry runs of fixes for each report would take half of the time.
beforeEach(() => void vi.spyOn(Validity.prototype, "fixesFor").mockReturnValue([]));
afterEach(() => vi.restoreAllMocks());
afterAll(async () => {
  vi.useRealTimers();
  await store.close();
});

test("replicas converge, inconsistency is accounted for, and no value is lost", { timeout: 0 }, async () => {
  const [total, failures] = [{}, []];
  for (const seed of seeds) {
    const { tally = {} } = await simulate(store, seed).catch((error) => {
      // A long run names a failing seed at once.
      console.error(error.message);
      return failures.push(error);
    });
    for (const [what, count] of Object.entries(tally)) total[what] = (total[what] ?? 0) + count;
  }
  if (process.env.MANYVIEW_SEEDS) console.table(Object.fromEntries(Object.entries(total).sort()));
  if (failures.length > 0) throw new AggregateError(failures, `${failures.length} of ${seeds.length} seeds failed`);
  if (seeds.length < DEFAULT_SEEDS) return;

  // Shows that the run did real work. Each figure is about half of a seed's average.
  const leastPerSeed = {
    "entries: edit": 10,
    "entries: undo": 0.8,
    "entries: undo refused": 0.2,
    "entries: redo": 0.05,
    "entries: resolve": 0.5,
    "write conflicts: value": 0.7,
    "write conflicts: feature": 0.25,
    "write conflicts: variable or name": 0.02,
    "values: in the part": 3,
    "values: in a conflict": 0.5,
    "values: overwritten": 3,
    "refusals 403": 0.05,
    "broken connections": 0.8,
    "stalled connections": 1.8,
    "worker restarts": 0.2,
    "server restarts": 0.2,
    "ended consistent": 0.5,
  };
  for (const [what, least] of Object.entries(leastPerSeed).filter(
    ([, each]) => each * seeds.length > MIN_EXPECTED_EVENTS,
  ))
    expect(total[what] / seeds.length, what).toBeGreaterThan(least);
});

test("a seed replays", async () => {
  expect(await simulate(store, first)).toEqual(await simulate(store, first));
});

const { lastWrites } = writes;

function lastWritesInOrder(...args) {
  const found = lastWrites(...args);
  for (const inMap of found.values()) for (const write of inMap.values()) write.base = write.item.left?.lastId ?? null;
  return found;
}

// Each search starts at a seed that is known to meet the case.
test.each([
  ["every write is taken to have seen the one before it", writes, "lastWrites", lastWritesInOrder, 8],
  [
    "a returning client is taken to have seen all that it has received",
    UnconfirmedRanges.prototype,
    "certainlySeen",
    (peer) => new Map(peer.receipts.confirmed),
    22,
  ],
  ["a propagated removal never conflicts with a note", propagatedRemovals, "propagatedRemovalConflicts", () => [], 63],
  ["discarded values go unreported", discardedWrites, "subjectsAt", () => [], 10],
])("values are found lost if %s", { timeout: 0 }, async (_, owner, method, fault, from) => {
  vi.spyOn(owner, method).mockImplementation(fault);
  const run = async () => {
    for (let seed = from; seed < from + SEARCH_SEEDS; seed++) await simulate(store, seed);
  };
  await expect(run()).rejects.toThrow("the lost values");
});

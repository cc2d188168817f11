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

const [first, last = first] = (process.env.MANYVIEW_SEEDS ?? "1-16").split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);
let store = null;

beforeAll(async () => {
  store = await storeOn(await PGlite.create());
  for (const account of ACCOUNTS) await store.addToken(account.id, account);
  // Loading the kernel takes real time, which no seed may depend on.
  await Engine.load(startingPart());
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date"] });
});
// Nobody here applies a fix, and rehearsing them for each report would be half of the run.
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
  if (seeds.length < 16) return;

  // About half of what a seed does on average.
  const leastPerSeed = {
    "entries: edit": 10,
    "entries: undo": 0.8,
    "entries: undo refused": 0.2,
    "entries: redo": 0.05,
    "entries: resolve": 0.5,
    "clashes: value": 0.7,
    "clashes: feature": 0.25,
    "clashes: variable or name": 0.02,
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
  // What is rare shows only in a long run.
  for (const [what, least] of Object.entries(leastPerSeed).filter(([, each]) => each * seeds.length > 2))
    expect(total[what] / seeds.length, what).toBeGreaterThan(least);
});

test("a seed replays", async () => {
  expect(await simulate(store, first)).toEqual(await simulate(store, first));
});

test("values are found lost if every write is taken to have seen the one before it", async () => {
  const { lastWrites } = writes;
  vi.spyOn(writes, "lastWrites").mockImplementation((...args) => {
    const found = lastWrites(...args);
    for (const inMap of found.values())
      for (const write of inMap.values()) write.base = write.item.left?.lastId ?? null;
    return found;
  });
  const run = async () => {
    for (const seed of [1, 2, 3, 4, 5]) await simulate(store, seed);
  };
  await expect(run()).rejects.toThrow("the lost values");
});

// Each search starts at a seed that is known to meet the case.
test.each([
  [
    "a returning client is taken to have seen all that it has heard",
    UnconfirmedRanges.prototype,
    "certainlySeen",
    (peer) => new Map(peer.receipts.confirmed),
    17,
  ],
  ["no retirement crosses a note", propagatedRemovals, "propagatedRemovalConflicts", () => [], 53],
  ["discarded values go unreported", discardedWrites, "subjectsAt", () => [], 1],
])("values are found lost if %s", { timeout: 0 }, async (_, owner, method, fault, from) => {
  vi.spyOn(owner, method).mockImplementation(fault);
  const run = async () => {
    for (let seed = from; seed < from + 100; seed++) await simulate(store, seed);
  };
  await expect(run()).rejects.toThrow("the lost values");
});

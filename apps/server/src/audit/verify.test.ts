/** @module-tag slow */
import { randomUUID } from "node:crypto";
import { PGlite } from "@electric-sql/pglite";
import { Engine } from "@manyview/engine";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { storeOn } from "../../../../packages/store/src/pglite.ts";
import { startWorker } from "../../../../test/support/worker.ts";
import { ADMINISTRATOR } from "../access.ts";
import { UNEVALUATED } from "../modelling/history-entries.ts";
import { RELEASE } from "../release.ts";
import { NO_UPDATE } from "../replica.ts";
import { verify } from "./verify.ts";

const NO_FINDINGS = { raised: [], cleared: [] };
let [store, records] = [];

/** Entry 3 makes the design view invalid, entry 4 is a comment, and entry 5 mends the view. */
beforeAll(async () => {
  store = await storeOn(await PGlite.create());
  await store.addToken("hash", ADMINISTRATOR);
  const worker = await startWorker();
  for (const distance of [95, 60])
    await worker.apply([{ op: "set", view: "design", feature: "pocket", position: { x: { distance } } }]);
  const comment = {
    time: new Date(),
    basis: 0,
    update: NO_UPDATE,
    entry: { action: "comment", view: null, changes: [] },
  };
  records = worker.records.toSpliced(3, 0, comment);
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => store.close());

/** Stores the history with right hashes, as if `release` had written it with these changes to its third entry. */
async function verifyAs(release, third = {}) {
  const id = randomUUID();
  const entryOf = (entry, index) => ({ ...entry, release, ...(index === 2 && third) });
  await store.append(
    id,
    records.map((record, index) => ({
      ...record,
      seq: index + 1,
      author: ADMINISTRATOR,
      entry: entryOf(record.entry, index),
    })),
  );
  return {
    ...(await verify(store, id)),
    releases: (await store.readHistory(id, { limit: 9 })).entries.map((entry) => entry.release),
  };
}

test("each verdict names its release, and one that still holds needs no remark", async () => {
  expect(records[0].entry.release).toBe(RELEASE);
  expect(await verifyAs("0.0.9")).toEqual({ entries: 5, hash: expect.any(String), releases: Array(5).fill("0.0.9") });
});

test.each([
  ["0.0.9", "release 0.0.9"],
  [undefined, "the first release"],
])("an error that release %s did not know is a changed rule, and the history verifies", async (release, name) => {
  const text = expect.stringMatching(
    `rules have changed. To ${name} the part was valid.* is invalid.*transmutation of pocket`,
  );
  expect(await verifyAs(release, { valid: true, findings: NO_FINDINGS })).toMatchObject({
    entries: 5,
    remarks: [{ first: 3, last: 4, text, isUnchecked: false }],
  });
});

test.each([
  [RELEASE, { valid: true, findings: NO_FINDINGS }, "this very release recorded it"],
  ["0.0.9", { valid: true }, "it raises an error itself"],
  ["0.0.9", { consistent: true }, "its count of inconsistent cells contradicts it"],
  ["0.0.9", { inconsistentCells: 9, findings: NO_FINDINGS }, "it raises no error"],
  [RELEASE, { valid: true, findings: NO_FINDINGS, release: undefined }, "it names no release, unlike the entry before"],
])("a forged verdict of release %s is not taken for a changed rule: %j", async (release, forged, reason) => {
  expect(await verifyAs(release, forged)).toMatchObject({ seq: 3, problem: expect.stringContaining(reason) });
});

test("a failure of the engine is told as such, and the later entries are still checked", async () => {
  vi.spyOn(Engine, "load").mockRejectedValueOnce(new Error("out of memory"));
  const text = "the verdict could not be checked, because the engine failed: out of memory";
  expect(await verifyAs(RELEASE)).toMatchObject({
    entries: 5,
    remarks: [{ first: 1, last: 1, text, isUnchecked: true }],
  });
});

test("an entry on which the engine failed at the time is not called false", async () => {
  expect(await verifyAs(RELEASE, UNEVALUATED)).toMatchObject({
    entries: 5,
    remarks: [
      {
        first: 3,
        text: expect.stringContaining("engine failed at the time. The part was invalid"),
        isUnchecked: false,
      },
    ],
  });
});

/** @module-tag slow */
import { EventEmitter } from "node:events";
import { PGlite } from "@electric-sql/pglite";
import { Engine } from "@manyview/engine";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { storeOn } from "../../../../packages/store/src/pglite.ts";
import { plate } from "../../../../test/support/plate.ts";
import { updateOf } from "../../../../test/support/replicas.ts";
import { ADMINISTRATOR } from "../access.ts";
import { log } from "../log.ts";
import { answerCalls } from "../modelling/engine-port.ts";
import { createReplica } from "../replica.ts";
import { PartSessions } from "./part-sessions.ts";

const owner = { author: ADMINISTRATOR, role: "owner" };
let store = null;

beforeAll(async () => {
  log.level = "silent";
  store = await storeOn(await PGlite.create());
  await store.addToken("hash", ADMINISTRATOR);
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
afterAll(() => store.close());

/** The workers run in this thread. Setting `hangs` on one makes it ignore all further calls. */
function start(maxParts = undefined) {
  const threads = [];
  const startThread = () => {
    const [thread, port] = [new EventEmitter(), new EventEmitter()];
    thread.postMessage = (message) => thread.hangs || queueMicrotask(() => port.emit("message", message));
    port.postMessage = (message) => thread.emit("message", message);
    thread.terminate = vi.fn();
    answerCalls(port);
    threads.push(thread);
    return thread;
  };
  const sessions = new PartSessions({ store, startThread, snapshotEvery: 5 }, undefined, maxParts);
  const setMargin = (id, value) =>
    sessions.use(id, (session) => session.apply([{ op: "variable", name: "margin", value }], owner));
  const marginOf = async (id) =>
    JSON.parse((await sessions.use(id, (session) => session.partFile())).text).variables.margin;
  return { sessions, threads, setMargin, marginOf, create: () => sessions.create(plate(), ADMINISTRATOR) };
}

test("a part loads from its snapshot and the few records after it, and its log stays whole", async () => {
  const { sessions, create, setMargin } = start();
  const id = await create();
  for (let margin = 10; margin <= 20; margin++) await setMargin(id, margin + 0.5);
  await sessions.close();
  const readLog = vi.spyOn(store, "readLog");
  expect(await start().marginOf(id)).toBe(20.5);
  expect(readLog.mock.settledResults.map(({ value }) => value.length)).toEqual([2]);
  expect(await store.readLog(id)).toHaveLength(12);
});

test("a worker that hangs is replaced, and other parts go on meanwhile", async () => {
  const { threads, create, setMargin, marginOf } = start();
  const [stuck, other] = [await create(), await create()];
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  threads[0].hangs = true;
  const refusal = setMargin(stuck, 15).catch((error) => error);
  expect(await setMargin(other, 16)).toMatchObject({ valid: true });
  await vi.advanceTimersByTimeAsync(330_000);
  expect(await refusal).toMatchObject({ status: 503 });
  expect(threads[0].terminate).toHaveBeenCalled();
  expect(await marginOf(stuck)).toBe(20);
});

test("an edit that stops every worker is finally answered without the engine, and can be repaired", async () => {
  const id = await start().create();
  const doc = createReplica((await store.readLog(id)).map(({ update }) => update));
  const update = updateOf(doc, () => doc.getMap("variables").set("margin", 13));
  await store.append(id, [{ seq: 2, time: new Date(), author: ADMINISTRATOR, basis: null, update }]);
  const { threads, setMargin, marginOf } = start();
  const load = vi.spyOn(Engine, "load").mockImplementation(() => {
    threads.at(-1).emit("error", new Error("out of memory"));
    return new Promise(() => {});
  });
  await expect(marginOf(id)).rejects.toMatchObject({ status: 503 });
  await expect.poll(() => marginOf(id)).toBe(13);
  expect((await store.readHistory(id, { limit: 1 })).entries).toMatchObject([{ valid: false }]);
  load.mockRestore();
  expect(await setMargin(id, 14)).toMatchObject({ valid: true });
});

test("an idle part leaves memory", async () => {
  const { threads, create, marginOf } = start();
  const id = await create();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  await marginOf(id);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(threads[0].terminate).toHaveBeenCalled();
  expect([await marginOf(id), threads.length]).toEqual([20, 2]);
});

test("at the limit of parts, the one that has been idle longest leaves, and none that is in use", async () => {
  const { sessions, threads, create, marginOf } = start(2);
  const [first, second] = [await create(), await create()];
  await marginOf(first);
  const third = await create();
  expect(threads.map(({ terminate }) => terminate.mock.calls.length)).toEqual([0, 1, 0]);
  const whileBothAreUsed = sessions.use(first, () => sessions.use(third, () => marginOf(second)));
  await expect(whileBothAreUsed).rejects.toMatchObject({
    status: 503,
    message: expect.stringContaining("limit of 2 parts"),
  });
  expect(await marginOf(second)).toBe(20);
});

test("a deleted part is not loaded as a new, empty one", async () => {
  const { sessions, create, marginOf } = start();
  const id = await create();
  await sessions.use(id, (session) =>
    session.setArchived(true, ADMINISTRATOR).then(() => session.delete(ADMINISTRATOR)),
  );
  await expect(marginOf(id)).rejects.toMatchObject({ status: 404 });
});

test("a part that fails to load is not replaced by an empty one", async () => {
  const id = await start().create();
  const [first] = await store.readLog(id);
  vi.spyOn(store, "readLog").mockResolvedValueOnce([{ ...first, update: first.update.slice(0, 99) }]);
  const { setMargin, marginOf } = start();
  await expect(setMargin(id, 15)).rejects.toThrow();
  expect([await marginOf(id), (await store.readLog(id)).length]).toEqual([20, 1]);
});

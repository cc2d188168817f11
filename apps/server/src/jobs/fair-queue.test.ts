import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { FairQueue, MAX_WAITING_PER_ACCOUNT } from "./fair-queue.ts";

/** A job's name is its account, its part and a number, such as "a/x/1". */
function queueOf(threads) {
  const [queue, running] = [new FairQueue(threads), new Map()];
  const add = (name, signal = undefined) => {
    const [accountId, partId] = name.split("/");
    return queue.run({ accountId, partId, signal }, () => new Promise((finish) => running.set(name, finish)));
  };
  const finish = (name) => {
    running.get(name)();
    running.delete(name);
  };
  return { add, finish, running: () => turn().then(() => [...running.keys()]) };
}

test("one part gets half of the threads, and one account all but one", async () => {
  const { add, running } = queueOf(4);
  for (const name of ["a/x/1", "a/x/2", "a/x/3", "b/x/1", "a/y/1", "a/z/1", "b/z/1", "c/z/1"]) add(name);
  expect(await running()).toEqual(["a/x/1", "a/x/2", "a/y/1", "b/z/1"]);
});

test("a free thread goes to the account that has the fewest, however long the others have waited", async () => {
  const { add, finish, running } = queueOf(4);
  for (const name of ["a/1", "a/2", "b/3", "b/4", "a/5", "b/6", "c/7"]) add(name);
  await running();
  finish("a/1");
  expect(await running()).toEqual(["a/2", "b/3", "b/4", "c/7"]);
});

test("a job whose caller has gone never starts", async () => {
  const { add, finish, running } = queueOf(2);
  const caller = new AbortController();
  const [, abandoned] = [add("a/x/1"), add("a/x/2", caller.signal), add("a/x/3")];
  caller.abort(new Error("gone"));
  await expect(abandoned).rejects.toThrow("gone");
  finish("a/x/1");
  expect(await running()).toEqual(["a/x/3"]);
});

test("an account cannot queue jobs without end", async () => {
  const { add, running } = queueOf(2);
  for (let count = 0; count <= MAX_WAITING_PER_ACCOUNT; count++) add(`a/x/${count}`);
  await expect(add("a/x/more")).rejects.toMatchObject({ status: 429 });
  add("b/y/1");
  expect(await running()).toEqual(["a/x/0", "b/y/1"]);
});

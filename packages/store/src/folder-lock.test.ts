import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { lockFolder } from "./folder-lock.ts";

function folderNamed(name) {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  mkdirSync(join(path, name));
  return join(path, name);
}

test.each([
  ["short", "data"],
  ["too long for a socket", "d".repeat(150)],
])("a folder whose path is %s has one holder at a time", async (_, name) => {
  const folder = folderNamed(name);
  const unlock = await lockFolder(folder);
  await expect(lockFolder(folder)).rejects.toThrow("is in use by another Manyview server");
  await unlock();
  await (await lockFolder(folder))();
  expect(readdirSync(folder)).toEqual([]);
});

test("of several that start together, no two get the folder", async () => {
  const folder = folderNamed("data");
  const attempts = await Promise.allSettled(Array.from({ length: 8 }, () => lockFolder(folder)));
  const holders = attempts.filter(({ status }) => status === "fulfilled");
  for (const { value: unlock } of holders) await unlock();
  expect(holders.length).toBeLessThanOrEqual(1);
});

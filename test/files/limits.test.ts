// Past each limit on a file, the command refuses with a heap far too small to do the work. Only a hang meets the time limit.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { block, partOf, throughHole } from "../support/parts.ts";
import { scratchFolder } from "../support/scratch.ts";

const folder = scratchFolder();
afterAll(folder.remove);

const withHole = (patch) => JSON.stringify(partOf([block(40, 30, 10), { ...throughHole("h", 6, 10, 10), ...patch }]));

function hugeStl() {
  const bytes = Buffer.alloc(84 + 50 * 500_001);
  bytes.writeUInt32LE(500_001, 80);
  return bytes;
}

test.each([
  ["an expression", () => withHole({ params: { diameter: `${"(".repeat(1e6)}1` } }), 2, "longer than 500 characters"],
  ["nesting", () => withHole({ data: { a: "X" } }).replace('"X"', "[".repeat(1e5) + "]".repeat(1e5)), 2, "80 levels"],
  ["a profile", () => withHole({ profile: { outline: Array(1e5).fill([0, 0]) } }), 2, "at most 500 points"],
  ["a pattern", () => withHole({ pattern: { count: [1e9, 1e9], pitch: [1, 1] } }), 1, /10,?000/],
  ["a size", () => withHole({ params: { diameter: 1e12 } }), 1, "must be at most"],
  ["an STL file", hugeStl, 2, "more than 500000 triangles"],
])("the limit on %s", (_, content, status, words) => {
  const file = join(folder.path, "file");
  writeFileSync(file, content());
  const args = ["--max-old-space-size=96", "apps/cli/bin/manyview.js", "check", file, "--time-limit", "60"];
  const result = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(result.stdout + result.stderr).toMatch(words);
  expect(result.status).toBe(status);
});

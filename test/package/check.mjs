// Installs Manyview in an empty folder and uses it there: node test/package/check.mjs [what npm install takes]
// Without an argument it installs what `npm pack` makes of this checkout.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "manyview-package-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
const run = (command, args, cwd = folder) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const source = process.argv[2] ?? `./${run("npm", ["pack", "--silent", "--pack-destination", folder], ".").trim()}`;
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
run("npm", ["install", source, "--no-audit", "--no-fund", "--prefer-offline", "--fetch-retries=5"]);

const manyview = join(folder, "node_modules/.bin/manyview");
assert.equal(run(manyview, ["--version"]).trim(), JSON.parse(readFileSync("package.json", "utf8")).version);
run(manyview, ["export", "node_modules/manyview/examples/bracket.part.json", "--out", "bracket.step"]);
assert.match(run(manyview, ["open", "bracket.step", "--view", "manufacturing"]), /pocket +width 40, length 36/);

const server = spawn(manyview, ["serve", "--port", "0"], {
  cwd: folder,
  env: { ...process.env, DATABASE_URL: "" },
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const [link] = /http\S+#token=\S+/.exec(String(printed));
  const page = await (await fetch(link)).text();
  const assets = [...page.matchAll(/"(\/assets\/[^"]+)"/g)];
  assert.ok(assets.length > 1);
  for (const [, path] of assets) assert.equal((await fetch(new URL(path, link))).status, 200, path);
  const headers = { authorization: `Bearer ${link.split("=")[1]}` };
  assert.equal((await fetch(new URL(`/api${new URL(link).pathname}/export/step`, link), { headers })).status, 200);

  const script = `import { Engine } from "manyview";
import { join } from "manyview/client";
const live = await join(${JSON.stringify(link)});
live.set("design", "bore", "params.diameter", 14);
await live.saved();
const engine = await Engine.load(live.part());
live.close();
console.log(engine.report().views.design?.features.find(({ id }) => id === "bore")?.params.diameter);
// @ts-expect-error: the types know the formats
void (() => engine.export("dwg"));
`;
  for (const name of ["script.js", "script.ts"]) writeFileSync(join(folder, name), script);
  assert.equal(run(process.execPath, ["script.js"]).trim(), "14");
  run(resolve("node_modules/.bin/tsc"), [
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "script.ts",
  ]);
} finally {
  if (server.kill()) await once(server, "exit");
}
console.log(`${source} installs and works.`);

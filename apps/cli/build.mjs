// Bundles the workspace packages into dist/node. Worker threads need built JavaScript, so each is an entry.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const outdir = "../../dist/node";
const { dependencies } = JSON.parse(readFileSync("../../package.json", "utf8"));
const workers = ["src", "../server/src", "../../packages/store/src"].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith("-worker.ts"))
    .map((file) => ({ in: `${folder}/${file}`, out: file.replace(/^.*[\\/]|\.ts$/g, "") })),
);
const library = ["index", "client"].map((name) => ({ in: `../../packages/library/src/${name}.ts`, out: name }));

/** Changes with anything that may change a verdict: the engine, the workspaces that it uses, and the kernel. */
function engineHash() {
  const manifestOf = (folder) => JSON.parse(readFileSync(`../../${folder}/package.json`, "utf8"));
  const hash = createHash("sha256").update(manifestOf("node_modules/manifold-3d").version);
  const folders = new Set(["packages/engine"]);
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {}))
      folders.add(name.replace("@manyview", "packages"));
    const files = readdirSync(`../../${folder}/src`, { recursive: true }).map((file) => file.replaceAll("\\", "/"));
    for (const file of files.filter((name) => /(?<!\.test)\.ts$/.test(name)).sort())
      hash.update(readFileSync(`../../${folder}/src/${file}`));
  }
  return hash.digest("hex").slice(0, 8);
}

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [{ in: "src/main.ts", out: "cli" }, ...library, ...workers],
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies),
  define: { ENGINE_HASH: JSON.stringify(engineHash()) },
  sourcemap: true,
});

// Bundles the workspace packages into dist/node. Worker threads need built JavaScript, so each is an entry.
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
  sourcemap: true,
});

// Runs a TypeScript program from the project's sources: node scripts/run.mjs PROGRAM [ARGUMENT]...
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { buildSync } from "esbuild";

const [program, ...rest] = process.argv.slice(2);
const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const outfile = `dist/${basename(dirname(program))}.js`;
const external = Object.keys({ ...dependencies, ...devDependencies });
buildSync({ entryPoints: [program], outfile, bundle: true, platform: "node", format: "esm", external });
process.exit(spawnSync(process.execPath, [outfile, ...rest], { stdio: "inherit" }).status ?? 1);

// Installs and builds what is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const modified = (path) => statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, { quiet = false } = {}) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1" };
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: root,
    env,
    shell: true,
    stdio: quiet ? "pipe" : "inherit",
  });
  if (status === 0) return;
  process.stderr.write(`${stdout ?? ""}${stderr ?? ""}\nSet-up failed at: ${command}\n`);
  process.exit(status ?? 1);
}

// `npx manyview` links the checkout each time, which runs `prepare`.
if (process.env.npm_command === "exec" && modified("dist/node/cli.js") > 0) process.exit(0);

// Run by `prepare`, an install has just ended. But a global one from a git URL leaves out the tools that build.
const isStale = process.argv.includes("--installed")
  ? modified("node_modules/turbo") === 0
  : modified("node_modules/.package-lock.json") < modified("package-lock.json") || modified("node_modules/turbo") === 0;
if (isStale) run("npm install --include=dev --global=false --ignore-scripts --no-audit --no-fund");
run("npm exec --global=false --no -- turbo run build --output-logs=errors-only", { quiet: true });

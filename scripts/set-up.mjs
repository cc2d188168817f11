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

const installed = process.argv.includes("--installed");
if (!installed && modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  // The install ends by running this script again, which builds.
  run("npm install --include=dev --no-audit --no-fund");
} else {
  run("npm exec --no -- turbo run build --output-logs=errors-only", { quiet: true });
}

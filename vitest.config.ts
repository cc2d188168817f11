import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const preload = fileURLToPath(new URL("test/support/brief-process.cjs", import.meta.url));

const ALL = { include: ["{packages,apps}/*/src/**/*.test.ts", "test/**/*.test.ts"] };

/** These start no server and no command. */
const QUICK = {
  include: ["{packages,apps}/*/src/**/*.test.ts", "test/project/imports.test.ts"],
  exclude: ["apps/cli/**", "packages/{library,store}/**"],
};

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === "quick" ? QUICK : ALL),
    tags: [{ name: "slow", description: "Takes many seconds, so the quick tests leave it out" }],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
    // Tests run the real kernel, database and browser, whose first start takes seconds.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));

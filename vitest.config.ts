import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const preload = fileURLToPath(new URL("test/support/brief-process.cjs", import.meta.url));

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/src/**/*.test.ts", "test/**/*.test.ts"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
    // Tests run the real kernel, database and browser, whose first start takes seconds.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/src/**/*.test.ts", "test/**/*.test.ts"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Tests run the real kernel, database and browser, whose first start takes seconds.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

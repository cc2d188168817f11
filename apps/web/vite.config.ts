import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../../dist/web",
    emptyOutDir: true,
    license: { fileName: "licences.md" },
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    // three alone is larger than the default.
    chunkSizeWarningLimit: 1500,
    rolldownOptions: {
      // Libraries mark their components "use client", which means nothing to a page without server rendering.
      onLog: (level, log, handle) => log.code !== "MODULE_LEVEL_DIRECTIVE" && handle(level, log),
    },
  },
});

// npm run pictures: draws the manual's diagrams and the sample of each class into docs/images, from the engine's meshes.
import { writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { load } from "../support/parts.ts";
import { SAMPLES } from "../support/samples.ts";
import { cells, frames, ribAndSteps } from "./diagrams.ts";

writeFileSync("docs/images/cells.svg", await cells());
writeFileSync("docs/images/frame-and-faces.svg", await frames());
writeFileSync("docs/images/rib-and-steps.svg", await ribAndSteps());

const [COLUMNS, WIDTH, HEIGHT] = [7, 200, 170];

const tiles = [];
for (const { title, features, view = "design" } of SAMPLES) {
  const engine = await load([], { views: { [view]: { features } } });
  const chunks = engine.mesh(view).map(({ positions, normals, edges, faces }) => ({
    positions: [...positions],
    normals: [...normals],
    edges: [...edges],
    faces,
  }));
  tiles.push({ title, chunks, subject: features.at(-1).id });
}

const script = buildSync({ entryPoints: ["test/pictures/sheet.ts"], bundle: true, write: false, globalName: "sheet" })
  .outputFiles[0].text;
const browser = await chromium.launch({ executablePath: process.env.MANYVIEW_CHROMIUM ?? "/usr/bin/chromium" });
const page = await browser.newPage({
  viewport: { width: COLUMNS * WIDTH, height: Math.ceil(tiles.length / COLUMNS) * HEIGHT },
});
await page.addScriptTag({ content: script });
await page.evaluate(([all, width, height]) => globalThis.sheet.draw(all, width, height), [tiles, WIDTH, HEIGHT]);
await page.screenshot({ path: "docs/images/classes.png" });
await browser.close();

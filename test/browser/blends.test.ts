// Blends, floor radii and drafts at the workbench.
import { describe, test } from "vitest";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { block, onTop, partOf, throughHole } from "../support/parts.ts";
import { eventually } from "../support/server.ts";

const BOUNDS = [
  [0, 0, 0],
  [100, 60, 20],
];

const FEATURES = [
  block(100, 60, 20),
  onTop("cavity", "pocket", { width: 50, length: 36, depth: 8, cornerRadius: 6 }, 60, 30),
  { ...throughHole("h", 8, 15, 15), pattern: { count: [1, 3], pitch: [0, 15] } },
];

describe.runIf(hasBrowser())("in Chromium", () => {
  const { server, invited } = workbenchForFile();

  test("a chamfer takes a loop, an edge and every instance by clicks, and a pocket's new sizes have handles", async () => {
    const { id } = await server.api("POST", "/api/parts", partOf(FEATURES));
    const path = `/api/parts/${id}`;
    const window = await invited(path, "design");
    const { page, button, field, enter, clickPart, select, waitForStatus } = window;
    const stored = (name) => async () =>
      (await server.api("GET", path)).views.design.features.find((feature) => feature.id === name);
    const edges = async () => (await stored("chamfer_1")())?.edges;

    await waitForStatus();
    await button("Add feature").click();
    await button("Chamfer").click();
    await field("Whole loop").check();
    await clickPart([60, 10, 20], BOUNDS);
    await eventually(stored("chamfer_1")).toMatchObject({ edge: ["base.top", "cavity.walls"] });
    await enter("Distance", "1.5");
    await button("Add a loop").click();
    await clickPart([28, 1, 20], BOUNDS);
    await eventually(edges).toEqual([
      ["base.top", "cavity.walls"],
      ["base.top", "base.walls"],
    ]);
    await waitForStatus();
    await button("Add an edge").click();
    await clickPart([21, 30, 20], BOUNDS);
    await button("Every instance of edge 3").click();
    await eventually(async () => (await edges())[2]).toEqual(["base.top", "h[*].side"]);
    await waitForStatus();
    await window.checkAccessibility("edges of a chamfer");
    await button("Remove edge 2").click();
    await eventually(edges).toHaveLength(2);

    await select("cavity");
    await enter("Floor radius", "3");
    await enter("Draft", "5");
    for (const size of ["floor radius", "draft", "corner radius"])
      await page.getByRole("slider", { name: `Drag the ${size}` }).waitFor();
    await page.getByRole("slider", { name: "Drag the draft" }).press("ArrowUp");
    await eventually(stored("cavity")).toMatchObject({ params: { floorRadius: 3, draft: 5.5 } });
    await waitForStatus();
    await window.checkAccessibility("floor radius and draft");
  });
});

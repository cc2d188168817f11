// A shaft with a step, a groove and a stepped hole, by clicking and typing.
import { describe, expect, test } from "vitest";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { eventually } from "../support/server.ts";

describe.runIf(hasBrowser())("in Chromium", () => {
  const { home } = workbenchForFile();

  test("a fitting is turned from a hexagon", async () => {
    const window = await home();
    const { page, button, field, enter, waitForStatus, features } = window;
    await button("New part").click();
    await field("Start from").selectOption("hex_bar");
    await button("Create").click();

    const corner = 24 / Math.sqrt(3);
    const bounds = [
      [-corner, -12, 0],
      [corner, 12, 40],
    ];
    async function add(name, point, listed) {
      await waitForStatus();
      await button("Add feature").click();
      await button(name).click();
      await window.clickPart(point, bounds);
      await eventually(features).toContain(listed);
    }

    await add("Turned step", [4, -3, 40], "step_1");
    await enter("Length", "24");
    await enter("Draft", "2");
    await eventually(features).toContain("Ø16 × 24, 2° draft");
    await page.getByRole("slider", { name: "Drag the draft" }).press("ArrowUp");
    await eventually(features).toContain("2.5° draft");
    await enter("Draft", "");
    await eventually(features).not.toContain("draft");

    await add("Groove", [0, -8, 28], "Ø14 × 2");
    await page.getByRole("slider", { name: "Drag the distance from end" }).waitFor();

    await add("Stepped hole", [0.3, 0.2, 40], "hole_1");
    expect(await field("Entry depth 2").count()).toBe(0);
    await enter("Exit Ø 1", "12");
    await enter("Exit depth 1", "6");
    await field("Exit Ø 2").waitFor();
    await waitForStatus();
    await window.checkAccessibility("stepped hole");
  });
});

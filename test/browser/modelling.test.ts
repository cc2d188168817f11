// One person at the workbench, by clicking and typing.
import { describe, expect, test } from "vitest";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { block, partOf, set, throughHole } from "../support/parts.ts";
import { eventually } from "../support/server.ts";

const PLATE = [
  [0, 0, 0],
  [100, 60, 20],
];

describe.runIf(hasBrowser())("in Chromium", () => {
  const { server, open, invited, home } = workbenchForFile();
  const stored = async ({ page }, view = "design") => {
    const { views } = await server.api("GET", `/api${new URL(page.url()).pathname}`);
    return Object.fromEntries(views[view].features.map((feature) => [feature.id, feature]));
  };

  async function add(window, name, point, bounds) {
    await window.waitForStatus();
    await window.button("Add feature").click();
    await window.button(name).click();
    await window.clickPart(point, bounds);
    await window.page.getByRole("region", { name: "Selected feature" }).waitFor();
  }

  test("a bracket is modelled, starting from a new part", async () => {
    const window = await home();
    const { page, button, field, enter, waitForStatus } = window;
    await page.locator(".thumbnail img").first().waitFor();
    await window.checkAccessibility("parts");
    await button("New part").click();
    await field("Name").fill("Angle <i>bracket</i>");
    await field("Height").fill("1.2 cm");
    await window.checkAccessibility("new part");
    await button("Create").click();
    await waitForStatus();
    expect(await page.title()).toBe("Angle <i>bracket</i> · Manyview");
    await enter("New variable", "wall = 10");

    let bounds = [
      [0, 0, 0],
      [100, 60, 12],
    ];
    await button("Add feature").click();
    await window.checkAccessibility("palette");
    await button("Rib").click();
    await page.mouse.move(...(await window.screenOf([8, 30, 12], bounds)));
    await window.waitForText("Preview");
    await window.checkAccessibility("placing");
    await window.clickPart([8, 30, 12], bounds);
    await enter("Width", "wall");
    await enter("Height", "1 1/2 in");
    await enter("Position x", "wall / 2");
    await window.waitForText("= 38.1 mm");

    bounds = [
      [0, 0, 0],
      [100, 60, 50.1],
    ];
    await add(window, "Through hole", [85, 12, 12], bounds);
    await button("Pattern and mirror").click();
    await field("Pattern").selectOption("grid");
    await enter("Count in x", "1");
    await enter("Count in y", "2");
    await enter("Pitch in y", "36");

    await add(window, "Pocket", [48, 30, 12], bounds);
    await button(/^width \d/).click();
    await page.keyboard.type("30\n");
    await button("width 30").waitFor();
    const handle = await field("Drag the length").boundingBox();
    await page.mouse.move(handle.x + 6, handle.y + 6);
    await page.mouse.down();
    await page.mouse.move(handle.x + 22, handle.y - 5, { steps: 2 });
    await window.waitForText("Preview");
    await window.checkAccessibility("dragging");
    await page.mouse.up();
    await button("Lock the depth against other views").click();

    await add(window, "Profile passage", [10, 30, 32], bounds);
    await enter("Arc to point 3", "20");
    await button("Add a point after 3").click();
    await enter("Y of point 4", "13");
    await window.checkAccessibility("profile");
    await button("Apply").click();
    await add(window, "Chamfer", [98, 30, 12], bounds);

    await window.select("hole_1");
    await page.keyboard.press("Control+d");
    await window.clickPart([22, 8, 12], bounds);
    await eventually(window.features).toContain("hole_2");
    await page.keyboard.press("Delete");
    await eventually(window.features).not.toContain("hole_2");
    await page.keyboard.press("Control+z");
    await eventually(window.features).toContain("hole_2");
    await page.keyboard.press("Control+y");
    await eventually(window.features).not.toContain("hole_2");
    await window.select("hole_1");
    await waitForStatus();
    await window.checkAccessibility("bracket");

    const features = await stored(window);
    expect(features).toMatchObject({
      base: { params: { height: "1.2 cm" } },
      rib_1: { params: { width: "wall" }, attach: { bottom: "base.top", front: "base.front", back: "base.back" } },
      hole_1: { position: { x: { from: "base.right", distance: 15 } }, pattern: { count: [1, 2] } },
      pocket_1: { params: { width: 30 }, locked: ["depth"] },
      passage_1: { attach: { top: "rib_1.right", bottom: "rib_1.left" } },
      chamfer_1: { edge: ["base.top", "base.right"] },
    });
    expect(features.pocket_1.params.length).toBeGreaterThan(22);
    expect(features.passage_1.profile.outline).toMatchObject([{}, {}, { radius: 20 }, [0, 13], {}]);
  });

  test("a dropped STEP file is imported, and its manufacturing view can be opened, played and planned", async () => {
    const step = await (await server.download(`/api${new URL(server.signInUrl).pathname}/export/step`)).text();
    const window = await home();
    const { page, button, field } = window;
    await button("New part").waitFor();
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "Bought in.STP"));
      return transfer;
    }, step);
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await button("Find its features").waitFor();
    await window.tab("Manufacturing");
    await button("Open the manufacturing view").click();
    await window.waitForText(/^Found \d+ features/);
    for (const name of ["Stock", "Step", "Pocket", "Through hole"]) expect(await window.features()).toContain(name);
    await button(/^Stock/).click();
    await window.select("Pocket");
    await window.checkAccessibility("imported");

    await button(/^Play/).click();
    await eventually(() => field("Step").innerText()).toMatch(/^[3-9] of/);
    await window.checkAccessibility("playing");
    await page.keyboard.press("Escape");

    await window.tab("Shop");
    await button(/^pocket_1/).click();
    await window.enter("Tool name", "T12");
    await window.enter("Tool diameter", "50");
    await window.waitForText(/T12.*assigned/);
    await window.checkAccessibility("shop");
    await button(/^Shop profile/).click();
    await window.enter("Deepest hole", "0.5");
    await window.waitForText(/times as (deep|long) as its diameter/);
    await button("Export").click();
    const sheet = await window.download(() => page.getByRole("menuitem", { name: "Setup sheet as CSV" }).click());
    expect(sheet).toEqual({ name: "Bought in setup sheet.csv", text: expect.stringContaining("T12") });
  });

  test("a blind hole breaks through, and its fix is previewed and applied", async () => {
    const blind = {
      ...throughHole("tapped", 10, 30, 30),
      class: "blind_hole",
      params: { diameter: 10, depth: 12 },
      attach: { top: "base.top" },
    };
    const { id } = await server.api(
      "POST",
      "/api/parts",
      partOf([block(100, 60, 20), blind, throughHole("b", 10, 70, 36)]),
    );
    await server.api("POST", `/api/parts/${id}/views/manufacturing`);
    const window = await invited(`/api/parts/${id}`, "design", "Design office", "dark");
    const { button } = window;
    await button("Section").click();
    await window.select("tapped");
    await window.enter("Depth", "24");
    await window.waitForStatus("Invalid");
    await button(/^Feature type changed/).click();
    await window.waitForText("The views disagree here");
    const fix = button(/^Change "tapped" to a through hole/);
    await fix.hover();
    await window.waitForText("Preview");
    await window.checkAccessibility("breakthrough");
    await fix.click();
    await window.waitForStatus();
    expect((await stored(window)).tapped.class).toBe("through_hole");

    await button(/^Suggested intents/).click();
    const card = window.page.getByRole("listitem").filter({ hasText: "Co radius" });
    await card.getByRole("button", { name: "Warn if broken" }).click();
    await window.waitForText("Warns if broken");
    await server.api("POST", `/api/parts/${id}/ops`, [set("design", "b", { params: { diameter: 7 } })]);
    await card.getByText("Broken", { exact: true }).waitFor();
  });

  test("faces are picked, measured and re-attached, and the cells show their owners", async () => {
    const { path } = await server.plate();
    const window = await invited(path, "owner");
    const { page, button, field } = window;
    const unselected = (await window.pixels()).selected;
    await window.clickPart([62, 36, 12], PLATE);
    await page.getByRole("heading", { name: "pocket" }).waitFor();
    await eventually(async () => (await window.pixels()).selected).toBeGreaterThan(unselected + 3000);
    await button("width 30").waitFor();
    await button("X from: base.left").click();
    await window.clickPart([100, 30, 10], PLATE);
    await eventually(() => field("Position x").inputValue()).toBe("35");

    await button("Constraints").click();
    await field("Add a constraint").selectOption("centred");
    await window.enter("Face", "base.front");
    await window.waitForText("opposite base.front");
    await window.enter("Face", "base.back");
    await eventually(async () => Object.keys((await stored(window)).pocket.position)).toEqual(["x"]);

    await button("Measure").click();
    await window.clickPart([17.6, 33.2, 18], PLATE);
    await window.clickPart([100, 30, 10], PLATE);
    await eventually(() => field("Measurement").innerText()).toMatch(/^Axis to face 80 mm · Ø 8 mm/);
    await window.checkAccessibility("measuring");

    await button(/^Cells/).click();
    await field("Cell").selectOption("3: hole");
    expect(await field("Owner lists").innerText()).toMatch(
      /Design\s+base › hole\s+Empty\s+Manufacturing\s+stock › hole_1/,
    );
    await window.checkAccessibility("cells");
  });

  test("a round bar gets a tapped bolt circle, and a pocket with a drawn profile", async () => {
    const bar = { id: "base", class: "cylinder", params: { diameter: 100, height: 12 } };
    const { id } = await server.api("POST", "/api/parts", partOf([bar]));
    const window = await invited(`/api/parts/${id}`, "design");
    const { page, button, field, enter } = window;
    const bounds = [
      [-50, -50, 0],
      [50, 50, 12],
    ];
    await add(window, "Through hole", [30, 0, 12], bounds);
    await button("Thread").click();
    await enter("Thread size", "M7.3");
    await window.waitForText("the diameter is yours to set");
    await enter("Thread size", "G1/8");
    await button("Pattern and mirror").click();
    await field("Pattern").selectOption("circle");
    await enter("Face", "base.side");
    await enter("Circle Ø", "76");
    await eventually(window.features).toContain("4× Ø8.8");

    await add(window, "Profile pocket", [1, 1, 12], bounds);
    await button("Draw it again").click();
    for (const [x, y] of [
      [200, 280],
      [320, 280],
      [260, 160],
      [200, 280],
    ])
      await page.locator(".sketch-canvas").click({ position: { x, y } });
    await button("Apply").click();
    await window.waitForStatus();
    await window.checkAccessibility("bar");
    expect(await stored(window)).toMatchObject({
      hole_1: { at: { origin: [38, 0, 12] }, thread: { size: "G1/8" }, pattern: { around: "base.side" } },
      pocket_1: {
        constraints: { centre: { type: "coaxial" } },
        profile: { outline: [[expect.any(Number), expect.any(Number)], expect.anything(), expect.anything()] },
      },
    });
  });

  test("a hole is added and moved without a pointer, and a typing error is explained beside its field", async () => {
    const { path } = await server.plate();
    const window = await invited(path, "design");
    const { keyboard } = window.page;
    await keyboard.press("a");
    await window.field("Find a class").waitFor();
    await keyboard.type("blind h\n");
    await window.field("Face").waitFor();
    await keyboard.type("base.front\n");
    await eventually(window.features).toContain("Blind hole");
    await window.enter("Diameter", "12 mn");
    await window.waitForText('unknown unit "mn"');
    await keyboard.press("Escape");
    await window.button(/^Attached to/).press("Enter");
    await keyboard.type("base.right\n");
    await eventually(async () => (await stored(window)).hole_1.attach).toEqual({ top: "base.right" });
    await window.field("Features").press("Home");
    await window.page.getByRole("heading", { name: "base" }).waitFor();
  });

  test("with a thousand features, few rows are rendered and there are no more draw calls than with three", async () => {
    const holes = Array.from({ length: 999 }, (_, index) => ({
      id: `p${index}`,
      class: "pocket",
      params: { width: 4, length: 4, depth: 2 },
      at: { origin: [10 + 10 * (index % 40), 10 + 10 * Math.floor(index / 40), 20] },
    }));
    const drawCalls = [];
    for (const some of [holes.slice(0, 2), holes]) {
      const { id } = await server.api("POST", "/api/parts", partOf([block(410, 260, 20), ...some]));
      const window = await invited(`/api/parts/${id}`, "viewer");
      await window.field("Features").press("End");
      await window.page.getByRole("heading", { name: some.at(-1).id }).waitFor();
      await window.button(/^width/).waitFor();
      await window.pixels();
      drawCalls.push(await window.page.evaluate(() => window.drawCalls));
      expect((await window.features()).split("\n").length).toBeLessThan(40);
      if (some === holes) await window.checkAccessibility("thousand");
    }
    expect(drawCalls[0]).toBeGreaterThan(1);
    expect(drawCalls[1]).toBe(drawCalls[0]);
  });

  test("without a link, the page says how to sign in", async () => {
    const { page } = await open(server.url);
    await eventually(() => page.getByRole("main").innerText()).toMatch(/not signed in.*link/s);
  });
});

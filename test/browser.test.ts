import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { hasBrowser, launchBrowser, openWindow } from "./support/browser.ts";
import { block, partOf, set, throughHole } from "./support/parts.ts";
import { plate } from "./support/plate.ts";
import { scratchFolder } from "./support/scratch.ts";
import { eventually, setHole, TestServer } from "./support/server.ts";

describe.runIf(hasBrowser())("in Chromium", () => {
  let folder = null;
  let server = null;
  let browser = null;

  beforeAll(async () => {
    folder = scratchFolder();
    server = new TestServer(folder);
    [browser] = await Promise.all([launchBrowser(), server.start()]);
  });
  afterAll(() => Promise.all([browser?.close(), server.close().then(folder.remove)]));

  async function open(link) {
    const window = await openWindow(browser, link);
    onTestFinished(async () => {
      await window.page.close();
      expect(window.problems).toEqual([]);
    });
    return window;
  }

  async function invited(path, role, name = `The ${role} account`) {
    const window = await open((await server.api("POST", `${path}/invites`, { name, role })).url);
    await eventually(window.status).toBe("Consistent");
    return window;
  }

  test("a dropped STL file becomes a part, whose features are found and exported", async () => {
    const stl = await (await server.download(`${(await server.plate()).path}/export/stl`)).arrayBuffer();
    const window = await open(server.signInUrl.replace(/parts[^#]*/, ""));
    const { page } = window;
    await page.getByText("Add a part").waitFor();
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], "Bought in.stl"));
        return transfer;
      },
      [...new Uint8Array(stl)],
    );
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await window.button("Find its features").click();
    await eventually(window.features).not.toContain("Imported solid");
    const [download] = await Promise.all([page.waitForEvent("download"), window.field("Export").selectOption("3mf")]);
    expect(download.suggestedFilename()).toBe("Bought in.3mf");
  });

  test("an intent is confirmed and dismissed, and the setup sheet is downloaded", async () => {
    const { id } = await server.api(
      "POST",
      "/api/parts",
      partOf([block(60, 30, 10), throughHole("a", 6, 10, 10), throughHole("b", 6, 40, 14)]),
    );
    const path = `/api/parts/${id}`;
    const window = await invited(path, "owner");
    await window.tab("Intents");
    const card = window.page.getByRole("list", { name: "Intents" }).getByRole("listitem").filter({ hasText: "radius" });
    await card.getByRole("button", { name: "Warn if broken" }).click();
    await card.getByText("Loose").waitFor();
    await server.api("POST", `${path}/ops`, [set("design", "b", { params: { diameter: 7 } })]);
    await card.getByText("Broken", { exact: true }).waitFor();
    await card.getByRole("button", { name: "Dismiss" }).click();
    await eventually(() => card.count()).toBe(0);
    const [download] = await Promise.all([
      window.page.waitForEvent("download"),
      window.field("Export").selectOption("csv"),
    ]);
    expect(readFileSync(await download.path(), "utf8")).toContain("Ø7 drill");
  });

  test("a viewer comments, and an owner restores an entry", async () => {
    const { path } = await server.plate();
    await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
    const owner = await invited(path, "owner");
    const { token } = await server.api("POST", `${path}/invites`, { name: "Auditor", role: "viewer" });
    await owner.tab("History");
    await server.request("POST", `${path}/comments`, { token, body: { text: "<b>Why</b> 9?" } });
    await eventually(async () => (await owner.list("History"))[0]).toMatch(/^Auditor commented\s+<b>Why<\/b> 9\?/);
    await owner.enter("Comment", "A slip");
    await eventually(async () => (await owner.list("History"))[0]).toContain("A slip");
    await owner.button("Restore").last().click();
    await eventually(owner.features).toContain("Ø8 ×");
  });

  test("a designer and a manufacturing engineer work on one part, and it is all there after a restart", async () => {
    const planner = await open(server.signInUrl);
    await eventually(planner.status).toBe("Consistent");
    await eventually(async () => (await planner.pixels()).part).toBeGreaterThan(40_000);
    expect(planner.page.url()).not.toContain("token");

    await planner.tab("Manufacturing");
    await planner.button("Open the manufacturing view").click();
    await eventually(planner.features).toContain("Through hole Ø12 ×");
    for (const name of ["Stock", "Step", "Through slot", "Pocket"]) expect(await planner.features()).toContain(name);
    const unlit = (await planner.pixels()).selected;
    await planner.select("Pocket");
    await eventually(async () => (await planner.pixels()).selected).toBeGreaterThan(unlit + 3000);

    const designer = await invited(`/api${new URL(server.signInUrl).pathname}`, "design", "Design <b>office</b>");
    await designer.select("bore");
    await designer.enter("Diameter", "16");
    await eventually(planner.features).toContain("Through hole Ø16 ×");
    await eventually(planner.status).toBe("Consistent");

    const edit =
      /^Design <b>office<\/b> edited the design view\s+bore diameter: 12 → 16\s+Then in manufacturing\s+\S+ diameter: 12 → 16\s+Consistent/;
    await planner.tab("History");
    await eventually(async () => (await planner.list("History"))[0]).toMatch(edit);
    const before = [await planner.features(), await planner.list("History")];
    expect(before[1]).toHaveLength(4);

    for (const { page } of [planner, designer]) await page.goto("about:blank");
    await server.stop();
    await server.start();
    const later = await open(server.signInUrl);
    await later.tab("Manufacturing");
    await later.tab("History");
    await eventually(async () => [await later.features(), await later.list("History")]).toEqual(before);
  });

  test("a field takes quantities, explains mistakes, and is not disturbed by a colleague", async () => {
    const { path, params } = await server.plate();
    const designer = await invited(path, "design");
    await designer.select("Through hole");
    await designer.enter("Diameter", "12 mn");
    await designer.page.getByText('unknown unit "mn"').waitFor();

    await designer.field("Diameter").fill("1/2");
    await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
    await designer.page.getByText("Changed to 9 while you were typing.").waitFor();
    await designer.page.keyboard.type(" in\n");
    await designer.page.getByText("= 12.7 mm").waitFor();
    expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 12.7 });

    await designer.tab("Manufacturing");
    await designer.select("Through hole");
    expect(await designer.field("Diameter").isEditable()).toBe(false);
  });

  test("a conflict shows both sides, and a button settles it", async () => {
    const { path, params } = await server.plate();
    const planner = await invited(path, "manufacturing");
    const { features } = (await server.api("GET", path)).views.manufacturing;
    const { id } = features.find((feature) => feature.class === "through_hole");
    const rival = { op: "set", view: "manufacturing", feature: id, params: { diameter: 14 } };
    await server.api("POST", `${path}/ops`, [...setHole({ diameter: 10 }), rival]);
    await eventually(planner.status).toBe("In conflict");
    expect((await planner.list("Findings"))[0]).toMatch(
      /10 mm.*Keep the design side.*14 mm.*Keep the manufacturing side/s,
    );
    await planner.button("Keep the manufacturing side").click();
    await eventually(planner.status).toBe("Consistent");
    expect(await params("design", "through_hole")).toMatchObject({ diameter: 14 });
  });

  test("keys and buttons take back one's own edits, and say why when a colleague has built on them", async () => {
    const { path, params } = await server.plate();
    const { page, button, select, enter, field, features } = await invited(path, "design");
    await select("Through hole");
    await enter("Diameter", "10");
    await page.keyboard.press("Control+z");
    await eventually(() => field("Diameter").inputValue()).toBe("8");
    await page.keyboard.press("Control+Shift+Z");
    await eventually(features).toContain("Ø10");

    await page.keyboard.type("5");
    await page.keyboard.press("Control+z");
    await page.keyboard.press("Escape");
    await server.api("POST", `${path}/ops`, setHole({ diameter: 11 }));
    await button("Undo").click();
    expect(await page.getByRole("alert").innerText()).toContain(
      'Administrator has since changed the diameter of "hole"',
    );
    expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 11 });

    await page.getByRole("region", { name: "Parameters" }).getByRole("button", { name: "hole_1" }).click();
    await page.getByRole("heading", { name: "hole_1" }).waitFor();
    expect(await features()).toContain("Stock");
  });

  test("an edit made while the server is away shows as not saved, and is stored when it is back", async () => {
    const { path, params } = await server.plate();
    const designer = await invited(path, "design");
    await designer.select("Pocket");
    await server.stop("SIGKILL");
    await eventually(designer.status).toBe("Offline");
    await designer.enter("Depth", "11");
    await eventually(designer.status).toBe("Offline, not saved");
    await server.start();
    await eventually(designer.status).toBe("Consistent");
    expect(await designer.features()).toContain("30 × 24 × 11");
    expect(await params("manufacturing", "pocket")).toMatchObject({ depth: 11 });
  });

  test("a part file is added from the list of parts, picked in 3D, and downloaded again", async () => {
    const { page, button, pixels, field } = await open(server.signInUrl);
    const add = (text) =>
      field("Add a part").setInputFiles({ name: "plate.part.json", mimeType: "", buffer: Buffer.from(text) });
    await page.getByRole("link", { name: "Manyview" }).click();
    await page.getByRole("link", { name: "Sensor bracket" }).waitFor();
    await add("{}");
    expect(await page.getByRole("alert").innerText()).toContain("This is not a Manyview part file");

    await add(JSON.stringify(plate()));
    await eventually(async () => (await pixels()).part).toBeGreaterThan(40_000);
    await page.locator("canvas").click({ position: { x: 200, y: 380 } });
    await page.getByRole("heading", { name: "base" }).waitFor();
    const [download] = await Promise.all([page.waitForEvent("download"), button("Download part file").click()]);
    expect(JSON.parse(readFileSync(await download.path(), "utf8"))).toEqual(plate());
  });

  test("without a link, the page says how to get in", async () => {
    const { page } = await open(server.url);
    await eventually(() => page.getByRole("status").innerText()).toMatch(/^You are not signed in\. Open the link/);
  });
});

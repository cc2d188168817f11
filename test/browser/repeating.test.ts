// Instances, mirrors, threads and round faces at the workbench.
import { describe, expect, test } from "vitest";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { partOf } from "../support/parts.ts";
import { eventually } from "../support/server.ts";

const BOUNDS = [
  [0, 0, 0],
  [100, 60, 40],
];

const at = (x, y) => ({ x: { from: "base.left", distance: x }, y: { from: "base.front", distance: y } });

const FEATURES = [
  { id: "base", class: "block", params: { width: 100, length: 60, height: 10 } },
  {
    id: "post",
    class: "boss",
    params: { diameter: 20, height: 30 },
    attach: { bottom: "base.top" },
    position: at(80, 45),
  },
  {
    id: "pad",
    class: "protrusion",
    params: { width: 10, length: 10, height: 2 },
    attach: { bottom: "base.top" },
    position: at(15, 12),
    pattern: { count: [3, 1], pitch: [20, 0] },
  },
  {
    id: "pin",
    class: "blind_hole",
    params: { diameter: 3, depth: 3 },
    attach: { top: "base.top" },
    position: at(4, 4),
    mirror: { between: ["base.left", "base.right"] },
  },
];

describe.runIf(hasBrowser())("in Chromium", () => {
  const { server, invited } = workbenchForFile();

  test("instances are skipped and detached, a second mirror is added, and a boss gets a thread and a hole", async () => {
    const { id } = await server.api("POST", "/api/parts", partOf(FEATURES));
    const path = `/api/parts/${id}`;
    const window = await invited(path, "design");
    const { button, field, enter, clickPart, select, waitForText } = window;
    const stored = (name) => async () =>
      (await server.api("GET", path)).views.design.features.find((feature) => feature.id === name);
    const skips = async () => (await stored("pad")()).pattern.skip;

    await select("pad");
    await button("Click an instance").click();
    await clickPart([35, 12, 12], BOUNDS);
    await button("Skip").click();
    await eventually(skips).toEqual([[1, 0]]);
    await window.checkAccessibility("skipped instance");
    await button("Restore").click();
    await eventually(skips).toBeUndefined();
    await button("Detach").click();
    await eventually(stored("pad_1")).toMatchObject({ position: at(35, 12) });
    await window.page.getByRole("heading", { name: "pad_1" }).waitFor();
    await button(/^Undo/).click();
    await eventually(stored("pad_1")).toBeUndefined();
    expect(await skips()).toBeUndefined();

    await select("pin");
    await field("Second mirror").selectOption("pick");
    await clickPart([50, 0, 5], BOUNDS);
    await clickPart([55, 7, 11], BOUNDS);
    await eventually(async () => (await stored("pin")()).mirror[1]).toEqual({
      between: ["base.front", "pad[2,0].front"],
    });
    await field("Mirror").selectOption("none");
    await eventually(async () => (await stored("pin")()).mirror).toEqual({ between: ["base.front", "pad[2,0].front"] });

    await select("post");
    await button("Thread").click();
    await enter("Thread size", "Tr20x4");
    await waitForText("the diameter is yours to set");
    expect(await stored("post")()).toMatchObject({ params: { diameter: 20 }, thread: { size: "Tr20x4" } });
    await enter("Thread size", "M20x1.5-6g LH");
    await waitForText("Pitch 1.5, major Ø20");
    await window.checkAccessibility("outside thread");

    await button("Add feature").click();
    await button("Through hole").click();
    await clickPart([80, 35, 30], BOUNDS);
    await eventually(stored("hole_1")).toMatchObject({ attach: { top: "post.side", bottom: "post.side" } });
  });

  test("detaching over HTTP needs the view's role, and is one entry in the history", async () => {
    const { id } = await server.api("POST", "/api/parts", partOf(FEATURES));
    const path = `/api/parts/${id}`;
    const { token } = await server.api("POST", `${path}/invites`, { name: "Shop", role: "manufacturing" });
    const body = [{ op: "detach", view: "design", feature: "pad[0,0]", id: "odd" }];
    expect((await server.request("POST", `${path}/ops`, { body, token })).status).toBe(403);
    await server.api("POST", `${path}/ops`, body);
    const { entries } = await server.api("GET", `${path}/history`);
    expect(entries[0].changes).toMatchObject([
      { id: "pad", action: "changed" },
      { id: "odd", action: "added" },
    ]);
  });
});

// Several people at the workbench, with and without a connection.
import { describe, expect, test } from "vitest";
import { Map as YMap } from "yjs";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { eventually, setHole } from "../support/server.ts";

describe.runIf(hasBrowser())("in Chromium", () => {
  const { server, open, invited } = workbenchForFile();

  async function goOffline(window) {
    await window.context.setOffline(true);
    await eventually(window.saving).toBe("Offline");
  }

  test("two people edit two views, resolve a conflict, and find everything again after a restart", async () => {
    const owner = await open(server.signInUrl);
    await owner.waitForStatus();
    expect(owner.page.url()).not.toContain("token");
    await owner.tab("Manufacturing");
    await owner.button("Open the manufacturing view").click();
    await eventually(owner.features).toContain("Through hole Ø12 ×");
    const links = [];
    await owner.button("Share").click();
    for (const [name, role] of [
      ["Design office", "design"],
      ["Machine shop", "manufacturing"],
    ]) {
      await owner.field("Role").selectOption(role);
      await owner.enter("Their name", name);
      await owner.field(`Role of ${name}`).waitFor();
      links.push(await owner.field("Link").inputValue());
    }
    await owner.checkAccessibility("sharing");
    await owner.page.goto("about:blank");

    const [designer, planner] = [await open(links[0]), await open(links[1])];
    await designer.select("bore");
    await planner.select("Ø12");
    await planner.button("Follow Design office, in design, on bore").waitFor();
    await planner.field("Diameter").fill("1/2");
    await designer.enter("Diameter", "16");
    await planner.waitForText(/^Design office edited the design view, so in manufacturing: \S+ diameter: 12 → 16$/);
    await planner.waitForText("Changed to 16 while you were typing.");
    await planner.page.keyboard.type(" in\n");
    await eventually(designer.features).toContain("Ø12.7 ×");

    await goOffline(planner);
    await planner.enter("Diameter", "14");
    await designer.enter("Diameter", "18");
    await eventually(designer.features).toContain("Ø18 ×");
    await planner.context.setOffline(false);
    for (const window of [designer, planner]) await window.waitForStatus("In conflict");
    expect((await designer.list("Findings"))[0]).toMatch(/Design office.*18 mm.*Machine shop.*14 mm/s);
    await designer.select("seat");
    await designer.button("Side by side").click();
    await planner.page.mouse.move(
      ...(await planner.screenOf(
        [100, 20, 20],
        [
          [0, 0, 0],
          [120, 70, 46],
        ],
      )),
    );
    await designer.page.locator(".cursor").getByText("Machine shop").waitFor();
    await designer.checkAccessibility("conflict");
    await designer.page
      .getByRole("region", { name: "Machine shop" })
      .getByRole("button", { name: "Keep this" })
      .click();
    for (const window of [designer, planner]) await window.waitForStatus();
    await eventually(designer.features).toContain("Ø14 ×");

    await planner.button(/^Follow Design office/).click();
    await planner.page.getByRole("heading", { name: "seat" }).waitFor();
    expect(await planner.field("Depth").isEditable()).toBe(false);
    await planner.button("Comments").click();
    await planner.enter("Comment on seat", "<b>R5</b> needs a small cutter");
    await designer.waitForText(/^Machine shop commented: seat: <b>R5<\/b>/);
    await planner.checkAccessibility("following");

    await designer.tab("History");
    await eventually(async () => (await designer.list("History"))[0]).toContain("small cutter");
    const before = await designer.list("History");
    await Promise.all([designer, planner].map(({ page }) => page.goto("about:blank")));
    await server.stop();
    await server.start();
    const later = await open(links[0]);
    await later.tab("History");
    await eventually(() => later.list("History")).toEqual(before);
    await eventually(later.features).toContain("Ø14 ×");
  });

  test("edits made offline survive closing the page, and are merged with a colleague's", async () => {
    const { path, params } = await server.plate();
    const designer = await invited(path, "design");
    await designer.select("Pocket");
    await goOffline(designer);
    await designer.enter("Depth", "11");
    await eventually(designer.saving).toBe("Offline, edits waiting");
    expect(await designer.status()).toBe("Not checked");
    await designer.checkAccessibility("offline");
    const address = designer.page.url();
    // While a page unloads, its requests can get past Chromium's offline emulation, so stop the server too.
    await server.stop();
    await designer.page.goto("about:blank");
    await server.start();
    await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
    expect(await params("manufacturing", "pocket")).toMatchObject({ depth: 8 });

    await designer.context.setOffline(false);
    await designer.page.goto(address);
    await eventually(designer.features).toMatch(/Ø9 ×.*30 × 24 × 11/s);
    expect(await params("manufacturing", "pocket")).toMatchObject({ depth: 11 });
    await eventually(designer.saving).toBe("Saved");
  });

  test("a refused edit is explained, and the page returns to the saved part", async () => {
    const { path } = await server.plate();
    const designer = await invited(path, "design");
    await designer.select("Through hole");
    await designer.enter("Diameter", "10");
    await eventually(designer.features).toContain("Ø10");
    await server.api("POST", `${path}/ops`, setHole({ diameter: 11 }));
    await designer.button("Undo").click();
    await designer.waitForText('Administrator has since changed the diameter of "hole"');

    await goOffline(designer);
    await designer.enter("Diameter", "3");
    await server.api("PUT", `${path}/members/${designer.invite.account.id}`, { role: "viewer" });
    await designer.context.setOffline(false);
    await designer.waitForText("The server refused an edit. The viewer role cannot edit.");
    await designer.waitForText("Read-only");
    await designer.waitForStatus();
    expect(await designer.field("Diameter").inputValue()).toBe("11");
    await designer.checkAccessibility("refused");
    // The refused version is kept until it is dismissed.
    await designer.page.reload();
    expect((await designer.download(() => designer.button("Download my version").click())).text).toContain(
      '"diameter":3',
    );
  });

  test("whatever a script writes into the part, the page goes on working", async () => {
    const { path, join } = await server.plate();
    const [designer, script] = [await invited(path, "design"), await join("owner")];
    const features = script.doc.getMap("view:design");
    const keys = [
      ...["class", "name", "note", "thread", "locked", "edge", "mirror", "setup", "prevails", "forbid", "shape"],
      ...["params", "params.depth", "at.origin", "attach.top", "position.x", "constraints.a", "profile.outline"],
      ...["pattern.count", "pattern.pitch", "pattern.around", "tool.diameter", "shop.minWall", "intents.a"],
    ];
    const odd = { toString: 1, from: { toString: 1 }, size: { toString: 1 }, type: { toString: 1 } };
    for (const [index, junk] of [odd, [odd, [odd]], 7, true].entries()) {
      script.doc.transact(() => {
        features.set("junk", new YMap(keys.map((key) => [key, junk])));
        for (const key of keys.filter((each) => each !== "class")) features.get("hole").set(key, junk);
        script.doc.getMap("variables").set(`odd${index}`, junk);
      });
      await designer.waitForText(`odd${index}`);
      await designer.waitForStatus("Invalid");
      for (const id of ["junk", "hole"]) {
        await designer.select(id);
        for (const closed of await designer.page
          .locator('.panel.left button[aria-expanded="false"]:not([aria-haspopup])')
          .elementHandles())
          await closed.click();
      }
      for (const tab of ["History", "Shop", "Checks"]) await designer.tab(tab);
      await designer.page.keyboard.press("Escape");
    }
    expect(server.errors).toEqual([]);
  });

  test("an auditor finds when and why the views disagreed, and an owner names and restores a version", async () => {
    const { path, join, params } = await server.plate();
    const { token } = await join("design", "Design office");
    const edit = (feature, patch) =>
      server.request("POST", `${path}/ops`, { token, body: [{ op: "set", view: "design", feature, ...patch }] });
    await edit("hole", { params: { diameter: 14 } });
    await edit("pocket", { position: { x: { distance: 95 } } });
    await edit("pocket", { position: { x: { distance: 70 } } });

    const auditor = await invited(path, "viewer", "Auditor");
    await auditor.tab("History");
    await auditor.button(/^When the views disagreed/).click();
    const [disagreement] = await auditor.list("Disagreements");
    expect(disagreement).toMatch(
      /Design office edited the design view: pocket position x: 65 → 95 .*"pocket".*Ended when Design office .* entry 6/s,
    );
    await auditor.page.getByRole("list", { name: "Disagreements" }).getByRole("button").click();
    for (const text of [/Added [\d,]+ mm³/, /Removed [\d,]+ mm³/, "The views disagreed here"])
      await auditor.waitForText(text);
    await auditor.checkAccessibility("audit");
    await auditor.button(/^Filter and export/).click();
    await auditor.field("Verdict").selectOption("inconsistent");
    await eventually(() => auditor.list("History")).toEqual([expect.stringContaining("Entry 5")]);
    const { text } = await auditor.download(() => auditor.button("Export as CSV").click());
    expect(text.trim().split("\r\n")).toHaveLength(2);
    await auditor.page.goto("about:blank");

    const owner = await invited(path, "owner", "Owner", "dark");
    await owner.tab("History");
    await owner.button(/Entry 2 /).click();
    await owner.button("Name this version").click();
    await owner.enter("Version name", "Rev A");
    await owner.button(/^Named versions/).waitFor();
    await owner.field("Colour the material").selectOption("now");
    await owner.waitForText(/Removed [\d,]+ mm³/);
    await owner.checkAccessibility("restoring");
    await owner.button("Restore").click();
    await eventually(owner.features).toContain("Ø8 ×");
    expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 8 });

    await owner.button("Owner owner").click();
    await owner.page.getByRole("menuitem", { name: "Tokens…" }).click();
    await owner.enter("Label", "CAM script");
    const made = await owner.field("Token").inputValue();
    await owner.page.getByRole("listitem").filter({ hasText: "CAM script" }).getByRole("button").click();
    await eventually(async () => (await server.request("GET", path, { token: made })).status).toBe(401);
  });
});

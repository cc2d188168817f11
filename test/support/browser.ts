// A real Chromium, and the workbench as a person sees it.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { Box3, Vector3 } from "three";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { Camera } from "../../apps/web/src/viewport/camera.ts";
import { available } from "./scratch.ts";
import { eventually, PATIENCE_MS, serverForFile } from "./server.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.MANYVIEW_CHROMIUM || onPath.find((path) => existsSync(path));

export const hasBrowser = () =>
  available(executablePath, "The browser tests did not run: put Chromium or Chrome on PATH, or set MANYVIEW_CHROMIUM.");

const launchBrowser = () => chromium.launch({ executablePath });

/** Counts the pixels of a PNG that have the colour of the part, and that of a selected feature. */
async function countPixels(bytes) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  // A selected face is far more blue than red, and the part is darker than the background.
  const [MIN_BLUE_EXCESS, BACKGROUND_RED] = [80, 210];
  const counts = { part: 0, selected: 0 };
  for (let index = 0; index < data.length; index += 4) {
    if (data[index + 2] - data[index] > MIN_BLUE_EXCESS) counts.selected++;
    else if (data[index] < BACKGROUND_RED) counts.part++;
  }
  return counts;
}

/** Counts WebGL's draw calls since the canvas was last cleared. */
function countDrawCalls() {
  const { prototype } = WebGL2RenderingContext;
  for (const name of ["clear", "drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced"]) {
    const original = prototype[name];
    prototype[name] = function (...args) {
      window.drawCalls = name === "clear" ? 0 : window.drawCalls + 1;
      return original.apply(this, args);
    };
  }
}

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Opens a window with storage of its own. `problems` collects errors, and requests to any server but the `sites`. */
async function openWindow(browser, link, sites, colorScheme = "light") {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    colorScheme,
    reducedMotion: "reduce",
  });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && problems.push(message.text()));
  page.on(
    "request",
    (request) => sites.some((site) => request.url().includes(new URL(site).host)) || problems.push(request.url()),
  );
  await page.addInitScript(countDrawCalls);
  await page.goto(link);

  const rows = page.getByRole("listbox", { name: "Features" }).getByRole("option");
  const field = (label) => page.getByLabel(label, { exact: true });
  const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" });
  const canvas = page.locator("canvas").first();
  const status = () => field("Status").innerText();

  /** Where a point of a part with these bounds is on the screen, from the home view. */
  async function screenOf(point, [min, max]) {
    await button("Home view").click();
    const [camera, box] = [new Camera(), await canvas.boundingBox()];
    camera.resize(box.width, box.height);
    camera.setSubject(new Box3(new Vector3(...min), new Vector3(...max)));
    const { x, y } = camera.project(point);
    return [box.x + x, box.y + y];
  }

  return {
    page,
    context,
    problems,
    field,
    button,
    status,
    screenOf,
    waitForStatus: (verdict = "Consistent") => eventually(status).toBe(verdict),
    saving: () => field("Saving").innerText(),
    tab: (name) => page.getByRole("tab", { name }).click(),
    select: (text) => rows.filter({ hasText: text }).first().click(),
    features: async () => (await rows.allInnerTexts()).map((text) => text.replace(/\s+/g, " ")).join("\n"),
    list: (name) => page.getByRole("list", { name, exact: true }).locator("> li").allInnerTexts(),
    waitForText: (text) => page.getByText(text).first().waitFor(),
    pixels: async () => page.evaluate(countPixels, [...(await canvas.screenshot())]),
    clickPart: async (point, bounds) => page.mouse.click(...(await screenOf(point, bounds))),
    async enter(label, text) {
      await field(label).fill(text);
      await field(label).press("Enter");
    },
    async download(start) {
      const [download] = await Promise.all([page.waitForEvent("download"), start()]);
      return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
    },
    /** Checks the page with axe. Also saves a screenshot if MANYVIEW_SCREENSHOTS names a folder. */
    async checkAccessibility(name) {
      const folder = process.env.MANYVIEW_SCREENSHOTS;
      if (folder) await page.waitForTimeout(700).then(() => page.screenshot({ path: join(folder, `${name}.png`) }));
      if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      for (const { id, impact, nodes } of violations)
        if (["serious", "critical"].includes(impact))
          problems.push(`${name}: ${id} in ${nodes.map(({ html }) => html)}`);
    },
  };
}

/** One server and one browser for the tests of a file. Each window must end without a problem. */
export function workbenchForFile(otherSites = []) {
  const { server } = serverForFile();
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(link, colorScheme) {
    const window = await openWindow(browser, link, [link, ...otherSites], colorScheme);
    onTestFinished(async ({ task }) => {
      const folder = process.env.MANYVIEW_SCREENSHOTS;
      if (folder && task.result?.state === "fail")
        await window.page.screenshot({ path: join(folder, `failed ${task.name.slice(0, 20)} ${Date.now()}.png`) });
      await window.context.close();
      expect(window.problems).toEqual([]);
    });
    return window;
  }

  async function invited(path, role, name = `The ${role} account`, colorScheme = undefined) {
    const invite = await server.api("POST", `${path}/invites`, { name, role });
    const window = await open(invite.url, colorScheme);
    await eventually(window.saving).toBe("Saved");
    await eventually(window.status).not.toMatch(/Updating|Not checked/);
    return { ...window, invite };
  }

  return { server, open, invited, home: () => open(server.signInUrl.replace(/parts[^#]*/, "")) };
}

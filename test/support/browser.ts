// A real Chromium, and the workbench as a person sees it.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { available } from "./scratch.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"];
const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.MANYVIEW_CHROMIUM || onPath.find((path) => existsSync(path));

export const hasBrowser = () =>
  available(executablePath, "The browser tests did not run: put Chromium or Chrome on PATH, or set MANYVIEW_CHROMIUM.");

export const launchBrowser = () => chromium.launch({ executablePath });

/** Counts the pixels of a PNG that have the colour of the part, and that of a selected feature. */
async function countPixels(bytes) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  const counts = { part: 0, selected: 0 };
  for (let index = 0; index < data.length; index += 4) {
    if (data[index + 2] - data[index] > 80) counts.selected++;
    else if (data[index] < 210) counts.part++;
  }
  return counts;
}

/** Opens a window with storage of its own. `problems` collects errors, and requests to any other server. */
export async function openWindow(browser, link) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && problems.push(message.text()));
  page.on("request", (request) => request.url().includes(new URL(link).host) || problems.push(request.url()));
  await page.goto(link);

  const features = page.getByRole("list", { name: "Features" }).getByRole("button");
  const field = (label) => page.getByLabel(label, { exact: true });
  return {
    page,
    problems,
    field,
    tab: (name) => page.getByRole("tab", { name }).click(),
    button: (name) => page.getByRole("button", { name }),
    select: (text) => features.filter({ hasText: text }).click(),
    features: async () => (await features.allInnerTexts()).map((text) => text.replace(/\s+/g, " ")).join("\n"),
    status: () => field("Status").innerText(),
    list: (name) => page.getByRole("list", { name }).getByRole("listitem").allInnerTexts(),
    pixels: async () => page.evaluate(countPixels, [...(await page.locator("canvas").screenshot())]),
    async enter(label, text) {
      await field(label).fill(text);
      await field(label).press("Enter");
    },
  };
}

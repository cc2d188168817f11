// Opening the manufacturing view: on the papers' models against OpenCascade, and on folders of other people's parts.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Engine, importPart } from "@manyview/engine";
import { engineFor } from "./manyview.ts";
import { average, best, type Model } from "./models.ts";
import { build } from "./peers.ts";
import { figure, median, ratio, table } from "./table.ts";

async function openingTime(model: Model): Promise<number> {
  const engine = await engineFor(model, false);
  const start = performance.now();
  const { valid, consistent } = engine.open("manufacturing");
  const time = performance.now() - start;
  if (!valid || !consistent || engine.report().views.manufacturing.unexplainedVolume > 0)
    throw new Error(`The ${model.name} model did not open`);
  return time;
}

export async function opening(): Promise<void> {
  const rows: string[][] = [];
  for (const [make, size] of [
    [best, 100],
    [average, 33],
  ] as const) {
    const rounds: number[][] = [];
    for (const _ of [1, 2, 3])
      rounds.push([await openingTime(make(size)), await openingTime(make(10 * size)), await build(make(size))]);
    const [small, large, peer] = [0, 1, 2].map((index) => median(rounds.map((round) => round[index])));
    rows.push([make(size).name, figure(small), figure(peer), ratio(peer / small), figure(large), ratio(large / small)]);
  }
  table(
    "Opening the manufacturing view",
    [
      "model",
      "100 features (ms)",
      "OpenCascade, 100 features (ms)",
      "speed-up over OpenCascade",
      "1,000 features (ms)",
      "ratio of the times, 1,000 to 100",
    ],
    rows,
  );
}

/** Times the STEP files of each folder that follows `--parts`. */
export async function corpus(): Promise<void> {
  const folders = process.argv.includes("--parts") ? process.argv.slice(process.argv.indexOf("--parts") + 1) : [];
  const rows: string[][] = [];
  for (const folder of folders) {
    const times: { file: string; read: number; whole: number }[] = [];
    const files = readdirSync(folder).filter((name) => name.endsWith(".step"));
    // The first part is done twice, because it also loads the kernels.
    for (const file of [files[0], ...files]) {
      const start = performance.now();
      const { part } = await importPart(readFileSync(join(folder, file)), { name: file });
      const read = performance.now() - start;
      (await Engine.load(part)).open("manufacturing");
      times.push({ file, read, whole: performance.now() - start });
    }
    const timed = times.slice(1).sort((a, b) => b.whole - a.whole);
    const seconds = (ms: number): string => figure(ms / 1000);
    const slowest = timed.slice(0, 3).map(({ file, whole }) => `${seconds(whole)} (${basename(file, ".step")})`);
    rows.push([
      basename(folder),
      String(timed.length),
      seconds(median(timed.map(({ read }) => read))),
      seconds(median(timed.map(({ whole }) => whole))),
      slowest.join(", "),
    ]);
  }
  if (rows.length > 0)
    table(
      "Reading a STEP file and opening manufacturing, in s",
      ["folder", "parts", "median time to read", "median time to read and open", "longest times to read and open"],
      rows,
    );
}

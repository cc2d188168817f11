// The commands that work on a part: check, open, edit, export and plan.
import { Engine, exportPart } from "@manyview/engine";
import { encodingNotes, featureChanges, formatPart, readOperations, readShop, type Watcher } from "@manyview/part";
import { formatOf, parseFile, partOf, planFormatOf, readPoints, shopOperations } from "./inputs.ts";
import type { Job, Result, StatusMessage } from "./job.ts";
import { type Extras, planText, reportText } from "./print.ts";

/** Reports progress only when the stage or the whole percentage has changed. */
function watcherFor(send: (message: StatusMessage) => void): Watcher {
  let last = "";
  return (progress) => {
    const now = `${progress.stage} ${Math.floor(100 * progress.done)}`;
    if (now !== last) send({ kind: "progress", ...progress });
    last = now;
  };
}

export async function runJob(job: Job, send: (message: StatusMessage) => void): Promise<Result> {
  const { command, view, out } = job;
  const startStage = (stage: string): void => send({ kind: "progress", stage });
  // The small inputs are parsed first, so that a mistake in one is reported before minutes of work.
  const format = command === "export" && out !== undefined ? formatOf(out) : undefined;
  const sheet = command === "plan" && out !== undefined ? planFormatOf(out) : undefined;
  const shop = typeof job.shop === "object" ? await parseFile(job.shop, readShop) : job.shop && { profile: job.shop };
  const operations = job.ops && (await parseFile(job.ops, readOperations));
  const points = job.pick && (await parseFile(job.pick, readPoints));

  for (const { path, bytes } of [job.ops ?? [], job.library ?? []].flat())
    for (const note of encodingNotes(bytes)) send({ kind: "note", text: `${path}: ${note}` });

  startStage("Reading the file");
  const { part, notes } = await partOf(job);
  for (const text of notes) send({ kind: "note", text });
  startStage("Evaluating the part");
  const engine = await Engine.load(part);

  let extras: Extras = {};
  if (operations) {
    startStage("Applying the operations");
    extras = { effects: featureChanges(engine.apply(operations).effects) };
  }
  if (command === "open" && view !== undefined) {
    engine.open(view, watcherFor(send));
    if (points) extras = { picks: engine.pick(view, points) };
  }
  const planned = view ?? "manufacturing";
  if (command === "plan" && !(planned in part.views)) engine.open(planned, watcherFor(send));
  if (shop) {
    const settings = shopOperations(engine.part(), shop);
    if (settings.length === 0) send({ kind: "note", text: "--shop has no effect until a view with a stock is open." });
    engine.apply(settings);
  }
  if (job.fix) {
    startStage("Applying the fixes");
    extras = { fixed: engine.fix().map(({ label }) => label) };
  }
  if (command === "plan") {
    startStage("Planning");
    const [plan, { valid, consistent }] = [engine.plan(planned), engine.apply([])];
    return {
      report: job.json ? JSON.stringify(plan) : planText(plan),
      isValidAndConsistent: valid && consistent,
      content: sheet && engine.sheet(sheet, planned),
    };
  }

  startStage(format ? "Building the solid" : "Making the report");
  const report = engine.report();
  const saved = (): string | undefined => (out === undefined ? undefined : formatPart(engine.part()));
  return {
    report: job.json ? JSON.stringify({ ...report, ...extras }) : reportText(engine.part().name, report, extras),
    isValidAndConsistent: report.valid && report.consistent,
    content: format ? await exportPart(engine, format, view) : saved(),
  };
}

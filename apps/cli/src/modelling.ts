// The commands that work on a part: check, open, edit and export.
import { Engine, exportPart } from "@manyview/engine";
import { featureChanges, formatPart, readOperations, type Watcher } from "@manyview/part";
import { formatOf, partOf, reading, readPoints } from "./inputs.ts";
import type { Job, News, Result } from "./job.ts";
import { type Extras, reportText } from "./print.ts";

/** Passes progress on only when it would read differently. */
function watcherFor(tell: (news: News) => void): Watcher {
  let last = "";
  return (progress) => {
    const now = `${progress.stage} ${Math.floor(100 * progress.done)}`;
    if (now !== last) tell({ kind: "progress", ...progress });
    last = now;
  };
}

export async function perform(job: Job, tell: (news: News) => void): Promise<Result> {
  const { command, view, out } = job;
  const begin = (stage: string): void => tell({ kind: "progress", stage });
  // The small inputs come first, so that a slip in one is not told only after minutes of work.
  const format = command === "export" && out !== undefined ? formatOf(out) : undefined;
  const operations = job.ops && (await reading(job.ops, readOperations));
  const points = job.pick && (await reading(job.pick, readPoints));

  begin("Reading the file");
  const { part, notes } = await partOf(job);
  for (const text of notes) tell({ kind: "note", text });
  begin("Evaluating the part");
  const engine = await Engine.load(part);

  let extras: Extras = {};
  if (operations) {
    begin("Applying the operations");
    extras = { effects: featureChanges(engine.apply(operations).effects) };
  }
  if (command === "open" && view !== undefined) {
    engine.open(view, watcherFor(tell));
    if (points) extras = { picks: engine.pick(view, points) };
  }

  begin(format ? "Building the solid" : "Making the report");
  const report = engine.report();
  const saved = (): string | undefined => (out === undefined ? undefined : formatPart(engine.part()));
  return {
    report: job.json ? JSON.stringify({ ...report, ...extras }) : reportText(engine.part().name, report, extras),
    sound: report.valid && report.consistent,
    content: format ? await exportPart(engine, format, view) : saved(),
  };
}

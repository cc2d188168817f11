// Runs a modelling command in a thread of its own, because a kernel's call can be stopped only by ending its thread.
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { CommandError, INTERRUPTED } from "./command-error.ts";
import { type InputFile, readFile, writeFile } from "./files.ts";
import type { Job, Message, Result, Settings, Stage } from "./job.ts";
import { printable } from "./print.ts";
import { ProgressLine } from "./progress.ts";

export interface Options extends Settings {
  readonly library?: string;
  readonly ops?: string;
  readonly pick?: string;
  readonly shop?: string;
  readonly timeLimit: number;
}

/** The modeller makes many short-lived vectors, which a large young generation spares the collector. */
const resourceLimits = { maxYoungGenerationSizeMb: 192 };

function run(job: Job, timeLimit: number): Promise<Result> {
  // V8 would spend longer optimising OpenCascade than a small part takes to read. Let it wait for code that is hotter.
  setFlagsFromString("--wasm-tiering-budget=200000000");
  const worker = new Worker(new URL("./modelling-worker.js", import.meta.url), { workerData: job, resourceLimits });
  const line = new ProgressLine(process.stderr);
  let [at, timer]: [Stage, NodeJS.Timeout?] = [{ stage: "Starting" }];
  return new Promise<Result>((resolve, reject) => {
    // The listener stays, so that a signal cannot end the process between writing a file and renaming it.
    for (const signal of ["SIGINT", "SIGTERM"])
      process.on(signal, () => reject(new CommandError("Cancelled. Nothing was written.", INTERRUPTED)));
    timer = setTimeout(() => {
      const limit = `the time limit of ${timeLimit} s (${at.stage.toLowerCase()})`;
      reject(new CommandError(`Gave up at ${limit}. Raise it with --time-limit SECONDS.`));
    }, 1000 * timeLimit);
    worker.on("error", reject);
    worker.on("message", (message: Message) => {
      if (message.kind === "done") resolve(message);
      else if (message.kind === "refused") reject(new CommandError(message.text));
      else if (message.kind === "note") line.printLine(`manyview: ${printable(message.text)}`);
      else {
        at = message;
        line.show(message);
      }
    });
  }).finally(() => {
    clearTimeout(timer);
    line.close();
    return worker.terminate();
  });
}

export async function supervise(command: Job["command"], path: string, options: Options): Promise<void> {
  const { library, ops, pick, shop, timeLimit, ...settings } = options;
  const read = (each?: string): InputFile | undefined => (each === undefined ? undefined : readFile(each));
  const files = { file: readFile(path), library: read(library), ops: read(ops), pick: read(pick) };
  const profile = /^(metal|plastic)$/i.test(shop ?? "") ? shop?.toLowerCase() : read(shop);
  const { report, isValidAndConsistent, content } = await run(
    { command, ...files, shop: profile, ...settings },
    timeLimit,
  );
  if (settings.out !== undefined && content !== undefined) writeFile(settings.out, content);
  console.log(report);
  process.exitCode = isValidAndConsistent ? 0 : 1;
}

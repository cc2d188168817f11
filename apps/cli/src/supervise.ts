// Runs a modelling command in its own thread. A call into a geometry kernel can be stopped only by ending its thread.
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

/** The modeller makes many short-lived vectors. A large young generation makes garbage collection less frequent. */
const resourceLimits = { maxYoungGenerationSizeMb: 192 };

/**
 * How much a WebAssembly function must run before V8 optimises it. With the much lower default, optimising OpenCascade
 * takes longer than reading a small part.
 */
const WASM_TIERING_BUDGET = 200_000_000;

function run(job: Job, timeLimit: number): Promise<Result> {
  setFlagsFromString(`--wasm-tiering-budget=${WASM_TIERING_BUDGET}`);
  const worker = new Worker(new URL("./modelling-worker.js", import.meta.url), { workerData: job, resourceLimits });
  const line = new ProgressLine(process.stderr);
  let [at, timer]: [Stage, NodeJS.Timeout?] = [{ stage: "Starting" }];
  return new Promise<Result>((resolve, reject) => {
    // The listener is never removed, so that a signal cannot end the process between writing and renaming a file.
    for (const signal of ["SIGINT", "SIGTERM"])
      process.on(signal, () => reject(new CommandError("Cancelled. Nothing was written.", INTERRUPTED)));
    timer = setTimeout(() => {
      const limit = `the time limit of ${timeLimit} s (${at.stage.toLowerCase()})`;
      reject(new CommandError(`Stopped at ${limit}. To allow more time, use --time-limit SECONDS.`));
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

// The commands that work on a part file: check, open and edit.
import { checkPart, Engine } from "@manyview/engine";
import { type Change, formatPart, readOperations, readPart } from "@manyview/part";
import { readFile, writeFile } from "./files.ts";
import { reportText } from "./print.ts";

interface Output {
  readonly json?: boolean;
  readonly out?: string;
}

function load(file: string): Promise<Engine> {
  const part = readFile(file, (bytes) => {
    const read = readPart(bytes);
    checkPart(read);
    return read;
  });
  return Engine.load(part);
}

function finish(engine: Engine, { json, out }: Output, effects?: readonly Change[]): void {
  const [part, report] = [engine.part(), engine.report()];
  if (out !== undefined) writeFile(out, formatPart(part));
  console.log(json ? JSON.stringify(report) : reportText(part.name, report, effects));
  process.exitCode = report.valid && report.consistent ? 0 : 1;
}

export async function check(file: string, options: Output): Promise<void> {
  finish(await load(file), options);
}

export async function open(file: string, options: Output & { view: string }): Promise<void> {
  const engine = await load(file);
  engine.open(options.view);
  finish(engine, options);
}

export async function edit(file: string, options: Output & { ops: string }): Promise<void> {
  const operations = readFile(options.ops, readOperations);
  const engine = await load(file);
  finish(engine, options, engine.apply(operations).effects);
}

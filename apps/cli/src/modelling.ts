// The commands that work on a part file: check, open and edit.
import { catalogue, checkPart, Engine } from "@manyview/engine";
import {
  type FeatureChange,
  featureChanges,
  formatPart,
  InputError,
  isObject,
  type JsonObject,
  type Part,
  readJson,
  readOperations,
  readPart,
} from "@manyview/part";
import { blaming, readFile, writeFile } from "./files.ts";
import { reportText } from "./print.ts";

interface Options {
  readonly library?: string;
  readonly json?: boolean;
  readonly out?: string;
}

/** A team's classes and views join those that the part has already, and are saved with it. */
function withLibrary(part: Part, file: string | undefined): Part {
  if (file === undefined) return part;
  const added = readFile(file, (bytes) => {
    const data = readJson(bytes, "The library");
    if (!isObject(data) || data.format !== "manyview-library")
      throw new InputError('This is not a Manyview library: it lacks "format": "manyview-library".');
    catalogue(data);
    return data;
  });
  const both = (key: string): JsonObject => Object.assign({}, ...[part.library?.[key], added[key]].filter(isObject));
  return { ...part, library: { classes: both("classes"), views: both("views") } };
}

function load(file: string, { library }: Options): Promise<Engine> {
  const part = withLibrary(readFile(file, readPart), library);
  blaming(file, () => checkPart(part));
  return Engine.load(part);
}

function finish(engine: Engine, { json, out }: Options, effects?: readonly FeatureChange[]): void {
  const [part, report] = [engine.part(), engine.report()];
  if (out !== undefined) writeFile(out, formatPart(part));
  console.log(json ? JSON.stringify({ ...report, effects }) : reportText(part.name, report, effects));
  process.exitCode = report.valid && report.consistent ? 0 : 1;
}

export async function check(file: string, options: Options): Promise<void> {
  finish(await load(file, options), options);
}

export async function open(file: string, options: Options & { view: string }): Promise<void> {
  const engine = await load(file, options);
  engine.open(options.view);
  finish(engine, options);
}

export async function edit(file: string, options: Options & { ops: string }): Promise<void> {
  const operations = readFile(options.ops, readOperations);
  const engine = await load(file, options);
  finish(engine, options, featureChanges(engine.apply(operations).effects));
}

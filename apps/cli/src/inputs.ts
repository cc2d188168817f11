// Parses the files and options of a modelling command.
import { extname, parse } from "node:path";
import {
  catalogue,
  checkPart,
  EXPORT_FORMATS,
  type ExportFormat,
  importPart,
  isCadFile,
  LENGTH_UNITS,
  type LengthUnit,
} from "@manyview/engine";
import {
  checkFormat,
  encodingNotes,
  InputError,
  isObject,
  type JsonObject,
  type Operation,
  type Part,
  PLAN_FORMATS,
  type PlanFormat,
  type Point,
  patchBetween,
  readJson,
  readPart,
  suggest,
} from "@manyview/part";
import type { InputFile } from "./files.ts";
import type { Job } from "./job.ts";

const OTHER_EXTENSIONS = new Map([
  ["stp", "step"],
  ["htm", "html"],
]);

const UNIT_NAMES = new Map([
  ["µm", "um"],
  ["μm", "um"],
  ["inch", "in"],
  ["inches", "in"],
]);

/** Parses a file's content. An InputError gets the file's path in front of its message. */
export async function parseFile<T>(
  { path, bytes }: InputFile,
  read: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T> {
  try {
    return await read(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

function unitOf(given: string): LengthUnit {
  const known = Object.keys(LENGTH_UNITS) as LengthUnit[];
  const unit = known.find((each) => each === (UNIT_NAMES.get(given.toLowerCase()) ?? given.toLowerCase()));
  if (!unit) throw new InputError(`--units takes one of ${known.join(", ")}. "${given}" is not one of them.`);
  return unit;
}

function formatAmong<Format extends string>(path: string, formats: readonly Format[]): Format {
  const extension = extname(path).slice(1).toLowerCase();
  const format = formats.find((each) => each === (OTHER_EXTENSIONS.get(extension) ?? extension));
  if (!format) throw new InputError(`The extension of ${path} is not a known format.${suggest(extension, formats)}`);
  return format;
}

export const formatOf = (path: string): ExportFormat => formatAmong(path, EXPORT_FORMATS);
export const planFormatOf = (path: string): PlanFormat => formatAmong(path, PLAN_FORMATS);

/** Returns the operations that set the shop's limits on every stock of the part, replacing any earlier limits. */
export function shopOperations({ views, library }: Part, shop: JsonObject): Operation[] {
  const classes = catalogue(library);
  const raw = (view: string, cls: unknown): boolean => !!classes[view]?.some(({ name, raw }) => name === cls && raw);
  return Object.entries(views).flatMap(([view, { features }]) =>
    features
      .filter((feature) => raw(view, feature.class))
      .map(
        (stock): Operation => ({ ...patchBetween({ shop: stock.shop }, { shop }), op: "set", view, feature: stock.id }),
      ),
  );
}

export function readPoints(bytes: Uint8Array): Point[] {
  const data = readJson(bytes, "The list of points");
  if (!Array.isArray(data)) throw new InputError("The list of points is not an array, as in [[x, y, z], ...].");
  const asNumber = (value: unknown): unknown => (typeof value === "string" && value.trim() ? Number(value) : value);
  return data.map((entry: unknown, index) => {
    const point: unknown[] = Array.isArray(entry) ? entry.map(asNumber) : [];
    if (point.length !== 3 || !point.every(Number.isFinite))
      throw new InputError(`Point number ${index + 1} is not three numbers, as in [x, y, z].`);
    return point as [number, number, number];
  });
}

function readLibrary(bytes: Uint8Array): JsonObject {
  const data = readJson(bytes, "The library");
  checkFormat(data, "manyview-library", 1);
  catalogue(data);
  return data;
}

/** Adds a team's classes and views to those that the part already has. They are saved with the part. */
function withLibrary(part: Part, added: JsonObject): Part {
  const both = (key: string): JsonObject => Object.assign({}, ...[part.library?.[key], added[key]].filter(isObject));
  return { ...part, library: { classes: both("classes"), views: both("views") } };
}

export async function partOf({ file, library, units, solid }: Job): Promise<{ part: Part; notes: string[] }> {
  const added = library && (await parseFile(library, readLibrary));
  const name = file.path === "-" ? "Untitled" : parse(file.path).name;
  const options = { name, units: units === undefined ? undefined : unitOf(units), solid };
  const unusedOptionNotes =
    (units ?? solid) === undefined ? [] : ["--units and --solid have no effect on a part file."];
  return parseFile(file, async (bytes) => {
    const read = isCadFile(bytes)
      ? await importPart(bytes, options)
      : { part: readPart(bytes), notes: [...unusedOptionNotes, ...encodingNotes(bytes)] };
    const part = added ? withLibrary(read.part, added) : read.part;
    checkPart(part);
    return { part, notes: read.notes.map((note) => `${file.path}: ${note}`) };
  });
}

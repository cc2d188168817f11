// Reads a solid from the bytes of a STEP, STL or 3MF file.
import { InputError, type StoredSolid, textOf } from "@manyview/part";
import { gunzipped, Zip } from "./archive.ts";
import { idOf, storedSolid } from "./boundary/stored.ts";
import { formatOf } from "./detect-format.ts";
import { listNames } from "./messages.ts";
import { zipRefusalOf } from "./other-formats.ts";
import { readStep } from "./step/read.ts";
import { parseAscii, parseBinary } from "./stl/parse.ts";
import { readStl } from "./stl/read.ts";
import { isThreeMf, readThreeMf } from "./three-mf/read.ts";
import type { LengthUnit } from "./units.ts";

export interface ReadOptions {
  /** The units of an STL file, which does not state them. The default is mm. */
  readonly units?: LengthUnit | undefined;
  /** Which solid to take if the file has several, counting from 1. */
  readonly solid?: number | undefined;
}

export interface Imported {
  readonly id: string;
  readonly solid: StoredSolid;
  /** Messages to show to the user. */
  readonly notes: string[];
}

const STEP_NAME = /\.(stp|step|p21)$/i;

function noteOwnUnits(format: string, { units }: ReadOptions, notes: string[]): void {
  if (units) notes.push(`A ${format} file has its own units, so --units has no effect.`);
}

async function stepSolid(bytes: Uint8Array, options: ReadOptions, notes: string[]): Promise<StoredSolid> {
  noteOwnUnits("STEP", options, notes);
  const { boundary, brep } = await readStep(textOf(bytes), options.solid, notes);
  return { ...storedSolid(boundary), ...(brep && { brep }) };
}

/** Only STEP is read from an archive. So nothing is unpacked twice, and no STL file escapes the question of its units. */
function unpackedSolid(bytes: Uint8Array, options: ReadOptions, notes: string[]): Promise<StoredSolid> {
  const format = formatOf(bytes);
  if (format === "step") return stepSolid(bytes, options, notes);
  throw new InputError(
    typeof format === "object"
      ? `The file was unpacked. ${format.refusal}`
      : "The file is compressed, and what it holds is not STEP. Unpack it, and import the file in it.",
  );
}

async function zippedSolid(zip: Zip, options: ReadOptions, notes: string[]): Promise<StoredSolid> {
  if (isThreeMf(zip)) {
    noteOwnUnits("3MF", options, notes);
    return storedSolid(await readThreeMf(zip, options.solid, notes));
  }
  const { paths } = zip;
  const refusal = zipRefusalOf(paths);
  if (refusal) throw new InputError(refusal);
  const named = paths.filter((path) => STEP_NAME.test(path));
  const [path, ...others] = named.length > 0 ? named : paths;
  if (path === undefined) throw new InputError("The zip archive is empty.");
  if (others.length > 0)
    throw new InputError(
      `This is a zip archive of several files: ${listNames([path, ...others])}. Unpack it, and import the part's file.`,
    );
  if (paths.length > 1) notes.push(`Read "${path}", which is the only STEP file in the archive.`);
  return unpackedSolid(await zip.read(path), options, notes);
}

async function solidIn(bytes: Uint8Array, options: ReadOptions, notes: string[]): Promise<StoredSolid> {
  const format = formatOf(bytes);
  switch (format) {
    case "step":
      return stepSolid(bytes, options, notes);
    case "gzip":
      return unpackedSolid(gunzipped(bytes), options, notes);
    case "zip":
      return zippedSolid(await Zip.open(bytes), options, notes);
    case "binary-stl":
    case "ascii-stl": {
      const soup = format === "binary-stl" ? parseBinary(bytes) : parseAscii(textOf(bytes));
      return storedSolid(readStl(soup, options.units ?? "mm", options.solid, notes));
    }
    case "json":
      throw new InputError("This is JSON, not STEP, STL or 3MF.");
    default:
      throw new InputError(format.refusal);
  }
}

export async function readSolid(bytes: Uint8Array, options: ReadOptions = {}): Promise<Imported> {
  const notes: string[] = [];
  const solid = await solidIn(bytes, options, notes);
  return { id: idOf(solid), solid, notes };
}

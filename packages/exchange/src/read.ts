// Reads a solid from the bytes of a STEP or STL file.
import { InputError, type StoredSolid, textOf } from "@manyview/part";
import { idOf, storedSolid } from "./boundary/stored.ts";
import { type Format, formatOf } from "./detect-format.ts";
import { readStep } from "./step/read.ts";
import { parseAscii, parseBinary } from "./stl/parse.ts";
import { readStl } from "./stl/read.ts";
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

async function solidIn(bytes: Uint8Array, format: Format, options: ReadOptions, notes: string[]): Promise<StoredSolid> {
  if (format !== "step") {
    const soup = format === "binary-stl" ? parseBinary(bytes) : parseAscii(textOf(bytes));
    return storedSolid(readStl(soup, options.units ?? "mm", options.solid, notes));
  }
  if (options.units) notes.push("A STEP file has its own units, so --units has no effect.");
  const { boundary, brep } = await readStep(textOf(bytes), options.solid, notes);
  return { ...storedSolid(boundary), brep };
}

export async function readSolid(bytes: Uint8Array, options: ReadOptions = {}): Promise<Imported> {
  const format = formatOf(bytes);
  if (!format)
    throw new InputError(
      textOf(bytes.subarray(0, 1000)).trim() === "" ? "The file is empty." : "This is neither a STEP nor an STL file.",
    );
  const notes: string[] = [];
  const solid = await solidIn(bytes, format, options, notes);
  return { id: idOf(solid), solid, notes };
}

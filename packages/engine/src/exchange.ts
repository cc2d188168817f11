// Parts from other systems' files, and files for other systems.
import { type ExportFormat, type ReadOptions, readSolid, writeSolid } from "@manyview/exchange";
import { Kernel } from "@manyview/geometry";
import { PART_FORMAT, PART_VERSION, type Part } from "@manyview/part";
import type { Engine } from "./engine.ts";

let kernel: Promise<Kernel> | undefined;

/** A part whose design view holds the solid of a STEP, STL or 3MF file. Throws an InputError for any other file. */
export async function importPart(
  bytes: Uint8Array,
  { name, ...options }: ReadOptions & { readonly name: string },
): Promise<{ part: Part; notes: string[] }> {
  const { id, solid, notes } = await readSolid(bytes, options);
  const part: Part = {
    format: PART_FORMAT,
    version: PART_VERSION,
    name,
    units: "mm",
    variables: {},
    views: { design: { features: [{ id: "imported", class: "imported_solid", shape: { solid: id } }] } },
    solids: { [id]: solid },
  };
  return { part, notes };
}

/**
 * The solid of an open view, as a file. Without a view it is the design view's, or else the first one's.
 * Throws an InputError rather than give a file whose volume is not the view's.
 */
export async function exportPart(engine: Engine, format: ExportFormat, view?: string): Promise<Uint8Array> {
  const { name, views, solids = {} } = engine.part();
  const chosen = view ?? ("design" in views ? "design" : (Object.keys(views)[0] ?? "design"));
  const model = {
    name,
    solids,
    orderedShapes: engine.orderedShapes(chosen),
    volume: engine.volume(chosen),
  };
  kernel ??= Kernel.load();
  return writeSolid(await kernel, model, format);
}

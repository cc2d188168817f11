// Parts from other systems' files, and files for other systems.
import { type ReadOptions, readSolid } from "@manyview/exchange";
import { PART_FORMAT, PART_VERSION, type Part } from "@manyview/part";

/** A part whose design view holds the solid of a STEP or STL file. Throws an InputError for a file it cannot read. */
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

// Reads the solid of a 3MF package. Each mesh that the build places is read like an STL file.
import { getOrCreate, item, type Triangle } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import type { Zip } from "../archive.ts";
import { type Boundary, reversed } from "../boundary/boundary.ts";
import { count } from "../messages.ts";
import { bodiesIn, chosenBoundary, type MeshBody } from "../stl/read.ts";
import { checkTriangleCount } from "../stl/soup.ts";
import { type Model, type ModelObject, parseModel, type Reference } from "./model.ts";
import { type ObjectSettings, slicerSettingsOf } from "./slicer-settings.ts";
import { combined, isMirroring, scaling, stretchOf, type Transform, transformed } from "./transform.ts";
import { readXml } from "./xml.ts";

const RELATIONSHIPS = "_rels/.rels";
const USUAL_PATH = "3D/3dmodel.model";

/** Components that each use the next one twice would otherwise multiply without end. */
const MAX_PLACED = 10_000;

export const isThreeMf = (zip: Zip): boolean =>
  zip.has(USUAL_PATH) || (zip.has(RELATIONSHIPS) && zip.paths.some((path) => /\.model$/i.test(path)));

async function mainPathOf(zip: Zip): Promise<string> {
  let path = USUAL_PATH;
  if (zip.has(RELATIONSHIPS))
    readXml(await zip.read(RELATIONSHIPS), RELATIONSHIPS, ({ attribute }) => {
      if (attribute("Type")?.endsWith("/3dmodel")) path = attribute("Target") ?? path;
    });
  return path;
}

/** A package names its files by URI. Some writers escape the names in the archive too, and some do not. */
function storedPath(zip: Zip, uri: string): string {
  const plain = uri.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
  return (zip.has(uri) ? uri : plain).replace(/^\.?\//, "");
}

interface PlacedMesh {
  readonly name: string;
  readonly object: ModelObject;
  readonly triangles: readonly Triangle[];
  readonly transform: Transform;
}

/** Where a reference stands: in which file, within which objects, and how those are placed and named. */
interface Context {
  readonly path: string;
  readonly within: readonly ModelObject[];
  readonly transform: Transform;
  readonly name: string;
}

class Build {
  readonly meshes: PlacedMesh[] = [];
  /** How many supports, surfaces and modifiers were left out. */
  ignored = 0;
  readonly #zip: Zip;
  readonly #models = new Map<string, Promise<Model>>();
  #placed = 0;
  #triangles = 0;

  constructor(zip: Zip) {
    this.#zip = zip;
  }

  model(path: string): Promise<Model> {
    return getOrCreate(this.#models, path, async () => parseModel(await this.#zip.read(path), path));
  }

  async place(reference: Reference, context: Context, settings?: ObjectSettings): Promise<void> {
    if (++this.#placed > MAX_PLACED)
      throw new InputError(`The 3MF file places more than ${MAX_PLACED} objects. Export only the one that you need.`);
    const path = reference.path ? storedPath(this.#zip, reference.path) : context.path;
    const object = (await this.model(path)).objects.get(reference.id);
    if (!object || context.within.includes(object))
      throw new InputError(
        `The 3MF file is damaged: object ${reference.id} of "${path}" ${object ? "contains itself" : "is missing"}.`,
      );
    if (object.type !== "model") {
      this.ignored++;
      return;
    }
    const name = object.name || settings?.name || context.name;
    const transform = combined(context.transform, reference.transform);
    const others = settings?.volumes.filter(({ role }) => role !== "material") ?? [];
    if (others.some(({ role }) => role === "negative"))
      throw new InputError(
        `The 3MF file is a slicer's project, in which a negative volume cuts ${name ? `"${name}"` : "an object"}. Export the object from the slicer as STL, with that volume subtracted.`,
      );
    this.ignored += others.length;
    const triangles = object.triangles.filter(
      (_, index) => !others.some(({ triangles: [first, last] }) => index >= first && index <= last),
    );
    this.#triangles += triangles.length;
    checkTriangleCount(this.#triangles, "3MF");
    if (triangles.length > 0) this.meshes.push({ name, object, triangles, transform });
    for (const component of object.components)
      if (!others.some((volume) => volume.component === component.id))
        await this.place(component, { path, within: [...context.within, object], transform, name });
  }
}

function bodiesOfMesh({ name, object, triangles, transform }: PlacedMesh, notes: string[]): MeshBody[] {
  const isMirrored = isMirroring(transform);
  const coordinates = triangles.flatMap((triangle) =>
    (isMirrored ? reversed(triangle) : triangle).flatMap((index) => transformed(transform, item(object.points, index))),
  );
  if (!coordinates.every(Number.isFinite)) throw new InputError("The 3MF file is damaged: a coordinate is too large.");
  return bodiesIn({ coordinates, noise: object.noise * stretchOf(transform) }, name, notes);
}

export async function readThreeMf(zip: Zip, choice: number | undefined, notes: string[]): Promise<Boundary> {
  const path = storedPath(zip, await mainPathOf(zip));
  const build = new Build(zip);
  const settings = await slicerSettingsOf(zip);
  for (const each of (await build.model(path)).build)
    await build.place(each, { path, within: [], transform: scaling(1), name: "" }, settings.get(each.id));
  if (build.meshes.length === 0)
    throw new InputError(
      zip.paths.some((each) => /\.gcode$/i.test(each))
        ? "The 3MF file holds a sliced print job, and no mesh. Save the project or export the model from the slicer."
        : "The 3MF file has no mesh of a solid in its build.",
    );
  if (build.ignored > 0)
    notes.push(`Ignored ${count(build.ignored, "object")} for printing only, such as a support or a modifier.`);
  return chosenBoundary(
    build.meshes.flatMap((mesh) => bodiesOfMesh(mesh, notes)),
    choice,
    notes,
  );
}

// Writes a view's solid in another system's format. No file is handed out unless it has the modeller's volume.
import type { Kernel } from "@manyview/geometry";
import { InputError, type StoredSolid } from "@manyview/part";
import { volumeWithin } from "./boundary/boundary.ts";
import { doubtOf } from "./out/doubt.ts";
import { facetedSolid } from "./out/faceted.ts";
import { withoutIdle } from "./out/idle.ts";
import { glbOf, stlOf, threeMfOf } from "./out/mesh-files.ts";
import { planOf, type Recipe } from "./out/plan.ts";
import { writeStep } from "./step/write.ts";
import { figure } from "./wording.ts";

export const EXPORT_FORMATS = ["step", "stl", "3mf", "glb"] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const MESH_WRITERS = { stl: stlOf, "3mf": threeMfOf, glb: glbOf };

export interface Model {
  readonly name: string;
  readonly orderedShapes: Recipe;
  /** The imported solids that the recipe refers to. */
  readonly solids: Readonly<Record<string, StoredSolid>>;
  /** As the modeller measures it, in mm³. */
  readonly volume: number;
}

export async function writeSolid(
  kernel: Kernel,
  { name, orderedShapes, solids, volume }: Model,
  format: ExportFormat,
): Promise<Uint8Array> {
  const plan = planOf(orderedShapes);
  if (plan.length === 0 || !(volume > 0))
    throw new InputError("The part has no material, so there is nothing to export.");
  const steps = withoutIdle(kernel, plan);
  const doubt = doubtOf(plan, (id) => format === "step" && (id === undefined || solids[id]?.brep !== undefined));
  const isRight = (measured: number): boolean => Math.abs(measured - volume) <= doubt;
  const failure = `The part could not be built as a valid solid of its own volume, ${figure(volume)} mm³`;

  if (format === "step") {
    const bytes = await writeStep({ name, steps, solids, isRight });
    if (bytes) return bytes;
    throw new InputError(`${failure}, with exact faces. Export another view, or a mesh: STL or 3MF.`);
  }
  // Once an imported mesh is cut at all, its idle steps have work to do: they give its curved faces clean facets.
  const { points, faces } = facetedSolid(kernel, steps.length === 1 ? steps : plan);
  const triangles = faces.flatMap((face) => face.triangles);
  if (!isRight(volumeWithin(points, triangles))) throw new InputError(`${failure}, as a mesh. Export another view.`);
  return MESH_WRITERS[format]({ name, points, triangles });
}

// Exports a view's solid. A file is returned only if its solid has the same volume as the modeller's.
import type { Kernel } from "@manyview/geometry";
import { InputError, type StoredSolid } from "@manyview/part";
import { volumeWithin } from "./boundary/boundary.ts";
import { booleanStepsOf, type OrderedShapes } from "./export/boolean-steps.ts";
import { facetedSolid } from "./export/faceted.ts";
import { glbOf, stlOf, threeMfOf } from "./export/mesh-files.ts";
import { withoutRedundantSteps } from "./export/redundant-steps.ts";
import { volumeToleranceOf } from "./export/volume-tolerance.ts";
import { formatNumber } from "./messages.ts";
import { writeStep } from "./step/write.ts";

export const EXPORT_FORMATS = ["step", "stl", "3mf", "glb"] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const MESH_WRITERS = { stl: stlOf, "3mf": threeMfOf, glb: glbOf };

export interface Model {
  readonly name: string;
  readonly orderedShapes: OrderedShapes;
  /** The imported solids that the shapes refer to. */
  readonly solids: Readonly<Record<string, StoredSolid>>;
  /** As the modeller measures it, in mm³. */
  readonly volume: number;
}

export async function writeSolid(
  kernel: Kernel,
  { name, orderedShapes, solids, volume }: Model,
  format: ExportFormat,
): Promise<Uint8Array> {
  const allSteps = booleanStepsOf(orderedShapes);
  if (allSteps.length === 0 || !(volume > 0))
    throw new InputError("The part has no material, so there is nothing to export.");
  const steps = withoutRedundantSteps(kernel, allSteps);
  const tolerance = volumeToleranceOf(
    allSteps,
    (id) => format === "step" && (id === undefined || solids[id]?.brep !== undefined),
  );
  const hasRightVolume = (measured: number): boolean => Math.abs(measured - volume) <= tolerance;
  const failure = `The export did not give a valid solid with the part's volume of ${formatNumber(volume)} mm³.`;

  if (format === "step") {
    const bytes = await writeStep({ name, steps, solids, hasRightVolume });
    if (bytes) return bytes;
    throw new InputError(`${failure} Try exporting another view, or a mesh format such as STL or 3MF.`);
  }
  // If an imported mesh is changed at all, apply the redundant steps too: they give its curved faces clean facets.
  const { points, faces } = facetedSolid(kernel, steps.length === 1 ? steps : allSteps);
  const triangles = faces.flatMap((face) => face.triangles);
  if (!hasRightVolume(volumeWithin(points, triangles))) throw new InputError(`${failure} Try exporting another view.`);
  return MESH_WRITERS[format]({ name, points, triangles });
}

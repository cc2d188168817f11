// Reads the solid of a STEP file.
import { type Bounds, item, sizeOf } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import type { STEPControl_Reader } from "replicad-opencascadejs";
import type { Boundary } from "../boundary/boundary.ts";
import { chooseSolid } from "../choose-solid.ts";
import { count } from "../messages.ts";
import { checkDistanceFromOrigin } from "../units.ts";
import { checkWhole, entitiesOf } from "./entities.ts";
import { namesOf } from "./names.ts";
import { KernelFailure, OpenCascadeScope, readAndFree, type Shape } from "./open-cascade.ts";
import { sewn } from "./sewing.ts";
import { tessellate } from "./tessellate.ts";

export function parseStep(scope: OpenCascadeScope, text: string): STEPControl_Reader {
  const reader = scope.own(new scope.oc.STEPControl_Reader());
  if (reader.ReadFile(scope.scratchFile(text)) !== "IFSelect_RetDone")
    throw new InputError("The STEP file is damaged: its text cannot be read.");
  reader.TransferRoots();
  return reader;
}

/** Tight bounds are slow to find for curved faces. */
function boundsOf(scope: OpenCascadeScope, shape: Shape, how: "tight" | "loose"): Bounds {
  const box = scope.own(new scope.oc.Bnd_Box());
  if (how === "tight") scope.oc.BRepBndLib.AddOptimal(shape, box, false, false);
  else scope.oc.BRepBndLib.Add(shape, box, false);
  return { min: readAndFree(box.CornerMin()), max: readAndFree(box.CornerMax()) };
}

function solidIn(scope: OpenCascadeScope, text: string, choice: number | undefined, notes: string[]): Shape {
  const entities = entitiesOf(text);
  checkWhole(entities);
  const reader = parseStep(scope, text);
  const all = scope.own(reader.OneShape());
  const loose = all.IsNull() ? [] : scope.subShapes(all, "FACE", "SOLID");
  let solids = all.IsNull() ? [] : scope.subShapes(all, "SOLID");
  if (solids.length > 0 && loose.length > 0) notes.push(`Ignored ${count(loose.length, "loose surface")}.`);
  if (solids.length === 0) {
    if (loose.length === 0) throw new InputError("The STEP file contains no solid and no surfaces.");
    solids = sewn(scope, loose);
    if (solids.length === 0)
      throw new InputError(
        `The STEP file contains no solid. It has only ${count(loose.length, "surface")}, and no closed volume.`,
      );
    notes.push("The file contains only surfaces. They were joined into a solid.");
  }
  return chooseSolid(solids, choice, () =>
    namesOf(scope, reader, entities, solids).map((name, index) => {
      const solid = item(solids, index);
      return { name, size: sizeOf(boundsOf(scope, solid, "tight")), volume: scope.volumeOf(solid) };
    }),
  );
}

export async function readStep(
  text: string,
  choice: number | undefined,
  notes: string[],
): Promise<{ boundary: Boundary; brep: string }> {
  if (!text.includes("END-ISO-10303-21")) throw new InputError("The STEP file is incomplete: its end is missing.");
  try {
    return await OpenCascadeScope.run((scope) => {
      const solid = solidIn(scope, text, choice, notes);
      // Both come before meshing. Meshing a huge solid would take far too long, and `pack` would store the mesh too.
      checkDistanceFromOrigin(boundsOf(scope, solid, "loose"));
      const brep = scope.pack(solid);
      return { boundary: tessellate(scope, solid, notes), brep };
    });
  } catch (error) {
    if (!(error instanceof KernelFailure)) throw error;
    throw new InputError(`The STEP file is damaged: its geometry cannot be built (${error.message}).`);
  }
}

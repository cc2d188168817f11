// Reads the solid of a STEP file.
import { type Bounds, item, sizeOf } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import type { STEPControl_Reader } from "replicad-opencascadejs";
import type { Boundary } from "../boundary/boundary.ts";
import { chosen } from "../choice.ts";
import { checkReach } from "../size.ts";
import { count } from "../wording.ts";
import { checkWhole, entitiesOf } from "./entities.ts";
import { namesOf } from "./names.ts";
import { KernelFailure, type Shape, taken, Workshop } from "./open-cascade.ts";
import { sewn } from "./sewing.ts";
import { tessellate } from "./tessellate.ts";

export function transferred(shop: Workshop, text: string): STEPControl_Reader {
  const reader = shop.own(new shop.oc.STEPControl_Reader());
  if (reader.ReadFile(shop.scratchFile(text)) !== "IFSelect_RetDone")
    throw new InputError("The STEP file is damaged: its entities cannot be parsed.");
  reader.TransferRoots();
  return reader;
}

/** Tight bounds are slow to find for curved faces. */
function boundsOf(shop: Workshop, shape: Shape, how: "tight" | "loose"): Bounds {
  const box = shop.own(new shop.oc.Bnd_Box());
  if (how === "tight") shop.oc.BRepBndLib.AddOptimal(shape, box, false, false);
  else shop.oc.BRepBndLib.Add(shape, box, false);
  return { min: taken(box.CornerMin()), max: taken(box.CornerMax()) };
}

function solidIn(shop: Workshop, text: string, choice: number | undefined, notes: string[]): Shape {
  const entities = entitiesOf(text);
  checkWhole(entities);
  const reader = transferred(shop, text);
  const all = shop.own(reader.OneShape());
  const loose = all.IsNull() ? [] : shop.within(all, "FACE", "SOLID");
  let solids = all.IsNull() ? [] : shop.within(all, "SOLID");
  if (solids.length > 0 && loose.length > 0) notes.push(`Passed over ${count(loose.length, "loose surface")}.`);
  if (solids.length === 0) {
    if (loose.length === 0) throw new InputError("The STEP file holds no solid, and no surfaces.");
    solids = sewn(shop, loose);
    if (solids.length === 0)
      throw new InputError(
        `The STEP file holds no solid, only ${count(loose.length, "surface")} that enclose nothing.`,
      );
    notes.push("The file holds only surfaces. They were sewn into a solid.");
  }
  return chosen(solids, choice, () =>
    namesOf(shop, reader, entities, solids).map((name, index) => {
      const solid = item(solids, index);
      return { name, size: sizeOf(boundsOf(shop, solid, "tight")), volume: shop.volumeOf(solid) };
    }),
  );
}

export async function readStep(
  text: string,
  choice: number | undefined,
  notes: string[],
): Promise<{ boundary: Boundary; brep: string }> {
  if (!text.includes("END-ISO-10303-21"))
    throw new InputError("The STEP file ends early: it seems to have been cut off.");
  try {
    return await Workshop.run((shop) => {
      const solid = solidIn(shop, text, choice, notes);
      // Before meshing: a solid of absurd size would take for ever, and the mesh would be stored with it.
      checkReach(boundsOf(shop, solid, "loose"));
      const brep = shop.pack(solid);
      return { boundary: tessellate(shop, solid, notes), brep };
    });
  } catch (error) {
    if (!(error instanceof KernelFailure)) throw error;
    throw new InputError(`The STEP file is damaged: its geometry cannot be built (${error.message}).`);
  }
}

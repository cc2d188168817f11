// Reads the solid of a STEP file.
import { type Bounds, item, sizeOf } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import type { STEPControl_Reader } from "replicad-opencascadejs";
import type { Boundary } from "../boundary/boundary.ts";
import { chooseSolid } from "../choose-solid.ts";
import { count, listNames } from "../messages.ts";
import { bodiesIn, boundaryOf, describeBody, type MeshBody } from "../stl/read.ts";
import { checkDistanceFromOrigin } from "../units.ts";
import { checkWhole, entitiesOf } from "./entities.ts";
import { externalFilesOf } from "./external-files.ts";
import { namesOf } from "./names.ts";
import { KernelFailure, OpenCascadeScope, readAndFree, type Shape } from "./open-cascade.ts";
import { sewn } from "./sewing.ts";
import { tessellate } from "./tessellate.ts";
import { checkTessellations, depicts, isTessellated, soupOf } from "./tessellated.ts";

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

/** An exact solid, or a body of a tessellated shape. */
type Candidate = { readonly shape: Shape } | { readonly shape?: Shape; readonly body: MeshBody };

/** The solids that loose faces enclose, for a file that has no others. */
function enclosedBy(scope: OpenCascadeScope, loose: readonly Shape[], noise: number, notes: string[]): Candidate[] {
  const exact = loose.filter((face) => !isTessellated(scope, face));
  const found: Candidate[] = exact.length > 0 ? sewn(scope, exact).map((shape) => ({ shape })) : [];
  if (found.length > 0) notes.push("The file contains only surfaces. They were joined into a solid.");
  else if (exact.length < loose.length) {
    const soup = soupOf(
      scope,
      loose.filter((face) => isTessellated(scope, face)),
      noise,
    );
    found.push(...bodiesIn(soup, "", notes).map((body) => ({ body })));
  }
  if (found.length > 0) return found;
  throw new InputError(
    `The STEP file contains no solid. It has only ${count(loose.length, "surface")}, and no closed volume.`,
  );
}

function candidatesIn(scope: OpenCascadeScope, all: Shape, noise: number, notes: string[]): Candidate[] {
  const [solids, loose] = [scope.subShapes(all, "SOLID"), scope.subShapes(all, "FACE", "SOLID")];
  if (solids.length === 0) return loose.length > 0 ? enclosedBy(scope, loose, noise, notes) : [];
  if (loose.length > 0) notes.push(`Ignored ${count(loose.length, "loose surface")}.`);
  if (noise === 0) return solids.map((shape) => ({ shape }));
  const exact = solids.filter((shape) => !scope.subShapes(shape, "FACE").some((face) => isTessellated(scope, face)));
  const exactBounds = exact.map((shape) => boundsOf(scope, shape, "tight"));
  return solids.flatMap((shape): Candidate[] => {
    if (exact.includes(shape)) return [{ shape }];
    const soup = soupOf(scope, scope.subShapes(shape, "FACE"), noise);
    return exactBounds.some((bounds) => depicts(soup, bounds))
      ? []
      : bodiesIn(soup, "", notes).map((body) => ({ shape, body }));
  });
}

function solidIn(scope: OpenCascadeScope, text: string, choice: number | undefined, notes: string[]): Candidate {
  const entities = entitiesOf(text);
  checkWhole(entities);
  const noise = checkTessellations(entities);
  const reader = parseStep(scope, text);
  const all = scope.own(reader.OneShape());
  const candidates = all.IsNull() ? [] : candidatesIn(scope, all, noise, notes);
  const external = externalFilesOf(entities);
  if (candidates.length === 0)
    throw new InputError(
      external.length > 0
        ? `The STEP file is an assembly whose parts are in other files: ${listNames(external)}. Import the file of the part that you need, or export the assembly as one file.`
        : "The STEP file contains no solid and no surfaces.",
    );
  if (external.length > 0) notes.push(`The file refers to other files, which were not read: ${listNames(external)}.`);
  return chooseSolid(candidates, choice, () => {
    const names = namesOf(
      scope,
      reader,
      entities,
      candidates.map(({ shape }) => shape),
    );
    return candidates.map((candidate, index) => ({
      ...("body" in candidate
        ? describeBody(candidate.body)
        : { size: sizeOf(boundsOf(scope, candidate.shape, "tight")), volume: scope.volumeOf(candidate.shape) }),
      name: item(names, index),
    }));
  });
}

export async function readStep(
  text: string,
  choice: number | undefined,
  notes: string[],
): Promise<{ boundary: Boundary; brep?: string }> {
  if (!text.includes("END-ISO-10303-21")) throw new InputError("The STEP file is incomplete: its end is missing.");
  try {
    return await OpenCascadeScope.run((scope) => {
      const chosen = solidIn(scope, text, choice, notes);
      if ("body" in chosen) {
        notes.push("The solid has triangles in place of exact faces, so its surfaces were fitted to them.");
        // OpenCascade reverses the triangles of strips and fans, so a count of flipped ones says nothing of the file.
        return { boundary: boundaryOf({ ...chosen.body, flipped: 0 }, notes) };
      }
      const solid = chosen.shape;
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

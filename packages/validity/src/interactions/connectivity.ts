// Disconnection and closure: the two interactions that are facts about the whole part.
import type { Cell, CellularModel, Region } from "@manyview/cellular";
import { groupBy, sum } from "@manyview/geometry";
import type { Detection } from "../detection.ts";
import { by, namesOf } from "../wording.ts";

const idsIn = (cells: readonly Cell[], view: string, nature: string): string[] =>
  [
    ...new Set(
      cells.flatMap((cell) => [...cell.ownerlist(view)].filter((owner) => owner.nature === nature).map(({ id }) => id)),
    ),
  ].sort();

/** The cuts that have material of several lumps against them. */
function partingCuts(lumps: readonly Cell[][], view: string): string[] {
  const touching = lumps.flatMap((cells) =>
    idsIn(
      cells.flatMap((cell) => cell.adjacent).filter((cell) => !cell.isMaterial(view)),
      view,
      "subtractive",
    ),
  );
  return [...groupBy(touching, (id) => id)]
    .filter(([, seen]) => seen.length > 1)
    .map(([id]) => id)
    .sort();
}

export function disconnection(model: CellularModel, view: string): Detection[] {
  const regions = model.lumps(view);
  if (regions.length < 2) return [];
  const volume = (cells: Cell[]): number => sum(cells, (cell) => cell.volume);
  const lumps = regions.map((region) => region.cells()).sort((a, b) => volume(b) - volume(a));
  const loose = lumps.slice(1).flat();
  const parting = partingCuts(lumps, view);
  const cuts =
    parting.length > 0
      ? parting
      : idsIn(
          loose.flatMap((cell) => cell.adjacent),
          view,
          "subtractive",
        );
  const pieces = idsIn(loose, view, "additive");
  const message =
    cuts.length > 0
      ? `The part is cut into ${lumps.length} pieces${by(cuts)}.`
      : `The part is in ${lumps.length} pieces: ${namesOf(pieces)} ${pieces.length > 1 ? "are" : "is"} not joined to the rest.`;
  return [{ kind: "disconnection", features: [...cuts, ...pieces], message }];
}

function closureOf(region: Region, view: string): Detection {
  const cells = region.cells();
  const closed = idsIn(cells, view, "subtractive");
  const rim = cells.flatMap((cell) => [...cell.patches()]).filter(({ beyond }) => beyond.isMaterial(view));
  const bodies = idsIn(cells, view, "additive");
  const walls = idsIn(
    rim.map(({ beyond }) => beyond),
    view,
    "additive",
  );
  const lids = walls.filter((id) => !bodies.includes(id));
  const message =
    closed.length > 0
      ? `${namesOf(closed)} ${closed.length > 1 ? "are" : "is"} sealed inside the part${by(lids)}: no tool can get in.`
      : `A hollow is sealed inside the part${by(walls)}: no tool can get in.`;
  return { kind: "closure", features: closed.length > 0 ? [...closed, ...lids] : walls, message };
}

export const closure = (model: CellularModel, view: string): Detection[] =>
  model.voids(view).map((region) => closureOf(region, view));

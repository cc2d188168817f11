// Disconnection and closure: the two interactions that are facts about the whole part.

import type { Cell, CellularModel, Region } from "@manyview/cellular";
import { closedFaces, type FeatureModel, openFaces } from "@manyview/features";
import { groupBy, sum } from "@manyview/geometry";
import type { Alternatives, Detection, FixCandidate } from "../detection.ts";
import { instanceRef, movingClear, pullingBack, reattachments } from "../fixes/reshape.ts";
import { by, isOrAre, namesOf } from "../wording.ts";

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

function pulledBack(model: FeatureModel, cuts: readonly string[], lumps: readonly Cell[][]): FixCandidate[] {
  const walls = lumps
    .flat()
    .flatMap((cell) => [...cell.patches()])
    .filter(({ beyond }) => !beyond.isMaterial(model.view));
  return cuts.flatMap((id) =>
    instanceRef(model, id).flatMap((target) => {
      const own = walls.filter(({ elements }) =>
        elements.some(({ shape }) => shape.view === model.view && shape.id === id),
      );
      return closedFaces(target.placement).flatMap((face) => pullingBack(target, [face], own));
    }),
  );
}

export function disconnection(cellular: CellularModel, model: FeatureModel): Detection[] {
  const { view } = model;
  const regions = cellular.lumps(view);
  if (regions.length < 2) return [];
  const volume = (cells: Cell[]): number => sum(cells, (cell) => cell.volume);
  const lumpsNow = (): Cell[][] => regions.map((region) => region.cells()).sort((a, b) => volume(b) - volume(a));
  const lumps = lumpsNow();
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
      : `The part is in ${lumps.length} pieces. ${namesOf(pieces)} ${isOrAre(pieces)} not joined to the rest.`;
  const fixCandidates = (): Alternatives[] => {
    const hosts = idsIn(lumpsNow()[0] ?? [], view, "additive");
    const joins = pieces
      .filter((id) => !hosts.includes(id))
      .flatMap((id) => instanceRef(model, id).flatMap((target) => reattachments(target, "bottom", hosts)));
    return [pulledBack(model, cuts, lumpsNow()), joins];
  };
  return [
    {
      kind: "disconnection",
      features: [...cuts, ...pieces],
      message,
      cells: () => lumpsNow().slice(1).flat(),
      fixCandidates,
    },
  ];
}

function closureOf(region: Region, model: FeatureModel): Detection {
  const { view } = model;
  const cells = region.cells();
  const closed = idsIn(cells, view, "subtractive");
  const around = cells.flatMap((cell) => cell.boundary).filter((face) => face.nature(view) === "additive");
  const bodies = idsIn(cells, view, "additive");
  const walls = idsIn(
    around.flatMap(({ partner }) => partner?.cell ?? []),
    view,
    "additive",
  );
  const covers = walls.filter((id) => !bodies.includes(id));
  const message =
    closed.length > 0
      ? `${namesOf(closed)} ${isOrAre(closed)} closed inside the part${by(covers)}. No tool can get in.`
      : `An empty space is closed inside the part${by(walls)}. No tool can get in.`;
  const fixCandidates = (): Alternatives[] => {
    const sealed = closed.flatMap((id) => instanceRef(model, id));
    return [
      sealed.flatMap((target) => openFaces(target.placement).flatMap((face) => reattachments(target, face, walls))),
      covers
        .flatMap((id) => instanceRef(model, id))
        .flatMap((cover) => sealed.flatMap(({ placement }) => movingClear(cover, placement, false))),
    ];
  };
  return {
    kind: "closure",
    features: closed.length > 0 ? [...closed, ...covers] : walls,
    message,
    cells: () => region.cells(),
    fixCandidates,
  };
}

export const closure = (cellular: CellularModel, model: FeatureModel): Detection[] =>
  cellular.voids(model.view).map((region) => closureOf(region, model));

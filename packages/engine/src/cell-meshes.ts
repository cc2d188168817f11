// Meshes of the cellular model: its cells, a view with only some features, and the difference between two states of a
// part.
import type { Cell, CellularModel, Patch, ShapeSpec } from "@manyview/cellular";
import { getOrCreate, groupBy, sum } from "@manyview/geometry";
import { type CellMesh, type Comparison, featureOf, type MeshChunk, type PartialView } from "@manyview/part";
import type { View } from "@manyview/views";
import { chunkOf, type Label, NO_LABEL, ownerOf, partially } from "./mesh.ts";
import { significant } from "./report.ts";

/** More could not be told apart on a screen. */
const MAX_CELLS = 2000;

function boundaryOf(
  cellular: CellularModel,
  inside: (cell: Cell) => boolean,
  labelOf: (patch: Patch) => Label = () => NO_LABEL,
): MeshChunk[] {
  const chunksOfPatches = cellular.boundaryOfCells(inside).map(({ patches }) => patches);
  return chunksOfPatches.filter((patches) => patches.length > 0).map((patches) => chunkOf("", patches, labelOf));
}

/** The largest first. */
export function cellMeshes(cellular: CellularModel, onlyInconsistent: boolean): CellMesh[] {
  const inconsistent = new Set(cellular.inconsistentCells);
  const cells = (onlyInconsistent ? [...inconsistent] : cellular.cells())
    .sort((a, b) => b.volume - a.volume)
    .slice(0, MAX_CELLS);
  const chunks = new Map<Cell, MeshChunk[]>();
  for (const patches of cellular.cellBoundaries(new Set(cells)))
    for (const [cell, own] of groupBy(patches, (patch) => patch.cell))
      getOrCreate(chunks, cell, () => []).push(chunkOf("", own, () => NO_LABEL));
  const seenFrom = (cell: Cell, view: string): CellMesh["views"][string] => ({
    material: cell.isMaterial(view),
    owners: [...cell.ownerlist(view)].map(({ id }) => id),
  });
  return cells.map((cell) => ({
    volume: significant(cell.volume),
    inconsistent: inconsistent.has(cell),
    views: Object.fromEntries(cellular.views.map((view) => [view, seenFrom(cell, view)])),
    chunks: chunks.get(cell) ?? [],
  }));
}

export function partialViewOf({ name, cellular, shapes }: View, count: number): PartialView {
  const ranked = [...shapes].sort((a, b) => a.precedence - b.precedence);
  const order = [...new Set(ranked.map(({ id }) => featureOf(id)))];
  const made = new Set(order.slice(0, count));
  const { isMaterial, labelOf } = partially(name, ({ id }) => made.has(featureOf(id)));
  return { order, chunks: boundaryOf(cellular, isMaterial, labelOf) };
}

/** No view can have this name. */
const OTHER = "(other)";

/** `orderedShapes` has the other state's shapes, in order of precedence. They stay in the model. */
export function comparisonOf({ name, cellular }: View, orderedShapes: readonly ShapeSpec[]): Comparison {
  const disputed = new Set(cellular.inconsistentCells);
  const inconsistent = boundaryOf(cellular, (cell) => disputed.has(cell));
  for (const [precedence, spec] of orderedShapes.entries()) cellular.add(OTHER, spec, precedence);
  const onlyIn = (own: string, other: string) => (cell: Cell) =>
    cell.isMaterial(own) && !cell.isMaterial(other) && !cell.inFacetGap;
  const [added, removed] = [onlyIn(name, OTHER), onlyIn(OTHER, name)];
  const volumeOf = (inside: (cell: Cell) => boolean): number =>
    significant(sum(cellular.cells().filter(inside), ({ volume }) => volume));
  return {
    view: name,
    kept: boundaryOf(
      cellular,
      (cell) => cell.isMaterial(name) && !added(cell),
      (patch) => ownerOf(patch, name),
    ),
    added: boundaryOf(cellular, added),
    removed: boundaryOf(cellular, removed),
    inconsistent,
    volumes: { added: volumeOf(added), removed: volumeOf(removed) },
  };
}

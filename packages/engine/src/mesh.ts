// A view's boundary as triangles to draw, each labelled with the face of a feature that it shows.
import type { Cell, CellularModel, Patch, Shape } from "@manyview/cellular";
import {
  areaVector,
  boundsOverlap,
  coincide,
  getOrCreate,
  item,
  type LineSegment,
  maxBy,
  normalAt,
  outlineOf,
  RESOLUTION,
  sharedSegment,
  unite,
} from "@manyview/geometry";
import type { MeshChunk } from "@manyview/part";

export type Label = Pick<MeshChunk["faces"][number], "feature" | "face">;

/** Of the features that end at a patch, the one that puts the boundary there. */
export function ownerOf(patch: Patch, view: string): Label {
  const element = maxBy(
    patch.boundingElements.filter(({ shape }) => shape.view === view),
    ({ shape }) => shape.precedence,
  );
  return { feature: element?.shape.id ?? "", face: element?.name ?? "" };
}

export const NO_LABEL: Label = { feature: "", face: "" };

/** A view as it would be with only some of its shapes. */
export function partially(
  view: string,
  counts: (shape: Shape) => boolean,
): { isMaterial(cell: Cell): boolean; labelOf(patch: Patch): Label } {
  const rank = (shape: Shape): number => (shape.view === view && counts(shape) ? shape.precedence : -Infinity);
  return {
    isMaterial: ({ owners }) =>
      [maxBy(owners, rank)].some((last) => last && rank(last) > -Infinity && last.nature === "additive"),
    labelOf({ elements, cell }) {
      // An addition bounds material from within, and a cut from without.
      const boundingElements = elements.filter(
        ({ shape }) => rank(shape) > -Infinity && cell.owners.includes(shape) === (shape.nature === "additive"),
      );
      const element = maxBy(boundingElements, ({ shape }) => shape.precedence);
      return element ? { feature: element.shape.id, face: element.name } : NO_LABEL;
    },
  };
}

/** The edges along which one surface meets another. Joins within a surface, or between chunks, are not drawn. */
function visibleEdges(patches: readonly Patch[]): LineSegment[] {
  const outlines = patches.map(({ surface, outlines: polygons }) => {
    const edges = outlineOf(polygons);
    return { surface, edges, bounds: unite(edges.map(({ bounds }) => bounds)) };
  });
  return outlines.flatMap((a, index) =>
    outlines
      .slice(0, index)
      .filter((b) => boundsOverlap(a.bounds, b.bounds, 2 * RESOLUTION) && !coincide(a.surface, b.surface))
      .flatMap((b) => a.edges.flatMap((edge) => b.edges.flatMap((other) => sharedSegment(edge, other) ?? []))),
  );
}

export function chunkOf(id: string, patches: readonly Patch[], labelOf: (patch: Patch) => Label): MeshChunk {
  const [positions, normals]: [number[], number[]] = [[], []];
  const faces = patches.map((patch) => {
    const { surface } = patch;
    const start = positions.length;
    for (const polygon of patch.polygons)
      for (let i = 2; i < polygon.length; i++)
        for (const corner of [item(polygon, 0), item(polygon, i - 1), item(polygon, i)]) {
          positions.push(...corner);
          normals.push(...normalAt(surface, corner, areaVector(polygon)));
        }
    return { ...labelOf(patch), surface, triangles: (positions.length - start) / 9 };
  });
  const edges = visibleEdges(patches).flatMap(({ from, to }) => [...from, ...to]);
  return {
    id,
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    faces,
    edges: Float32Array.from(edges),
  };
}

export class Mesher {
  readonly #cellular: CellularModel;
  readonly #known = new WeakMap<object, Map<string, { signature: unknown[]; chunk: MeshChunk }>>();
  #count = 0;

  constructor(cellular: CellularModel) {
    this.#cellular = cellular;
  }

  mesh(view: string): MeshChunk[] {
    const chunksOfPatches = this.#cellular.boundary(view).filter(({ patches }) => patches.length > 0);
    return chunksOfPatches.map(({ place, patches }) => {
      const signature = patches.flatMap((patch) => [
        patch.outlines,
        JSON.stringify([patch.surface, ownerOf(patch, view)]),
      ]);
      const views = getOrCreate(this.#known, place, () => new Map());
      const known = views.get(view);
      if (known?.signature.length === signature.length && signature.every((each, i) => each === known.signature[i]))
        return known.chunk;
      const chunk = chunkOf(String(this.#count++), patches, (patch) => ownerOf(patch, view));
      views.set(view, { signature, chunk });
      return chunk;
    });
  }
}

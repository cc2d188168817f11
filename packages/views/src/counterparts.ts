// Counterparts: features of different views that make the same area of the part's surface.
import type { Shape } from "@manyview/cellular";
import { getOrCreate } from "@manyview/geometry";
import type { ProductModel } from "./product-model.ts";

export type Counterparts = ReadonlyMap<Shape, ReadonlySet<Shape>>;

export function counterpartsIn({ cellular, views }: ProductModel): Counterparts {
  const links = new Map<Shape, Set<Shape>>();
  for (const view of [...views.keys()].slice(0, -1))
    for (const { patches } of cellular.boundary(view))
      for (const patch of patches) {
        const boundingElements = patch.boundingElements.map(({ shape }) => shape);
        for (const a of boundingElements)
          for (const b of boundingElements) if (a.view !== b.view) getOrCreate(links, a, () => new Set()).add(b);
      }
  return links;
}

// The questions that the page asks of a part. None of them changes it.

import type { CellMesh, PartialView, PlacementRequest, Plan, Preview, StoredFeature } from "@manyview/part";
import { planOf } from "@manyview/planning";
import type { ProductModel, View } from "@manyview/views";
import { cellMeshes, partialViewOf } from "./cell-meshes.ts";
import { propose } from "./placing/propose.ts";
import { previewOf } from "./preview.ts";

export interface Queries {
  propose(view: string, placing: PlacementRequest): StoredFeature;
  preview(view: string, features: readonly StoredFeature[]): Preview[];
  partialView(view: string, count: number): PartialView;
  cells(onlyInconsistent: boolean): CellMesh[];
  plan(view: string): Plan;
}

export const queriesOn = (product: ProductModel, viewNamed: (name: string) => View): Queries => ({
  propose: (view, placing) => propose(viewNamed(view), placing),
  preview: (view, features) => features.map((feature) => previewOf(viewNamed(view), feature)),
  partialView: (view, count) => partialViewOf(viewNamed(view), count),
  cells: (onlyInconsistent) => cellMeshes(product.cellular, onlyInconsistent),
  plan: (view) => planOf(product, viewNamed(view), ""),
});

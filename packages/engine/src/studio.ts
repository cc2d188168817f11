// The questions that the page asks of a part. None of them changes it.

import type { CellFigure, Placing, Plan, Sketch, Stage, StoredFeature } from "@manyview/part";
import { planOf } from "@manyview/planning";
import type { ProductModel, View } from "@manyview/views";
import { cellFigures, stageOf } from "./figures.ts";
import { propose } from "./placing/propose.ts";
import { sketchOf } from "./sketch.ts";

export interface Studio {
  propose(view: string, placing: Placing): StoredFeature;
  sketch(view: string, features: readonly StoredFeature[]): Sketch[];
  stage(view: string, count: number): Stage;
  cells(onlyInconsistent: boolean): CellFigure[];
  plan(view: string): Plan;
}

export const studioOn = (product: ProductModel, viewNamed: (name: string) => View): Studio => ({
  propose: (view, placing) => propose(viewNamed(view), placing),
  sketch: (view, features) => features.map((feature) => sketchOf(viewNamed(view), feature)),
  stage: (view, count) => stageOf(viewNamed(view), count),
  cells: (onlyInconsistent) => cellFigures(product.cellular, onlyInconsistent),
  plan: (view) => planOf(product, viewNamed(view), ""),
});

import type { CellularModel, Shape } from "@manyview/cellular";
import type { FeatureModel, Placement } from "@manyview/features";
import type { Limits } from "./shop/limits.ts";

/** The current state of a view, for the checks that concern more than one feature and its cells. */
export interface ViewState {
  readonly model: FeatureModel;
  readonly cellular: CellularModel;
  /** The features of a body class. */
  readonly bodies: ReadonlySet<string>;
  readonly shapes: Iterable<Shape>;
  shapeOf(instance: string): Shape | undefined;
  placementOf(instance: string): Placement | undefined;
  /** Those of the part's stock. Undefined while no view has a stock. */
  limits(): Limits | undefined;
  /** All open views of the part, this one too, by name. */
  readonly views: ReadonlyMap<string, ViewState>;
}

/** An instance that has a place. */
export interface PlacedInstance {
  readonly id: string;
  readonly shape: Shape;
  readonly placement: Placement;
}

export function placedIn(state: ViewState, id: string): PlacedInstance[] {
  const [shape, placement] = [state.shapeOf(id), state.placementOf(id)];
  return shape && placement ? [{ id, shape, placement }] : [];
}

/** Whether it has parameters and named faces. Imported and freeform features have none. */
export const isParametric = ({ placement }: PlacedInstance): boolean => placement.class.shape.source !== "shape";

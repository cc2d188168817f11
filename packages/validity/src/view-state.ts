import type { CellularModel, Shape } from "@manyview/cellular";
import type { FeatureModel, Placement } from "@manyview/features";
import type { Limits } from "./shop/limits.ts";

/** A view as it stands, for the questions that concern more than one feature and its cells. */
export interface ViewState {
  readonly model: FeatureModel;
  readonly cellular: CellularModel;
  /** The features of a body class. */
  readonly bodies: ReadonlySet<string>;
  readonly shapes: Iterable<Shape>;
  shapeOf(instance: string): Shape | undefined;
  placementOf(instance: string): Placement | undefined;
  /** Those of the part's stock. Nothing, while no view has one. */
  limits(): Limits | undefined;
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

/** Whether it has parameters and named faces to reason about, as what is imported or unexplained has not. */
export const isParametric = ({ placement }: PlacedInstance): boolean => placement.class.shape.source !== "shape";

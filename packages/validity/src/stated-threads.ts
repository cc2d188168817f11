// A thread is not in the geometry, so a hole has it from whichever view states it.
import type { Shape } from "@manyview/cellular";
import { type Declaration, Solver, type Thread, threadOf } from "@manyview/features";
import { featureOf } from "@manyview/part";
import type { ViewState } from "./view-state.ts";

export const declarationOf = ({ views }: ViewState, { view, id }: Shape): Declaration | undefined =>
  views.get(view)?.model.get(featureOf(id))?.declaration;

export function threadAt(state: ViewState, shape: Shape): Thread | undefined {
  const [declaration, model] = [declarationOf(state, shape), state.views.get(shape.view)?.model];
  return model && declaration?.feature.thread && threadOf(new Solver(declaration, model.surroundings()));
}

/** A hole, and then the features of other views that make the same wall. */
export function withSameWall(hole: Shape): Shape[] {
  const others = [...hole.patches()]
    .filter((patch) => patch.elementOf(hole)?.name === "side")
    .flatMap(({ boundingElements }) => boundingElements)
    .filter(({ name, shape }) => name === "side" && shape.view !== hole.view);
  return [hole, ...new Set(others.map(({ shape }) => shape))];
}

/** The thread to tap in a hole: its own, or that of the same hole in another view. */
export function tappedIn(state: ViewState, hole: Shape): Thread | undefined {
  const thread = withSameWall(hole)
    .map((shape) => threadAt(state, shape))
    .find((each) => each?.side === "inside");
  return thread?.fit === "tapped" ? thread : undefined;
}

// Following an edit of a part with thread forms. As when a view is opened, the search sees each groove filled, and the
// forms are taken as the edited view has them.
import type { Cell, Shape } from "@manyview/cellular";
import type { Placement } from "@manyview/features";
import { isMirrored } from "@manyview/geometry";
import type { Goal } from "../identify/trial.ts";
import type { View } from "../view.ts";
import { isFilled, isIntact } from "./thread-forms.ts";

/** What `identify` finds for `view`, and then the forms of `source` that the view lacks. */
export function aroundThreadForms(
  source: View,
  view: View,
  goal: Goal,
  identify: (goal: Goal) => Placement[],
): Placement[] {
  const { cellular } = view;
  const formsOf = (owner: View): Shape[] =>
    [...owner.shapes].filter(({ id }) => owner.placementOf(id)?.class.shape.threadForm);
  const drawn = formsOf(source);
  if (drawn.length === 0) return identify(goal);
  const own = new Map(
    formsOf(view)
      .filter(goal.keeps)
      .map((shape) => [cellular.keyOf(shape.extent), shape]),
  );
  const open = new Set(goal.cells());
  const forms = drawn.flatMap((shape) => {
    const placement = source.placementOf(shape.id);
    const cls = placement && view.definition.library.get(placement.class.name);
    if (!placement || !cls?.shape.threadForm || isMirrored(placement.frame) || !isIntact(source, shape, goal))
      return [];
    const kept = own.get(cellular.keyOf(shape.extent));
    const isLacking = shape.cells.some((cell) => open.has(cell) && (!kept || cell.isMaterial(view.name)));
    return kept || isLacking ? [{ shape, kept, isLacking, placement: { ...placement, class: cls } }] : [];
  });
  const [filled, hidden] = [new Set(forms.map(({ shape }) => shape)), new Set(forms.map(({ kept }) => kept))];
  const found = identify({
    ...goal,
    keeps: (shape) => goal.keeps(shape) && !hidden.has(shape),
    isProduct: (cell: Cell) =>
      goal.isProduct(cell) || (cell.owners.some((owner) => filled.has(owner)) && isFilled(source, cell)),
  });
  return [...found, ...forms.flatMap(({ isLacking, placement }) => (isLacking ? placement : []))];
}

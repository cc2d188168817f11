// The reasons why following must not replace a feature without asking.

import { extentAt } from "@manyview/features";
import { distance, maxBy } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { mayBeFoundAgain } from "../definitions.ts";
import type { View } from "../view.ts";
import { hasMoved, type InstanceChange } from "./instance-change.ts";

export const EDITED = "it was edited at the same time";

/**
 * Whether a pattern may be identified again. The shop's slots or teeth often stand for something else, such as the
 * gaps between fins. They are kept only against an edit of a single feature that was one of their instances.
 */
export function mayUnroll(view: View, id: string, changes: readonly InstanceChange[]): boolean {
  const { instances = [], declaration } = view.model.get(id) ?? {};
  const hasStock = [...view.bodies].some((body) => view.placementOf(body)?.class.raw);
  if (!hasStock || !declaration?.feature.pattern || declaration.feature.mirror || declaration.class.shape.drilled)
    return false;
  const solids = new Set(instances.map(({ placement }) => view.cellular.keyOf(extentAt(placement))));
  return !changes.some(
    ({ id: changed, was }) => was && changed === featureOf(changed) && solids.has(view.cellular.keyOf(extentAt(was))),
  );
}

/** What would be lost if a feature were identified again, if anything. */
export function protectionOf(view: View, id: string, changes: readonly InstanceChange[]): string | undefined {
  if (changes.some((change) => change.view === view && featureOf(change.id) === id && hasMoved(change))) return EDITED;
  const { instances = [], declaration } = view.model.get(id) ?? {};
  const cls = declaration?.class;
  if (cls && !mayBeFoundAgain(cls, view.strategy) && cls !== view.strategy.remainder && !cls.shape.threadForm)
    return `it would then no longer be a ${cls.name.replaceAll("_", " ")}`;
  if (declaration?.links.some(({ key, references }) => key === "profile" && references.length > 0))
    return "its profile has formulas, which would be lost";
  return instances.length > 1 && !mayUnroll(view, id, changes)
    ? "it is a pattern, and its instances cannot change one by one"
    : undefined;
}

export const locksOf = (view: View, id: string): readonly string[] =>
  view.model.get(id)?.declaration?.feature.locked ?? [];

/** The change in another view that lies nearest to a feature. */
export function nearestChange(view: View, id: string, changes: Iterable<InstanceChange>): InstanceChange | undefined {
  const own = view.model.get(id)?.instances[0]?.placement;
  const gap = ({ was, now }: InstanceChange): number =>
    Math.min(...[was, now].map((each) => (own && each ? distance(each.frame.origin, own.frame.origin) : Infinity)));
  return maxBy(
    [...changes].filter((change) => change.view !== view),
    (change) => -gap(change),
  );
}

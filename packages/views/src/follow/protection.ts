// What keeps a feature from being replaced behind its author's back.

import { distance, maxBy } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { identifiable } from "../definitions.ts";
import type { View } from "../view.ts";
import { hasMoved, type InstanceChange } from "./instance-change.ts";

export const EDITED = "it was edited at the same time";

/** Why identifying a feature anew would lose something, if it would. */
export function protectionOf(view: View, id: string, changes: readonly InstanceChange[]): string | undefined {
  if (changes.some((change) => change.view === view && featureOf(change.id) === id && hasMoved(change))) return EDITED;
  const { instances = [], declaration } = view.model.get(id) ?? {};
  const cls = declaration?.class;
  if (cls && !identifiable(cls) && cls !== view.strategy.remainder)
    return `it would be a ${cls.name.replaceAll("_", " ")} no more`;
  if (declaration?.links.some(({ key }) => key === "profile")) return "its profile has expressions";
  return instances.length > 1 ? "its instances are one pattern" : undefined;
}

export const locksOf = (view: View, id: string): readonly string[] =>
  view.model.get(id)?.declaration?.feature.locked ?? [];

/** The move of another view that lies nearest to a feature. */
export function nearestChange(view: View, id: string, changes: Iterable<InstanceChange>): InstanceChange | undefined {
  const own = view.model.get(id)?.instances[0]?.placement;
  const gap = ({ was, now }: InstanceChange): number =>
    Math.min(...[was, now].map((each) => (own && each ? distance(each.frame.origin, own.frame.origin) : Infinity)));
  return maxBy(
    [...changes].filter((change) => change.view !== view),
    (change) => -gap(change),
  );
}

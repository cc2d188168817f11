// What keeps a feature from being replaced behind its author's back.

import { distance, maxBy } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { identifiable } from "../definitions.ts";
import type { View } from "../view.ts";
import { hasMoved, type Move } from "./move.ts";

export const EDITED = "it was edited at the same time";

/** Why identifying a feature anew would lose something, if it would. */
export function guardOf(view: View, id: string, moves: readonly Move[]): string | undefined {
  if (moves.some((move) => move.view === view && featureOf(move.id) === id && hasMoved(move))) return EDITED;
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
export function nearestMove(view: View, id: string, moves: Iterable<Move>): Move | undefined {
  const own = view.model.get(id)?.instances[0]?.placement;
  const gap = ({ was, now }: Move): number =>
    Math.min(...[was, now].map((each) => (own && each ? distance(each.frame.origin, own.frame.origin) : Infinity)));
  return maxBy(
    [...moves].filter((move) => move.view !== view),
    (move) => -gap(move),
  );
}

// Follows a pattern that gains instances. The new ones have no agreed state, so they are linked through the old ones.
import type { Placement } from "@manyview/features";
import { distinct, type Frame, groupBy, item, maxBy, roundTo, TOLERANCE, toLocal, toWorld } from "@manyview/geometry";
import { featureOf, type JsonObject } from "@manyview/part";
import type { InstanceChange } from "./instance-change.ts";
import type { Follower } from "./links.ts";

export interface Growth {
  /** The solids that a pattern must come to. */
  readonly placements: readonly Placement[];
  /** How many places the other view's pattern has, with those that it skips. */
  readonly places: number;
}

/** The follower's patterns that matched all the old instances of a pattern that has grown. */
export function grownPatterns(follower: Follower, followed: Iterable<InstanceChange>): Map<string, Growth> {
  const grown = new Map<string, Growth>();
  const changes = [...followed].filter(({ view, id }) => view !== follower.view && id !== featureOf(id));
  for (const own of groupBy(changes, ({ view, id }) => view.model.get(featureOf(id))).values()) {
    const { view, id } = item(own, 0);
    const { instances = [], declaration } = view.model.get(featureOf(id)) ?? {};
    const byId = new Map(own.map((change) => [change.id, change]));
    const stayed = instances.filter((each) => !byId.has(each.id)).map(({ placement }) => ({ was: placement }));
    const existing = [...own.filter(({ was }) => was), ...stayed];
    if (own.every(({ was }) => was)) continue;
    const duplicates = existing.flatMap((each) => follower.duplicatesOf(each));
    const [duplicate, ...others] = new Set(duplicates.map(featureOf));
    const entry = duplicate === undefined || others.length > 0 ? undefined : follower.view.model.get(duplicate);
    if (
      entry?.declaration?.feature.pattern &&
      entry.instances.length === existing.length &&
      duplicates.length === existing.length
    )
      grown.set(entry.id, {
        placements: instances.map(({ placement }) => placement),
        places: instances.length + (declaration?.feature.pattern?.skip?.length ?? 0),
      });
  }
  return grown;
}

/**
 * The grid that some placements form in a frame, and the frame of its first instance. `senses` are the signs of its
 * pitches.
 */
export function gridOf(
  placements: readonly Placement[],
  frame: Frame,
  senses: readonly number[],
  unit: number,
): { frame: Frame; pattern: JsonObject } {
  const [xs = [], ys = []] = ([0, 1] as const).map((axis) =>
    distinct(
      placements.map((each) => toLocal(frame, each.frame.origin)[axis]),
      (a, b) => Math.abs(a - b) < TOLERANCE,
    ).sort((a, b) => (a - b) * (senses[axis] || 1)),
  );
  // Whole rows may be skipped, so the pitch is the least gap.
  const pitchOf = (levels: readonly number[]): number =>
    maxBy(
      levels.slice(1).map((level, index) => level - item(levels, index)),
      (gap) => -Math.abs(gap),
    ) ?? 0;
  const countOf = (levels: readonly number[]): number =>
    levels.length > 1 ? Math.round((item(levels, levels.length - 1) - item(levels, 0)) / pitchOf(levels)) + 1 : 1;
  return {
    frame: { ...frame, origin: toWorld(frame, [item(xs, 0), item(ys, 0), 0]) },
    pattern: { count: [xs, ys].map(countOf), pitch: [xs, ys].map((levels) => roundTo(pitchOf(levels) / unit)) },
  };
}

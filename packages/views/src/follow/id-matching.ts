// Matches newly identified features to the retired ones that they replace, so that they keep their ids and attributes.
import type { CellularModel } from "@manyview/cellular";
import { boundsAt, extentAt, type Placement } from "@manyview/features";
import { type Bounds, boundsOverlap, maxBy, perAxis, volumeOf } from "@manyview/geometry";
import type { Retired } from "./ledger.ts";

/** The share of their joint bounds that two placements have in common. */
function likeness(a: Placement, b: Placement): number {
  const [p, q] = [boundsAt(a), boundsAt(b)];
  if (a.class.nature !== b.class.nature || !boundsOverlap(p, q)) return 0;
  const common: Bounds = {
    min: perAxis((axis) => Math.max(p.min[axis], q.min[axis])),
    max: perAxis((axis) => Math.min(p.max[axis], q.max[axis])),
  };
  const overlap = volumeOf(common) / (volumeOf(p) + volumeOf(q) - volumeOf(common));
  return a.class.shape.family === b.class.shape.family ? overlap : overlap / 2;
}

/** The least likeness at which a new feature takes the id of an old one. */
const MIN_LIKENESS = {
  /** For one that this edit removes. Below this, two features only touch. */
  retiring: 0.05,
  /** For one that an earlier edit removed. It must have come back much as it was. */
  remembered: 0.5,
  /** A quick test before solids are compared. One solid scores 1, or a half if its class has another shape. */
  sameSolid: 0.49,
};

/** Pairs what was found with what is being retired, or was retired earlier and has come back much as it was. */
export function matchIds(
  found: readonly Placement[],
  retiring: readonly Retired[],
  remembered: readonly Retired[],
  cellular: CellularModel,
): Map<Placement, Retired> {
  const predecessors = new Map<Placement, Retired>();
  const left = new Set([...retiring, ...remembered]);
  const take = (placement: Placement, record: Retired | undefined): void => {
    if (record && left.delete(record)) predecessors.set(placement, record);
  };
  for (const placement of found)
    take(
      placement,
      [...left].find(
        ({ was }) => likeness(was, placement) > MIN_LIKENESS.sameSolid && sameSolid(was, placement, cellular),
      ),
    );
  for (const placement of found.filter((each) => !predecessors.has(each))) {
    const least = (record: Retired): number =>
      retiring.includes(record)
        ? MIN_LIKENESS.retiring
        : record.was.class === placement.class
          ? MIN_LIKENESS.remembered
          : Infinity;
    const alike = [...left].filter((record) => likeness(record.was, placement) > least(record));
    take(
      placement,
      maxBy(alike, ({ was }) => likeness(was, placement)),
    );
  }
  return predecessors;
}

export const sameSolid = (a: Placement, b: Placement, cellular: CellularModel): boolean =>
  cellular.keyOf(extentAt(a)) === cellular.keyOf(extentAt(b));

// Tries a fix on a scratch copy of the features around a finding, so that only fixes that work are offered.

import { Cause, cornersAt, type Edits } from "@manyview/features";
import { reachable, sum } from "@manyview/geometry";
import { featureOf, isShopKind } from "@manyview/part";
import type { RatedFinding } from "@manyview/validity";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/** A view with no more features than this is copied whole. */
const SMALL = 50;

/**
 * A dry run cuts all the copied pieces again. A finding gets one if their number, times its place in the list, is below
 * this.
 */
const MAX_EFFORT = { error: 50_000, warning: 1500, info: 300 };

/** The features of a finding, their dependents, the features near those, and the precedents of all of them. */
function featuresAround(product: ProductModel, view: View, { features, scope }: RatedFinding): Set<string> {
  const { model } = view;
  const all = new Set([...model.entries()].map(({ id }) => id));
  if (scope === "part" || all.size <= SMALL) return all;
  const central = features.map(featureOf).filter((id, index) => index === 0 || !view.bodies.has(id));
  const moving = model.dependencySet(central).sorted.flatMap((id) => model.get(id)?.instances ?? []);
  const near = moving
    .flatMap(({ placement }) => product.cellular.shapesNear(cornersAt(placement)))
    .filter((shape) => shape.view === view.name);
  return reachable([...features, ...near.map(({ id }) => id)].map(featureOf), (id) => model.precedentsOf(id));
}

const identity = ({ kind, key, features, scope }: RatedFinding): string =>
  JSON.stringify([kind, key, scope === "part" && kind === "disconnection" ? "" : features[0]]);

/**
 * Gives a test of whether some edits clear a finding and cause no new error. `rank` is the finding's place in a report.
 * Without it, the effort has no limit.
 */
export function dryRun(
  product: ProductModel,
  view: View,
  finding: RatedFinding,
  rank?: number,
): (edits: Edits) => boolean {
  const copied = featuresAround(product, view, finding);
  const shapes = [...view.shapes].filter(({ id }) => copied.has(featureOf(id)));
  // Cutting an imported mesh again for each fix would take longer than opening the view did.
  const imported = shapes.some(({ extent }) => extent.primitives.some(({ kind }) => kind === "mesh"));
  const effort = rank === undefined ? 0 : (rank + 1) * sum(shapes, ({ pieces }) => pieces.size);
  if (imported || effort > MAX_EFFORT[finding.severity]) return () => false;
  const scratch = product.emptyCopy();
  const copy = scratch.addView(view.name, view.definition);
  scratch.write(
    copy,
    new Map([...view.model.entries()].flatMap(({ id, stored }) => (copied.has(id) ? [[id, stored]] : []))),
    Cause.none,
  );
  scratch.evaluate(copy);
  const asked = isShopKind(finding.kind) ? finding.features : [];
  const before = new Set(copy.validity.findings(asked).map(identity));
  return (edits) => {
    const undo = scratch.checkpoint();
    scratch.write(copy, edits);
    scratch.evaluate(copy);
    const after = copy.validity.findings(asked);
    undo();
    const persists = (other: RatedFinding): boolean =>
      identity(other) === identity(finding) ||
      (finding.scope === "part" && other.kind === finding.kind && !before.has(identity(other)));
    return (
      before.has(identity(finding)) &&
      !after.some((other) => persists(other) || (other.severity === "error" && !before.has(identity(other))))
    );
  };
}

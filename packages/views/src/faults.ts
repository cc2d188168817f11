// Checks a view that has just been written from identified features.

import type { Cell } from "@manyview/cellular";
import { Cause, extentAt } from "@manyview/features";
import { featureOf } from "@manyview/part";
import type { RatedFinding } from "@manyview/validity";
import type { Identified } from "./identify/named-blend.ts";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/** These are true of the part, whichever features describe it. */
const OF_THE_PART = ["disconnection", "closure"];

function errorsIn(product: ProductModel, view: View): RatedFinding[] {
  product.evaluate(view);
  return view.validity.findings([]).filter(({ severity, kind }) => severity === "error" && !OF_THE_PART.includes(kind));
}

/**
 * The features that make the view invalid, or give it another shape than the product's. A feature that has only the
 * wrong class for its open faces is given the right one.
 */
export function faultyFeatures(
  product: ProductModel,
  view: View,
  written: ReadonlyMap<string, readonly Identified[]>,
  isProduct: (cell: Cell) => boolean,
): string[] {
  const { cellular, model, strategy } = view;

  for (const { kind, features } of errorsIn(product, view)) {
    if (kind !== "transmutation" && kind !== "misoriented") continue;
    // Each fix changes the findings, so this one is looked up afresh.
    const finding = errorsIn(product, view).find((each) => each.kind === kind && each.features[0] === features[0]);
    const fix = finding?.fixCandidates?.()[0]?.find(({ keepsShape }) => keepsShape);
    if (fix) product.write(view, fix.edits, Cause.none);
  }
  const errors = errorsIn(product, view);
  // What refers to a feature that cannot be placed is not at fault itself.
  const causes = errors.filter(({ kind }) => kind !== "missing-reference");
  const invalid = (causes.length > 0 ? causes : errors).map(({ features: [id = ""] }) => featureOf(id));
  const unnamed = [...written].flatMap(([id, [first]]) =>
    first?.blend && model.get(id)?.placement?.class === strategy.remainder ? id : [],
  );
  // No other body or freeform could take the place of one.
  const replaceable = (id: string): boolean =>
    written
      .get(id)
      ?.some(({ class: cls, blend }) => blend || (cls.nature === "subtractive" && cls !== strategy.remainder)) ?? false;
  const faulty = [...new Set([...invalid, ...unnamed])].filter(replaceable);
  const wrong = cellular.cells().filter((cell) => cell.isMaterial(view.name) !== isProduct(cell) && !cell.inFacetGap);
  if (faulty.length > 0 || wrong.length === 0) return faulty;

  const differs = (id: string): boolean => {
    const keys = new Set(written.get(id)?.map((each) => cellular.keyOf(extentAt(each))));
    const own = new Set(model.get(id)?.instances.map(({ placement }) => cellular.keyOf(extentAt(placement))));
    return own.size !== keys.size || [...own].some((key) => !keys.has(key));
  };
  const all = [...written.keys()].filter(replaceable);
  const near = new Set(
    wrong
      .flatMap((cell) => [cell, ...cell.adjacent])
      .flatMap((cell) => [...cell.ownerlist(view.name)].map(({ id }) => featureOf(id))),
  );
  const suspects = [
    all.filter((id) => near.has(id) && differs(id)),
    all.filter(differs),
    all.filter((id) => near.has(id) && written.get(id)?.[0]?.blend),
    all.filter((id) => near.has(id)),
    all,
  ];
  return suspects.find(({ length }) => length > 0) ?? [];
}

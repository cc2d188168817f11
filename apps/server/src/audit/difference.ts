// The changes that turn one state of a part into another.
import { type Change, equalJson, type Json, type Part, type StoredFeature } from "@manyview/part";

function differing<Value extends Json | undefined>(from: Map<string, Value>, to: Map<string, Value>) {
  return [...new Set([...from.keys(), ...to.keys()])]
    .map((key) => ({ key, before: from.get(key) ?? null, after: to.get(key) ?? null }))
    .filter(({ before, after }) => !equalJson(before, after));
}

const featuresOf = ({ views }: Part, view: string): Map<string, StoredFeature> =>
  new Map(Object.hasOwn(views, view) ? views[view]?.features.map((feature) => [feature.id, feature]) : []);

/** The engine's ledger is not compared. */
export function differenceOf(from: Part, to: Part, views: string[]): Change[] {
  const variablesOf = ({ variables }: Part) => new Map(Object.entries(variables));
  return [
    ...(from.name === to.name ? [] : [{ kind: "name", before: from.name, after: to.name } as const]),
    ...differing(variablesOf(from), variablesOf(to)).map(
      ({ key, ...values }): Change => ({ kind: "variable", name: key, ...values }),
    ),
    ...views.flatMap((view) =>
      differing(featuresOf(from, view), featuresOf(to, view)).map(
        ({ key, ...values }): Change => ({ kind: "feature", view, id: key, ...values }),
      ),
    ),
  ];
}

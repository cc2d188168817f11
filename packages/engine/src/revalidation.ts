// Applies every fix that keeps the part's shape, in the order of priority of Hounsell's thesis (section 7.3.3): first
// what concerns a feature's own volume, then its label, and then what lies between features.
import type { FindingKind, Fix, Operation } from "@manyview/part";
import { dryRun, type ProductModel } from "@manyview/views";

const PRIORITY: readonly FindingKind[] = [
  "oversize",
  "absorption",
  "transmutation",
  "misoriented",
  "geometric",
  "splitting",
  "mergeable",
];

const priorityOf = (kind: FindingKind): number => (PRIORITY.includes(kind) ? PRIORITY.indexOf(kind) : PRIORITY.length);

/** Returns the fixes that it applied. It always ends, because it tries each finding of a feature only once. */
export function revalidate(product: ProductModel, apply: (operations: readonly Operation[]) => void): Fix[] {
  const applied: Fix[] = [];
  const tried = new Set<string>();
  const pieces = new Set<string>();
  for (const view of product.views.values())
    for (;;) {
      const keyOf = ({ kind, key, features }: { kind: string; key?: string; features: readonly string[] }): string =>
        JSON.stringify([view.name, kind, key, features]);
      // Only splitting adds features, and no piece is split again.
      const [finding] = view.validity
        .findings()
        .filter(
          (each) =>
            !tried.has(keyOf(each)) && !(each.kind === "splitting" && pieces.has(`${view.name}.${each.features[0]}`)),
        )
        .sort((a, b) => priorityOf(a.kind) - priorityOf(b.kind));
      if (!finding) break;
      tried.add(keyOf(finding));
      const fix = view.validity.shapeKeepingFix(finding, (each) => dryRun(product, view, each));
      if (!fix) continue;
      for (const operation of fix.ops) if (operation.op === "add") pieces.add(`${view.name}.${operation.feature.id}`);
      apply(fix.ops);
      applied.push(fix);
    }
  return applied;
}

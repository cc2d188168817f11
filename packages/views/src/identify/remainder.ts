// What no class explains becomes freeform features, so that a view always ends consistent and says what it lacks.
// Such a feature is described exactly, by the solids that its cells lie inside and outside of.
import type { Cell } from "@manyview/cellular";
import { type FeatureClass, storedExtentFrom } from "@manyview/features";
import { type Extent, getOrCreate, maxBy, type Primitive, type Term, WORLD } from "@manyview/geometry";
import type { Trial } from "./trial.ts";

type Sample = ReadonlySet<Primitive>;

/** Few solids such that each unwanted sample lies in one of them. */
function cover(unwanted: readonly Sample[], avoid: Sample): Primitive[] {
  const chosen: Primitive[] = [];
  for (let left = unwanted; left.length > 0; ) {
    const counts = new Map<Primitive, number>();
    for (const sample of left)
      for (const each of sample) if (!avoid.has(each)) counts.set(each, (counts.get(each) ?? 0) + 1);
    const best = maxBy(counts, ([, count]) => count)?.[0];
    if (!best) break;
    chosen.push(best);
    left = left.filter((sample) => !sample.has(best));
  }
  return chosen;
}

function extentOver(region: readonly Sample[], others: readonly Sample[]): Extent {
  const indices = new Map<Primitive, number>();
  const indexOf = (primitive: Primitive): number => getOrCreate(indices, primitive, () => indices.size);
  const clauses: { inside: Sample; outside: Primitive[] }[] = [];
  const liesIn = (sample: Sample, solids: Sample): boolean => [...solids].every((each) => sample.has(each));
  for (const sample of region.toSorted((a, b) => a.size - b.size)) {
    if (clauses.some(({ inside, outside }) => liesIn(sample, inside) && !outside.some((each) => sample.has(each))))
      continue;
    clauses.push({
      inside: sample,
      outside: cover(
        others.filter((other) => liesIn(other, sample)),
        sample,
      ),
    });
  }
  const terms = clauses.map(
    ({ inside, outside }): Term => ({ inside: [...inside].map(indexOf), outside: outside.map(indexOf) }),
  );
  return { primitives: [...indices.keys()], terms };
}

export function identifyRemainder(trial: Trial, cls: FeatureClass): void {
  const samplesOf = (cells: Iterable<Cell>): Sample[] => [...cells].flatMap((cell) => cell.solids);
  // A sliver in the facet gap counts as inside the mesh, so no solids tell it from the product.
  const isLeft = (cell: Cell): boolean => trial.isExcess(cell) && !cell.inFacetGap;
  // Regions that lie in the very same solids cannot be told apart, so one feature may take several.
  for (let [region] = trial.connected(isLeft); region; [region] = trial.connected(isLeft)) {
    const extent = extentOver(samplesOf(region), samplesOf(trial.model.cells().filter((cell) => !isLeft(cell))));
    const found = trial.insert({ class: cls, frame: WORLD, params: {}, geometry: storedExtentFrom(extent) });
    if (found.shape.cells.some((cell) => trial.hasMaterial(cell, (shape) => shape === found.shape))) continue;
    trial.remove(found);
    return;
  }
}

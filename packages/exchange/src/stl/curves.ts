// Finds the curved faces of a mesh, by trying each form on the flats around one seed after another.
import { Heap } from "@manyview/geometry";
import type { Form } from "../fit/guess.ts";
import type { Flat } from "./flats.ts";
import { type Curve, type Ground, grown } from "./growth.ts";
import { withScraps, withTori } from "./mending.ts";

/** How much a flat is wanted next, given the one that it was reached from. */
type Preference = (flat: Flat, from: Flat, seed: Flat, steps: number) => number;

const alike: Preference = (flat, _, seed) => -Math.abs(Math.log(flat.area / seed.area));
const alongside: Preference = (flat, from) => from.smooth.get(flat) ?? 0;
const near: Preference = (flat, _, seed, steps) => (flat.area < 4 * seed.area ? -steps : -1000);

/** What to try, the simplest first: a form, on so many flats, gathered in such a way. */
const TRIALS: readonly (readonly [Form, number, Preference])[] = [
  ["cylinder", 6, alike],
  ["cylinder", 3, alike],
  ["cylinder", 10, alike],
  ["cylinder", 4, alongside],
  ["cone", 10, alike],
  ["cone", 4, alike],
  ["cone", 16, near],
  ["sphere", 16, near],
  ["torus", 16, near],
  ["torus", 64, near],
  ["torus", 200, near],
];

/** On a sculpted surface nearly every seed fails, so after this many failures fewer are tried. */
const PATIENCE = 30;

/** A find of more flats than this is no accident, and renews patience. */
const ENCOURAGING = 10;

/** Some flats that hang together smoothly. */
function gathered(seed: Flat, most: number, preference: Preference, { neighbours }: Ground): Flat[] {
  const found: Flat[] = [];
  const [queue, steps] = [new Heap<Flat>(), new Map([[seed, 0]])];
  for (let flat: Flat | undefined = seed; flat && found.push(flat) < most; flat = queue.pop())
    for (const next of neighbours(flat).filter((each) => !steps.has(each))) {
      const far = (steps.get(flat) ?? 0) + 1;
      steps.set(next, far);
      queue.push(next, preference(next, flat, seed, far));
    }
  return found;
}

/** Several surfaces may fit near a seed. The one that explains most flats wins. */
function curveFrom(seed: Flat, ground: Ground): Curve | undefined {
  let best: Curve | undefined;
  for (const [form, size, preference] of TRIALS) {
    const seeds = gathered(seed, size, preference, ground);
    if (seeds.length < Math.max(3, size / 3) || seeds.every((flat) => best?.flats.includes(flat))) continue;
    const curve = grown(form, seeds, ground);
    if (curve && curve.flats.length > (best?.flats.length ?? 0)) best = curve;
  }
  return best;
}

/** The curved faces among some flats, the largest of which come first. Points lie within `tolerance` of them. */
export function curvesOf(flats: readonly Flat[], tolerance: number): Curve[] {
  const [free, barren] = [new Set(flats), new Set<Flat>()];
  const ground: Ground = { neighbours: ({ smooth }) => [...smooth.keys()].filter((next) => free.has(next)), tolerance };
  const curves: Curve[] = [];
  let [failures, passed] = [0, 0];
  for (const seed of free) {
    if (seed.smooth.size === 0 || barren.has(seed) || ++passed < (failures / PATIENCE) ** 2) continue;
    const curve = curveFrom(seed, ground);
    [failures, passed] = [curve && curve.flats.length > ENCOURAGING ? failures / 2 : failures + 1, 0];
    if (curve) curves.push(curve);
    for (const flat of curve?.flats ?? []) free.delete(flat);
    if (!curve && failures > PATIENCE)
      for (const flat of seed.smooth.keys()) if (flat.area > seed.area / 2) barren.add(flat);
  }
  return withScraps(withTori(curves, tolerance), tolerance);
}

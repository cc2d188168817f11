// Finds the curved faces of a mesh: fits a surface to a few flats, and grows it over all that lie on it.
import {
  DEGREE,
  dot,
  Heap,
  isRevolved,
  isSphere,
  item,
  maxBy,
  norm,
  normalAt,
  type Revolved,
  signedDistance,
  type Vec3,
} from "@manyview/geometry";
import { fit, misfitOf, refined } from "../fit/fit.ts";
import type { Form } from "../fit/guess.ts";
import { type Flat, SHARP } from "./flats.ts";

export interface Curve {
  readonly surface: Revolved;
  readonly flats: readonly Flat[];
}

/** The forms to try, the simplest first, and on how many flats. */
const SEEDS: readonly (readonly [Form, number])[] = [
  ["cylinder", 3],
  ["cylinder", 8],
  ["cone", 4],
  ["cone", 10],
];
const PATCH_SIZES = [16, 48];

/** Facets farther than this from their surface, in mm, are believed only in numbers. */
const FINE_SAG = 0.15;
const MANY_FACETS = 5;
const LEAST_TURN = 10 * DEGREE;

/** On a sculpted surface nearly every seed fails, so after this many failures fewer are tried. */
const PATIENCE = 100;

export const cornersIn = (flats: readonly Flat[]): Vec3[] => [...new Set(flats.flatMap(({ corners }) => corners))];

const angleBetween = (a: Vec3, b: Vec3): number => Math.acos(Math.max(-1, Math.min(1, dot(a, b))));

/** The most that the surface turns from a flat's normal at its corners. A cone's apex has no normal. */
function leanOf(surface: Revolved, { corners, normal }: Flat): number {
  const normals = corners.map((corner) => normalAt(surface, corner)).filter((each) => norm(each) > 0.999);
  const leans = normals.map((each) => angleBetween(each, normal)).sort((a, b) => b - a);
  return leans[surface.kind === "cone" && corners.length === 3 ? 1 : 0] ?? 0;
}

class Search {
  readonly #free: Set<Flat>;
  readonly #tolerance: number;

  constructor(flats: readonly Flat[], tolerance: number) {
    this.#free = new Set(flats);
    this.#tolerance = tolerance;
  }

  run(): Curve[] {
    const curves: Curve[] = [];
    let [failures, passed] = [0, 0];
    for (const seed of this.#free) {
      if (seed.smooth.size === 0 || ++passed < failures / PATIENCE) continue;
      const curve = this.#curveFrom(seed);
      [failures, passed] = [curve && curve.flats.length > 8 ? failures / 2 : failures + 1, 0];
      if (!curve) continue;
      curves.push(curve);
      for (const flat of curve.flats) this.#free.delete(flat);
    }
    return curves;
  }

  /** One row of a torus's facets is a cone as well, so the surface that explains most flats wins. */
  #curveFrom(seed: Flat): Curve | undefined {
    const strip = this.#around(seed, 10, (flat) => -Math.abs(Math.log(flat.area / seed.area)));
    let best: Curve | undefined;
    for (const [form, size] of SEEDS)
      best ??= strip.length >= size ? this.#grown(form, strip.slice(0, size)) : undefined;
    const patch = this.#around(seed, Math.max(...PATCH_SIZES), (flat, steps) =>
      flat.area < 4 * seed.area ? -steps : -99,
    );
    for (const size of PATCH_SIZES) {
      const flats = patch.slice(0, size);
      if (flats.length < 8 || flats.every((flat) => best?.flats.includes(flat))) continue;
      const round = this.#grown("sphere", flats) ?? this.#grown("torus", flats);
      if (round && round.flats.length > (best?.flats.length ?? 0)) return round;
    }
    return best;
  }

  /** Some free flats that hang together smoothly, taken in order of a score. */
  #around(seed: Flat, most: number, score: (flat: Flat, steps: number) => number): Flat[] {
    const [found, queue, steps] = [[] as Flat[], new Heap<Flat>(), new Map([[seed, 0]])];
    for (let flat: Flat | undefined = seed; flat && found.push(flat) < most; flat = queue.pop())
      for (const next of flat.smooth.keys()) {
        if (steps.has(next) || !this.#free.has(next)) continue;
        const far = (steps.get(flat) ?? 0) + 1;
        steps.set(next, far);
        queue.push(next, score(next, far));
      }
    return found;
  }

  #grown(form: Form, seeds: readonly Flat[]): Curve | undefined {
    const first = fit(form, { points: cornersIn(seeds), normals: seeds }, this.#tolerance);
    if (!first || !isRevolved(first)) return undefined;
    let [surface, flats] = [first, seeds];
    // A surface is sure only near the flats that gave it, so it is fitted anew as long as it spreads.
    for (let size = 0; flats.length > size; ) {
      size = flats.length;
      flats = this.#spread(surface, item(seeds, 0));
      if (flats.length < 3) return undefined;
      surface = refined(surface, cornersIn(flats));
    }
    // A flat milled on a shaft has its corners on the shaft too, but is much wider than a facet.
    const leans = flats.map((flat) => leanOf(surface, flat)).sort((a, b) => a - b);
    const usual = item(leans, Math.floor(0.8 * (leans.length - 1)));
    const curve = { surface, flats: flats.filter((flat) => leanOf(surface, flat) < 3 * usual) };
    return this.#isCredible(curve) ? curve : undefined;
  }

  #spread(surface: Revolved, seed: Flat): Flat[] {
    const most = surface.kind === "cylinder" ? SHARP / 2 : SHARP;
    const liesOn = (flat: Flat): boolean =>
      misfitOf(surface, flat.corners) <= this.#tolerance && leanOf(surface, flat) < most;
    const flats = new Set([seed].filter(liesOn));
    for (const flat of flats)
      for (const next of flat.smooth.keys())
        if (!flats.has(next) && this.#free.has(next) && liesOn(next)) flats.add(next);
    return [...flats];
  }

  /** Any few planes have their corners on some surface. A true one has facets to spare, and turns. */
  #isCredible({ surface, flats }: Curve): boolean {
    const [first, corners] = [flats[0], cornersIn(flats)];
    if (!first || flats.length < 3 || !(misfitOf(surface, corners) <= 2 * this.#tolerance)) return false;
    if (flats.every(({ normal }) => angleBetween(normal, first.normal) < LEAST_TURN)) return false;
    const sags = flats.map(({ at }) => Math.abs(signedDistance(surface, at)));
    const isFine = (maxBy(sags, Number) ?? 0) < FINE_SAG;
    if (surface.kind !== "torus") return flats.length >= MANY_FACETS || (isFine && corners.length > 5);
    if (!isFine || flats.length < 8) return false;
    // Two circles about one axis always lie on a sphere, and three on a torus.
    if (isSphere(surface)) return !fit("cone", { points: corners, normals: flats }, this.#tolerance);
    return new Set(flats.map(({ normal }) => Math.round(angleBetween(normal, surface.axis) / DEGREE))).size > 2;
  }
}

/** The curved faces among some flats, the largest of which come first. Points lie within `tolerance` of them. */
export const curvesOf = (flats: readonly Flat[], tolerance: number): Curve[] => new Search(flats, tolerance).run();

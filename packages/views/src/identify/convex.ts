// Candidates with a convex section: boxes, prisms, slots and chamfers. A section starts as all that lies in front of
// one fragment's walls. If it contains material of the product, it is trimmed by nearby fragments until it contains
// none. So a cut is found whole even if other cuts have broken up its faces.
import type { FeatureClass } from "@manyview/features";
import type { SweepPath } from "@manyview/geometry";
import {
  type Curve,
  centreOf,
  getOrCreate,
  heightOver,
  item,
  normalAngle,
  type Plane,
  pointOnCircle,
  sameCurve,
  TURN,
  toLocal,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST, isPlain } from "./candidate.ts";
import { axesOf, type Fragment, facing, fragmentsOf, isFloor, runsAlong } from "./fragments.ts";
import { extrusionFor, fitted, limitsOf, planeOf, sweepOf, tightAround } from "./maximal-volumes.ts";
import { MARGIN } from "./measure.ts";
import type { Sweep } from "./sweep.ts";
import { clipped, type Vertex } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/**
 * How many sections are tried from one fragment in one direction, and how many fragments are tried for trimming each.
 */
const MAX_TRIED = 40;
const MAX_FRAGMENTS = 16;

/** A round wall is approximated by its tangents, at this angle from each other. */
const STEP = TURN / 64;

/** The search for further fragments looks at this many walls. Most of those nearby run another way. */
const MAX_WALLS_SEEN = 4 * MAX_FRAGMENTS;

/** A wall that is still unexplained starts a search from at most this many of its samples. */
const MAX_SEEDS_PER_WALL = 3;

/** The lines by which a wall bounds a section, each with the exact curve that it approximates. */
function linesOf(wall: Wall, path: SweepPath): [line: Curve, curve: Curve][] {
  const curve = path.curveOf(wall.surface);
  if (curve?.kind !== "circle") return curve ? [[curve, curve]] : [];
  const [cx, cy] = curve.centre;
  const angles = wall.outlines
    .flatMap((polygon) => polygon.map(path.flatten))
    .map(([x, y]) => normalAngle(Math.atan2(y - cy, x - cx)))
    .sort((a, b) => a - b);
  const gaps = angles.map((angle, index) => angle - (angles[index - 1] ?? item(angles, angles.length - 1) - TURN));
  const widest = gaps.reduce((a, b) => Math.max(a, b));
  const [start, sweep] = [item(angles, gaps.indexOf(widest)), TURN - widest];
  const count = Math.ceil(sweep / STEP);
  return Array.from({ length: count }, (_, index) => {
    const normal = pointOnCircle([0, 0], 1, start + (sweep * (index + 0.5)) / count);
    return [{ kind: "line", normal, level: normal[0] * cx + normal[1] * cy + curve.radius }, curve];
  });
}

interface State {
  readonly fragments: readonly Fragment[];
  readonly polygon: readonly Vertex[];
}

class Search {
  readonly #boundary: Boundary;
  readonly #classes: readonly FeatureClass[];
  readonly #fragmentOf: ReadonlyMap<Wall, Fragment>;
  readonly #path: SweepPath;
  readonly #lines = new Map<Wall, [Curve, Curve][]>();
  readonly #singles = new Map<Wall, Fragment>();
  readonly #curves: Curve[] = [];

  constructor(
    boundary: Boundary,
    classes: readonly FeatureClass[],
    fragmentOf: ReadonlyMap<Wall, Fragment>,
    axis: Vec3,
  ) {
    this.#boundary = boundary;
    this.#classes = classes;
    this.#fragmentOf = fragmentOf;
    this.#path = extrusionFor(boundary, axis);
  }

  /** The cuts that have a fragment among their walls, and contain no material from `low` to `high`. */
  from(seed: Fragment, near: Vec3, low: number, high: number): Candidate[] {
    const found: Candidate[] = [];
    const seen: (readonly Fragment[])[] = [];
    const start = this.#with({ fragments: [], polygon: limitsOf(this.#boundary, this.#path) }, seed);
    const stack = start ? [start] : [];
    for (let state = stack.pop(); state && seen.length < MAX_TRIED; state = stack.pop()) {
      const { fragments, polygon } = state;
      if (seen.some((other) => other.length === fragments.length && other.every((each) => fragments.includes(each))))
        continue;
      seen.push(fragments);
      const maximal = sweepOf(this.#boundary, this.#path, polygon, low, high);
      const intrusion = maximal?.intrusion(near);
      const candidate =
        maximal && !intrusion ? fitted(maximal.extended, polygon, this.#classes) : this.#endsInside(state, low, high);
      if (candidate && fragments.every((each) => this.#explains(candidate.sweep, each)))
        found.push({ ...candidate, cost: candidate.cost + COST.join * (fragments.length - 1) });
      const own = new Set(fragments.flat().flatMap((wall) => this.#linesOf(wall).map(([, curve]) => curve)));
      if (!intrusion && polygon.every(({ curve }) => own.has(curve))) continue;
      const current = state;
      const further = this.#nearby(state, near, intrusion?.wall).filter((other) =>
        intrusion ? this.#trimsAway(other, intrusion.point) : facing(fragments.flat(), other),
      );
      stack.push(...further.flatMap((other) => this.#with(current, other) ?? []).reverse());
    }
    return found;
  }

  /** A cut that opens into another may have the product opposite its open sides. It then ends where its own walls do. */
  #endsInside({ fragments, polygon }: State, low: number, high: number): Candidate | undefined {
    if (fragments.length > 2) return undefined;
    const portions = fragments.flat().map((wall) => this.#boundary.portionOf(wall));
    const candidates = tightAround(this.#boundary, this.#path, polygon, fragments.flat(), portions).flatMap((tight) => {
      const maximal = sweepOf(this.#boundary, this.#path, tight, low, high);
      return (maximal && !maximal.intrusion() && fitted(maximal.extended, tight, this.#classes, COST.endsInside)) || [];
    });
    return candidates.sort((a, b) => a.cost - b.cost)[0];
  }

  #explains({ visibleFaces }: Sweep, fragment: Fragment): boolean {
    return visibleFaces.some(({ wall }) => fragment.includes(wall));
  }

  #linesOf(wall: Wall): [Curve, Curve][] {
    const known = this.#lines.get(wall);
    if (known) return known;
    // Walls on one surface must share one curve, or a section would seem to have a corner between them.
    const lines = linesOf(wall, this.#path);
    const own = lines[0]?.[1];
    const shared = own && (this.#curves.find((curve) => sameCurve(curve, own)) ?? own);
    if (own && shared === own) this.#curves.push(own);
    this.#lines.set(
      wall,
      lines.map(([line]) => [line, shared ?? line]),
    );
    return this.#linesOf(wall);
  }

  #trimsAway(fragment: Fragment, point: Vec2): boolean {
    return fragment.some((wall) =>
      this.#linesOf(wall).some(([line]) => heightOver(line, point) > -2 * MARGIN - wall.error),
    );
  }

  /** The state with one more fragment, if that changes the section and leaves it some of every wall. */
  #with({ fragments, polygon }: State, fragment: Fragment): State | undefined {
    const next = fragment
      .flatMap((wall) => this.#linesOf(wall))
      .reduce((rest, [line, curve]) => clipped(rest, line, curve), polygon);
    const all = [...fragments, fragment];
    const flat = next.filter(({ curve }) => curve.kind === "line");
    const reaches = (wall: Wall): boolean =>
      this.#linesOf(wall).length === 0 ||
      (next.some(({ curve }) => curve === this.#linesOf(wall)[0]?.[1]) &&
        wall.samples.some((sample) =>
          flat.every(({ curve }) => heightOver(curve, this.#path.flatten(sample)) < 2 * MARGIN + wall.error),
        ));
    return next.length > 2 && all.flat().every(reaches) ? { fragments: all, polygon: next } : undefined;
  }

  /** Other fragments that run along the same axis and reach into a section, the nearest first. */
  #nearby({ fragments, polygon }: State, near: Vec3, first?: Wall): Fragment[] {
    const axis = this.#path.frame.axes[2];
    const planes = polygon.flatMap(({ curve }): Plane[] =>
      curve.kind === "line" ? [planeOf(this.#path, curve, -2 * MARGIN)] : [],
    );
    const found = new Set<Fragment>();
    const ask = (wall: Wall): void => {
      const fragment = this.#fragmentOf.get(wall);
      if (!fragment || fragments.some((each) => each.includes(wall)) || !runsAlong(wall, axis)) return;
      found.add(
        fragment.every((each) => runsAlong(each, axis) || isFloor(each, axis))
          ? fragment
          : getOrCreate(this.#singles, wall, () => [wall]),
      );
    };
    if (first) ask(first);
    let asked = 0;
    for (const wall of this.#boundary.walls.nearestWithin(planes, near)) {
      ask(wall);
      if (found.size >= MAX_FRAGMENTS || ++asked >= MAX_WALLS_SEEN) break;
    }
    return [...found];
  }
}

/** `settled` are the samples that need no further explanation. */
export function convexCuts(
  boundary: Boundary,
  classes: readonly FeatureClass[],
  settled: ReadonlySet<Vec3>,
  onProgress: (done: number) => void,
): Candidate[] {
  const open = (fragment: Fragment): boolean =>
    fragment.some(({ samples }) => samples.some((sample) => !settled.has(sample)));
  const fragments = fragmentsOf(boundary).filter(open);
  const fragmentOf = new Map(fragments.flatMap((fragment) => fragment.map((wall) => [wall, fragment] as const)));
  const found: Candidate[] = [];
  const [explained, plainly] = [new Set<Vec3>(), new Set<Vec3>()];
  const search = (fragment: Fragment, seed?: Vec3): void => {
    for (const axis of axesOf(fragment, boundary)) {
      const walls = fragment.filter((wall) => runsAlong(wall, axis));
      const { frame } = extrusionFor(boundary, axis);
      const levels = (seed ? [seed] : walls.flatMap(({ outlines }) => outlines.flat())).map(
        (point) => toLocal(frame, point)[2],
      );
      const margin = seed ? -2 * boundary.error : 0;
      const [low, high] = [
        levels.reduce((a, b) => Math.min(a, b)) + margin,
        levels.reduce((a, b) => Math.max(a, b)) - margin,
      ];
      const near = seed ?? centreOf(walls.flatMap(({ samples }) => samples));
      const candidates = new Search(boundary, classes, fragmentOf, axis).from(fragment, near, low, high);
      found.push(...candidates);
      for (const { samples, cost, sweep } of candidates) {
        for (const sample of samples) explained.add(sample);
        if (isPlain({ cost }) && sweep.visibleFaces.length > 2) for (const sample of samples) plainly.add(sample);
      }
      if (
        candidates.some(
          ({ sweep }) =>
            sweep.section.sides.every(({ face }) => sweep.shows(face)) &&
            sweep.visibleFaces.length >= fragment.length &&
            fragment.length > 3,
        )
      )
        return;
    }
  };
  for (const [index, fragment] of fragments.entries()) {
    onProgress(index / fragments.length);
    if (fragment.length > 1 || !item(fragment, 0).samples.every((sample) => plainly.has(sample))) search(fragment);
  }
  // A wall that several cuts share, or that forms no cut with its neighbours, is searched from its single samples.
  for (const wall of fragments.flat()) {
    onProgress(1);
    let tries = 0;
    for (const sample of wall.samples)
      if (!explained.has(sample) && !settled.has(sample) && tries++ < MAX_SEEDS_PER_WALL) search([wall], sample);
  }
  return found;
}

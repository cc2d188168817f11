// Neighbours that touch within their noise are made to touch exactly.
import {
  coaxial,
  dot,
  getOrCreate,
  isSphere,
  norm,
  parallel,
  perpendicular,
  reject,
  subtract,
  sum,
  TOLERANCE,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { Gauged } from "./gauge.ts";
import type { Measure, Reading } from "./measures.ts";

/** Measures and their factors, whose sum should be zero. */
type Equation = Map<Measure, number>;
type Term = readonly [reading: Reading, factor: number];

const ROUNDING = 1e-12;
const MOST_SWEEPS = 200;

const levelAlong = ({ levels }: Gauged, direction: Vec3, sign: number): Term[] =>
  levels.map(({ line, reading }) => [reading, sign * dot(line, direction)]);

/** The distance between the cores of two surfaces, if they could be tangent. A plane is its own core. */
function distanceBetween(a: Gauged, b: Gauged): Term[] | undefined {
  const [one, other] = [a.surface(), b.surface()];
  const apart = (direction: Vec3): Term[] => [...levelAlong(a, direction, 1), ...levelAlong(b, direction, -1)];
  if (one.kind === "plane" && other.kind === "cylinder")
    return perpendicular(one.normal, other.axis) ? apart(one.normal) : undefined;
  if (one.kind === "plane" && other.kind === "torus")
    return isSphere(other) || parallel(one.normal, other.axis) ? apart(one.normal) : undefined;
  if (one.kind !== "cylinder") return undefined;
  if (other.kind === "torus") return b.ring && !isSphere(other) && coaxial(one, other) ? [[b.ring, 1]] : undefined;
  if (other.kind !== "cylinder" || !parallel(one.axis, other.axis)) return undefined;
  const offset = reject(subtract(one.point, other.point), one.axis);
  return norm(offset) > TOLERANCE ? apart(unit(offset)) : undefined;
}

const errorOf = (equation: Equation): number => sum(equation, ([{ value }, factor]) => value * factor);

/** Tangent surfaces have their cores as far apart as the sum or the difference of their radii. */
function tangencyOf(a: Gauged, b: Gauged): Equation | undefined {
  const apart = distanceBetween(a, b) ?? distanceBetween(b, a);
  if (!apart) return undefined;
  for (const first of [1, -1])
    for (const second of [1, -1]) {
      const terms = [...apart];
      if (a.radius) terms.push([a.radius, first]);
      if (b.radius) terms.push([b.radius, second]);
      const equation: Equation = new Map();
      for (const [{ measure }, factor] of terms) equation.set(measure, (equation.get(measure) ?? 0) + factor);
      const doubt = sum(terms, ([{ noise }, factor]) => noise * Math.abs(factor));
      if (Math.abs(errorOf(equation)) < Math.max(TOLERANCE, doubt)) return equation;
    }
  return undefined;
}

/** Kaczmarz's method: each equation in turn is met by the least change of the measures that may move. */
function relax(equations: readonly Equation[], mayMove: (measure: Measure) => boolean): void {
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (const equation of equations) {
      const error = errorOf(equation);
      if (Math.abs(error) < ROUNDING) continue;
      const free = [...equation].filter(([measure]) => mayMove(measure));
      const leverage = sum(free, ([, factor]) => factor ** 2);
      if (leverage < 0.01) continue;
      for (const [measure, factor] of free) measure.value -= (error * factor) / leverage;
      moved = true;
    }
  }
}

export function keepTangent(neighbours: Iterable<readonly [Gauged, Gauged]>): void {
  const pairs = new Map<Gauged, Set<Gauged>>();
  for (const [a, b] of neighbours) getOrCreate(pairs, a, () => new Set()).add(b);
  const equations = [...pairs].flatMap(([a, others]) => [...others].flatMap((b) => tangencyOf(a, b) ?? []));
  relax(equations, ({ round }) => !round);
  relax(equations, () => true);
}

// Neighbouring faces that are tangent within their noise are made exactly tangent.
import {
  coaxial,
  dot,
  getOrCreate,
  isSphere,
  MIN_CONTACT_WIDTH,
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
import type { AdjustableSurface } from "./adjustable-surfaces.ts";
import type { Measurement, SharedValue } from "./shared-values.ts";

/** A linear equation: values and their factors, whose sum should be zero. */
type Equation = Map<SharedValue, number>;
type Term = readonly [measurement: Measurement, factor: number];

/** In mm. A smaller error is only floating-point rounding. */
const ROUNDING = 1e-12;
/** An equation is skipped if its free values have such small factors that solving it would move them far. */
const MIN_SQUARED_NORM = 0.01;
/** Equations that contradict each other never converge. */
const MAX_SWEEPS = 200;

const coordinateAlong = ({ coordinates }: AdjustableSurface, direction: Vec3, sign: number): Term[] =>
  coordinates.map(({ line, measurement }) => [measurement, sign * dot(line, direction)]);

/**
 * The distance between the cores of two surfaces, if they could be tangent. The core of a cylinder is its axis, that of
 * a torus is its centre circle, and a plane is its own core.
 */
function distanceBetween(a: AdjustableSurface, b: AdjustableSurface): Term[] | undefined {
  const [one, other] = [a.surface(), b.surface()];
  const apart = (direction: Vec3): Term[] => [
    ...coordinateAlong(a, direction, 1),
    ...coordinateAlong(b, direction, -1),
  ];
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
function tangencyOf(a: AdjustableSurface, b: AdjustableSurface): Equation | undefined {
  const apart = distanceBetween(a, b) ?? distanceBetween(b, a);
  if (!apart) return undefined;
  for (const first of [1, -1])
    for (const second of [1, -1]) {
      const terms = [...apart];
      if (a.radius) terms.push([a.radius, first]);
      if (b.radius) terms.push([b.radius, second]);
      const equation: Equation = new Map();
      for (const [{ shared }, factor] of terms) equation.set(shared, (equation.get(shared) ?? 0) + factor);
      const combinedNoise = sum(terms, ([{ noise }, factor]) => noise * Math.abs(factor));
      if (Math.abs(errorOf(equation)) < Math.max(MIN_CONTACT_WIDTH, combinedNoise)) return equation;
    }
  return undefined;
}

/** Kaczmarz's method: each equation in turn is solved by the smallest change of the values that may move. */
function relax(equations: readonly Equation[], mayMove: (shared: SharedValue) => boolean): void {
  for (let sweep = 0, moved = true; moved && sweep < MAX_SWEEPS; sweep++) {
    moved = false;
    for (const equation of equations) {
      const error = errorOf(equation);
      if (Math.abs(error) < ROUNDING) continue;
      const free = [...equation].filter(([shared]) => mayMove(shared));
      const squaredNorm = sum(free, ([, factor]) => factor ** 2);
      if (squaredNorm < MIN_SQUARED_NORM) continue;
      for (const [shared, factor] of free) shared.value -= (error * factor) / squaredNorm;
      moved = true;
    }
  }
}

export function makeTangent(neighbours: Iterable<readonly [AdjustableSurface, AdjustableSurface]>): void {
  const pairs = new Map<AdjustableSurface, Set<AdjustableSurface>>();
  for (const [a, b] of neighbours) getOrCreate(pairs, a, () => new Set()).add(b);
  const equations = [...pairs].flatMap(([a, others]) => [...others].flatMap((b) => tangencyOf(a, b) ?? []));
  relax(equations, ({ round }) => !round);
  relax(equations, () => true);
}

// Turns a view's shapes into the few Boolean steps that build its solid, for either kernel to carry out.
import {
  type Bounds,
  boundsOverlap,
  coincide,
  distance,
  type Extent,
  exactBounds,
  faceSameWay,
  facesOf,
  getOrCreate,
  item,
  type Primitive,
  RESOLUTION,
  TOLERANCE,
} from "@manyview/geometry";

/** Shapes in order of precedence. */
export type Recipe = readonly { readonly nature: "additive" | "subtractive"; readonly extent: Extent }[];

export type Operation = "unite" | "subtract" | "intersect";

/** An operation between the solid so far and what is inside all of some primitives and outside all of some others. */
export interface Step {
  readonly operation: Operation;
  readonly inside: readonly Primitive[];
  readonly outside: readonly Primitive[];
  /** Even layers add and odd ones remove. A step prevails over those of lower layers. */
  readonly layer: number;
}

/** What a kernel must do to carry out steps. */
export interface Algebra<Solid> {
  /** `rank` grows with precedence, for a kernel that must be told which of two coinciding faces prevails. */
  solid(primitive: Primitive, rank: number): Solid;
  combine(operation: Operation, first: Solid, others: readonly Solid[]): Solid;
}

const boundsCache = new WeakMap<Primitive, Bounds>();
const boundsOf = (primitive: Primitive): Bounds => getOrCreate(boundsCache, primitive, () => exactBounds(primitive));

export const mayMeet = (a: Step, b: Step): boolean =>
  a.inside.every((one) => b.inside.every((other) => boundsOverlap(boundsOf(one), boundsOf(other), RESOLUTION)));

export const primitivesOf = ({ inside, outside }: Step): Primitive[] => [...inside, ...outside];

/** The step's primitive, if that is all there is to it. */
export const wholeOf = (step: Step): Primitive | undefined =>
  primitivesOf(step).length === 1 ? step.inside[0] : undefined;

export function isSame(a: Primitive, b: Primitive | undefined): boolean {
  if (!b) return false;
  const [one, other] = [boundsOf(a), boundsOf(b)];
  if (distance(one.min, other.min) + distance(one.max, other.max) > 4 * TOLERANCE) return false;
  const covers = (p: Primitive, q: Primitive): boolean => {
    const faces = facesOf(p);
    return facesOf(q).every(({ surface }) =>
      faces.some((face) => coincide(face.surface, surface) && faceSameWay(face.surface, surface)),
    );
  };
  return covers(a, b) && covers(b, a);
}

/** Each term goes in the lowest layer that keeps it after the earlier ones which it meets. */
function layered(orderedShapes: Recipe): Step[] {
  const steps: Step[] = [];
  for (const { nature, extent } of orderedShapes)
    for (const term of extent.terms) {
      const [inside = [], outside = []] = [term.inside, term.outside].map((indices) =>
        indices.map((index) => item(extent.primitives, index)),
      );
      const parity = nature === "additive" ? 0 : 1;
      const step: Step = { operation: parity ? "subtract" : "unite", inside, outside, layer: parity };
      const under = steps.reduce((top, each) => (each.layer > top && mayMeet(each, step) ? each.layer : top), parity);
      steps.push({ ...step, layer: under + ((under + parity) % 2) });
    }
  const isImported = (step: Step): number => Number(wholeOf(step)?.kind === "mesh");
  return steps.sort((a, b) => a.layer - b.layer || isImported(b) - isImported(a));
}

/** A term need not spare what its own layer takes anyway. That saves cutting twice along the same faces. */
function unspared(steps: readonly Step[]): Step[] {
  return steps.map((step) => ({
    ...step,
    outside: step.outside.filter(
      (spared) => !steps.some((other) => other.layer === step.layer && isSame(spared, wholeOf(other))),
    ),
  }));
}

/** A blank, less all of it that is outside an imported solid, is that solid trimmed to the blank. */
function unwrapped(steps: readonly Step[]): readonly Step[] {
  const [first, second] = steps;
  const blank = first && second?.layer === 1 ? wholeOf(first) : undefined;
  const wrapping = steps.find(
    ({ layer, inside, outside }) =>
      layer === 1 && inside.every((each) => isSame(each, blank)) && outside.some(({ kind }) => kind === "mesh"),
  );
  if (!first || !wrapping) return steps;
  const kept = wrapping.outside.toSorted((a, b) => Number(b.kind === "mesh") - Number(a.kind === "mesh"));
  return [
    ...kept.map((primitive) => ({ ...first, inside: [primitive] })),
    { ...first, operation: "intersect" },
    ...steps.filter((step) => step !== first && step !== wrapping),
  ];
}

/** The first step adds. With nothing to add there are no steps. */
export function planOf(orderedShapes: Recipe): readonly Step[] {
  const steps = layered(orderedShapes);
  const start = steps.findIndex(({ operation }) => operation === "unite");
  return start < 0 ? [] : unwrapped(unspared(steps.slice(start)));
}

/** What a step adds or removes. What it spares outranks it, and whole primitives of its layer outrank that. */
export function toolOf<Solid>(step: Step, algebra: Algebra<Solid>): Solid {
  const rank = 3 * step.layer + (wholeOf(step) ? 3 : 1);
  const common = step.inside
    .map((primitive) => algebra.solid(primitive, rank))
    .reduce((a, b) => algebra.combine("intersect", a, [b]));
  const spared = step.outside.map((primitive) => algebra.solid(primitive, rank + 1));
  return spared.length > 0 ? algebra.combine("subtract", common, spared) : common;
}

export function carryOut<Solid>(steps: readonly Step[], algebra: Algebra<Solid>): Solid {
  let solid = toolOf(item(steps, 0), algebra);
  let tools: Solid[] = [];
  for (const [index, step] of [...steps.entries()].slice(1)) {
    tools.push(toolOf(step, algebra));
    if (steps[index + 1]?.operation === step.operation) continue;
    solid = algebra.combine(step.operation, solid, tools);
    tools = [];
  }
  return solid;
}

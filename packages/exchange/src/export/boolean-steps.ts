// Turns a view's shapes into a short list of Boolean steps that build its solid. OpenCascade applies them for STEP, and
// manifold-3d for meshes.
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
export type OrderedShapes = readonly { readonly nature: "additive" | "subtractive"; readonly extent: Extent }[];

export type Operation = "unite" | "subtract" | "intersect";

/**
 * One Boolean operation on the solid so far. Its operand is the intersection of the `inside` primitives, minus the
 * `outside` ones.
 */
export interface BooleanStep {
  readonly operation: Operation;
  readonly inside: readonly Primitive[];
  readonly outside: readonly Primitive[];
  /** Even layers add material and odd layers remove it. A step has precedence over the steps of lower layers. */
  readonly layer: number;
}

/** What a geometry kernel must provide to apply the steps. */
export interface BooleanKernel<Solid> {
  /** `rank` increases with precedence. A mesh kernel uses it to decide which of two coinciding faces wins. */
  solid(primitive: Primitive, rank: number): Solid;
  combine(operation: Operation, first: Solid, others: readonly Solid[]): Solid;
}

/** A layer has three ranks: see `operandOf`. */
export const RANKS_PER_LAYER = 3;

/** Two primitives can be the same only if the corners of their bounds are this close, in total. */
const SAME_BOUNDS_TOLERANCE = 4 * TOLERANCE;

const boundsCache = new WeakMap<Primitive, Bounds>();
const boundsOf = (primitive: Primitive): Bounds => getOrCreate(boundsCache, primitive, () => exactBounds(primitive));

export const mayOverlap = (a: BooleanStep, b: BooleanStep): boolean =>
  a.inside.every((one) => b.inside.every((other) => boundsOverlap(boundsOf(one), boundsOf(other), RESOLUTION)));

export const primitivesOf = ({ inside, outside }: BooleanStep): Primitive[] => [...inside, ...outside];

/** The step's primitive, if it has only one. */
export const solePrimitiveOf = (step: BooleanStep): Primitive | undefined =>
  primitivesOf(step).length === 1 ? step.inside[0] : undefined;

export function isSame(a: Primitive, b: Primitive | undefined): boolean {
  if (!b) return false;
  const [one, other] = [boundsOf(a), boundsOf(b)];
  if (distance(one.min, other.min) + distance(one.max, other.max) > SAME_BOUNDS_TOLERANCE) return false;
  const covers = (p: Primitive, q: Primitive): boolean => {
    const faces = facesOf(p);
    return facesOf(q).every(({ surface }) =>
      faces.some((face) => coincide(face.surface, surface) && faceSameWay(face.surface, surface)),
    );
  };
  return covers(a, b) && covers(b, a);
}

/** Each term goes in the lowest layer that keeps it after the earlier terms that it overlaps. */
function layered(orderedShapes: OrderedShapes): BooleanStep[] {
  const steps: BooleanStep[] = [];
  for (const { nature, extent } of orderedShapes)
    for (const term of extent.terms) {
      const [inside = [], outside = []] = [term.inside, term.outside].map((indices) =>
        indices.map((index) => item(extent.primitives, index)),
      );
      const parity = nature === "additive" ? 0 : 1;
      const step: BooleanStep = { operation: parity ? "subtract" : "unite", inside, outside, layer: parity };
      const under = steps.reduce(
        (top, each) => (each.layer > top && mayOverlap(each, step) ? each.layer : top),
        parity,
      );
      steps.push({ ...step, layer: under + ((under + parity) % 2) });
    }
  const isImported = (step: BooleanStep): number => Number(solePrimitiveOf(step)?.kind === "mesh");
  return steps.sort((a, b) => a.layer - b.layer || isImported(b) - isImported(a));
}

/**
 * A step need not exclude a primitive that another step of its layer applies anyway. This avoids cutting twice along
 * the same faces.
 */
function withoutNeedlessExclusions(steps: readonly BooleanStep[]): BooleanStep[] {
  return steps.map((step) => ({
    ...step,
    outside: step.outside.filter(
      (excluded) => !steps.some((other) => other.layer === step.layer && isSame(excluded, solePrimitiveOf(other))),
    ),
  }));
}

/**
 * Stock minus everything outside an imported solid equals that solid intersected with the stock. The second form is
 * used, because it keeps the imported faces.
 */
function startingFromImportedSolid(steps: readonly BooleanStep[]): readonly BooleanStep[] {
  const [first, second] = steps;
  const stock = first && second?.layer === 1 ? solePrimitiveOf(first) : undefined;
  const removesAround = steps.find(
    ({ layer, inside, outside }) =>
      layer === 1 && inside.every((each) => isSame(each, stock)) && outside.some(({ kind }) => kind === "mesh"),
  );
  if (!first || !removesAround) return steps;
  const kept = removesAround.outside.toSorted((a, b) => Number(b.kind === "mesh") - Number(a.kind === "mesh"));
  return [
    ...kept.map((primitive) => ({ ...first, inside: [primitive] })),
    { ...first, operation: "intersect" },
    ...steps.filter((step) => step !== first && step !== removesAround),
  ];
}

/** The first step always adds material. If no shape adds any, there are no steps. */
export function booleanStepsOf(orderedShapes: OrderedShapes): readonly BooleanStep[] {
  const steps = layered(orderedShapes);
  const start = steps.findIndex(({ operation }) => operation === "unite");
  return start < 0 ? [] : startingFromImportedSolid(withoutNeedlessExclusions(steps.slice(start)));
}

/**
 * The solid that a step adds or removes. Within a layer, the ranks rise from `inside` primitives, to `outside` ones, to
 * those of steps that have only one primitive.
 */
export function operandOf<Solid>(step: BooleanStep, booleans: BooleanKernel<Solid>): Solid {
  const rank = RANKS_PER_LAYER * step.layer + (solePrimitiveOf(step) ? 3 : 1);
  const common = step.inside
    .map((primitive) => booleans.solid(primitive, rank))
    .reduce((a, b) => booleans.combine("intersect", a, [b]));
  const excluded = step.outside.map((primitive) => booleans.solid(primitive, rank + 1));
  return excluded.length > 0 ? booleans.combine("subtract", common, excluded) : common;
}

export function applySteps<Solid>(steps: readonly BooleanStep[], booleans: BooleanKernel<Solid>): Solid {
  let solid = operandOf(item(steps, 0), booleans);
  let operands: Solid[] = [];
  for (const [index, step] of [...steps.entries()].slice(1)) {
    operands.push(operandOf(step, booleans));
    if (steps[index + 1]?.operation === step.operation) continue;
    solid = booleans.combine(step.operation, solid, operands);
    operands = [];
  }
  return solid;
}

// Dimension and algebraic constraints: the intervals that parameters must lie in, and the relations between them.
import { ROUNDING_ERROR, roundTo } from "@manyview/geometry";
import { type CheckedConstraint, type Measure, parseValue, type Value } from "@manyview/part";
import type { Interval, Placement, Violation } from "./feature-class.ts";
import { sameNumber } from "./placement.ts";

/** Gives a value in mm or degrees. */
export type Evaluate = (value: Value, measure?: Measure) => number;

export const UNIT_OF: Record<Measure, string> = { length: "mm", angle: "°" };

export const formatMeasure = (value: number, measure: Measure = "length"): string =>
  `${roundTo(value, 4)}${measure === "length" ? " mm" : "°"}`;

/** For the values that a class states. */
export const classEvaluator =
  ({ params }: Placement): Evaluate =>
  (value) =>
    parseValue(value).evaluate("mm", ({ name }) => params[name] ?? Number.NaN);

function violationOf(
  placement: Placement,
  parameter: string,
  { min = [], max = [] }: Interval,
  evaluate = classEvaluator(placement),
  why?: string,
): Violation | undefined {
  const value = placement.params[parameter];
  if (value === undefined) return undefined;
  const measure = placement.class.shape.parameters.find(({ name }) => name === parameter)?.measure;
  for (const [limits, sense, words] of [
    [min, -1, "at least"],
    [max, 1, "at most"],
  ] as const) {
    const [tightest] = limits
      .map((text) => ({ text, limit: evaluate(text, measure) }))
      .filter(({ limit }) => sense * (value - limit) > ROUNDING_ERROR)
      .sort((a, b) => sense * (a.limit - b.limit));
    if (!tightest) continue;
    const { text, limit } = tightest;
    const formula = parseValue(text).references.length > 0 ? ` (${text})` : "";
    const reason = why === undefined ? formula : `, ${why}`;
    return {
      parameter,
      limit,
      message: `Its ${parameter} is ${formatMeasure(value, measure)}, but must be ${words} ${formatMeasure(limit, measure)}${reason}.`,
    };
  }
  return undefined;
}

/** For a shape's own `violation`. `why` ends the sentence, as in "to fit on its shoulder". */
export const atMost = (placement: Placement, parameter: string, limit: number, why: string): Violation | undefined =>
  violationOf(placement, parameter, { max: [limit] }, undefined, why);

export const atLeast = (placement: Placement, parameter: string, limit: number, why: string): Violation | undefined =>
  violationOf(placement, parameter, { min: [limit] }, undefined, why);

/** Why a placement's shape cannot be built, if it cannot. */
export const unbuildable = (placement: Placement): Violation | undefined =>
  outOfRange(placement) ?? placement.class.shape.violation?.(placement);

/** The first parameter that lies outside its interval. */
export function outOfRange(placement: Placement): Violation | undefined {
  for (const parameter of placement.class.shape.parameters) {
    const violation = violationOf(placement, parameter.name, parameter);
    if (violation) return violation;
  }
  return undefined;
}

/** How a placement breaks a dimension or algebraic constraint, if it does. */
export function constraintViolation(
  placement: Placement,
  constraint: CheckedConstraint,
  evaluate: Evaluate,
): Partial<Violation> | undefined {
  const listed = (value: Value | undefined): Value[] => (value === undefined ? [] : [value]);
  if (constraint.type === "dimension")
    return violationOf(
      placement,
      constraint.parameter,
      { min: listed(constraint.min), max: listed(constraint.max) },
      evaluate,
    );
  if (constraint.type !== "algebraic") return undefined;
  const [left, right] = [evaluate(constraint.left), evaluate(constraint.right)];
  if (sameNumber(left, right) || (constraint.is === "<=" && left < right) || (constraint.is === ">=" && left > right))
    return undefined;
  return {
    message: `The condition ${constraint.left} ${constraint.is} ${constraint.right} is not met. The two values are ${roundTo(left, 4)} and ${roundTo(right, 4)}.`,
  };
}

/** Whether a placement's sizes are those of its class. */
export function admissible(placement: Placement): boolean {
  const { class: cls, params } = placement;
  const evaluate = classEvaluator(placement);
  return (
    cls.shape.parameters.every(({ name, derived, optional }) =>
      derived === undefined ? optional || name in params : sameNumber(params[name], evaluate(derived)),
    ) &&
    !unbuildable(placement) &&
    Object.values(cls.constraints).every((constraint) => !constraintViolation(placement, constraint, evaluate))
  );
}

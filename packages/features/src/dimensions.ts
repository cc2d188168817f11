// Dimension constraints: the intervals that parameters must lie in.
import { tidy } from "@manyview/geometry";
import { type Measure, parseValue, type Value } from "@manyview/part";
import type { Interval, Placement } from "./feature-class.ts";
import { NOISE } from "./placement.ts";

export interface Violation {
  readonly parameter: string;
  /** The nearest value that is allowed. */
  readonly limit: number;
  readonly message: string;
}

export const UNIT_OF: Record<Measure, string> = { length: "mm", angle: "°" };

export const formatMeasure = (value: number, measure: Measure = "length"): string =>
  `${tidy(value, 4)}${measure === "length" ? " mm" : "°"}`;

export function violationOf(
  { class: cls, params }: Placement,
  parameter: string,
  { min = [], max = [] }: Interval,
): Violation | undefined {
  const value = params[parameter];
  if (value === undefined) return undefined;
  const measure = cls.shape.parameters.find(({ name }) => name === parameter)?.measure;
  const ends: [readonly Value[], number, string][] = [
    [min, -1, "at least"],
    [max, 1, "at most"],
  ];
  for (const [limits, sense, words] of ends) {
    const [tightest] = limits
      .map((text) => ({ text, limit: parseValue(text).evaluate("mm", ({ name }) => params[name] ?? Number.NaN) }))
      .filter(({ limit }) => sense * (value - limit) > NOISE)
      .sort((a, b) => sense * (a.limit - b.limit));
    if (!tightest) continue;
    const { text, limit } = tightest;
    const reason = typeof text === "string" ? ` (${text})` : "";
    const message = `its ${parameter} is ${formatMeasure(value, measure)}, but must be ${words} ${formatMeasure(limit, measure)}${reason}.`;
    return { parameter, limit, message };
  }
  return undefined;
}

/** Why a placement's shape cannot be built, if it cannot. */
export function unbuildable(placement: Placement): Violation | undefined {
  for (const parameter of placement.class.shape.parameters) {
    const violation = violationOf(placement, parameter.name, parameter);
    if (violation) return violation;
  }
  return undefined;
}

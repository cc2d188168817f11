import { MAX_COORDINATE, RESOLUTION, type Surface } from "@manyview/geometry";
import type { Parameter } from "../../feature-class.ts";

/** A length that must be positive, unless `more` gives other limits. */
export const size = (name: string, more: Partial<Parameter> = {}): Parameter => ({
  name,
  measure: "length",
  min: [RESOLUTION],
  max: [MAX_COORDINATE],
  ...more,
});

/** For `fit`: a parameter that is `factor` times the radius of a cylinder. */
export const fromRadius = (name: string, target: Surface, factor = 2): Record<string, number> | undefined =>
  target.kind === "cylinder" ? { [name]: factor * target.radius } : undefined;

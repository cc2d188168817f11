// A view is a library of classes and a strategy: the order in which instances of them are sought.
import { type FeatureClass, type Library, STANDARD_CLASSES } from "@manyview/features";

/**
 * How much of the product an additive feature takes in. `all` of it, as a stock does; all but what is `prominent` on
 * it; or just its `core`, with everything that stands on it left to further features.
 */
export type Enclosing = "all" | "prominent" | "core";

export interface Strategy {
  /** The classes for the first feature. */
  readonly body: readonly FeatureClass[];
  /** Then, until all of the product is covered. */
  readonly additive: readonly FeatureClass[];
  /** Then, the largest valid instance of any of these, again and again. The earlier class has first claim on a shape. */
  readonly subtractive: readonly FeatureClass[];
  /** For what no other class explains. */
  readonly remainder: FeatureClass;
  /** Each is tried, and the first of the simplest interpretations is kept. */
  readonly enclosing: readonly Enclosing[];
}

export interface ViewDefinition {
  readonly library: Library;
  readonly strategy: Strategy;
}

function standard(name: string): FeatureClass {
  const cls = STANDARD_CLASSES.get(name);
  if (!cls) throw new Error(`There is no standard class "${name}"`);
  return cls;
}

const CUTS = [...STANDARD_CLASSES.values()].filter(({ nature }) => nature === "subtractive");

function define(body: string[], additive: string[], enclosing: Enclosing[]): ViewDefinition {
  const strategy = {
    body: body.map(standard),
    additive: additive.map(standard),
    subtractive: CUTS,
    remainder: standard("freeform"),
    enclosing,
  };
  return {
    library: new Map([...strategy.body, ...strategy.additive, ...CUTS].map((cls) => [cls.name, cls])),
    strategy,
  };
}

export const STANDARD_VIEWS: ReadonlyMap<string, ViewDefinition> = new Map([
  ["design", define(["block", "cylinder"], ["protrusion", "rib", "boss"], ["prominent", "all", "core"])],
  ["manufacturing", define(["stock", "round_stock"], [], ["all"])],
]);

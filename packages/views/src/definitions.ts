// A view is a library of classes and a strategy: the order in which instances of them are sought. A team declares
// its own classes and views in the form that the standard ones have.
import {
  declareClass,
  type FeatureClass,
  isElementary,
  type Library,
  Solids,
  STANDARD_CLASSES,
  standardClassesWith,
} from "@manyview/features";
import { InputError, type Part, parse, strict, suggest, viewNameSchema } from "@manyview/part";
import { z } from "zod";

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
  /** Then, the cheapest set of cuts of these classes. If two classes fit one cut, the earlier is taken. */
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

const viewSchema = strict({
  about: z.string().optional(),
  /** A standard view whose classes come after this one's. Under a standard view's own name, it is that view. */
  extends: z.string().optional(),
  classes: z.array(z.string()),
});

const librarySchema = strict({
  format: z.literal("manyview-library").optional(),
  version: z.literal([1, "1"], "expected 1").optional(),
  classes: z
    .record(z.string().regex(/^[a-z][a-z0-9_]{0,39}$/, "a class's name is a word in lower case"), z.unknown())
    .default({}),
  views: z.record(viewNameSchema, viewSchema).default({}),
});

const standardClasses = (test: (cls: FeatureClass) => boolean): string[] =>
  [...STANDARD_CLASSES.values()].filter(test).map(({ name }) => name);

const STANDARD_VIEWS = new Map([
  ["design", standardClasses(({ raw }) => !raw)],
  ["manufacturing", standardClasses(({ raw, nature }) => raw || nature === "subtractive")],
]);

/**
 * The standard classes that every release has had. A stored part may have a class of its team's under any other name,
 * so that takes the place of a standard class which came later. This list never grows.
 */
// biome-ignore format: a table
const RESERVED_NAMES = new Set([
  "block", "cylinder", "stock", "round_stock", "protrusion", "rib", "boss", "profile_protrusion", "turned_profile",
  "imported_solid", "through_hole", "blind_hole", "counterbore_hole", "countersink_hole", "pocket", "passage",
  "blind_slot", "through_slot", "gap", "notch", "step", "facing", "v_slot", "round_slot", "chamfer", "fillet",
  "profile_pocket", "profile_passage", "profile_slot", "profile_step", "profile_notch", "profile_facing", "turned_cut",
  "freeform",
]);

/** Whether identification can find a class's features. It adds material only as boxes and cylinders. */
export const identifiable = ({ shape, nature, profile }: FeatureClass): boolean =>
  nature === "additive"
    ? isElementary(shape.family)
    : !profile && !["never", "own pass"].includes(shape.identification.by);

/**
 * Whether following may leave a feature for the search to find again. Where a class has a pass of its own, the search
 * may find a plainer one instead. The cuts from a stock can bear that, but a groove that a designer drew cannot.
 */
export const mayBeFoundAgain = (cls: FeatureClass, { body, subtractive }: Strategy): boolean =>
  identifiable(cls) || (subtractive.includes(cls) && body.some(({ raw }) => raw));

function define(view: string, names: readonly string[], classes: Library): ViewDefinition {
  const classNamed = (name: string): FeatureClass => {
    const cls = classes.get(name);
    if (!cls)
      throw new InputError(
        `View "${view}", key "classes": there is no class "${name}".${suggest(name, [...classes.keys()])}`,
      );
    return cls;
  };
  const library = new Map([...names, "freeform"].map((name) => [name, classNamed(name)]));
  const sought = [...library.values()].filter(
    (cls) => identifiable(cls) || (["own pass", "any extrusion"].includes(cls.shape.identification.by) && !cls.profile),
  );
  const [body, additive] = [
    sought.filter((cls) => cls.body),
    sought.filter((cls) => cls.nature === "additive" && !cls.body),
  ];
  if (!body.some(({ shape }) => shape.family === "box"))
    throw new InputError(
      `View "${view}", key "classes": a view needs a body that can hold any part, such as "block" or "stock".`,
    );
  const subtractive = sought.filter(({ nature }) => nature === "subtractive");
  const enclosing: Enclosing[] = additive.some(({ shape }) => shape.family === "box")
    ? ["prominent", "all", "core"]
    : ["all"];
  return { library, strategy: { body, additive, subtractive, remainder: classNamed("freeform"), enclosing } };
}

/** The views that a part with this library can open. Throws an InputError that names what is wrong with the library. */
export function definitionsFor(library: unknown = {}, stored?: Part["solids"]): ReadonlyMap<string, ViewDefinition> {
  const own = parse(librarySchema, library, "The library");
  const solids = new Solids(stored);
  const classes = standardClassesWith(solids);
  for (const [name, declaration] of Object.entries(own.classes)) {
    if (RESERVED_NAMES.has(name)) throw new InputError(`Class "${name}" is a standard class. Give yours another name.`);
    classes.set(name, declareClass(name, declaration, solids));
  }
  // A team's class is only in the views that list it, even if it has the name of a standard class.
  const standard = new Map(
    [...STANDARD_VIEWS].map(([view, names]) => [view, names.filter((name) => !Object.hasOwn(own.classes, name))]),
  );
  const views = new Map(standard);
  for (const [view, { extends: parent, classes: names }] of Object.entries(own.views)) {
    const inherited = standard.get(parent ?? view);
    if (parent !== undefined && !inherited)
      throw new InputError(
        `View "${view}", key "extends": there is no standard view "${parent}".${suggest(parent, [...STANDARD_VIEWS.keys()])}`,
      );
    views.set(view, [...names, ...(inherited ?? [])]);
  }
  return new Map([...views].map(([view, names]) => [view, define(view, names, classes)]));
}

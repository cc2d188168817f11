// Turns the declaration of a class into a class that is ready for use.
import { InputError, parse, parseValue, suggest, type Value } from "@manyview/part";
import { classSchema } from "./class-schema.ts";
import type { FeatureClass, Parameter, Placement, ShapeType } from "./feature-class.ts";
import { Solids } from "./solids.ts";
import { SHAPES, STANDARD_DECLARATIONS } from "./standard-library.ts";

/** All the values in some JSON, with a path to each. Names of faces and kinds are not values. */
export function* valuesIn(data: unknown, path: string): Generator<[string, Value]> {
  if (typeof data === "number" || typeof data === "string") yield [path, data];
  else if (typeof data === "object" && data !== null)
    for (const [key, inner] of Object.entries(data))
      if (
        !/^(type|face|name|parameter|is|boundary|extent|between|measure|around|from|size|fit|attach)$/.test(key) &&
        !(key === "to" && typeof inner === "string")
      )
        yield* valuesIn(inner, Array.isArray(data) ? path : `${path}.${key}`);
}

/** The shape without the refinements that a class lacks. A parameter of the class's own by such a name shapes nothing. */
function withRefinements(type: ShapeType, has: (parameter: Parameter) => boolean): ShapeType {
  const lacking = type.parameters.filter((each) => !has(each)).map(({ name }) => name);
  if (lacking.length === 0) return type;
  const plain = <Sized extends Pick<Placement, "params">>(sized: Sized): Sized =>
    lacking.some((name) => name in sized.params)
      ? {
          ...sized,
          params: Object.fromEntries(Object.entries(sized.params).filter(([name]) => !lacking.includes(name))),
        }
      : sized;
  return {
    ...type,
    parameters: type.parameters.filter(has),
    extent: (placement) => type.extent(plain(placement)),
    violation: (placement) => type.violation?.(plain(placement)),
    machining: {
      ...type.machining,
      access: (cut) => type.machining.access(plain(cut)),
      tools: (job) => type.machining.tools(plain(job)),
    },
  };
}

/** Throws an InputError that names the class and the key at fault. */
export function declareClass(name: string, data: unknown, solids = new Solids()): FeatureClass {
  const subject = `Class "${name}"`;
  const { about: _, shape: shapeName, parameters: stated, ...rest } = parse(classSchema, data, subject);
  const fault = (key: string, message: string): InputError => new InputError(`${subject}, key "${key}": ${message}`);
  const type = withRefinements(
    SHAPES[shapeName](rest.nature === "additive" ? "height" : "depth", solids),
    ({ name, refines }) => !refines || (refines(rest) && !Object.hasOwn(stated, name)),
  );
  if (rest.nature === "additive" && (type.drilled || type.placedOn || type.source === "edge"))
    throw fault("nature", `a ${shapeName} is declared subtractive.`);
  if (rest.profile && type.source !== "profile") throw fault("profile", `a ${shapeName} has no profile.`);

  const further = Object.keys(stated).filter((each) => !type.parameters.some((own) => own.name === each));
  const parameters = [...type.parameters, ...further.map((each): Parameter => ({ name: each, measure: "length" }))].map(
    (own) => ({ ...own, ...stated[own.name] }),
  );
  const known = parameters.map((parameter) => parameter.name);
  const mustKnow = (key: string, word: string, what: string, list: readonly string[]): void => {
    if (!list.includes(word)) throw fault(key, `it has no ${what} "${word}".${suggest(word, list)}`);
  };
  for (const face of rest.open) mustKnow("open", face, "face", type.faces);
  for (const [key, constraint] of Object.entries(rest.constraints)) {
    if (constraint.type === "dimension") mustKnow(`constraints.${key}`, constraint.parameter, "parameter", known);
    if (constraint.type === "semantic" && !type.walls)
      mustKnow(`constraints.${key}`, constraint.face, "face", type.faces);
  }
  const derivations = Object.entries(stated).flatMap(([key, { derived }]) => [
    ...valuesIn(derived, `parameters.${key}`),
  ]);
  const limits = Object.entries(rest.constraints).flatMap(([key, constraint]) => [
    ...valuesIn(constraint, `constraints.${key}`),
  ]);
  for (const [key, value] of [...derivations, ...limits, ...valuesIn(rest.profile, "profile")])
    for (const reference of parseValue(value).references)
      mustKnow(key, [reference.feature, reference.name].filter(Boolean).join("."), "parameter", known);
  return { name, ...rest, shape: { ...type, parameters } };
}

export const STANDARD_CLASSES: ReadonlyMap<string, FeatureClass> = new Map(
  Object.entries(STANDARD_DECLARATIONS).map(([name, declaration]) => [name, declareClass(name, declaration)]),
);

/** The standard classes for one part. Those that refer to imported solids are bound to that part's solids. */
export function standardClassesWith(solids: Solids): Map<string, FeatureClass> {
  const bound = (cls: FeatureClass): FeatureClass =>
    cls.shape.source === "shape" ? declareClass(cls.name, STANDARD_DECLARATIONS[cls.name], solids) : cls;
  return new Map([...STANDARD_CLASSES].map(([name, cls]) => [name, bound(cls)]));
}

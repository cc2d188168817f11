// How a class is declared. The standard classes and a team's own are written in the same form.

import {
  checkedConstraintSchema,
  InputError,
  parse,
  parseValue,
  profileSchema,
  strict,
  suggest,
  type Value,
  valueSchema,
  variableNameSchema,
} from "@manyview/part";
import { z } from "zod";
import type { FeatureClass, Parameter, ShapeType } from "./feature-class.ts";
import { boxType, cylinderType, roundedBoxType, troughType, veeType } from "./shapes/basic.ts";
import { chamferType, filletType } from "./shapes/blends.ts";
import { freeformType } from "./shapes/freeform.ts";
import { counterboreType, countersinkType, drillingType } from "./shapes/holes.ts";
import { importedType, Solids } from "./shapes/imported.ts";
import { profileType, turnedType } from "./shapes/profiles.ts";

/** Each is given the name of the size along z. */
const SHAPES = {
  box: boxType,
  rounded_box: roundedBoxType,
  cylinder: cylinderType,
  drilling: drillingType,
  counterbore: counterboreType,
  countersink: countersinkType,
  vee: veeType,
  trough: troughType,
  chamfer: chamferType,
  fillet: filletType,
  profile: profileType,
  turned: turnedType,
  freeform: freeformType,
  imported: importedType,
} satisfies Record<string, (reach: string, solids: Solids) => ShapeType>;

const SHAPE_NAMES = Object.keys(SHAPES) as [keyof typeof SHAPES];
const words = z.array(z.string()).default([]);

const classSchema = strict({
  about: z.string().optional(),
  nature: z.enum(["additive", "subtractive"], 'expected "additive" or "subtractive"'),
  shape: z.enum(SHAPE_NAMES, `expected one of: ${SHAPE_NAMES.join(", ")}`),
  /** Further parameters, or more about the shape's own. */
  parameters: z
    .record(
      variableNameSchema,
      strict({
        measure: z.enum(["length", "angle"]).optional(),
        default: z.number().optional(),
        derived: valueSchema.optional(),
      }),
    )
    .default({}),
  profile: profileSchema.optional(),
  open: words,
  openWalls: z.enum(["none", "some", "all", "any"]).default("none"),
  constraints: z.record(z.string(), checkedConstraintSchema).default({}),
  forbid: words,
  allow: words,
  body: z.boolean().default(false),
  raw: z.boolean().default(false),
});

export type ClassDeclaration = z.input<typeof classSchema>;

/** All the values in some JSON, with a path to each. Names of faces and kinds are not values. */
export function* valuesIn(data: unknown, path: string): Generator<[string, Value]> {
  if (typeof data === "number" || typeof data === "string") yield [path, data];
  else if (typeof data === "object" && data !== null)
    for (const [key, inner] of Object.entries(data))
      if (
        !/^(type|face|name|parameter|is|boundary|extent|between|measure|around|from|size|fit)$/.test(key) &&
        !(key === "to" && typeof inner === "string")
      )
        yield* valuesIn(inner, Array.isArray(data) ? path : `${path}.${key}`);
}

/** Throws an InputError that names the class and the key at fault. */
export function declareClass(name: string, data: unknown, solids = new Solids()): FeatureClass {
  const subject = `Class "${name}"`;
  const { about: _, shape: shapeName, parameters: stated, ...rest } = parse(classSchema, data, subject);
  const fault = (key: string, message: string): InputError => new InputError(`${subject}, key "${key}": ${message}`);
  const type: ShapeType = SHAPES[shapeName](rest.nature === "additive" ? "height" : "depth", solids);
  if (rest.nature === "additive" && (type.drilled || type.source === "edge"))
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

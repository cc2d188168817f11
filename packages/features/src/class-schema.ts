// The form in which a class is declared. It is the same for the standard classes and for a team's own.
import { checkedConstraintSchema, profileSchema, strict, valueSchema, variableNameSchema } from "@manyview/part";
import { z } from "zod";
import { SIDEWAYS } from "./placement.ts";
import { SHAPE_NAMES } from "./shape-names.ts";

const words = z.array(z.string()).default([]);

export const classSchema = strict({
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
  runsOut: z.array(z.enum(SIDEWAYS, `expected one of: ${SIDEWAYS.join(", ")}`)).optional(),
  constraints: z.record(z.string(), checkedConstraintSchema).default({}),
  forbid: words,
  allow: words,
  body: z.boolean().default(false),
  raw: z.boolean().default(false),
});

export type ClassDeclaration = z.input<typeof classSchema>;

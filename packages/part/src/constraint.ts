// The constraints that an author or a class may state, beyond `attach`, `position`, expressions and `forbid`.
import { z } from "zod";
import { faceSchema, strict, valueSchema } from "./schema.ts";

const relative = { face: z.string(), to: faceSchema };

/** These place the feature. */
const GEOMETRIC = [
  strict({ type: z.literal("distance"), ...relative, value: valueSchema }),
  strict({ type: z.literal("parallel"), ...relative }),
  strict({ type: z.literal("perpendicular"), ...relative }),
  strict({ type: z.literal("angle"), ...relative, value: valueSchema }),
  /** A `loose` one gives way to `at.origin`, to a position and to the edits of other views. */
  strict({ type: z.literal("coaxial"), to: faceSchema, loose: z.boolean().optional() }),
  /** Where the end along z that is not attached lies. It gives the size along z, unless the feature states that. */
  strict({ type: z.literal("end"), to: faceSchema, value: valueSchema }),
  strict({ type: z.literal("centred"), between: z.tuple([faceSchema, faceSchema], "expected two faces") }),
] as const;

/** These are checked once it is placed. */
const CHECKED = [
  strict({
    type: z.literal("dimension"),
    parameter: z.string(),
    min: valueSchema.optional(),
    max: valueSchema.optional(),
  }),
  strict({
    type: z.literal("algebraic"),
    left: valueSchema,
    is: z.enum(["=", "<=", ">="], 'expected "=", "<=" or ">="'),
    right: valueSchema,
  }),
  strict({
    type: z.literal("semantic"),
    face: z.string(),
    boundary: z.enum(["on", "off"], 'expected "on" or "off"'),
    extent: z.enum(["partly", "completely"], 'expected "partly" or "completely"').default("partly"),
  }),
] as const;

const oneOf = (kinds: readonly { shape: { type: z.ZodLiteral<string> } }[]): string =>
  `expected one of: ${kinds.map(({ shape }) => shape.type.value).join(", ")}`;

export const checkedConstraintSchema = z.discriminatedUnion("type", CHECKED, oneOf(CHECKED));
export const constraintSchema = z.discriminatedUnion(
  "type",
  [...GEOMETRIC, ...CHECKED],
  oneOf([...GEOMETRIC, ...CHECKED]),
);

export type StatedConstraint = z.output<typeof constraintSchema>;
export type CheckedConstraint = z.output<typeof checkedConstraintSchema>;

// What the zod schemas of this package share: strict objects, and messages that name the key.

import { z } from "zod";
import { InputError, suggest } from "./errors.ts";
import type { Json } from "./json.ts";
import { parseValue } from "./values.ts";

/** An object in which a misspelt key is an error that names the nearest right one. */
export function strict<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      const [key] = issue.code === "unrecognized_keys" ? issue.keys : [];
      return key === undefined ? undefined : `unknown key "${key}".${suggest(key, Object.keys(shape))}`;
    },
  });
}

function explain(issue: z.core.$ZodIssue): string {
  if (issue.code === "invalid_key") return issue.issues[0]?.message ?? issue.message;
  return issue.message.replace(/^Invalid input: /, "").replace(/^expected .*, received undefined$/, "is missing");
}

/** A misspelt key also leaves the right one missing; the misspelling is the cause. */
function causeOf({ issues }: z.ZodError): { path: PropertyKey[]; message: string } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  return { path: issue?.path ?? [], message: issue ? explain(issue) : "cannot be read" };
}

/** Parses `data`, or throws an InputError that starts with `subject` and names the key at fault. */
export function parse<Output>(schema: z.ZodType<Output>, data: unknown, subject: string): Output {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const { path, message } = causeOf(result.error);
  const key = path.length > 0 ? `, key "${path.join(".")}"` : "";
  throw new InputError(`${subject}${key}: ${message}`.replace(/(?<![.?])$/, "."));
}

const forms = new WeakMap<object, z.ZodType[]>();

/** Notes the forms that a schema takes, where a function decides between them and so hides them from the JSON Schema. */
export function taking<Schema extends z.ZodType>(taken: z.ZodType[], schema: Schema): Schema {
  forms.set(schema, taken);
  return schema;
}

export const formsOf = (schema: object): z.ZodType[] | undefined => forms.get(schema);

/** The long form, or a short one that stands for it. */
export const orShort = <Long>(
  short: z.ZodType,
  isShort: (value: unknown) => boolean,
  key: string,
  long: z.ZodType<Long>,
): z.ZodType<Long> =>
  taking(
    [short, long],
    z.preprocess((value) => (isShort(value) ? { [key]: value } : value), long),
  );

/** One of two schemas, chosen by a look at the value. Unlike a union's, its errors say just what is wrong. */
export function either<A, B>(
  isFirst: (value: unknown) => boolean,
  first: z.ZodType<A>,
  second: z.ZodType<B>,
): z.ZodType<A | B> {
  const chosen = z.unknown().transform((value, context) => {
    const result = (isFirst(value) ? first : second).safeParse(value);
    if (result.success) return result.data;
    const { path, message } = causeOf(result.error);
    context.addIssue({ code: "custom", path, message });
    return z.NEVER;
  });
  return taking([first, second], chosen);
}

const json = z.json();

/** Gives the value back as it is. `z.json()` gives a copy, which lacks every key named `__proto__`. */
export const anyJson = z.custom<Json>((value) => json.safeParse(value).success, "expected JSON");

/** One of some words, in any case. */
export const word = <const Words extends readonly [string, ...string[]]>(words: Words): z.ZodType<Words[number]> =>
  z.preprocess(
    (value) => (typeof value === "string" ? value.trim().toLowerCase() : value),
    z.enum(words, `expected one of: ${words.join(", ")}`),
  );

export const valueSchema = z
  .union([z.number(), z.string()], {
    error: ({ input }) => (input === undefined ? "is missing" : "expected a number, or text such as 1/2 in"),
  })
  .superRefine((value, context) => {
    try {
      parseValue(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
    }
  });

export const faceSchema = z.string().regex(/^[^.]+\.[^.]+$/, 'expected a face, such as "base.top"');
export const vectorSchema = z.tuple([valueSchema, valueSchema, valueSchema], "expected three values, [x, y, z]");
export const pairSchema = z.tuple([valueSchema, valueSchema], "expected two values, [x, y]");

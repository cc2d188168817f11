// What the zod schemas of this package share: strict objects, and messages that name the key.
import { z } from "zod";
import { InputError, suggest } from "./errors.ts";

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

/** Parses `data`, or throws an InputError that starts with `subject` and names the key at fault. */
export function parse<Output>(schema: z.ZodType<Output>, data: unknown, subject: string): Output {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  // A misspelt key also leaves the right one missing; the misspelling is the cause.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const key = issue?.path.length ? `, key "${issue.path.join(".")}"` : "";
  throw new InputError(`${subject}${key}: ${issue ? explain(issue) : "cannot be read"}`.replace(/(?<![.?])$/, "."));
}

import { z } from "zod";
import { InputError, suggest } from "./errors.ts";
import { idSchema, type StoredFeature } from "./feature.ts";
import { type Bond, bondSchema } from "./intent.ts";
import { asText, isObject, type JsonObject, readJson } from "./json.ts";
import { checkedFeature, variableNameSchema, viewNameSchema } from "./part-file.ts";
import { parse, strict, valueSchema } from "./schema.ts";
import type { Value } from "./values.ts";

export type Operation =
  | { op: "add"; view: string; feature: StoredFeature }
  /** Every further key is a JSON Merge Patch on the feature. */
  | ({ op: "set"; view: string; feature: string } & JsonObject)
  | { op: "remove"; view: string; feature: string }
  /** Makes one instance of a pattern, such as `row[2,0]`, a feature of its own with this `id`. */
  | { op: "detach"; view: string; feature: string; id?: string }
  | { op: "variable"; name: string; value: Value | null }
  /** Confirms or dismisses an intent of the report. Without a bond it is merely offered again. */
  | { op: "intent"; view: string; intent: string; bond: Bond | null }
  | { op: "resolve"; conflict: string; keep: string };

const target = { view: viewNameSchema, feature: z.string() };
const addSchema = strict({ op: z.literal("add"), view: viewNameSchema, feature: z.unknown() });
const detachSchema = strict({ op: z.literal("detach"), ...target, id: idSchema.optional() });

const READERS = new Map<string, (data: JsonObject, subject: string) => Operation>([
  [
    "add",
    (data, subject) => {
      const { op, view, feature } = parse(addSchema, data, subject);
      return { op, view, feature: checkedFeature(feature, view, `${subject}: its feature`) };
    },
  ],
  ["set", (data, subject) => ({ ...data, ...parse(z.object({ op: z.literal("set"), ...target }), data, subject) })],
  ["remove", (data, subject) => parse(strict({ op: z.literal("remove"), ...target }), data, subject)],
  ["detach", (data, subject) => parse(detachSchema, data, subject)],
  [
    "variable",
    (data, subject) =>
      parse(
        strict({ op: z.literal("variable"), name: variableNameSchema, value: valueSchema.nullable() }),
        data,
        subject,
      ),
  ],
  [
    "intent",
    (data, subject) =>
      parse(
        strict({ op: z.literal("intent"), view: viewNameSchema, intent: z.string(), bond: bondSchema.nullable() }),
        data,
        subject,
      ),
  ],
  [
    "resolve",
    (data, subject) =>
      parse(strict({ op: z.literal("resolve"), conflict: z.string(), keep: z.string() }), data, subject),
  ],
]);

export function parseOperations(data: unknown): Operation[] {
  if (isObject(data) && typeof data.format === "string")
    throw new InputError(`This is not a list of operations: its format is "${data.format}".`);
  if (!Array.isArray(data)) throw new InputError("Operations are a JSON array, even when there is only one.");
  return data.map((item: unknown, index) => {
    const subject = `Operation ${index + 1}`;
    if (!isObject(item)) throw new InputError(`${subject} is not an object.`);
    const name = asText(item.op);
    const read = READERS.get(name);
    if (!read)
      throw new InputError(`${subject}, key "op": unknown operation "${name}".${suggest(name, [...READERS.keys()])}`);
    return read(item, subject);
  });
}

export const readOperations = (input: Uint8Array | string): Operation[] =>
  parseOperations(readJson(input, "The list of operations"));

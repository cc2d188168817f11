// Checks what someone typed for a dimension, before it reaches the shared document.
import { InputError, type Part, parseValue, type Reference, suggest, type Value } from "@manyview/part";
import type { Measure } from "../format.ts";

export interface Dimension {
  measure: Measure;
  /** An optional size may be left empty or be zero, and a distance may be negative. */
  kind: "size" | "optional size" | "distance";
}

const WRONG_UNIT = {
  length: "This is a length, not an angle.",
  angle: "This is an angle, not a length.",
  count: "This is a count, which has no unit.",
  ratio: "This is a ratio, which has no unit.",
};

function checkReference({ feature, name }: Reference, part: Part, view: string): void {
  const [word, what, known] =
    feature === undefined
      ? [name, "variable", Object.keys(part.variables)]
      : [feature, "feature", part.views[view]?.features.map(({ id }) => id) ?? []];
  if (!known.includes(word)) throw new InputError(`There is no ${what} "${word}".${suggest(word, known)}`);
}

/** A plain number is stored as a number, and anything else as it was typed. Null removes the value. */
export function readTypedValue(typed: string, { measure, kind }: Dimension, part: Part, view: string): Value | null {
  const text = typed.trim();
  if (text === "" && kind === "optional size") return null;
  if (text === "") throw new InputError("A value is needed.");
  const { measures, references, evaluate } = parseValue(text);
  for (const reference of references) checkReference(reference, part, view);
  if (measures.size > 0 && ![...measures].some((each) => each === measure) && !text.includes("("))
    throw new InputError(WRONG_UNIT[measure]);
  // A value that depends on other values is checked by the engine.
  if (references.length > 0 && measure === "ratio") throw new InputError("Type a number here, not a formula.");
  if (references.length > 0) return text;
  const value = evaluate(part.units, () => Number.NaN);
  if (!Number.isFinite(value)) throw new InputError(`"${text}" has no finite value.`);
  if (kind === "size" && value <= 0) throw new InputError("It must be more than 0.");
  if (kind === "optional size" && value < 0) throw new InputError("It cannot be negative.");
  if (measure === "count" && !Number.isInteger(value)) throw new InputError("It must be a whole number.");
  return measure === "ratio" || /^[-+]?[\d.,]+$/.test(text) ? value : text;
}

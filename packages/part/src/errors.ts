import { distance } from "fastest-levenshtein";

/** Input that cannot be read. Its message names the cause and is fit to show as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The tail of a message about an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const gap = (other: string): number => distance(word.toLowerCase(), other.toLowerCase());
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  if (nearest === undefined) return "";
  if (gap(nearest) <= Math.max(word.length > 3 ? 2 : 1, word.length / 3) && gap(nearest) < word.length)
    return ` Did you mean "${nearest}"?`;
  return known.length > 24 ? "" : ` Expected one of: ${known.join(", ")}.`;
}

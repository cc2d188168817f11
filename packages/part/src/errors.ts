import { distance } from "fastest-levenshtein";

/** Input that cannot be read. Its message names the cause and is fit to show as it is. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A word is taken for a misspelling if at most this share of its letters is wrong. One or two always may be. */
const MAX_TYPO_SHARE = 1 / 3;

/** A longer list of known words would hide the message. */
const MAX_LISTED = 24;

/** The tail of a message about an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const gap = (other: string): number => distance(word.toLowerCase(), other.toLowerCase());
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  if (nearest === undefined) return "";
  if (gap(nearest) <= Math.max(word.length > 3 ? 2 : 1, MAX_TYPO_SHARE * word.length) && gap(nearest) < word.length)
    return ` Did you mean "${nearest}"?`;
  return known.length > MAX_LISTED ? "" : ` Expected one of: ${known.join(", ")}.`;
}

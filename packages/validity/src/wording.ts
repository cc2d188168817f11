// The words that findings are made of.
import type { PlacedInstance } from "./view-state.ts";

export const classInWords = (name: string): string => name.replaceAll("_", " ");

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `Blind hole "h1"` */
export const titleOf = ({ placement, shape }: Pick<PlacedInstance, "placement" | "shape">): string =>
  `${capitalised(classInWords(placement.class.name))} "${shape.id}"`;

const MAX_LISTED = 4;

export function listOf(words: readonly string[]): string {
  const shown =
    words.length > MAX_LISTED ? [...words.slice(0, MAX_LISTED - 1), `${words.length - MAX_LISTED + 1} more`] : words;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : (shown[0] ?? "");
}

export const isOrAre = (words: readonly string[]): string => (words.length > 1 ? "are" : "is");

export const namesOf = (ids: readonly string[]): string => listOf(ids.map((id) => `"${id}"`));

/** ` by "a" and "b"`, or nothing when no feature is the cause. */
export const by = (ids: readonly string[]): string => (ids.length > 0 ? ` by ${namesOf(ids)}` : "");

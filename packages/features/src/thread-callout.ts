// Reads a thread as a drawing writes it: a size from the tables, then its tolerance class and its hand in either order.
import { MILLIMETRES_PER, type ThreadSide } from "@manyview/part";
import { coarsePitchAt, TABLE_THREADS, type TableThread } from "./thread-tables.ts";

export interface Callout {
  /** Absent if the tables do not have it. */
  readonly table?: TableThread;
  readonly leftHand: boolean;
  /** A fit, such as 6H/6g, has a class for each side. */
  readonly classes: Readonly<Partial<Record<ThreadSide, string>>>;
}

/** Drawings use several signs for each of these. */
const plain = (text: string): string =>
  text
    .replace(/[¼½¾⅛⅜⅝⅞]/g, (fraction) => ` ${fraction.normalize("NFKC").replace("⁄", "/")}`)
    .replace(/[‐‑–—−]/g, "-")
    .replace("×", "x")
    .replaceAll(",", ".")
    .trim();

/** What all spellings of one size have in common. A mixed number gets a plus, to tell 1 1/16 from 11/16. */
const keyOf = (size: string): string =>
  size
    .toLowerCase()
    .replace(/(\d)[\s.-]+(\d+\/\d)/g, "$1+$2")
    .replace(/[\s#"″]/g, "")
    .replace(/-(?=[a-z])/, "")
    .replace(/(\.\d*?)0+$/, "$1")
    .replace(/\.$/, "");

const BY_KEY = new Map(
  TABLE_THREADS.flatMap((thread) => [thread.sizes.designation, ...thread.aliases].map((name) => [keyOf(name), thread])),
);

const HAND = /[\s.-]*\(?(?:([lr])\.?h\.?|(left|right)(?:[\s-]hand)?)\)?(?=$|[\s-])/i;

/** A class ends the callout. Only in a metric class does the case of a letter matter: a capital is for a hole. */
const CLASSES: Partial<Record<TableThread["series"], RegExp>> = {
  metric: /[\s-]+(?:(?<inside>(?:[4-8][GH]){1,2})(?:\s*\/\s*(?=\d)|$))?(?<outside>(?:[3-9][a-h]){1,2})?$/,
  unified: /(?:[\s-]+|(?<=[cf]))(?:(?<inside>[123]B)|(?<outside>[123]A))$/i,
  "parallel pipe": /[\s-]*(?<outside>[AB])$/i,
};

export function readCallout(text: string): Callout {
  const [hand = "", letter, word] = HAND.exec(plain(text)) ?? [];
  const leftHand = /^l/i.test(letter ?? word ?? "");
  const rest = plain(text).replace(hand, "");
  for (const [series, pattern] of Object.entries(CLASSES)) {
    const match = pattern.exec(rest);
    const table = match ? BY_KEY.get(keyOf(rest.slice(0, match.index))) : undefined;
    if (table?.series !== series) continue;
    const written = (name: string | undefined): string | undefined =>
      series === "metric" ? name : name?.toUpperCase();
    const classes = { inside: written(match?.groups?.inside), outside: written(match?.groups?.outside) };
    return { table, leftHand, classes };
  }
  return { table: BY_KEY.get(keyOf(rest)), leftHand, classes: {} };
}

/** The diameter and pitch in mm that a size outside the tables spells out, as in M70x2, Tr20x4 or 1-14 UNS. */
export function nominalSizesOf(text: string): { major: number; pitch: number } | undefined {
  const key = keyOf(plain(text).replace(/[\s-]+\d[a-z].*/i, ""));
  const metric = /^(?:m|tr)(\d+(?:\.\d+)?)(?:x(\d+(?:\.\d+)?))?/.exec(key);
  if (metric) {
    const pitch = metric[2] === undefined ? coarsePitchAt(Number(metric[1])) : Number(metric[2]);
    return pitch === undefined ? undefined : { major: Number(metric[1]), pitch };
  }
  // A whole number above 1 may be a number size, and a pipe's size is not its diameter.
  const inch = /^(?:1|(?:(\d)\+)?(\d+)\/(\d+))-(\d+)(?:un|acme|$)/.exec(key);
  if (!inch || text.includes("#")) return undefined;
  const [, whole = 0, numerator = 1, denominator = 1, perInch] = inch;
  const inches = Number(whole) + Number(numerator) / Number(denominator);
  return { major: inches * MILLIMETRES_PER.in, pitch: MILLIMETRES_PER.in / Number(perInch) };
}

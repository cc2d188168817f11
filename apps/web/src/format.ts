// Formats names and numbers for the page.
import {
  type ClassDescription,
  type FeatureReport,
  isObject,
  type Json,
  MILLIMETRES_PER,
  type Units,
} from "@manyview/part";

/** What a parameter measures. */
export type Measure = ClassDescription["params"][number]["measure"] | "count" | "ratio";

/** "through_hole" and "cornerRadius" become "Through hole" and "Corner radius". */
export function titleOf(name: string): string {
  const words = name
    .replace(/[_.-]/g, " ")
    .replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)
    .replace(/(?<=[a-z])\d+$/, " $&")
    .replace(/diameter(?= \d)/, "Ø")
    .replace(/^t slot/, "T-slot");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const keyInWords = (key: string): string => titleOf(key.replace(/^params\./, "")).toLowerCase();

export const formatLength = (millimetres: number, units: Units): string =>
  String(Number((millimetres / MILLIMETRES_PER[units]).toFixed(units === "in" ? 4 : 3)));

/** Enough decimals for any real size, and few enough to remove floating-point noise. */
const STORED_DECIMALS = 6;

/** Rounds a computed number before it is written to the part. Adding 0 turns -0 into 0. */
export const roundForStorage = (value: number): number => Number(value.toFixed(STORED_DECIMALS)) + 0;

export const unitOf = (measure: Measure, units: Units): string =>
  measure === "length" ? units : measure === "angle" ? "°" : "";

export function formatValue(value: Json | undefined): string {
  if (value === null || value === undefined) return "none";
  if (typeof value === "number") return String(roundForStorage(value));
  if (Array.isArray(value)) return value.map(formatValue).join(", ");
  if (!isObject(value)) return String(value);
  if ("from" in value && "distance" in value) return `${formatValue(value.distance)} from ${formatValue(value.from)}`;
  return Object.entries(value)
    .map(([key, inner]) => `${key} ${formatValue(inner)}`)
    .join(", ");
}

/** What a drawing writes before a size of this name. */
export const symbolOf = (name: string): string =>
  /(diameter\d*|\bbore)$/i.test(name) ? "Ø" : /radius$/i.test(name) ? "R" : "";

/** The sizes that need no word, in the order of a drawing. */
const MAIN_SIZES = [
  "acrossFlats",
  "outerDiameter",
  "innerDiameter",
  "diameter",
  "width",
  "length",
  "height",
  "depth",
  "distance",
  "radius",
];

/** The words that follow the other sizes that are shown. */
const SIZE_WORDS = {
  bore: "bore",
  wall: "wall",
  headWidth: "head",
  floorRadius: "floor",
  entryChamfer: "entry",
  exitChamfer: "exit",
};
const ANGLE_WORDS = { flankAngle: "flanks", draft: "draft" };

/** The sizes as on a drawing: "Ø12 × 20", or "Ø20 × 45, R1 floor". */
export function formatSizes({ params }: Pick<FeatureReport, "params">, units: Units): string {
  const length = (name: string): string[] => {
    const size = params[name];
    return size ? [`${symbolOf(name)}${formatLength(size, units)}${name === "acrossFlats" ? " AF" : ""}`] : [];
  };
  const steps = Object.keys(params).filter((name) => /Diameter\d+$/.test(name)).length;
  return [
    MAIN_SIZES.flatMap(length).join(" × "),
    steps > 0 && `${steps} ${steps > 1 ? "steps" : "step"}`,
    ...Object.entries(SIZE_WORDS).flatMap(([name, word]) => length(name).map((size) => `${size} ${word}`)),
    ...Object.entries(ANGLE_WORDS).flatMap(([name, word]) =>
      params[name] ? `${formatValue(params[name])}° ${word}` : [],
    ),
  ]
    .filter(Boolean)
    .join(", ");
}

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
export const formatTime = (time: string): string => TIME.format(new Date(time));

const VOLUME = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 4 });
export const formatVolume = (volume: number, units: Units): string =>
  `${VOLUME.format(volume / MILLIMETRES_PER[units] ** 3)} ${units}³`;

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Number(seconds.toPrecision(2))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * 86_400 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

export const sentence = (text: string): string =>
  (text.charAt(0).toUpperCase() + text.slice(1)).replace(/(?<![.?])$/, ".");

// How names and numbers read on the page.
import {
  type ClassDescription,
  type FeatureReport,
  isObject,
  type Json,
  MILLIMETRES_PER,
  type Units,
} from "@manyview/part";

/** What a parameter measures. */
export type Measure = ClassDescription["params"][number]["measure"];

/** "through_hole" and "cornerRadius" become "Through hole" and "Corner radius". */
export function titleOf(name: string): string {
  const words = name.replace(/[_.-]/g, " ").replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const keyInWords = (key: string): string => titleOf(key.replace(/^params\./, "")).toLowerCase();

export const formatLength = (millimetres: number, units: Units): string =>
  String(Number((millimetres / MILLIMETRES_PER[units]).toFixed(units === "in" ? 4 : 3)));

export const unitOf = (measure: Measure, units: Units): string =>
  measure === "length" ? units : measure === "angle" ? "°" : "";

export function formatValue(value: Json | undefined): string {
  if (value === null || value === undefined) return "none";
  if (typeof value === "number") return String(Number(value.toFixed(6)));
  if (Array.isArray(value)) return value.map(formatValue).join(", ");
  if (!isObject(value)) return String(value);
  if ("from" in value && "distance" in value) return `${formatValue(value.distance)} from ${formatValue(value.from)}`;
  return Object.entries(value)
    .map(([key, inner]) => `${key} ${formatValue(inner)}`)
    .join(", ");
}

/** The sizes as on a drawing: "Ø12 × 20". */
export function formatSizes({ params }: FeatureReport, units: Units): string {
  return ["diameter", "width", "length", "height", "depth"]
    .flatMap((name) => {
      const size = params[name];
      return size === undefined ? [] : `${name === "diameter" ? "Ø" : ""}${formatLength(size, units)}`;
    })
    .join(" × ");
}

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
export const formatTime = (time: string): string => TIME.format(new Date(time));

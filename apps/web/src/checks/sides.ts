// Describes one side of a conflict, in the part's units.
import {
  type ClassDescription,
  type Conflict,
  type ConflictSide,
  equalJson,
  flattenFeature,
  isObject,
  type Json,
  type JsonObject,
  type Part,
} from "@manyview/part";
import { formatLength, formatValue, keyInWords, type Measure, titleOf, unitOf } from "../format.ts";

export type Describe = (className: Json | undefined, view: string) => ClassDescription | undefined;

const withUnit = (number: string, unit: string): string => (unit === "°" ? `${number}°` : `${number} ${unit}`.trim());

function measureOf(key: string, description: ClassDescription | undefined): Measure | undefined {
  return description?.params.find(({ name }) => key === `params.${name}`)?.measure;
}

/** A stored value is already in the part's units, so it is not converted. */
function formatStoredValue(value: Json, measure: Measure | undefined, { units }: Part): string {
  if (typeof value === "number" && measure) return withUnit(formatValue(value), unitOf(measure, units));
  if (isObject(value) && typeof value.distance === "number")
    return `${withUnit(formatValue(value.distance), units)} from ${formatValue(value.from)}`;
  return formatValue(value);
}

/**
 * Describes a whole feature by the values in which the other versions differ. If the other side deleted it, lists its
 * sizes and notes instead.
 */
function featureInWords(
  feature: JsonObject,
  otherVersions: JsonObject[],
  part: Part,
  description?: ClassDescription,
): string {
  const flat = (each: JsonObject): Map<string, Json> => flattenFeature({ ...each, id: "" });
  const others = otherVersions.map(flat);
  const isWorthShowing = ([key, value]: [string, Json]): boolean =>
    others.length > 0 ? others.some((other) => !equalJson(other.get(key), value)) : !/^(attach|at|shape)\b/.test(key);
  const lines = [...flat(feature)]
    .filter((entry) => entry[0] !== "class" && isWorthShowing(entry))
    .map(([key, value]) => `${keyInWords(key)}: ${formatStoredValue(value, measureOf(key, description), part)}`);
  return [titleOf(formatValue(feature.class)), ...lines].join("\n");
}

export function sideInWords({ sides, subject }: Conflict, side: ConflictSide, part: Part, describe: Describe): string {
  const { value, unit } = side;
  if (subject?.view) {
    const { view, id, key } = subject;
    const otherVersions = sides.flatMap((other) => (other !== side && isObject(other.value) ? [other.value] : []));
    if (key === null && isObject(value)) return featureInWords(value, otherVersions, part, describe(value.class, view));
    const feature = part.views[view]?.features.find((each) => each.id === id);
    return formatStoredValue(value, measureOf(key ?? "", describe(feature?.class, view)), part);
  }
  // Values that the engine measured are in mm.
  if (typeof value === "number" && unit)
    return unit === "mm" ? withUnit(formatLength(value, part.units), part.units) : withUnit(formatValue(value), unit);
  if (!isObject(value)) return formatValue(value);
  const feature = part.views[side.view]?.features.find(({ id }) => side.features.includes(id));
  const lines = Object.entries(value).map(([name, size]) => {
    const measure = measureOf(`params.${name}`, describe(feature?.class, side.view)) ?? "length";
    const text = (each: Json | undefined): string =>
      typeof each === "number" && measure === "length" ? formatLength(each, part.units) : formatValue(each);
    return `${keyInWords(name)}: ${withUnit([size].flat().map(text).join(", "), unitOf(measure, part.units))}`;
  });
  return lines.join("\n");
}

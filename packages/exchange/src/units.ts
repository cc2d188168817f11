// Units of length, and whether a solid's size makes sense in them.
import { type Bounds, MAX_COORDINATE, sizeOf } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { formatNumber, formatSize } from "./messages.ts";

/** The length of each unit, in mm. */
export const LENGTH_UNITS = { um: 0.001, mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 } as const;

export type LengthUnit = keyof typeof LENGTH_UNITS;

/** In mm. If a part is smaller or larger than this, its units are probably wrong. */
const [SMALLEST, LARGEST] = [2, 5000];

const isLikely = (size: number): boolean => size >= SMALLEST && size <= LARGEST;
const longest = (bounds: Bounds): number => Math.max(...sizeOf(bounds));

/** Suggests the units that would give the part a likely size. */
function advice(bounds: Bounds, assumed: LengthUnit): string {
  const options = Object.entries(LENGTH_UNITS)
    .map(([unit, length]) => ({ unit, size: (longest(bounds) * length) / LENGTH_UNITS[assumed] }))
    .filter(({ unit, size }) => unit !== assumed && isLikely(size))
    .map(({ unit, size }) => `--units ${unit} for ${formatNumber(size)} mm`);
  return options.length > 0 ? ` An STL file has no units. Use ${options.join(", or ")}.` : "";
}

/** `assumed` is given for a file that states no units. */
export function checkDistanceFromOrigin(bounds: Bounds, assumed?: LengthUnit): void {
  const reach = Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  if (reach <= MAX_COORDINATE) return;
  const remedy = isLikely(longest(bounds))
    ? " Move it nearer to the origin, and export it again."
    : assumed && advice(bounds, assumed);
  throw new InputError(
    `The solid extends to ${formatNumber(reach / 1000)} m from the origin, and the limit is ${MAX_COORDINATE / 1000} m.${remedy ?? ""}`,
  );
}

/** A warning if the size is unlikely, or else an empty list. */
export function sizeWarnings(bounds: Bounds, assumed: LengthUnit): string[] {
  if (isLikely(longest(bounds))) return [];
  const how = longest(bounds) < SMALLEST ? "small" : "large";
  return [`The solid measures ${formatSize(sizeOf(bounds))} mm, which is very ${how}.${advice(bounds, assumed)}`];
}

// Formats positions, sizes and counts for messages.
import { boundsOf, centreOf, DisjointSets, getOrCreate, item, sizeOf, type Vec3 } from "@manyview/geometry";

const MAX_GAPS_LISTED = 3;
const [MAX_NAMES_LISTED, MAX_NAME_LENGTH] = [5, 100];

export const formatNumber = (value: number): string => String(Number(value.toPrecision(6)));
export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;
export const formatSize = (size: Vec3): string => size.map(formatNumber).join(" × ");

const formatPoint = (point: Vec3): string =>
  `(${point.map((value) => formatNumber(Number(value.toFixed(3)))).join(", ")})`;

/** Says where a mesh is open, given the two ends of each open edge. */
export function describeGaps(edges: readonly (readonly Vec3[])[]): string {
  if (edges.length === 0) return "it has no faces";
  const sets = new DisjointSets(edges.length);
  const firstAt = new Map<Vec3, number>();
  for (const [index, ends] of edges.entries())
    for (const end of ends)
      sets.join(
        index,
        getOrCreate(firstAt, end, () => index),
      );
  const gaps = sets.groups(edges).sort((a, b) => b.length - a.length);
  const places = gaps.slice(0, MAX_GAPS_LISTED).map((gap) => {
    const ends = gap.flat();
    const across = formatNumber(Math.max(...sizeOf(boundsOf(ends))));
    return `${count(gap.length, "edge")} near ${formatPoint(centreOf(ends))}, ${across} mm wide`;
  });
  if (gaps.length === 1) return `there is a gap of ${item(places, 0)}`;
  return `there are ${gaps.length} gaps: ${places.join("; ")}${gaps.length > MAX_GAPS_LISTED ? "; and others" : ""}`;
}

/** The first few names, in quotes. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMES_LISTED).map((name) => `"${name.slice(0, MAX_NAME_LENGTH)}"`);
  return shown.join(", ") + (names.length > shown.length ? ` and ${names.length - shown.length} more` : "");
}

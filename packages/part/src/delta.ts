// What one JSON value lacks of another, so that an edit sends only the entries of a report that it changed.
import { equalJson, isObject } from "./json.ts";

/** A run of the old list, or an entry that was not in it. */
type Run = [start: number, count: number] | { is: unknown };

export type Delta = { is: unknown } | { changed: [key: string, delta: Delta][]; gone: string[] } | { runs: Run[] };

function runsBetween(before: readonly unknown[], after: readonly unknown[]): Run[] {
  let places: Map<string, number> | undefined;
  const runs: Run[] = [];
  let next = 0;
  for (const entry of after) {
    const inTurn = next < before.length && equalJson(before[next], entry);
    if (!inTurn) places ??= new Map(before.map((each, index) => [JSON.stringify(each), index]));
    const [place, last] = [inTurn ? next : places?.get(JSON.stringify(entry)), runs.at(-1)];
    if (place === undefined) runs.push({ is: entry });
    else if (Array.isArray(last) && last[0] + last[1] === place) last[1]++;
    else runs.push([place, 1]);
    next = (place ?? next) + 1;
  }
  return runs;
}

export function deltaBetween(before: unknown, after: unknown): Delta {
  if (Array.isArray(before) && Array.isArray(after)) return { runs: runsBetween(before, after) };
  if (!isObject(before) || !isObject(after)) return { is: after };
  return {
    changed: Object.entries(after)
      .filter(([key, value]) => !equalJson(before[key], value))
      .map(([key, value]) => [key, deltaBetween(before[key], value)]),
    gone: Object.keys(before).filter((key) => !Object.hasOwn(after, key)),
  };
}

/** What has not changed stays the same object, so a page need not draw it again. */
export function withDelta(before: unknown, delta: Delta): unknown {
  if ("is" in delta) return delta.is;
  if ("runs" in delta)
    return delta.runs.flatMap((run) =>
      Array.isArray(run) ? (before as unknown[]).slice(run[0], run[0] + run[1]) : [run.is],
    );
  const entries = new Map(Object.entries(before as object));
  for (const key of delta.gone) entries.delete(key);
  for (const [key, inner] of delta.changed) entries.set(key, withDelta(entries.get(key), inner));
  return Object.fromEntries(entries);
}

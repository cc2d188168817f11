// What changed in a part. The engine, the shared document and the history all use this form.
import type { StoredFeature } from "./feature.ts";
import { equalJson, isObject, type Json } from "./json.ts";

/** `null` stands for absent: a feature with no `before` was added, one with no `after` removed. */
export type Change =
  | { kind: "feature"; view: string; id: string; before: StoredFeature | null; after: StoredFeature | null }
  | { kind: "variable"; name: string; before: Json; after: Json }
  | { kind: "name"; before: string; after: string }
  | { kind: "view"; view: string }
  | { kind: "ledger"; key: string; after: Json };

/** The keys of a feature whose own keys can each be edited by themselves. */
const GROUPS = new Set([
  "params",
  "at",
  "attach",
  "position",
  "constraints",
  "profile",
  "pattern",
  "tool",
  "shop",
  "intents",
  "data",
]);

/** A feature as one entry for each value that can be edited by itself: `class`, `params.diameter`, … */
export function flattenFeature({ id: _, ...feature }: StoredFeature): Map<string, Json> {
  const flat = new Map<string, Json>();
  for (const [key, value] of Object.entries(feature)) {
    if (GROUPS.has(key) && isObject(value)) {
      for (const [inner, item] of Object.entries(value)) if (item !== undefined) flat.set(`${key}.${inner}`, item);
    } else if (value !== undefined) flat.set(key, value);
  }
  return flat;
}

const KEY_ORDER = ["class", "name", "params", "at", "attach", "position", "constraints", "profile", "pattern"];

export function unflattenFeature(id: string, flat: Iterable<[string, Json]>): StoredFeature {
  const keys = new Map<string, Json | undefined>(KEY_ORDER.map((key) => [key, undefined]));
  for (const [path, value] of flat) {
    const [, group = "", inner = ""] = /^([^.]+)\.(.*)$/s.exec(path) ?? [];
    const held = keys.get(group);
    if (GROUPS.has(group)) keys.set(group, { ...(isObject(held) && held), [inner]: value });
    else if (path !== "id") keys.set(path, value);
  }
  return { id, ...Object.fromEntries([...keys].filter(([, value]) => value !== undefined)) };
}

/** A feature with some values set, by their flat keys. Null removes one. */
export function withValues(feature: StoredFeature, values: Iterable<readonly [string, Json]>): StoredFeature {
  const flat = flattenFeature(feature);
  for (const [key, value] of values) {
    if (value === null) flat.delete(key);
    else flat.set(key, value);
  }
  return unflattenFeature(feature.id, flat);
}

export interface ValueChange {
  key: string;
  before: Json;
  after: Json;
}

/** The values that differ between two states of a feature, by their flat keys. */
export function changedValues(before: StoredFeature | null, after: StoredFeature | null): ValueChange[] {
  const flat = (feature: StoredFeature | null): Map<string, Json> => (feature ? flattenFeature(feature) : new Map());
  const [old, next] = [flat(before), flat(after)];
  return [...new Set([...old.keys(), ...next.keys()])]
    .filter((key) => !equalJson(old.get(key), next.get(key)))
    .map((key) => ({ key, before: old.get(key) ?? null, after: next.get(key) ?? null }));
}

/** A change to a feature as people are told of it: value by value. */
export interface FeatureChange {
  kind: "feature";
  action: "added" | "changed" | "removed";
  view: string;
  id: string;
  values: ValueChange[];
}

export function featureChanges(changes: readonly Change[]): FeatureChange[] {
  return changes.flatMap((change) => {
    if (change.kind !== "feature") return [];
    const { kind, view, id, before, after } = change;
    const action = before === null ? "added" : after === null ? "removed" : "changed";
    const values = changedValues(before, after);
    return action === "changed" && values.length === 0 ? [] : [{ kind, action, view, id, values }];
  });
}

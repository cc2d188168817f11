// A part as a Yjs document. Any client can write any value, so reading is lenient and never throws.
import * as Y from "yjs";
import { type Change, flattenFeature, unflattenFeature } from "./changes.ts";
import { entriesOf, toJson, toStored } from "./document-values.ts";
import type { StoredFeature } from "./feature.ts";
import { DATA_KEY, equalJson, isObject, type Json } from "./json.ts";
import { PART_FORMAT, PART_VERSION, type Part } from "./part-file.ts";

export { checkKeys, toJson } from "./document-values.ts";

/** The roots besides those of the views. People write the first two, and only the server the rest. */
export const ROOTS = {
  properties: "properties",
  variables: "variables",
  header: "header",
  openViews: "views",
  order: "order",
  ledger: "ledger",
  signatures: "signatures",
  successors: "successors",
  stamps: "stamps",
} as const;

const VIEW_PREFIX = "view:";
const NEXT_ORDER = "next";

export const viewMap = (doc: Y.Doc, view: string): Y.Map<unknown> => doc.getMap(VIEW_PREFIX + view);

export const viewOfRoot = (root: string): string | undefined =>
  root.startsWith(VIEW_PREFIX) ? root.slice(VIEW_PREFIX.length) : undefined;

const orderKey = (view: string, id: string): string => `${view}.${id}`;

function withoutNulls(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner = null]) => (inner === null ? [] : [[key, withoutNulls(inner)]])),
  );
}

/** A feature from the values of its map. Null means absent at any depth, except inside a value of its `data`. */
export function featureFrom(id: string, entries: Iterable<[string, Json | undefined]>): StoredFeature {
  // Replicas list keys in different orders, yet on all of them `params.depth` must prevail over a whole `params`.
  const isInner = ([key]: [string, Json]): number => Number(key.includes("."));
  const values = [...entries]
    .flatMap(([key, value = null]): [string, Json][] =>
      value === null ? [] : [[key, key.split(".", 1)[0] === DATA_KEY ? value : withoutNulls(value)]],
    )
    .sort((a, b) => isInner(a) - isInner(b));
  return unflattenFeature(id, values);
}

/** Any value that a client has stored as a feature is read as one, so that it gets a finding. */
export const asFeature = (id: string, value: Json): StoredFeature | null =>
  value === null ? null : featureFrom(id, isObject(value) ? Object.entries(value) : []);

export function readFeature(doc: Y.Doc, view: string, id: string): StoredFeature | null {
  const held = viewMap(doc, view).get(id);
  if (held === undefined || held === null) return null;
  return held instanceof Y.Map ? featureFrom(id, entriesOf(held)) : asFeature(id, toJson(held) ?? {});
}

/** A view's features in the engine's order. Those that the worker has yet to see come last. */
function readFeatures(doc: Y.Doc, view: string): StoredFeature[] {
  const order = doc.getMap<number>(ROOTS.order);
  const rank = (id: string): number => order.get(orderKey(view, id)) ?? Number.MAX_SAFE_INTEGER;
  return [...viewMap(doc, view).keys()]
    .sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1))
    .flatMap((id) => readFeature(doc, view, id) ?? []);
}

export const readOpenViews = (doc: Y.Doc): string[] =>
  [...doc.getMap<number>(ROOTS.openViews)].sort(([, a], [, b]) => a - b).map(([view]) => view);

export function readName(doc: Y.Doc): string {
  const name = toJson(doc.getMap(ROOTS.properties).get("name"));
  return typeof name === "string" ? name : "Untitled";
}

/** Kept as JSON text, because Yjs's own encoding does not give back every key and character. */
export function readLibrary(doc: Y.Doc): Part["library"] {
  const text = doc.getMap(ROOTS.header).get("library");
  return typeof text === "string" ? JSON.parse(text) : undefined;
}

/** Imported solids are kept apart from the document. */
export function readDocument(doc: Y.Doc, solids?: Part["solids"]): Part {
  const [ledger, library] = [entriesOf(doc.getMap(ROOTS.ledger)), readLibrary(doc)];
  return {
    format: PART_FORMAT,
    version: PART_VERSION,
    name: readName(doc),
    units: doc.getMap(ROOTS.header).get("units") === "in" ? "in" : "mm",
    variables: Object.fromEntries(entriesOf(doc.getMap(ROOTS.variables))),
    ...(library && { library }),
    views: Object.fromEntries(readOpenViews(doc).map((view) => [view, { features: readFeatures(doc, view) }])),
    ...(ledger.length > 0 && { ledger: Object.fromEntries(ledger) }),
    ...(solids && { solids }),
  };
}

/** Writing an equal value would still compete with a colleague's concurrent edit. */
function put(map: Y.Map<unknown>, key: string, value: Json): void {
  if (value === null) map.delete(key);
  else if (!equalJson(toJson(map.get(key)), value)) map.set(key, toStored(value));
}

function writeFeature(doc: Y.Doc, view: string, feature: StoredFeature): void {
  const features = viewMap(doc, view);
  const held = features.get(feature.id);
  const values = flattenFeature(feature);
  if (!(held instanceof Y.Map))
    features.set(feature.id, new Y.Map([...values].map(([key, value]) => [key, toStored(value)])));
  else for (const key of new Set([...held.keys(), ...values.keys()])) put(held, key, values.get(key) ?? null);
}

/**
 * Sets one value of a feature, such as `params.depth`, as a person does. Null removes it, and is written like any
 * value: an unsent delete leaves no trace once the client has heard of a colleague's overwrite.
 */
export function writeValue(doc: Y.Doc, view: string, id: string, key: string, value: Json): void {
  const held = viewMap(doc, view).get(id);
  if (held instanceof Y.Map && !equalJson(toJson(held.get(key)), value)) held.set(key, toStored(value));
}

/** Makes a feature what it is given as, as a person does: see `writeValue`. */
export function writeWhole(doc: Y.Doc, view: string, feature: StoredFeature): void {
  const [held, values] = [viewMap(doc, view).get(feature.id), flattenFeature(feature)];
  doc.transact(() => {
    if (!(held instanceof Y.Map)) writeFeature(doc, view, feature);
    else
      for (const key of new Set([...held.keys(), ...values.keys()]))
        writeValue(doc, view, feature.id, key, values.get(key) ?? null);
  });
}

function stampOrder(doc: Y.Doc, view: string, id: string): void {
  const order = doc.getMap<number>(ROOTS.order);
  if (order.has(orderKey(view, id))) return;
  const next = order.get(NEXT_ORDER) ?? 0;
  order.set(orderKey(view, id), next);
  order.set(NEXT_ORDER, next + 1);
}

function writeChange(doc: Y.Doc, change: Change): void {
  switch (change.kind) {
    case "feature": {
      const { view, id, after } = change;
      if (after === null) {
        viewMap(doc, view).delete(id);
        doc.getMap(ROOTS.order).delete(orderKey(view, id));
        break;
      }
      if (!equalJson(readFeature(doc, view, id), after)) writeFeature(doc, view, after);
      stampOrder(doc, view, id);
      break;
    }
    case "variable":
      put(doc.getMap(ROOTS.variables), change.name, change.after);
      break;
    case "name":
      put(doc.getMap(ROOTS.properties), "name", change.after);
      break;
    case "view": {
      const views = doc.getMap<number>(ROOTS.openViews);
      if (!views.has(change.view)) views.set(change.view, views.size);
      break;
    }
    case "ledger":
      if (change.after === null) doc.getMap(ROOTS.ledger).delete(change.key);
      else doc.getMap(ROOTS.ledger).set(change.key, toStored(change.after));
      break;
  }
}

/** The worker's way to write: only the values that differ, and an order number for each new feature. */
export function writeChanges(doc: Y.Doc, changes: readonly Change[]): void {
  doc.transact(() => {
    for (const change of changes) writeChange(doc, change);
  });
}

/** Fills an empty document. */
export function writeDocument(doc: Y.Doc, { name, units, variables, library, views, ledger = {} }: Part): void {
  doc.transact(() => {
    doc.getMap(ROOTS.header).set("units", units);
    if (library) doc.getMap(ROOTS.header).set("library", JSON.stringify(library));
    doc.getMap(ROOTS.properties).set("name", toStored(name));
    for (const [key, value] of Object.entries(variables)) put(doc.getMap(ROOTS.variables), key, value ?? null);
    for (const [key, after] of Object.entries(ledger)) writeChange(doc, { kind: "ledger", key, after });
    for (const [view, { features }] of Object.entries(views)) {
      writeChange(doc, { kind: "view", view });
      for (const after of features) writeChange(doc, { kind: "feature", view, id: after.id, before: null, after });
    }
  });
}

// Reads a stored feature against its view's library: its class, its keys, and what it refers to.
import {
  type Feature,
  FINDING_KINDS,
  featureSubject,
  InputError,
  type Measure,
  mirrorsOf,
  parse,
  parseFeature,
  parseValue,
  type Reference,
  SHOP_LENGTHS,
  type StoredFeature,
  suggest,
  type Value,
} from "@manyview/part";
import { z } from "zod";
import { valuesIn } from "./class-declaration.ts";
import type { FeatureClass, Library } from "./feature-class.ts";
import { attachableFaces } from "./placement.ts";
import { wallAttachmentsOf } from "./shapes/common/attached-walls.ts";
import { threadSideOf } from "./threads.ts";
import { ownersOf } from "./unplaceable.ts";

/** What one key of a feature takes from elsewhere. */
export interface Link {
  /** A flat key, such as `attach.top` or `params.width`. */
  readonly key: string;
  readonly features: readonly string[];
  readonly faces: readonly string[];
  readonly references: readonly Reference[];
}

export interface Declaration {
  readonly feature: Feature;
  readonly class: FeatureClass;
  readonly links: readonly Link[];
  /** The formulas in its tool, thread and shop, by their keys. They do not affect its shape. */
  readonly shopFormulas: readonly (readonly [key: string, formula: string])[];
  /** The other features that it is attached to, positioned from, constrained by, or takes values from. */
  readonly precedents: ReadonlySet<string>;
}

/** A feature that cannot be read has no `forbid` or `allow` that could be read. */
const STATABLE_KINDS = Object.keys(FINDING_KINDS).filter((kind) => kind !== "unreadable");

const MEASURES: Record<string, Measure> = { "at.origin": "length", "position.x": "length", "position.y": "length" };

/** Each flat key that holds values or names faces. */
function* keysOf(feature: Feature): Generator<[key: string, content: unknown, faces: string[]]> {
  const {
    params,
    at = {},
    attach = {},
    position = {},
    constraints = {},
    edge,
    edges,
    profile,
    thread,
    pattern,
    mirror,
  } = feature;
  for (const [name, value] of Object.entries(params)) yield [`params.${name}`, value, []];
  for (const [name, vector] of Object.entries(at)) yield [`at.${name}`, vector, []];
  for (const [face, to] of Object.entries(attach)) yield [`attach.${face}`, null, [to]];
  for (const [axis, offset] of Object.entries(position)) yield [`position.${axis}`, offset, [offset.from]];
  for (const [name, each] of Object.entries(constraints))
    yield [`constraints.${name}`, each, "to" in each ? [each.to] : "between" in each ? each.between : []];
  if (edge) yield ["edge", null, edge];
  if (edges) yield ["edges", null, edges.flat()];
  if (profile) yield ["profile", profile, [...wallAttachmentsOf(profile.outline).values()]];
  if (thread) yield ["thread", thread, []];
  if (pattern) yield ["pattern", pattern, "around" in pattern && pattern.around ? [pattern.around] : []];
  if (mirror)
    yield ["mirror", mirror, mirrorsOf(feature).flatMap((each) => ("between" in each ? each.between : each.from))];
}

function shopFormulasOf({ tool, thread, shop = {} }: Feature): Declaration["shopFormulas"] {
  return [
    ...valuesIn(tool, "tool"),
    ...valuesIn(thread, "thread"),
    ...SHOP_LENGTHS.flatMap((key) => [...valuesIn(shop[key], `shop.${key}`)]),
  ].flatMap(([key, value]) => (typeof value === "string" ? [[key, value] as const] : []));
}

type Fault = (key: string, message: string) => InputError;

function checkNames(feature: Feature, cls: FeatureClass, fault: Fault): void {
  const mustKnow = (key: string, word: string, what: string, known: readonly string[]): void => {
    if (!known.includes(word)) throw fault(key, `a ${cls.name} has no ${what} "${word}".${suggest(word, known)}`);
  };
  const { shape } = cls;
  const parameters = shape.parameters.map(({ name }) => name);
  for (const name of Object.keys(feature.params)) mustKnow(`params.${name}`, name, "parameter", parameters);
  for (const { name, derived } of shape.parameters)
    if (derived !== undefined && name in feature.params)
      throw fault(`params.${name}`, `a ${cls.name} has ${name} = ${derived}.`);
  for (const name of feature.locked ?? []) mustKnow("locked", name, "parameter", [...parameters, "position"]);
  for (const key of ["forbid", "allow"] as const)
    for (const kind of feature[key] ?? []) mustKnow(key, kind, "kind of finding", STATABLE_KINDS);
  for (const face of Object.keys(feature.attach ?? {}))
    mustKnow(`attach.${face}`, face, "flat face", attachableFaces(cls));
  for (const [name, constraint] of Object.entries(feature.constraints ?? {})) {
    const key = `constraints.${name}`;
    if (constraint.type === "dimension") mustKnow(key, constraint.parameter, "parameter", parameters);
    else if (constraint.type === "semantic") !shape.walls && mustKnow(key, constraint.face, "face", shape.faces);
    else if (constraint.type !== "algebraic" && shape.source === "edge")
      throw fault(key, `a ${cls.name} is placed only by its edge.`);
    else if ("face" in constraint)
      mustKnow(key, constraint.face, "flat face or axis", [...attachableFaces(cls), "axis"]);
  }
}

function checkSource(feature: Feature, cls: FeatureClass, fault: Fault): void {
  const { source } = cls.shape;
  for (const key of ["profile", "edge", "shape"] as const)
    if (feature[key] !== undefined && (key !== source || cls.profile))
      throw fault(key, `a ${cls.name} takes no ${key}.`);
  if (feature.edges && source !== "edge") throw fault("edges", `a ${cls.name} takes no edges.`);
  if (feature.after && source !== "edge") throw fault("after", 'only a chamfer or a fillet takes "after".');
  if (feature.edges && feature.edge) throw fault("edges", 'a feature has either "edge" or "edges".');
  for (const key of ["at", "position"] as const)
    if (feature[key] && source === "edge") throw fault(key, `a ${cls.name} is placed only by its edge.`);
  if (feature.shop && !cls.raw) throw fault("shop", "only a stock has the shop's limits.");
  if (feature.intents && !cls.body) throw fault("intents", "only a view's body keeps its intents.");
  if (feature.thread && !threadSideOf(cls))
    throw fault("thread", `a ${cls.name} is not a hole, and has no outside diameter to thread.`);
}

/** Throws an InputError that names the feature and the key at fault. */
export function declare(stored: StoredFeature, library: Library, view: string): Declaration {
  const feature = parseFeature(stored, view);
  const subject = featureSubject(view, feature.id);
  const fault: Fault = (key, message) => new InputError(`${subject}, key "${key}": ${message}`);
  const cls = library.get(feature.class);
  if (!cls)
    throw fault("class", `this view has no class "${feature.class}".${suggest(feature.class, [...library.keys()])}`);
  checkNames(feature, cls, fault);
  checkSource(feature, cls, fault);
  if (cls.shape.schema) parse(z.object({ shape: cls.shape.schema }), { shape: feature.shape }, subject);

  const referencesOf = (key: string, value: Value): readonly Reference[] => {
    const { references, measures } = parseValue(value);
    const measure = MEASURES[key] ?? cls.shape.parameters.find(({ name }) => key === `params.${name}`)?.measure;
    if (measure && measures.size > 0 && !measures.has(measure) && references.length === 0)
      throw fault(key, `"${value}" is not ${measure === "angle" ? "an" : "a"} ${measure}.`);
    return references;
  };
  const links = [...keysOf(feature)].map(([key, content, faces]): Link => {
    const references = [...valuesIn(content, key)]
      .flatMap(([, value]) => referencesOf(key, value))
      .filter((reference) => reference.feature !== feature.id);
    return {
      key,
      faces,
      references,
      features: [...ownersOf(...faces), ...references.flatMap((reference) => reference.feature ?? [])],
    };
  });
  if (feature.after) links.push({ key: "after", faces: [], references: [], features: feature.after });
  return {
    feature,
    class: cls,
    links: links.filter(({ features, faces, references }) => features.length + faces.length + references.length > 0),
    shopFormulas: shopFormulasOf(feature),
    precedents: new Set(links.flatMap(({ features }) => features)),
  };
}

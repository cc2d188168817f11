// Reads a stored feature against its view's library: its class, its keys, and what it refers to.
import {
  type Feature,
  featureSubject,
  InputError,
  type Measure,
  parseFeature,
  parseValue,
  type StoredFeature,
  splitFaceReference,
  suggest,
  type Value,
} from "@manyview/part";
import type { FeatureClass, Library } from "./feature-class.ts";
import { sideOf } from "./placement.ts";

export interface Declaration {
  readonly feature: Feature;
  readonly class: FeatureClass;
  /** The other features that it is attached to, positioned from, or takes values from. */
  readonly precedents: ReadonlySet<string>;
  readonly variables: ReadonlySet<string>;
}

/** The feature that an instance belongs to: `row` for `row[2,0]`. */
export const featureOf = (instance: string): string => instance.replace(/\[.*/, "");

function* valuesOf(
  { params, at, position, pattern }: Feature,
  cls: FeatureClass,
): Generator<[key: string, Value, Measure?]> {
  for (const { name, measure } of cls.shape.parameters)
    if (params[name] !== undefined) yield [`params.${name}`, params[name], measure];
  for (const value of at?.origin ?? []) yield ["at.origin", value, "length"];
  for (const key of ["z", "x"] as const) for (const value of at?.[key] ?? []) yield [`at.${key}`, value];
  for (const key of ["x", "y"] as const)
    if (position?.[key]) yield [`position.${key}.distance`, position[key].distance, "length"];
  for (const value of pattern?.count ?? []) yield ["pattern.count", value];
  for (const value of pattern?.pitch ?? []) yield ["pattern.pitch", value, "length"];
}

/** Throws an InputError that names the feature and the key at fault. */
export function declare(stored: StoredFeature, library: Library, view: string): Declaration {
  const feature = parseFeature(stored, view);
  const subject = featureSubject(view, feature.id);
  const fault = (key: string, message: string): InputError => new InputError(`${subject}, key "${key}": ${message}`);
  const cls = library.get(feature.class);
  if (!cls)
    throw fault("class", `this view has no class "${feature.class}".${suggest(feature.class, [...library.keys()])}`);

  const mustKnow = (key: string, word: string, what: string, known: readonly string[]): void => {
    if (!known.includes(word)) throw fault(key, `a ${cls.name} has no ${what} "${word}".${suggest(word, known)}`);
  };
  const parameters = cls.shape.parameters.map(({ name }) => name);
  const attachable = cls.shape.faces.filter((face) => sideOf(cls, face));
  for (const name of Object.keys(feature.params)) mustKnow(`params.${name}`, name, "parameter", parameters);
  for (const name of feature.locked ?? []) mustKnow("locked", name, "parameter", [...parameters, "position"]);
  for (const face of Object.keys(feature.attach ?? {})) mustKnow(`attach.${face}`, face, "flat face", attachable);
  if (cls.shape.check) cls.shape.check(feature.shape, subject);
  else if (feature.shape !== undefined) throw fault("shape", `a ${cls.name} takes its shape from its parameters.`);

  const faces = [
    ...Object.values(feature.attach ?? {}),
    ...Object.values(feature.position ?? {}).map(({ from }) => from),
  ];
  const precedents = new Set(faces.map((reference) => featureOf(splitFaceReference(reference).feature)));
  const variables = new Set<string>();
  for (const [key, value, measure] of valuesOf(feature, cls)) {
    const { references, measures } = parseValue(value);
    if (measure && measures.size > 0 && !measures.has(measure) && references.length === 0)
      throw fault(key, `"${value}" is no ${measure}.`);
    for (const reference of references) {
      if (reference.feature === undefined) variables.add(reference.name);
      else if (reference.feature !== feature.id) precedents.add(reference.feature);
    }
  }
  return { feature, class: cls, precedents, variables };
}

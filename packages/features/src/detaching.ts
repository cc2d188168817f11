// Takes one place out of a pattern and makes it a feature of its own. Nothing moves.

import { distance, item, sameDirection, sameOrientation, TOLERANCE } from "@manyview/geometry";
import {
  asText,
  EVERY_INSTANCE,
  equalJson,
  featureOf,
  InputError,
  isObject,
  type Json,
  type JsonObject,
  mergePatch,
  placeOf,
  type StoredFeature,
  splitFaceReference,
  withValues,
} from "@manyview/part";
import { declare } from "./declaration.ts";
import type { Instance, Placement } from "./feature-class.ts";
import type { Entry, FeatureModel } from "./feature-model.ts";
import { inverseSolve } from "./inverse-solve.ts";
import { solve } from "./solving/solver.ts";
import type { Surroundings } from "./surroundings.ts";
import { Unplaceable } from "./unplaceable.ts";

export interface Detached {
  readonly feature: StoredFeature;
  readonly instances: readonly Instance[];
  /** The ids that it takes over from the pattern, each with its own id for that instance. */
  readonly renamed: ReadonlyMap<string, string>;
  /** A feature with its references to those instances redirected. */
  redirect(stored: StoredFeature): StoredFeature;
}

/** Leaves space for a number within the longest id that a part file allows. */
const MAX_STEM_LENGTH = 90;

/** `row_1`, `row_2` and so on. */
export function detachedId(pattern: string, taken: (id: string) => boolean): string {
  const stem = pattern.slice(0, MAX_STEM_LENGTH);
  let count = 1;
  while (taken(`${stem}_${count}`)) count++;
  return `${stem}_${count}`;
}

/** The keys of a feature whose text may name faces. */
const FACE_KEYS = ["attach", "position", "constraints", "edge", "edges", "pattern", "mirror"];

function withText(value: Json | undefined, rewrite: (text: string) => string): Json | undefined {
  if (typeof value === "string") return rewrite(value);
  if (Array.isArray(value)) return value.map((each) => withText(each, rewrite) ?? null);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withText(each, rewrite)]));
}

function withFacesOf(value: Json | undefined, renamed: ReadonlyMap<string, string>): Json | undefined {
  return withText(value, (text) => {
    const { feature, face } = splitFaceReference(text);
    return text.includes(".") && renamed.has(feature) ? `${renamed.get(feature)}.${face}` : text;
  });
}

/** A blend along every instance of a pattern must also go along the one that has left it. */
function withFurtherEdges(stored: StoredFeature, pattern: string, successor: string): StoredFeature {
  const pairs = Array.isArray(stored.edges) ? stored.edges : stored.edge ? [stored.edge] : [];
  const further = pairs.flatMap((pair) => {
    const own = withFacesOf(pair, new Map([[pattern + EVERY_INSTANCE, successor]]));
    return own === undefined || equalJson(own, pair) ? [] : [own];
  });
  return further.length === 0
    ? stored
    : withValues(stored, [
        ["edge", null],
        ["edges", [...pairs, ...further]],
      ]);
}

function withIntentsOf(intents: JsonObject, renamed: ReadonlyMap<string, string>): JsonObject {
  const decisions = Object.entries(intents).map(([id, decision]) =>
    isObject(decision) && Array.isArray(decision.features)
      ? [id, { ...decision, features: decision.features.map((each) => renamed.get(asText(each)) ?? each) }]
      : [id, decision],
  );
  return Object.fromEntries(decisions);
}

/** A round shape does not show how a circle has turned it, so it keeps the pattern's axes and can be positioned along them. */
function unturned(placement: Placement, own: Placement): Placement {
  const { shape } = placement.class;
  const round = shape.drilled || shape.family === "cylinder";
  return round && sameDirection(placement.frame.axes[2], own.frame.axes[2])
    ? { ...placement, frame: { ...placement.frame, axes: own.frame.axes } }
    : placement;
}

/**
 * The feature that equals one place of a pattern, with the mirror images of that place. It is attached and positioned
 * from the same faces as the pattern. Undefined if it cannot stand there by itself.
 */
export function detachedFeature(
  model: FeatureModel,
  entry: Entry,
  instance: string,
  id: string,
  surroundings: Surroundings = model.surroundings(),
): Detached | undefined {
  const leaving = entry.instances.filter((each) => equalJson(placeOf(each.id), placeOf(instance)));
  if (!entry.placement || leaving.length === 0) return undefined;
  const placement = unturned(item(leaving, 0).placement, entry.placement);
  const single = { ...mergePatch(entry.stored, { pattern: null, prevails: null }), id };
  const feature = inverseSolve(single, { placement, fixedFaces: "all", overrule: true }, model, surroundings);
  const instances = feature && solve(declare(feature, model.library, model.view), surroundings);
  if (!feature || !instances || instances instanceof Unplaceable) return undefined;
  const { frame } = item(instances, 0).placement;
  if (distance(frame.origin, placement.frame.origin) > TOLERANCE || !sameOrientation(frame, placement.frame))
    return undefined;

  const renamed = new Map(leaving.map((each, index) => [each.id, item(instances, index).id]));
  // A pattern's own id stands for its first instance.
  const faces = leaving[0] === entry.instances[0] ? new Map([...renamed, [entry.id, id]]) : renamed;
  function redirect(stored: StoredFeature): StoredFeature {
    const values = FACE_KEYS.filter((key) => key in stored).map((key) => [key, withFacesOf(stored[key], faces)]);
    const intents = isObject(stored.intents) && { intents: withIntentsOf(stored.intents, renamed) };
    const every = leaving.length > 1 ? id + EVERY_INSTANCE : id;
    return withFurtherEdges({ ...stored, ...Object.fromEntries(values), ...intents }, entry.id, every);
  }
  return { feature, instances, renamed, redirect };
}

/**
 * The edits that detach an instance as the feature `id`. `outranking` gives the features that prevail over an
 * instance. Throws an InputError if it cannot be detached.
 */
export function detach(
  model: FeatureModel,
  instance: string,
  id: string,
  outranking: (instance: string) => readonly string[],
): Map<string, StoredFeature> {
  const [entry, place] = [model.get(featureOf(instance)), placeOf(instance)];
  const pattern = entry?.declaration?.feature.pattern;
  const refusal = (reason: string): InputError => new InputError(`"${instance}" cannot be detached. ${reason}`);
  if (entry?.failure) throw refusal(`The feature is not placed. ${entry.failure.message}`);
  if (!entry || !pattern) throw refusal("The feature has no pattern.");
  if (!place || !entry.instances.some((each) => each.id === instance))
    throw refusal(`Name an instance that the pattern has, such as "${item(entry.instances, 0).id}".`);
  if (entry.instances.every((each) => equalJson(placeOf(each.id), place)))
    throw refusal("It is all that is left of its pattern, so edit the feature itself.");
  const detached = detachedFeature(model, entry, instance, id);
  if (!detached) throw refusal(`A ${entry.stored.class} cannot be placed there by itself.`);

  const edits = new Map([[entry.id, withValues(entry.stored, [["pattern.skip", [...(pattern.skip ?? []), place]]])]]);
  const over = new Set([...detached.renamed.keys()].flatMap(outranking));
  for (const other of model.entries()) {
    if (other === entry) continue;
    // The new feature comes last in the list, so it would prevail unless the other says that it does not.
    const prevails = over.has(other.id) ? [...(other.declaration?.feature.prevails ?? []), id] : undefined;
    const stored = { ...detached.redirect(other.stored), ...(prevails && { prevails }) };
    if (!equalJson(stored, other.stored)) edits.set(other.id, stored);
  }
  return edits.set(id, detached.feature);
}

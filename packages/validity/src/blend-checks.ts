// Checks of chamfers and fillets that have a shape, but probably not the one that their author meant.

import {
  boundsAt,
  type Entry,
  type FeatureModel,
  ifPlaceable,
  isSingleEdge,
  type NamedEdges,
  namedEdges,
  oversize,
  ownersOf,
} from "@manyview/features";
import {
  type Bounds,
  boundsOverlap,
  distinct,
  getOrCreate,
  item,
  outsideCornersOf,
  RESOLUTION,
  reachable,
  unite,
} from "@manyview/geometry";
import {
  EVERY_INSTANCE,
  edgeNamesOf,
  equalJson,
  featureOf,
  mergePatch,
  type StoredFeature,
  splitFaceReference,
} from "@manyview/part";
import type { FixCandidate } from "./detection.ts";
import { patched, resized } from "./fixes/edits.ts";
import type { Check, Subject } from "./subject.ts";
import { namesOf, titleOf } from "./wording.ts";

type Pair = readonly [string, string];

const pairsOf = ({ declaration }: Entry): Pair[] => (declaration ? edgeNamesOf(declaration.feature) : []);

const edgesCache = new WeakMap<Entry, NamedEdges | null>();

/** An entry is replaced whenever a feature that it depends on changes. */
const edgesOf = (model: FeatureModel, entry: Entry): NamedEdges | null =>
  getOrCreate(
    edgesCache,
    entry,
    () =>
      ifPlaceable(() => namedEdges(model.surroundings(), pairsOf(entry), "edge", entry.declaration?.feature.after)) ??
      null,
  );

const isRepeated = ({ declaration }: Entry): boolean => !!(declaration?.feature.pattern ?? declaration?.feature.mirror);

/** A blend is judged once, with its first instance. */
const isFirstOfBlend = ({ entry, shape }: Subject): boolean =>
  pairsOf(entry).length > 0 && entry.instances[0]?.id === shape.id;

/** The other blends that name a face of some features. */
const blendsOn = (model: FeatureModel, hosts: readonly string[], except: Entry): Entry[] =>
  [...new Set(hosts.flatMap((host) => [...model.dependentsOf(host)]))]
    .flatMap((id) => model.get(id) ?? [])
    .filter((other) => other !== except && other.instances.length > 0 && pairsOf(other).length > 0);

/**
 * A blend on a single edge keeps its shape even if it runs off its faces, because stored parts have such blends. So this
 * is only a warning.
 */
export const oversizeBlend: Check = (subject) => {
  const { model, entry, declaration, placement } = subject;
  const { blendSize } = placement.class.shape;
  if (!blendSize || !isFirstOfBlend(subject) || !isSingleEdge(declaration.feature, model.surroundings()))
    return undefined;
  const named = edgesOf(model, entry);
  const fault = named && oversize(named, placement.params, blendSize);
  if (fault?.parameter === undefined || fault.limit === undefined) return undefined;
  const { parameter, limit, message } = fault;
  return {
    kind: "dimension",
    severity: "warning",
    features: [subject.shape.id],
    message: `${titleOf(subject)} runs off the faces of its edge. ${message}`,
    fixCandidates: () => [resized(model, entry, parameter, limit)],
  };
};

/** The blends of the same class that meet one at an outside corner. */
function notchedWith(model: FeatureModel, entry: Entry): Entry[] {
  const boundsOfAll = ({ instances }: Entry): Bounds => unite(instances.map(({ placement }) => boundsAt(placement)));
  const near = blendsOn(model, ownersOf(...pairsOf(entry).flat()), entry).filter(
    (other) =>
      other.declaration?.class === entry.declaration?.class &&
      !isRepeated(other) &&
      boundsOverlap(boundsOfAll(entry), boundsOfAll(other), RESOLUTION) &&
      !model.dependsOn(other.id, entry.id) &&
      !model.dependsOn(entry.id, other.id),
  );
  return near.filter((other) => {
    const [own = [], theirs = []] = [entry, other].map((each) => edgesOf(model, each)?.edges);
    return outsideCornersOf([...own, ...theirs]).some((pair) => pair.filter((edge) => own.includes(edge)).length === 1);
  });
}

const withPairs = ({ id, stored }: Entry, pairs: readonly Pair[]): StoredFeature => ({
  ...mergePatch(stored, { edge: null, edges: distinct(pairs, equalJson).map((pair) => [...pair]) }),
  id,
});

/** The first of some blends takes the edges of all. Blends that lie on the others then lie on it. */
function joining(model: FeatureModel, blends: readonly Entry[]): FixCandidate {
  const [first, rest] = [item(blends, 0), blends.slice(1).map(({ id }) => id)];
  const redirect = (reference: string): string =>
    rest.includes(item(ownersOf(reference), 0)) ? `${first.id}.${splitFaceReference(reference).face}` : reference;
  const sameSizes = blends.every(({ instances }) =>
    equalJson(instances[0]?.placement.params, first.instances[0]?.placement.params),
  );
  return {
    label: `Join ${namesOf(rest)} to "${first.id}"${sameSizes ? "" : ", at its size"}, and mitre the corners`,
    edits: new Map([
      [first.id, withPairs(first, blends.flatMap(pairsOf))],
      ...rest.map((id) => [id, null] as const),
      ...blendsOn(model, rest, first).map(
        (each) =>
          [
            each.id,
            withPairs(
              each,
              pairsOf(each).map(([a, b]) => [redirect(a), redirect(b)]),
            ),
          ] as const,
      ),
    ]),
  };
}

export const notchedCorner: Check = (subject) => {
  const { model, entry } = subject;
  if (!isFirstOfBlend(subject) || isRepeated(entry)) return undefined;
  const later = notchedWith(model, entry)
    .filter(({ order }) => order > entry.order)
    .map(({ id }) => id)
    .sort();
  if (later.length === 0) return undefined;
  const chain = (): Entry[] =>
    [...reachable([model.get(entry.id) ?? entry], (each) => notchedWith(model, each))].sort(
      (a, b) => a.order - b.order,
    );
  return {
    kind: "notched-corner",
    features: [subject.shape.id, ...later],
    faces: ["face"],
    message: `${titleOf(subject)} leaves a notch where it meets ${namesOf(later)}. Only the edges of one feature are mitred.`,
    fixCandidates: () => [[joining(model, chain())]],
  };
};

/** Whether a face is that of a pattern's first instance, and no blend like this one names it on another. */
function namesOnlyFirst(model: FeatureModel, entry: Entry, reference: string): boolean {
  const { feature, face } = splitFaceReference(reference);
  const host = model.get(featureOf(feature));
  const isFirst = (id: string): boolean => id === host?.id || id === host?.instances[0]?.id;
  if (!host || !isRepeated(host) || host.instances.length < 2 || !isFirst(feature)) return false;
  const named = [entry, ...blendsOn(model, [host.id], entry)]
    .flatMap((each) => pairsOf(each).flat())
    .map(splitFaceReference);
  return !named.some((each) => featureOf(each.feature) === host.id && each.face === face && !isFirst(each.feature));
}

export const partialPattern: Check = (subject) => {
  const { model, entry, declaration } = subject;
  if (!isFirstOfBlend(subject) || isRepeated(entry)) return undefined;
  const partial = pairsOf(entry)
    .flat()
    .filter((reference) => namesOnlyFirst(model, entry, reference));
  if (partial.length === 0) return undefined;
  const hosts = ownersOf(...partial);
  const extend = (reference: string): string =>
    partial.includes(reference)
      ? `${ownersOf(reference)[0]}${EVERY_INSTANCE}.${splitFaceReference(reference).face}`
      : reference;
  const pairs = pairsOf(entry).map((pair) => pair.map(extend));
  return {
    kind: "partial-pattern",
    features: [subject.shape.id, ...hosts],
    faces: ["face"],
    message: `${titleOf(subject)} is only on the first instance of ${namesOf(hosts)}.`,
    fixCandidates: () => [
      [
        patched(
          entry,
          `Put "${entry.id}" on every instance of ${namesOf(hosts)}`,
          declaration.feature.edges ? { edges: pairs } : { edge: pairs[0] },
        ),
      ],
    ],
  };
};

/** The blends whose findings may change when another blend on the same pattern does. */
export function blendsSharingPattern(model: FeatureModel, entry: Entry): Entry[] {
  const patterns = ownersOf(...pairsOf(entry).flat()).filter((id) => (model.get(id)?.instances.length ?? 0) > 1);
  return blendsOn(model, patterns, entry);
}

// When features are split or merged, the decisions on their intents pass to the features that replace them.
import { boundsAt, type Edits, type FeatureModel, type Placement } from "@manyview/features";
import { boundsOverlap, RESOLUTION } from "@manyview/geometry";
import { featureOf, type IntentKind, type JsonObject, mergePatch, type StoredFeature } from "@manyview/part";
import { isCompound } from "./compound.ts";
import { decisionsIn } from "./intents.ts";

export interface Successor {
  readonly id: string;
  readonly placement: Placement;
}

/** These concern a feature's axis and size, which all its pieces have. The others go to one piece. */
const SHARED: readonly IntentKind[] = ["concentric", "co-radius", "parallel", "perpendicular"];

/**
 * Some edits, with the further edits that pass on the intents of `original`. The first successor starts where it did.
 */
export function transferIntents(
  model: FeatureModel,
  edits: Edits,
  original: string,
  successors: readonly Successor[],
): Edits {
  const bodies = new Set([...model.entries()].filter(({ declaration }) => declaration?.class.body).map(({ id }) => id));
  const all = new Map<string, StoredFeature | null>(edits);
  for (const { id, kind, features, storedIn } of decisionsIn({ model, bodies }).filter((each) =>
    each.features.includes(original),
  )) {
    const others = features
      .filter((each) => each !== original)
      .flatMap((each) => model.get(featureOf(each))?.instances.filter((instance) => instance.id === each) ?? []);
    const beside = successors.filter(({ placement }) =>
      others.some((other) => boundsOverlap(boundsAt(placement), boundsAt(other.placement), RESOLUTION)),
    );
    const chosen = SHARED.includes(kind)
      ? successors
      : (isCompound(kind) && beside.length > 0 ? beside : successors).slice(0, 1);
    const next = [
      ...new Set(features.flatMap((each) => (each === original ? chosen.map((successor) => successor.id) : [each]))),
    ];
    // A feature that is split where it crosses another crosses it no more.
    const ended = next.length < 2 || (kind === "crossing" && successors.length > 1);
    const patch: JsonObject = { intents: { [id]: ended ? null : { features: next } } };
    all.set(storedIn.id, { ...mergePatch(all.get(storedIn.id) ?? storedIn.stored, patch), id: storedIn.id });
  }
  return all;
}

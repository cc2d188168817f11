// When features are split or merged, the intents that people have ruled on pass to their heirs.
import { boundsAt, type Edits, type FeatureModel, type Placement } from "@manyview/features";
import { boundsOverlap, RESOLUTION } from "@manyview/geometry";
import { featureOf, type IntentKind, type JsonObject, mergePatch, type StoredFeature } from "@manyview/part";
import { isCompound } from "./compound.ts";
import { rulingsIn } from "./intents.ts";

export interface Heir {
  readonly id: string;
  readonly placement: Placement;
}

/** These concern a feature's axis and size, which all its pieces have. The others go to one piece. */
const SHARED: readonly IntentKind[] = ["concentric", "co-radius", "parallel", "perpendicular"];

/** Some edits, with the further ones that hand the intents of `forebear` on. The first heir starts where it did. */
export function bequeathing(model: FeatureModel, edits: Edits, forebear: string, heirs: readonly Heir[]): Edits {
  const bodies = new Set([...model.entries()].filter(({ declaration }) => declaration?.class.body).map(({ id }) => id));
  const all = new Map<string, StoredFeature | null>(edits);
  for (const { id, kind, features, keeper } of rulingsIn({ model, bodies }).filter((each) =>
    each.features.includes(forebear),
  )) {
    const others = features
      .filter((each) => each !== forebear)
      .flatMap((each) => model.get(featureOf(each))?.instances.filter((instance) => instance.id === each) ?? []);
    const beside = heirs.filter(({ placement }) =>
      others.some((other) => boundsOverlap(boundsAt(placement), boundsAt(other.placement), RESOLUTION)),
    );
    const chosen = SHARED.includes(kind) ? heirs : (isCompound(kind) && beside.length > 0 ? beside : heirs).slice(0, 1);
    const next = [...new Set(features.flatMap((each) => (each === forebear ? chosen.map((heir) => heir.id) : [each])))];
    // A feature that is split where it crosses another crosses it no more.
    const ended = next.length < 2 || (kind === "crossing" && heirs.length > 1);
    const patch: JsonObject = { intents: { [id]: ended ? null : { features: next } } };
    all.set(keeper.id, { ...mergePatch(all.get(keeper.id) ?? keeper.stored, patch), id: keeper.id });
  }
  return all;
}

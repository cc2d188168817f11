// Rewrites a repeated feature so that each of its instances comes to its target, and those without one are gone.
import {
  declare,
  type Entry,
  extentAt,
  type Instance,
  inverseSolve,
  type Placement,
  type Surroundings,
  solve,
  type Target,
  Unplaceable,
} from "@manyview/features";
import { distance, roundTo, toLocal } from "@manyview/geometry";
import { equalJson, type JsonObject, mergePatch, type Place, placeOf, type StoredFeature } from "@manyview/part";
import type { View } from "../view.ts";
import { type Growth, gridOf } from "./pattern-growth.ts";
import { hasFormulaCount, ownFramesFor, patternPatches, spotsOf } from "./pattern-spacing.ts";

/** In mm and degrees. Two offsets or sizes that differ by less are the same. */
const MAX_MISS = 1e-6;

const withPattern = (stored: StoredFeature, pattern: JsonObject): StoredFeature => ({
  ...mergePatch(stored, { pattern }),
  id: stored.id,
});

/** Mirror images share the place of their original. */
function distinctPlaces(instances: readonly Instance[]): Place[] {
  const places = instances.map(({ id }) => placeOf(id)).filter((place) => place !== undefined);
  return [...new Map(places.map((place) => [String(place), place])).values()];
}

/** Whether two instances lie alike, and differ alike in size, from the own placements of their patterns. */
function sameOffset(a: Placement, ownA: Placement, b: Placement, ownB: Placement): boolean {
  const growth = (placement: Placement, own: Placement, name: string): number | null => {
    const [size, other] = [placement.params[name], own.params[name]];
    return size !== undefined && other !== undefined ? roundTo(size - other, 6) : size === other ? 0 : null;
  };
  return (
    distance(toLocal(ownA.frame, a.frame.origin), toLocal(ownB.frame, b.frame.origin)) < MAX_MISS &&
    a.class.shape.parameters.every(({ name }) => growth(a, ownA, name) === growth(b, ownB, name))
  );
}

export class PatternEditor {
  readonly #view: View;
  readonly #surroundings: Surroundings;
  readonly #entry: Entry;
  readonly #own: Placement;
  /** By instance. At least one instance has a target. */
  readonly #targets: ReadonlyMap<string, Target>;

  constructor(
    view: View,
    surroundings: Surroundings,
    entry: Entry,
    own: Placement,
    targets: ReadonlyMap<string, Target>,
  ) {
    this.#view = view;
    this.#surroundings = surroundings;
    this.#entry = entry;
    this.#own = own;
    this.#targets = targets;
  }

  /** Undefined if no count, spacing or skips will do. Throws a ChangeRefused. */
  edited(growth: Growth | undefined): StoredFeature | undefined {
    for (const target of this.#ownTargets()) {
      const stored = inverseSolve(this.#entry.stored, target, this.#view.model, this.#surroundings, this.#own);
      const fitted = stored && ((growth && this.#regrown(stored, target, growth)) ?? this.#respaced(stored, target));
      if (fitted) return fitted;
    }
    return undefined;
  }

  get #wanted(): Map<string, Placement> {
    return new Map([...this.#targets].map(([id, { placement }]) => [id, placement]));
  }

  /** The targets that the feature's own placement may have. It has no instance if the first is skipped or removed. */
  #ownTargets(): Target[] {
    const { instances, declaration } = this.#entry;
    const first = instances.find(({ id }) => this.#targets.has(id));
    const [target, pattern] = [first && this.#targets.get(first.id), declaration?.feature.pattern];
    if (!first || !target) return [];
    if (first.placement === this.#own) return [target];
    const spots = spotsOf(this.#wanted);
    if (!pattern || spots.length === 0) return [];
    return ownFramesFor(pattern, spots, this.#own.frame, first.placement.frame).map((frame) => ({
      ...target,
      placement: { ...target.placement, frame },
    }));
  }

  #solve(stored: StoredFeature): Instance[] {
    const { library, view } = this.#view.model;
    const solved = solve(declare(stored, library, view), this.#surroundings);
    return solved instanceof Unplaceable ? [] : solved;
  }

  /** The pattern with the count, spacing and skips that put every instance at its target. */
  #respaced(stored: StoredFeature, target: Target): StoredFeature | undefined {
    const wanted = this.#wanted;
    const [own] = this.#solve({ ...mergePatch(stored, { pattern: null, mirror: null }), id: stored.id });
    // Offsets are compared, because the whole pattern may move with the face that it is attached to.
    const isAtTarget = ({ id, placement }: Instance): boolean => {
      const other = wanted.get(id);
      return !!own && !!other && sameOffset(placement, own.placement, other, target.placement);
    };
    const fits = (candidate: StoredFeature): boolean => {
      const instances = this.#solve(candidate);
      return instances.length === wanted.size && instances.every(isAtTarget);
    };
    if (fits(stored)) return stored;
    const [pattern, spots] = [this.#entry.declaration?.feature.pattern, spotsOf(wanted)];
    if (!pattern || spots.length === 0) return undefined;
    const lost = distinctPlaces(this.#entry.instances.filter(({ id }) => !wanted.has(id)));
    return patternPatches(pattern, spots, lost, this.#surroundings.unit)
      .map((patch) => withPattern(stored, patch))
      .find(fits);
  }

  /** The pattern with the count and skips that give it the same solids as the other view's, which has grown. */
  #regrown(stored: StoredFeature, target: Target, { placements, places }: Growth): StoredFeature | undefined {
    const old = this.#entry.declaration?.feature.pattern;
    if (!old) return undefined;
    const { cellular, model } = this.#view;
    const solidOf = (placement: Placement): string => cellular.keyOf(extentAt(placement));
    const wanted = placements.map(solidOf).sort();
    const fits = (candidate: StoredFeature): boolean =>
      equalJson(
        this.#solve(candidate)
          .map(({ placement }) => solidOf(placement))
          .sort(),
        wanted,
      );
    const skippingOthers = (candidate: StoredFeature): StoredFeature => {
      const [whole, solids] = [withPattern(candidate, { skip: null }), new Set(wanted)];
      const skip = distinctPlaces(this.#solve(whole).filter(({ placement }) => !solids.has(solidOf(placement))));
      return skip.length > 0 ? withPattern(whole, { skip }) : whole;
    };
    const firstFit = (start: StoredFeature, patches: readonly JsonObject[]): StoredFeature | undefined =>
      patches.map((patch) => skippingOthers(withPattern(start, patch))).find(fits);

    // A formula may give the new count by itself, and is not overwritten.
    const sameCount = [stored].find(fits) ?? firstFit(stored, [{}]);
    if (sameCount || hasFormulaCount(old)) return sameCount;
    if (!Array.isArray(old.pitch)) {
      const counts = [...new Set([placements.length, places])];
      return firstFit(
        stored,
        counts.flatMap((count) => [{ count }, { count, pitch: null }]),
      );
    }
    const senses = old.pitch.map((pitch) => Math.sign(Number(pitch)));
    const { frame, pattern } = gridOf(placements, target.placement.frame, senses, this.#surroundings.unit);
    const placement = { ...target.placement, frame };
    const moved = inverseSolve(stored, { ...target, placement }, model, this.#surroundings, target.placement);
    return moved ? firstFit(moved, [{ count: pattern.count }, pattern]) : undefined;
  }
}

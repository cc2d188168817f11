// Works out the edits that give a view's instances their outcomes, while all its other features stay where they are. It
// only solves and writes nothing, so there is nothing to undo if a change is refused.

import {
  ChangeRefused,
  circleThrough,
  declare,
  type Entry,
  extentAt,
  type Instance,
  inverseSolve,
  type Placement,
  type Surroundings,
  samePlacement,
  solve,
  storedPattern,
  type Target,
  Unplaceable,
} from "@manyview/features";
import { groupBy, item, roundTo, toLocal, type Vec3 } from "@manyview/geometry";
import { equalJson, featureOf, type JsonObject, mergePatch, parseValue, type StoredFeature } from "@manyview/part";
import type { View } from "../view.ts";
import { type Dispute, forbidden, type InstanceChange } from "./instance-change.ts";
import type { Outcome } from "./merge.ts";
import { gridOf } from "./pattern-growth.ts";

export interface FollowerEdits {
  readonly edits: Map<string, StoredFeature | null>;
  /** Features whose own parameters cannot give their outcome. They must be identified again. */
  readonly toReidentify: Set<string>;
  readonly disputes: Dispute[];
}

export interface EditOptions {
  /** Features that are replaced or removed outright. */
  readonly replaced?: ReadonlyMap<string, StoredFeature | null>;
  /** Instances that no other view has yet. They keep the values that their authors gave them. */
  readonly added?: ReadonlySet<string>;
  /** Patterns that are to have more instances: the solids that they must come to. */
  readonly grown?: ReadonlyMap<string, readonly Placement[]>;
  /** Whether attached faces too must stay where they are. */
  readonly rigid?: boolean;
  /** The changes that caused the replacements. */
  readonly changes?: readonly InstanceChange[];
}

/** Of two sizes that may be optional. Null if only one of them is given. */
function differenceOf(size: number | undefined, other: number | undefined): number | null {
  if (size !== undefined && other !== undefined) return roundTo(size - other, 6);
  return size === other ? 0 : null;
}

class EditFinder {
  readonly result: FollowerEdits = { edits: new Map(), toReidentify: new Set(), disputes: [] };
  readonly #view: View;
  readonly #outcomes: ReadonlyMap<string, Outcome>;
  readonly #options: EditOptions;
  readonly #placed = new Map<string, readonly Instance[] | undefined>();
  readonly #causes = new Map<string, InstanceChange[]>();
  readonly #surroundings: Surroundings;

  constructor(view: View, outcomes: ReadonlyMap<string, Outcome>, options: EditOptions) {
    this.#view = view;
    this.#outcomes = outcomes;
    this.#options = options;
    this.#surroundings = view.model.surroundings(this.#placed);
  }

  visit(entry: Entry, own: readonly Outcome[]): void {
    const { id } = entry;
    const { replaced, grown, changes = [] } = this.#options;
    const precedents = [...this.#view.model.precedentsOf(id)].filter((each) => this.#placed.has(each));
    if (own.length + precedents.length === 0 && !replaced?.has(id) && !grown?.has(id)) return;
    const causes = [
      ...new Set([
        ...changes,
        ...own.flatMap((outcome) => outcome.changes),
        ...precedents.flatMap((each) => this.#causes.get(each) ?? []),
      ]),
    ];
    this.#causes.set(id, causes);
    try {
      const stored = replaced?.has(id)
        ? (replaced.get(id) ?? null)
        : this.#inverseSolve(
            entry,
            causes.some(({ overrules }) => overrules),
          );
      if (stored !== null || replaced?.has(id)) this.#take(entry, stored);
      else this.#markForIdentification(entry, precedents.length > 0);
    } catch (error) {
      if (!(error instanceof ChangeRefused)) throw error;
      // Its own changes are held first. If it is still refused in the next pass, the changes of its precedents are
      // held.
      this.#refused(entry, error, own.length > 0 ? own.flatMap((outcome) => outcome.changes) : causes);
    }
  }

  /** It stays where it is until it is replaced, and so do its dependents. */
  #markForIdentification(entry: Entry, dragged: boolean): void {
    this.result.toReidentify.add(entry.id);
    const placement = dragged ? entry.instances[0]?.placement : undefined;
    const fixed =
      placement &&
      inverseSolve(
        entry.stored,
        { placement, fixedFaces: "all", overrule: true },
        this.#view.model,
        this.#surroundings,
      );
    if (fixed) this.#take(entry, fixed);
  }

  #take(entry: Entry, stored: StoredFeature | null): void {
    const instances = stored ? this.#solve(stored) : undefined;
    if (!equalJson(stored, entry.stored)) this.result.edits.set(entry.id, stored);
    const same =
      instances?.length === entry.instances.length &&
      instances.every(({ placement }, i) => samePlacement(placement, entry.instances[i]?.placement));
    if (!same) this.#placed.set(entry.id, instances);
  }

  #solve(stored: StoredFeature): Instance[] {
    const { library, view } = this.#view.model;
    const solved = solve(declare(stored, library, view), this.#surroundings);
    return solved instanceof Unplaceable ? [] : solved;
  }

  #refused({ id, instances }: Entry, refusal: ChangeRefused, [cause, ...more]: InstanceChange[]): void {
    const { current, requested } = refusal;
    // Stock that is locked against shrinking is machined away instead.
    if (instances[0]?.placement.class.raw && current !== undefined && requested !== undefined && requested < current)
      return;
    if (cause) this.result.disputes.push(forbidden([cause, ...more], this.#view, id, refusal));
  }

  #inverseSolve(entry: Entry, overrule: boolean): StoredFeature | null {
    const [first] = entry.instances;
    if (!first || this.#options.added?.has(first.id)) return entry.stored;
    const stay = ({ placement }: Instance): Target => ({
      placement,
      overrule,
      fixedFaces: this.#options.rigid ? "all" : undefined,
    });
    const targets = entry.instances.map((instance) =>
      this.#outcomes.has(instance.id) ? this.#outcomes.get(instance.id)?.target : stay(instance),
    );
    const [target] = targets;
    if (targets.every((each) => !each)) {
      if (entry.declaration?.feature.locked?.length && !overrule && !this.#outcomes.get(first.id)?.reidentify)
        throw new ChangeRefused("shape", "is locked");
      return null;
    }
    const stored = target
      ? inverseSolve(entry.stored, target, this.#view.model, this.#surroundings, first.placement)
      : null;
    const regrown = stored && target && this.#regrown(entry, stored, target);
    if (regrown || entry.instances.length === 1) return regrown ?? stored;
    const patterned = stored && this.#repatterned(entry, stored, targets);
    if (patterned || overrule) return patterned;
    throw new ChangeRefused("instances", "form a pattern, and cannot change one by one");
  }

  /** The pattern with a new count, so that it has the same solids as the other view's pattern, which has grown. */
  #regrown({ id, declaration }: Entry, stored: StoredFeature, target: Target): StoredFeature | undefined {
    const [wanted, old] = [this.#options.grown?.get(id), declaration?.feature.pattern];
    if (!wanted || !old) return undefined;
    const { cellular, model } = this.#view;
    const solids = (placements: readonly Placement[]): string[] =>
      placements.map((each) => cellular.keyOf(extentAt(each))).sort();
    const fits = (candidate: StoredFeature): boolean =>
      equalJson(solids(this.#solve(candidate).map(({ placement }) => placement)), solids(wanted));
    const patterned = (agreedState: StoredFeature, pattern: JsonObject): StoredFeature => ({
      ...mergePatch(agreedState, { pattern }),
      id,
    });
    // A formula may give the new count by itself, and is not overwritten.
    if ([old.count].flat().some((count) => parseValue(count).references.length > 0)) return [stored].find(fits);
    const count = wanted.length;
    if (!Array.isArray(old.count))
      return [{ count }, { count, pitch: null }].map((each) => patterned(stored, each)).find(fits);
    const senses = [old.pitch ?? []].flat().map((pitch) => Math.sign(Number(pitch)));
    const { frame, pattern } = gridOf(wanted, target.placement.frame, senses, this.#surroundings.unit);
    const moved = inverseSolve(
      stored,
      { ...target, placement: { ...target.placement, frame } },
      model,
      this.#surroundings,
      target.placement,
    );
    return moved ? [{ count: pattern.count }, pattern].map((each) => patterned(moved, each)).find(fits) : undefined;
  }

  /** The pattern with a new count and pitch, if that puts every instance at its target. */
  #repatterned(entry: Entry, stored: StoredFeature, targets: readonly (Target | undefined)[]): StoredFeature | null {
    const wanted = new Map(
      entry.instances.flatMap(({ id }, index): [string, Placement][] =>
        targets[index] ? [[id, targets[index].placement]] : [],
      ),
    );
    const fits = (candidate: StoredFeature): boolean => {
      const instances = this.#solve(candidate);
      // Offsets are compared, because the whole pattern may move with the face that it is attached to.
      const shift = (placement: Placement | undefined, first: Placement | undefined): unknown =>
        placement &&
        first && [
          toLocal(first.frame, placement.frame.origin).map((value) => roundTo(value, 6)),
          first.class.shape.parameters.map(({ name }) => differenceOf(placement.params[name], first.params[name])),
        ];
      return (
        instances.length === wanted.size &&
        instances.every(({ id, placement }) =>
          equalJson(shift(placement, item(instances, 0).placement), shift(wanted.get(id), targets[0]?.placement)),
        )
      );
    };
    if (fits(stored)) return stored;
    const frame = targets[0]?.placement.frame;
    const old = entry.declaration?.feature.pattern;
    if (!old || !frame) return null;
    const unit = this.#surroundings.unit;
    const at = (i: number, j: number): Vec3 | undefined => wanted.get(`${entry.id}[${i},${j}]`)?.frame.origin;
    const countOf = (has: (index: number) => unknown): number =>
      entry.instances.filter((_, index) => has(index)).length;
    const count = [countOf((i) => at(i, 0)), countOf((j) => at(0, j))];
    const pitch = [at(1, 0), at(0, 1)].map((next, axis) =>
      next ? roundTo(item(toLocal(frame, next), axis) / unit) : 0,
    );
    const circle = Array.isArray(old.count)
      ? undefined
      : circleThrough(
          [...wanted.values()].map((each) => each.frame.origin),
          frame,
        );
    const reidentify = circle ? { around: null, pitch: null, ...storedPattern(circle, unit) } : { count, pitch };
    if (!circle && !Array.isArray(old.count)) return null;
    // A formula for a count that stays is not overwritten.
    const pattern = wanted.size === entry.instances.length ? { ...reidentify, count: undefined } : reidentify;
    const respaced = { ...mergePatch(stored, { pattern }), id: entry.id };
    return fits(respaced) ? respaced : null;
  }
}

export function findEdits(
  view: View,
  outcomes: ReadonlyMap<string, Outcome>,
  options: EditOptions = {},
): FollowerEdits {
  const finder = new EditFinder(view, outcomes, options);
  const byFeature = groupBy(outcomes, ([id]) => featureOf(id));
  const { replaced, grown } = options;
  for (const id of view.model.dependencySet([
    ...byFeature.keys(),
    ...(replaced?.keys() ?? []),
    ...(grown?.keys() ?? []),
  ]).sorted) {
    const entry = view.model.get(id);
    if (entry?.declaration)
      finder.visit(
        entry,
        (byFeature.get(id) ?? []).map(([, outcome]) => outcome),
      );
  }
  return finder.result;
}

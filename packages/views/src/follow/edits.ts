// Works out the edits that give a view's instances their outcomes, while all its other features stay where they are. It
// only solves and writes nothing, so there is nothing to undo if a change is refused.

import {
  ChangeRefused,
  type Detached,
  declare,
  detachedFeature,
  detachedId,
  type Entry,
  extentAt,
  type Instance,
  inverseSolve,
  isSingle,
  type Surroundings,
  samePlacement,
  solve,
  type Target,
  Unplaceable,
} from "@manyview/features";
import { groupBy } from "@manyview/geometry";
import { equalJson, featureOf, isMirrorImage, type StoredFeature } from "@manyview/part";
import type { View } from "../view.ts";
import { type Dispute, forbidden, type InstanceChange } from "./instance-change.ts";
import type { Outcome } from "./merge.ts";
import { PatternEditor } from "./pattern-edits.ts";
import type { Growth } from "./pattern-growth.ts";
import { mayUnroll } from "./protection.ts";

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
  /** Patterns that are to have more instances. */
  readonly grown?: ReadonlyMap<string, Growth>;
  /** Whether attached faces too must stay where they are. */
  readonly rigid?: boolean;
  /** The changes that caused the replacements. */
  readonly changes?: readonly InstanceChange[];
}

class EditFinder {
  readonly result: FollowerEdits = { edits: new Map(), toReidentify: new Set(), disputes: [] };
  readonly #view: View;
  readonly #outcomes: ReadonlyMap<string, Outcome>;
  readonly #options: EditOptions;
  readonly #placed = new Map<string, readonly Instance[] | undefined>();
  readonly #causes = new Map<string, InstanceChange[]>();
  readonly #detached: Detached[] = [];
  readonly #surroundings: Surroundings;

  constructor(view: View, outcomes: ReadonlyMap<string, Outcome>, options: EditOptions) {
    this.#view = view;
    this.#outcomes = outcomes;
    this.#options = options;
    this.#surroundings = view.model.surroundings(this.#placed);
  }

  visit(written: Entry, own: readonly Outcome[]): void {
    const entry = { ...written, stored: this.#detached.reduce((each, { redirect }) => redirect(each), written.stored) };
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
      if (stored && !replaced?.has(id)) this.#detachAlike(entry);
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
    const placement = dragged ? entry.placement : undefined;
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
    if (!equalJson(stored, this.#view.model.get(entry.id)?.stored)) this.result.edits.set(entry.id, stored);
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
    const { instances, placement: own } = entry;
    const [first] = instances;
    if (!first || !own || this.#options.added?.has(first.id)) return entry.stored;
    const stay = ({ placement }: Instance): Target => ({
      placement,
      overrule,
      fixedFaces: this.#options.rigid ? "all" : undefined,
    });
    const targets = new Map(
      instances.flatMap((instance): [string, Target][] => {
        const target = this.#outcomes.has(instance.id) ? this.#outcomes.get(instance.id)?.target : stay(instance);
        return target ? [[instance.id, target]] : [];
      }),
    );
    const isRemoved = (instance: Instance): boolean =>
      !targets.has(instance.id) && !this.#outcomes.get(instance.id)?.reidentify;
    const isLost = (instance: Instance): boolean =>
      isRemoved(instance) && (targets.size === 0 || !this.#isDetached(instance));
    if (entry.declaration?.feature.locked?.length && !overrule && instances.some(isLost))
      throw new ChangeRefused("shape", "is locked");
    if (targets.size === 0) return null;
    const [growth, target] = [this.#options.grown?.get(entry.id), targets.get(first.id)];
    const alone = (): StoredFeature | null =>
      target ? inverseSolve(entry.stored, target, this.#view.model, this.#surroundings, own) : null;
    if (isSingle(entry) && !growth) return alone();
    // An instance that changes its class is not gone, so it is not skipped.
    const reclassified = instances.some(({ id }) => this.#outcomes.get(id)?.reidentify);
    const editor = new PatternEditor(this.#view, this.#surroundings, entry, own, targets);
    const patterned = reclassified ? undefined : editor.edited(growth);
    if (patterned) return patterned;
    if (isSingle(entry)) return alone();
    // If only hidden faces of some instances were to move, as the tops of holes in one of two steps, none need move.
    const isOptional = ({ fixedFaces }: Target): boolean => fixedFaces !== "all" && !fixedFaces?.size;
    const mayStay = targets.size === instances.length && !growth && [...targets.values()].every(isOptional);
    const staying = new Map(instances.map((each) => [each.id, stay(each)]));
    const kept = mayStay && new PatternEditor(this.#view, this.#surroundings, entry, own, staying).edited(undefined);
    if (kept) return kept;
    if (overrule || mayUnroll(this.#view, entry.id, this.#causes.get(entry.id) ?? [])) return null;
    throw new ChangeRefused("instances", "form a pattern, and cannot change one by one");
  }

  /** Whether the view that has removed an instance still has its solid, in another feature. */
  #isDetached({ id, placement }: Instance): boolean {
    const [outcome, { cellular }] = [this.#outcomes.get(id), this.#view];
    if (!outcome || outcome.target) return false;
    const twins = cellular.shapesWith(cellular.keyOf(extentAt(placement)));
    return outcome.changes.some((change) =>
      twins.some((twin) => twin.view === change.view.name && featureOf(twin.id) !== featureOf(change.id)),
    );
  }

  /**
   * An instance that another view has detached is detached here too. If it were identified again, it would lose its
   * thread, its tool and its dependents.
   */
  #detachAlike(entry: Entry): void {
    const { model } = this.#view;
    for (const { id } of entry.instances.filter((each) => !isMirrorImage(each.id) && this.#isDetached(each))) {
      const free = detachedId(entry.id, (each) => !!model.get(each) || this.result.edits.has(each));
      const detached = detachedFeature(model, entry, id, free, this.#surroundings);
      if (!detached) continue;
      this.result.edits.set(free, detached.feature);
      this.#placed.set(free, detached.instances);
      this.#detached.push(detached);
    }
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

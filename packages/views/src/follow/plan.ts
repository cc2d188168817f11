// Works out the edits that give a view's instances their fates while all its other features stay where they are.
// It only solves: nothing is written, so a plan that meets a refusal costs nothing to drop.

import {
  circleThrough,
  declare,
  type Entry,
  extentAt,
  type Instance,
  type Placement,
  paramOf,
  Refusal,
  restate,
  type Surroundings,
  samePlacement,
  solve,
  storedPattern,
  Unplaceable,
  type Wish,
} from "@manyview/features";
import { groupBy, item, roundTo, toLocal, type Vec3 } from "@manyview/geometry";
import { equalJson, featureOf, type JsonObject, mergePatch, parseValue, type StoredFeature } from "@manyview/part";
import type { View } from "../view.ts";
import { gridOf } from "./growth.ts";
import type { Fate } from "./merge.ts";
import { type Dispute, forbidden, type Move } from "./move.ts";

export interface Plan {
  readonly edits: Map<string, StoredFeature | null>;
  /** Features that no parameters of their own can make fit. They are for the strategy to replace. */
  readonly doomed: Set<string>;
  readonly disputes: Dispute[];
}

export interface Circumstances {
  /** Features that are replaced or removed outright. */
  readonly replaced?: ReadonlyMap<string, StoredFeature | null>;
  /** Instances that no other view has yet. They keep the values that their authors gave them. */
  readonly added?: ReadonlySet<string>;
  /** Patterns that are to have more instances: the solids that they must come to. */
  readonly grown?: ReadonlyMap<string, readonly Placement[]>;
  /** Whether attached faces too must stay where they are. */
  readonly rigid?: boolean;
  /** The moves that the replacements answer. */
  readonly moves?: readonly Move[];
}

class Planner {
  readonly plan: Plan = { edits: new Map(), doomed: new Set(), disputes: [] };
  readonly #view: View;
  readonly #fates: ReadonlyMap<string, Fate>;
  readonly #circumstances: Circumstances;
  readonly #placed = new Map<string, readonly Instance[] | undefined>();
  readonly #causes = new Map<string, Move[]>();
  readonly #surroundings: Surroundings;

  constructor(view: View, fates: ReadonlyMap<string, Fate>, circumstances: Circumstances) {
    this.#view = view;
    this.#fates = fates;
    this.#circumstances = circumstances;
    this.#surroundings = view.model.surroundings(this.#placed);
  }

  visit(entry: Entry, own: readonly Fate[]): void {
    const { id } = entry;
    const { replaced, grown, moves = [] } = this.#circumstances;
    const precedents = [...this.#view.model.precedentsOf(id)].filter((each) => this.#placed.has(each));
    if (own.length + precedents.length === 0 && !replaced?.has(id) && !grown?.has(id)) return;
    const causes = [
      ...new Set([
        ...moves,
        ...own.flatMap((fate) => fate.moves),
        ...precedents.flatMap((each) => this.#causes.get(each) ?? []),
      ]),
    ];
    this.#causes.set(id, causes);
    try {
      const stored = replaced?.has(id)
        ? (replaced.get(id) ?? null)
        : this.#restate(
            entry,
            causes.some(({ overrules }) => overrules),
          );
      if (stored !== null || replaced?.has(id)) this.#take(entry, stored);
      else this.#doom(entry, precedents.length > 0);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // If it is still refused once its own moves are held, the blame passes to what drags it.
      this.#refused(entry, error, own.length > 0 ? own.flatMap((fate) => fate.moves) : causes);
    }
  }

  /** Until it is retired it stays where it is, and so does all that depends on it. */
  #doom(entry: Entry, dragged: boolean): void {
    this.plan.doomed.add(entry.id);
    const placement = dragged ? entry.instances[0]?.placement : undefined;
    const fixed =
      placement &&
      restate(entry.stored, { placement, firm: "all", overrule: true }, this.#view.model, this.#surroundings);
    if (fixed) this.#take(entry, fixed);
  }

  #take(entry: Entry, stored: StoredFeature | null): void {
    const instances = stored ? this.#solve(stored) : undefined;
    if (!equalJson(stored, entry.stored)) this.plan.edits.set(entry.id, stored);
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

  #refused({ id, instances }: Entry, refusal: Refusal, [cause, ...more]: Move[]): void {
    const { held, wished } = refusal;
    // Raw material that may not shrink is machined away instead.
    if (instances[0]?.placement.class.raw && held !== undefined && wished !== undefined && wished < held) return;
    if (cause) this.plan.disputes.push(forbidden([cause, ...more], this.#view, id, refusal));
  }

  #restate(entry: Entry, overrule: boolean): StoredFeature | null {
    const [first] = entry.instances;
    if (!first || this.#circumstances.added?.has(first.id)) return entry.stored;
    const stay = ({ placement }: Instance): Wish => ({
      placement,
      overrule,
      firm: this.#circumstances.rigid ? "all" : undefined,
    });
    const wishes = entry.instances.map((instance) =>
      this.#fates.has(instance.id) ? this.#fates.get(instance.id)?.wish : stay(instance),
    );
    const [wish] = wishes;
    if (wishes.every((each) => !each)) {
      if (entry.declaration?.feature.locked?.length && !overrule && !this.#fates.get(first.id)?.anew)
        throw new Refusal("shape", "is locked");
      return null;
    }
    const stored = wish ? restate(entry.stored, wish, this.#view.model, this.#surroundings, first.placement) : null;
    const regrown = stored && wish && this.#regrown(entry, stored, wish);
    if (regrown || entry.instances.length === 1) return regrown ?? stored;
    const patterned = stored && this.#repatterned(entry, stored, wishes);
    if (patterned || overrule) return patterned;
    throw new Refusal("instances", "are one pattern");
  }

  /** The pattern with the count that gives it the solids of its twin, which has grown. */
  #regrown({ id, declaration }: Entry, stored: StoredFeature, wish: Wish): StoredFeature | undefined {
    const [wanted, old] = [this.#circumstances.grown?.get(id), declaration?.feature.pattern];
    if (!wanted || !old) return undefined;
    const { cellular, model } = this.#view;
    const solids = (placements: readonly Placement[]): string[] =>
      placements.map((each) => cellular.keyOf(extentAt(each))).sort();
    const fits = (candidate: StoredFeature): boolean =>
      equalJson(solids(this.#solve(candidate).map(({ placement }) => placement)), solids(wanted));
    const patterned = (base: StoredFeature, pattern: JsonObject): StoredFeature => ({
      ...mergePatch(base, { pattern }),
      id,
    });
    // A formula may give the new count by itself, and is not overwritten.
    if ([old.count].flat().some((count) => parseValue(count).references.length > 0)) return [stored].find(fits);
    const count = wanted.length;
    if (!Array.isArray(old.count))
      return [{ count }, { count, pitch: null }].map((each) => patterned(stored, each)).find(fits);
    const senses = [old.pitch ?? []].flat().map((pitch) => Math.sign(Number(pitch)));
    const { frame, pattern } = gridOf(wanted, wish.placement.frame, senses, this.#surroundings.unit);
    const moved = restate(
      stored,
      { ...wish, placement: { ...wish.placement, frame } },
      model,
      this.#surroundings,
      wish.placement,
    );
    return moved ? [{ count: pattern.count }, pattern].map((each) => patterned(moved, each)).find(fits) : undefined;
  }

  /** The pattern with the count and pitch that its instances want, if that gives every one of them its wish. */
  #repatterned(entry: Entry, stored: StoredFeature, wishes: readonly (Wish | undefined)[]): StoredFeature | null {
    const wanted = new Map(
      entry.instances.flatMap(({ id }, index): [string, Placement][] =>
        wishes[index] ? [[id, wishes[index].placement]] : [],
      ),
    );
    const fits = (candidate: StoredFeature): boolean => {
      const instances = this.#solve(candidate);
      // Instances that only stay may still go along with the face that they are attached to.
      const shift = (placement: Placement | undefined, first: Placement | undefined): unknown =>
        placement &&
        first && [
          toLocal(first.frame, placement.frame.origin).map((value) => roundTo(value, 6)),
          first.class.shape.parameters.map(({ name }) =>
            name in placement.params && name in first.params
              ? roundTo(paramOf(placement, name) - paramOf(first, name), 6)
              : name in placement.params === name in first.params
                ? 0
                : null,
          ),
        ];
      return (
        instances.length === wanted.size &&
        instances.every(({ id, placement }) =>
          equalJson(shift(placement, item(instances, 0).placement), shift(wanted.get(id), wishes[0]?.placement)),
        )
      );
    };
    if (fits(stored)) return stored;
    const frame = wishes[0]?.placement.frame;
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
    const anew = circle ? { around: null, pitch: null, ...storedPattern(circle, unit) } : { count, pitch };
    if (!circle && !Array.isArray(old.count)) return null;
    // A formula for a count that stays is not overwritten.
    const pattern = wanted.size === entry.instances.length ? { ...anew, count: undefined } : anew;
    const respaced = { ...mergePatch(stored, { pattern }), id: entry.id };
    return fits(respaced) ? respaced : null;
  }
}

export function plan(view: View, fates: ReadonlyMap<string, Fate>, circumstances: Circumstances = {}): Plan {
  const planner = new Planner(view, fates, circumstances);
  const byFeature = groupBy(fates, ([id]) => featureOf(id));
  const { replaced, grown } = circumstances;
  for (const id of view.model.dependencySet([
    ...byFeature.keys(),
    ...(replaced?.keys() ?? []),
    ...(grown?.keys() ?? []),
  ]).sorted) {
    const entry = view.model.get(id);
    if (entry?.declaration)
      planner.visit(
        entry,
        (byFeature.get(id) ?? []).map(([, fate]) => fate),
      );
  }
  return planner.plan;
}

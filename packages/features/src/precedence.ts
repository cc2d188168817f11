// Which feature prevails where several own a cell, after Bidarra and Bronsvoort's "History-independent boundary
// evaluation". Criterion I: a feature follows those it depends on. Criterion II: of two independent features of
// opposite nature, the one whose edit made them overlap follows the other.
//
// Criterion II is saved with the features: the later in the list prevails, unless the earlier says in `prevails` that
// it does. So natures are a function of the saved part, and every replica and every reload gives the same shape.
import { getOrCreate, Heap, item, reachable } from "@manyview/geometry";
import { mergePatch, type StoredFeature } from "@manyview/part";
import type { Entry, FeatureModel } from "./feature-model.ts";

type Relation = readonly [before: string, after: string];

/** Why a feature has a new shape. Where two features begin to overlap, the one with the greater cause prevails. */
export const Cause = { none: 0, dragged: 1, edited: 2 } as const;
export type Cause = (typeof Cause)[keyof typeof Cause];

export interface Overlaps {
  /** The features of the other nature that it now shares a cell with. */
  readonly opposing: ReadonlySet<string>;
  readonly cause: Cause;
}

const prevailsOver = (entry: Entry, other: string): boolean =>
  entry.declaration?.feature.prevails?.includes(other) ?? false;

export class Precedence {
  readonly #model: FeatureModel;
  readonly #opposing = new Map<string, Set<string>>();
  readonly #numbers = new Map<string, number>();
  #next = 0;
  /** Whether a relation was dropped to avoid a cycle. Any later edit may allow it again. */
  #droppedRelation = false;

  constructor(model: FeatureModel) {
    this.#model = model;
  }

  /** A feature that is new comes last. */
  numberOf(id: string): number {
    return getOrCreate(this.#numbers, id, () => this.#next++);
  }

  /** The paper's precedence detection. Returns the features whose `prevails` must be rewritten. */
  detect(changed: ReadonlyMap<string, Overlaps>): Map<string, StoredFeature> {
    const lists = new Map<string, Set<string>>();
    const record = (id: string, other: string, prevails: boolean): void => {
      const entry = this.#model.get(id);
      if (!entry?.declaration || (!lists.has(id) && prevailsOver(entry, other) === prevails)) return;
      getOrCreate(lists, id, () => new Set(entry.declaration?.feature.prevails))[prevails ? "add" : "delete"](other);
    };
    const unplaced = (id: string): boolean => this.#model.get(id)?.instances.length === 0;

    for (const [id, { opposing, cause }] of changed) {
      const before = this.#opposingOf(id);
      for (const other of before) {
        if (opposing.has(other)) continue;
        before.delete(other);
        this.#opposingOf(other).delete(id);
        // A feature that cannot be placed keeps its relations, for when it can be placed again.
        if (unplaced(id) || unplaced(other)) continue;
        record(id, other, false);
        record(other, id, false);
      }
      for (const other of opposing) {
        if (before.has(other)) continue;
        before.add(other);
        this.#opposingOf(other).add(id);
        const lead = cause - (changed.get(other)?.cause ?? Cause.none);
        const [later, earlier] = (lead > 0 ? [id, other] : [other, id]).map((each) => this.#model.get(each));
        if (lead === 0 || !later || !earlier || later.declaration?.class.raw || !this.#independent(id, other)) continue;
        record(later.id, earlier.id, later.order < earlier.order);
        record(earlier.id, later.id, false);
      }
      if (!this.#model.get(id)) this.#opposing.delete(id);
    }

    return new Map(
      [...lists].flatMap(([id, list]): [string, StoredFeature][] => {
        const prevails = list.size > 0 ? [...list].sort() : null;
        return [[id, { ...mergePatch(this.#model.get(id)?.stored ?? {}, { prevails }), id }]];
      }),
    );
  }

  /** Makes the numbers honour the relations again after some features were written. Returns whether any may have changed. */
  revise(written: Iterable<string>): boolean {
    let inOrder = !this.#droppedRelation;
    const holds = ([before, after]: Relation): boolean => this.numberOf(before) < this.numberOf(after);
    for (const id of written) {
      const entry = this.#model.get(id);
      if (!entry) this.#numbers.delete(id);
      else if (inOrder && entry.instances.length > 0)
        inOrder = [...this.#dependencies(id), ...this.#overlapRelations(id)].every(holds);
    }
    if (!inOrder) this.#sort();
    return !inOrder;
  }

  #opposingOf(id: string): Set<string> {
    return getOrCreate(this.#opposing, id, () => new Set());
  }

  #independent(a: string, b: string): boolean {
    return !this.#model.dependsOn(a, b) && !this.#model.dependsOn(b, a);
  }

  #dependencies(id: string): Relation[] {
    return [...this.#model.precedentsOf(id)].map((precedent) => [precedent, id]);
  }

  /** Criterion II's relations between a feature and the features of the other nature that it overlaps. */
  #overlapRelations(id: string): Relation[] {
    const own = this.#model.get(id);
    return [...this.#opposingOf(id)].flatMap((opponent): Relation[] => {
      const other = this.#model.get(opponent);
      if (!own || !other || !this.#independent(id, opponent)) return [];
      const lead =
        Number(other.declaration?.class.raw ?? false) - Number(own.declaration?.class.raw ?? false) ||
        Number(prevailsOver(own, opponent)) - Number(prevailsOver(other, id)) ||
        own.order - other.order;
      return [lead > 0 ? [opponent, id] : [id, opponent]];
    });
  }

  #sort(): void {
    const placed = [...this.#model.entries()].filter(({ instances }) => instances.length > 0).map(({ id }) => id);
    const order = (id: string): number => this.#model.orderOf(id);
    const dependencies = placed.flatMap((id) => this.#dependencies(id));
    const overlapRelations = placed.flatMap((id) => this.#overlapRelations(id).filter(([, after]) => after === id));
    let sequence = stableTopologicalSort(placed, [...dependencies, ...overlapRelations]);
    this.#droppedRelation = sequence.length < placed.length;
    if (this.#droppedRelation) {
      // Relations that run against the list were made by edits, so they outweigh those that only follow from it.
      const recorded = ([before, after]: Relation): number => Number(order(before) > order(after));
      overlapRelations.sort(
        (a, b) => recorded(b) - recorded(a) || order(a[1]) - order(b[1]) || order(a[0]) - order(b[0]),
      );
      sequence = stableTopologicalSort(placed, withoutCycles(dependencies, overlapRelations));
    }
    this.#numbers.clear();
    for (const [number, id] of sequence.entries()) this.#numbers.set(id, number);
    this.#next = sequence.length;
  }
}

function successors(relations: readonly Relation[]): Map<string, string[]> {
  const after = new Map<string, string[]>();
  for (const [a, b] of relations) getOrCreate(after, a, () => []).push(b);
  return after;
}

/** All of `required`, and each of `optional` in turn that closes no cycle. */
function withoutCycles(required: readonly Relation[], optional: readonly Relation[]): Relation[] {
  const after = successors(required);
  const kept = optional.filter(([a, b]) => {
    if (reachable([b], (id) => after.get(id) ?? []).has(a)) return false;
    return getOrCreate(after, a, () => []).push(b);
  });
  return [...required, ...kept];
}

/** Repeatedly takes the first id of the old sequence whose precedents are all taken. Ids in a cycle are left out. */
function stableTopologicalSort(old: readonly string[], relations: readonly Relation[]): string[] {
  const after = successors(relations);
  const places = new Map(old.map((id, index) => [id, { index, waiting: 0 }]));
  for (const [, b] of relations) getOrCreate(places, b, () => ({ index: -1, waiting: 0 })).waiting++;
  const ready = new Heap<number>();
  for (const { index, waiting } of places.values()) if (waiting === 0) ready.push(index, -index);
  const sequence: string[] = [];
  for (let index = ready.pop(); index !== undefined; index = ready.pop()) {
    sequence.push(item(old, index));
    for (const id of after.get(item(old, index)) ?? []) {
      const place = places.get(id);
      if (place && --place.waiting === 0) ready.push(place.index, -place.index);
    }
  }
  return sequence;
}

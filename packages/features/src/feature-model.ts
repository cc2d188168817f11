// One view's feature dependency graph. An edit solves only what depends on it.

import { getOrCreate, lookUp, reachable } from "@manyview/geometry";
import { equalJson, InputError, parseValue, placeOf, type StoredFeature } from "@manyview/part";
import { type Declaration, declare } from "./declaration.ts";
import type { Instance, Library, Placement } from "./feature-class.ts";
import { hostsOf, inheritedParameters } from "./inheritance.ts";
import { samePlacement } from "./placement.ts";
import { Solver, solve } from "./solving/solver.ts";
import { type Settings, Surroundings } from "./surroundings.ts";
import { Unplaceable } from "./unplaceable.ts";

export interface Entry {
  readonly id: string;
  /** Its place in the list of features. */
  readonly order: number;
  readonly stored: StoredFeature;
  /** Absent when the stored feature cannot be read. */
  readonly declaration?: Declaration;
  /** Empty when there is a failure. */
  readonly instances: readonly Instance[];
  /** In its own frame, which its keys describe. This is the first instance's, unless the pattern skips that. */
  readonly placement?: Placement;
  readonly failure?: Unplaceable;
  /** Its last valid placement. It is not saved, and is used only to offer fixes. */
  readonly last?: Placement;
}

/** Whether a feature is just one shape, which lies in its own frame. */
export const isSingle = ({ instances, placement }: Entry): boolean =>
  instances.length === 1 && instances[0]?.placement === placement;

/** New states of features by id; null removes. */
export type Edits = ReadonlyMap<string, StoredFeature | null>;

/** A feature that was written or solved again. Instances that have not moved are the same objects in both states. */
export interface FeatureUpdate {
  readonly id: string;
  readonly before?: Entry;
  readonly after?: Entry;
}

/** The keys that do not affect a feature's shape or place. */
const NOT_GEOMETRIC = {
  name: null,
  note: null,
  data: null,
  locked: null,
  forbid: null,
  allow: null,
  prevails: null,
  tool: null,
  setup: null,
  shop: null,
  intents: null,
};

/**
 * A link makes the feature that it names a precedent, whose changes are passed on anyway. A formula for the shop does
 * not, so any name in it may lead to a variable.
 */
const mayUseVariables = ({ links, shopFormulas }: Declaration): boolean =>
  links.some(({ references }) => references.some(({ feature }) => feature === undefined)) ||
  shopFormulas.some(([, formula]) => parseValue(formula).references.length > 0);

export class FeatureModel {
  readonly view: string;
  readonly library: Library;
  readonly settings: Settings;
  readonly #entries = new Map<string, Entry>();
  /** By the id referred to, which need not exist. */
  readonly #dependents = new Map<string, Set<string>>();
  /** For each feature that inherits a size, the features that it takes it from. */
  readonly #hosts = new Map<string, string[]>();
  #nextOrder = 0;

  constructor(view: string, library: Library, settings: Settings) {
    this.view = view;
    this.library = library;
    this.settings = settings;
  }

  get(id: string): Entry | undefined {
    return this.#entries.get(id);
  }

  /** In the order of the list. */
  entries(): IterableIterator<Entry> {
    return this.#entries.values();
  }

  /** Its place in the list of features. One that is not in the list comes first. */
  orderOf(id: string): number {
    return this.get(id)?.order ?? 0;
  }

  precedentsOf(id: string): ReadonlySet<string> {
    const [named = new Set<string>(), hosts] = [this.get(id)?.declaration?.precedents, this.#hosts.get(id)];
    return hosts ? new Set([...named, ...hosts]) : named;
  }

  dependentsOf(id: string): ReadonlySet<string> {
    return this.#dependents.get(id) ?? new Set();
  }

  /** Directly or through others. */
  dependsOn(id: string, other: string): boolean {
    return reachable(this.precedentsOf(id), (each) => this.precedentsOf(each)).has(other);
  }

  /** The features as they are, or with some placed otherwise. */
  surroundings(instead?: ReadonlyMap<string, readonly Instance[] | undefined>): Surroundings {
    return new Surroundings(
      this.settings,
      (id) => (instead?.has(id) ? instead.get(id) : this.get(id)?.instances),
      (ids) => this.#lineageOf(ids),
      (id) => this.#independentOf(id),
    );
  }

  #independentOf(id: string): string[] {
    const dependents = reachable([id], (each) => this.dependentsOf(each));
    return [...this.#entries.keys()].filter((other) => !dependents.has(other));
  }

  /** Some features and all that they depend on. Each follows its precedents, and otherwise keeps the order of the list. */
  #lineageOf(ids: readonly string[]): string[] {
    const [seen, lineage] = [new Set<string>(), [] as string[]];
    const visit = (some: Iterable<string>): void => {
      for (const id of [...some].sort((a, b) => this.orderOf(a) - this.orderOf(b))) {
        if (seen.has(id)) continue;
        seen.add(id);
        visit(this.precedentsOf(id));
        lineage.push(id);
      }
    };
    visit(reachable(ids, (id) => this.precedentsOf(id)));
    return lineage;
  }

  /**
   * Some features and all that depend on them, each after its precedents. Those in or after a cycle are listed as
   * `cyclic`.
   */
  dependencySet(ids: Iterable<string>): { sorted: string[]; cyclic: string[] } {
    const all = reachable(ids, (id) => this.dependentsOf(id));
    const waiting = new Map(
      [...all].map((id) => [id, [...this.precedentsOf(id)].filter((each) => all.has(each)).length]),
    );
    const sorted = [...all].filter((id) => waiting.get(id) === 0);
    for (const id of sorted)
      for (const dependent of this.dependentsOf(id)) {
        const left = lookUp(waiting, dependent) - 1;
        waiting.set(dependent, left);
        if (left === 0) sorted.push(dependent);
      }
    return { sorted, cyclic: [...all].filter((id) => waiting.get(id) !== 0) };
  }

  update(edits: Edits, variablesChanged = false): FeatureUpdate[] {
    const before = new Map<string, Entry | undefined>();
    const stale = new Set<string>();
    for (const [id, stored] of edits) {
      const old = this.get(id);
      before.set(id, old);
      const entry = this.#write(id, stored);
      const unmoved =
        old?.declaration &&
        entry?.declaration &&
        equalJson({ ...old.stored, ...NOT_GEOMETRIC }, { ...stored, ...NOT_GEOMETRIC });
      if (unmoved) this.#entries.set(id, { ...old, stored: entry.stored, declaration: entry.declaration });
      else stale.add(id);
    }
    if (variablesChanged)
      for (const { id, declaration } of this.entries()) if (declaration && mayUseVariables(declaration)) stale.add(id);

    this.#solve(stale, before);
    // A feature that inherits a size finds its hosts among the solved features. It may in turn be the host of another.
    for (let pass = 0; pass <= this.#hosts.size; pass++) {
      const unsettled = [...this.#hosts.keys()].filter((id) => this.#findHosts(id) || (pass === 0 && before.has(id)));
      if (unsettled.length === 0) break;
      this.#solve(unsettled, before);
    }
    return [...before].map(([id, old]) => ({ id, before: old, after: this.get(id) }));
  }

  /** Solves some features and their dependents. `before` collects the entries as they first were. */
  #solve(stale: Iterable<string>, before: Map<string, Entry | undefined>): void {
    const surroundings = this.surroundings();
    const { sorted, cyclic } = this.dependencySet(stale);
    const inCycle = new Set(cyclic);
    for (const id of [...sorted, ...cyclic]) {
      const entry = this.get(id);
      if (!entry?.declaration) continue;
      if (!before.has(id)) before.set(id, entry);
      const outcome = inCycle.has(id) ? this.#cycleFailure(id) : solve(entry.declaration, surroundings);
      const failure = outcome instanceof Unplaceable ? outcome : undefined;
      const instances = outcome instanceof Unplaceable ? [] : keepUnmoved(outcome, before.get(id)?.instances ?? []);
      const placement = ownPlacement(entry.declaration, instances, surroundings);
      this.#entries.set(id, { ...entry, instances, placement, failure, last: placement ?? before.get(id)?.last });
    }
  }

  /** Returns whether they have changed. */
  #findHosts(id: string): boolean {
    const declaration = this.get(id)?.declaration;
    const hosts = declaration ? hostsOf(declaration, this.surroundings()) : [];
    if (equalJson(hosts, this.#hosts.get(id))) return false;
    for (const precedent of this.precedentsOf(id)) this.#dependents.get(precedent)?.delete(id);
    this.#hosts.set(id, hosts);
    for (const precedent of this.precedentsOf(id)) getOrCreate(this.#dependents, precedent, () => new Set()).add(id);
    return true;
  }

  #write(id: string, stored: StoredFeature | null): Entry | undefined {
    const order = this.get(id)?.order ?? this.#nextOrder++;
    for (const precedent of this.precedentsOf(id)) this.#dependents.get(precedent)?.delete(id);
    this.#hosts.delete(id);
    if (!stored) {
      this.#entries.delete(id);
      return undefined;
    }
    try {
      const declaration = declare(stored, this.library, this.view);
      this.#entries.set(id, { id, order, stored, declaration, instances: [] });
      if (inheritedParameters(declaration).length > 0) this.#hosts.set(id, []);
      for (const precedent of declaration.precedents) getOrCreate(this.#dependents, precedent, () => new Set()).add(id);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#entries.set(id, {
        id,
        order,
        stored,
        instances: [],
        failure: new Unplaceable("unreadable", error.message),
      });
    }
    return this.get(id);
  }

  #cycleFailure(id: string): Unplaceable {
    const upstream = [...reachable(this.precedentsOf(id), (each) => this.precedentsOf(each))].sort();
    const cycle = upstream.filter((other) => this.dependsOn(other, id));
    const others = cycle.filter((other) => other !== id);
    if (cycle.length > 0) {
      const keys = (this.get(id)?.declaration?.links ?? [])
        .filter(({ features }) => features.some((each) => cycle.includes(each)))
        .map(({ key }) => key);
      const how = `through its ${keys.join(" and ")}`;
      return new Unplaceable(
        "cycle",
        others.length > 0
          ? `It and ${others.join(", ")} depend on each other, ${how}.`
          : `It depends on itself, ${how}.`,
        { causes: others, keys },
      );
    }
    const stuck = upstream.filter((other) => this.dependsOn(other, other));
    return new Unplaceable("missing-reference", `It depends on ${stuck.join(", ")}, which cannot be placed.`, {
      causes: stuck,
    });
  }
}

function ownPlacement(
  declaration: Declaration,
  [first]: readonly Instance[],
  surroundings: Surroundings,
): Placement | undefined {
  const skipsOwn = first && placeOf(first.id)?.some((index) => index > 0);
  return skipsOwn ? new Solver(declaration, surroundings).placement() : first?.placement;
}

function keepUnmoved(instances: readonly Instance[], old: readonly Instance[]): Instance[] {
  const byId = new Map(old.map((instance) => [instance.id, instance]));
  return instances.map((instance) => {
    const was = byId.get(instance.id);
    return was && samePlacement(was.placement, instance.placement) ? was : instance;
  });
}

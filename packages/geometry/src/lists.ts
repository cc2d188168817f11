// Small tools for the lists and graphs that geometry is made of.

/** An item that must be there. */
export function item<T>(list: ArrayLike<T>, index: number): T {
  const found = list[index];
  if (found === undefined) throw new RangeError(`No item ${index} in a list of ${list.length}`);
  return found;
}

/** A value that must be in the map. */
export function lookUp<K, V>(map: ReadonlyMap<K, V>, key: K): V {
  const found = map.get(key);
  if (found === undefined) throw new RangeError(`No value for ${String(key)}`);
  return found;
}

/** The value under `key`, made on first use. */
export function getOrCreate<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const held = map.get(key);
  if (held !== undefined) return held;
  const made = make();
  map.set(key, made);
  return made;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const each of items) getOrCreate(groups, keyOf(each), () => []).push(each);
  return groups;
}

/** The first of the items with the greatest score. */
export function maxBy<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let best: T | undefined;
  let highest = -Infinity;
  for (const each of items) {
    const value = score(each);
    if (value > highest) [best, highest] = [each, value];
  }
  return best;
}

export function sum<T>(items: Iterable<T>, term: (item: T) => number): number {
  let total = 0;
  for (const each of items) total += term(each);
  return total;
}

/** The first of each kind, where kinds are told apart by a test and not by a key. */
export function distinct<T>(items: Iterable<T>, alike: (a: T, b: T) => boolean): T[] {
  const kept: T[] = [];
  for (const each of items) if (!kept.some((other) => alike(other, each))) kept.push(each);
  return kept;
}

/** All that can be reached from `starts`, themselves included. */
export function reachable<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const seen = new Set(starts);
  for (const each of seen) for (const other of next(each)) seen.add(other);
  return seen;
}

/** Union-find over the numbers below `size`. */
export class DisjointSets {
  readonly #parent: Int32Array;

  constructor(size: number) {
    this.#parent = new Int32Array(size).map((_, index) => index);
  }

  find(member: number): number {
    const parents = this.#parent;
    let at = member;
    for (let parent = parents[at] ?? at; parent !== at; parent = parents[at] ?? at) {
      const above = parents[parent] ?? parent;
      parents[at] = above;
      at = above;
    }
    return at;
  }

  join(a: number, b: number): void {
    this.#parent[this.find(a)] = this.find(b);
  }

  /** The items that the numbers stand for, set by set. */
  groups<T>(items: readonly T[]): T[][] {
    return [...groupBy(items.keys(), (index) => this.find(index)).values()].map((set) =>
      set.map((index) => item(items, index)),
    );
  }
}

/** A priority queue that gives the item with the greatest key first, and of equals the oldest. */
export class Heap<T> {
  readonly #entries: { item: T; key: number; age: number }[] = [];
  #age = 0;

  get topKey(): number {
    return this.#entries[0]?.key ?? -Infinity;
  }

  push(value: T, key: number): void {
    let at = this.#entries.push({ item: value, key, age: this.#age++ }) - 1;
    while (at > 0 && this.#raise(at, (at - 1) >> 1)) at = (at - 1) >> 1;
  }

  pop(): T | undefined {
    const entries = this.#entries;
    const [top, last] = [entries[0], entries.pop()];
    if (!last || top === last) return top?.item;
    entries[0] = last;
    for (let at = 0, child = 1; child < entries.length; at = child, child = 2 * at + 1) {
      if (child + 1 < entries.length && this.#outranks(child + 1, child)) child++;
      if (!this.#raise(child, at)) break;
    }
    return top?.item;
  }

  #outranks(i: number, j: number): boolean {
    const [a, b] = [item(this.#entries, i), item(this.#entries, j)];
    return a.key > b.key || (a.key === b.key && a.age < b.age);
  }

  #raise(child: number, parent: number): boolean {
    if (!this.#outranks(child, parent)) return false;
    const entries = this.#entries;
    [entries[child], entries[parent]] = [item(entries, parent), item(entries, child)];
    return true;
  }
}

/** Sorts items into kinds. Each is compared with the first of a kind. */
export function kindsOf<T>(items: readonly T[], alike: (a: T, b: T) => boolean): T[][] {
  const kinds: T[][] = [];
  for (const each of items) {
    const kind = kinds.find((some) => alike(item(some, 0), each));
    if (kind) kind.push(each);
    else kinds.push([each]);
  }
  return kinds;
}

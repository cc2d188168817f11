export type Nature = "additive" | "subtractive";

/** The owners of a cell or a cell face in one view, in order of precedence. */
export class OwnerList<Owner> implements Iterable<Owner> {
  readonly #owners: readonly Owner[];

  constructor(owners: readonly Owner[], precedence: (owner: Owner) => number) {
    this.#owners = owners.toSorted((a, b) => precedence(a) - precedence(b));
  }

  /** The owner that prevails. */
  get last(): Owner | undefined {
    return this.#owners.at(-1);
  }

  /** Whether both are in the list, and `first` comes after `second`. */
  after(first: Owner, second: Owner): boolean {
    const index = this.#owners.indexOf(second);
    return index >= 0 && this.#owners.indexOf(first) > index;
  }

  [Symbol.iterator](): Iterator<Owner> {
    return this.#owners[Symbol.iterator]();
  }
}

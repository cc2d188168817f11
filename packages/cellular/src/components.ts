// Connected groups of pieces. The cost of an update depends on the size of the change, not on the size of a group.
import { groupBy, item, maxBy, reachable } from "@manyview/geometry";
import type { Piece } from "./piece.ts";

export interface Component<Label> {
  readonly label: Label;
  readonly pieces: Set<Piece>;
}

/** One of several searches that take turns. Searches that meet are merged. */
interface Search {
  seen: Piece[];
  queue: Piece[];
}

/** Groups neighbouring pieces that have the same label. */
export class Components<Label, Group extends Component<Label>> {
  readonly all = new Set<Group>();
  readonly #groupOf = new Map<Piece, Group>();
  readonly #make: (label: Label) => Group;

  constructor(make: (label: Label) => Group) {
    this.#make = make;
  }

  of(piece: Piece): Group | undefined {
    return this.#groupOf.get(piece);
  }

  /** Drops `gone` and gives each of `labelled` its label. Returns the pieces that are now in another group. */
  update(gone: Iterable<Piece>, labelled: ReadonlyMap<Piece, Label>): Piece[] {
    const changed = new Map([...labelled].filter(([piece, label]) => this.of(piece)?.label !== label));
    const border = this.#take([...gone, ...changed.keys()]);
    const moved: Piece[] = [];
    for (const [piece, label] of changed) if (!this.of(piece)) this.#put(piece, label, changed, moved);
    for (const [group, starts] of groupBy(border, (piece) => this.of(piece)))
      if (group) this.#separate(group, starts, moved);
    return moved;
  }

  /** Takes pieces out. Returns the pieces that they may have been holding together. */
  #take(pieces: readonly Piece[]): Set<Piece> {
    const border = new Set<Piece>();
    for (const piece of pieces) {
      const group = this.of(piece);
      if (!group) continue;
      for (const other of piece.neighbours) if (this.of(other) === group) border.add(other);
      this.#groupOf.delete(piece);
      group.pieces.delete(piece);
      if (group.pieces.size === 0) this.all.delete(group);
    }
    return border;
  }

  /**
   * Adds a piece and the new pieces that are connected to it. The groups that they touch are merged into the largest.
   */
  #put(start: Piece, label: Label, changed: ReadonlyMap<Piece, Label>, moved: Piece[]): void {
    const touched = new Set<Group>();
    const fresh = reachable([start], (piece) =>
      [...piece.neighbours].filter((other) => {
        const group = this.of(other);
        if (group?.label === label) touched.add(group);
        return !group && changed.get(other) === label;
      }),
    );
    const target = maxBy(touched, ({ pieces }) => pieces.size) ?? this.#make(label);
    this.#move(fresh, target, moved);
    for (const group of touched) if (group !== target) this.#move([...group.pieces], target, moved);
  }

  /**
   * Searches from all starts in turn, until one search is left. A search that ends early has found a separate group.
   */
  #separate(group: Group, starts: readonly Piece[], moved: Piece[]): void {
    const searchOf = new Map(starts.map((piece): [Piece, Search] => [piece, { seen: [piece], queue: [piece] }]));
    const running = new Set(searchOf.values());
    while (running.size > 1)
      for (let search of running) {
        if (running.size === 1) break;
        const piece = search.queue.shift();
        if (!piece) {
          running.delete(search);
          this.#move(search.seen, this.#make(group.label), moved);
          continue;
        }
        for (const other of piece.neighbours) {
          const met = searchOf.get(other);
          if (met === search || this.of(other) !== group) continue;
          const pair = [search, met ?? { seen: [other], queue: [other] }].sort((a, b) => b.seen.length - a.seen.length);
          const [larger, smaller] = [item(pair, 0), item(pair, 1)];
          for (const each of smaller.seen) {
            searchOf.set(each, larger);
            larger.seen.push(each);
          }
          for (const each of smaller.queue) larger.queue.push(each);
          running.delete(smaller);
          search = larger;
        }
      }
  }

  #move(pieces: Iterable<Piece>, to: Group, moved: Piece[]): void {
    this.all.add(to);
    for (const piece of pieces) {
      const from = this.of(piece);
      from?.pieces.delete(piece);
      if (from?.pieces.size === 0) this.all.delete(from);
      to.pieces.add(piece);
      this.#groupOf.set(piece, to);
      moved.push(piece);
    }
  }
}

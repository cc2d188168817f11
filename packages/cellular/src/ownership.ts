// Which shapes are made of which cutters, and so which shapes own a piece.
import {
  coincide,
  type Extent,
  type Frame,
  facesOf,
  getOrCreate,
  holds,
  item,
  type Primitive,
} from "@manyview/geometry";
import { Cutter } from "./cutter.ts";
import { type Shape, ShapeElement } from "./entities.ts";
import type { Piece } from "./piece.ts";

export class Ownership {
  readonly #partFrame: Frame;
  readonly #byKey = new Map<string, Cutter>();
  readonly #users = new Map<Cutter, Set<Shape>>();
  readonly #parts = new Map<Shape, { serial: number; cutters: Cutter[] }>();
  readonly #touched = new Set<Cutter>();
  readonly #inUse = new Set<Cutter>();
  readonly #made = new WeakMap<Primitive, Cutter>();
  #serial = 0;

  constructor(partFrame: Frame) {
    this.#partFrame = partFrame;
  }

  get shapes(): Shape[] {
    return [...this.#parts.keys()];
  }

  get changed(): boolean {
    return this.#touched.size > 0;
  }

  add(shape: Shape): void {
    shape.elementAt.clear();
    shape.elements.length = 0;
    const cutters = shape.extent.primitives.map((primitive) => this.#share(primitive, shape));
    this.#parts.set(shape, { serial: this.#serial++, cutters });
  }

  remove(shape: Shape): void {
    for (const cutter of this.#parts.get(shape)?.cutters ?? []) {
      this.#users.get(cutter)?.delete(shape);
      this.#touched.add(cutter);
    }
    this.#parts.delete(shape);
  }

  keyOf({ primitives, terms }: Extent): string {
    const keys = primitives.map((primitive) => this.#cutterFor(primitive).key);
    const names = (indices: readonly number[]): string =>
      indices
        .map((index) => keys[index])
        .sort()
        .join();
    return terms
      .map(({ inside, outside }) => `${names(inside)},/${names(outside)}`)
      .sort()
      .join("|");
  }

  usersOf(cutter: Cutter): Shape[] {
    return [...(this.#users.get(cutter) ?? [])];
  }

  shapesWith(key: string): Shape[] {
    const cutter = this.#byKey.get(key.slice(0, key.indexOf(",")));
    return (cutter ? this.usersOf(cutter) : []).filter(({ extent }) => this.keyOf(extent) === key);
  }

  /** Sorts the cutters whose users have changed since the last call. */
  settle(): { added: Cutter[]; removed: Cutter[]; kept: Cutter[] } {
    const [added, removed, kept]: [Cutter[], Cutter[], Cutter[]] = [[], [], []];
    for (const cutter of this.#touched) {
      if (this.#users.get(cutter)?.size) {
        (this.#inUse.has(cutter) ? kept : added).push(cutter);
        this.#inUse.add(cutter);
        continue;
      }
      if (this.#inUse.delete(cutter)) removed.push(cutter);
      this.#users.delete(cutter);
      this.#byKey.delete(cutter.key);
    }
    this.#touched.clear();
    return { added, removed, kept };
  }

  /** The shapes that own a piece, and a label that is equal for equal lists. */
  ownersOf({ cutters }: Piece): { owners: Shape[]; label: string } {
    const found = new Map<number, Shape>();
    for (const cutter of cutters)
      for (const shape of this.#users.get(cutter) ?? []) {
        const parts = this.#parts.get(shape);
        if (parts && holds(shape.extent, (index) => cutters.includes(item(parts.cutters, index))))
          found.set(parts.serial, shape);
      }
    const sorted = [...found].sort(([a], [b]) => a - b);
    return { owners: sorted.map(([, shape]) => shape), label: sorted.map(([serial]) => serial).join() };
  }

  #cutterFor(primitive: Primitive): Cutter {
    return getOrCreate(this.#made, primitive, () => new Cutter(primitive, this.#partFrame));
  }

  #share(primitive: Primitive, shape: Shape): Cutter {
    const own = this.#cutterFor(primitive);
    const cutter = getOrCreate(this.#byKey, own.key, () => own);
    getOrCreate(this.#users, cutter, () => new Set()).add(shape);
    this.#touched.add(cutter);
    if (cutter.imported) {
      for (const face of cutter.polyhedron.faces)
        shape.elementAt.set(face, item(shape.elements, shape.elements.push(new ShapeElement(shape, face)) - 1));
      return cutter;
    }
    for (const face of facesOf(primitive)) {
      // The cells cannot tell faces on one surface apart, so the first element answers for all of them.
      const alike = shape.elements.find(({ surface }) => coincide(surface, face.surface));
      const element = new ShapeElement(shape, face);
      if (alike?.name !== face.name) shape.elements.push(element);
      for (const shared of cutter.polyhedron.faces)
        if (coincide(shared.surface, face.surface)) shape.elementAt.set(shared, alike ?? element);
    }
    return cutter;
  }
}

// Which shapes are made of which primitives, and so which shapes own a piece.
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
import { type Shape, ShapeElement } from "./entities.ts";
import { FacetedPrimitive } from "./faceted-primitive.ts";
import type { Piece } from "./piece.ts";

export class Ownership {
  readonly #partFrame: Frame;
  readonly #byKey = new Map<string, FacetedPrimitive>();
  readonly #users = new Map<FacetedPrimitive, Set<Shape>>();
  readonly #parts = new Map<Shape, { serial: number; primitives: FacetedPrimitive[] }>();
  readonly #touched = new Set<FacetedPrimitive>();
  readonly #inUse = new Set<FacetedPrimitive>();
  readonly #made = new WeakMap<Primitive, FacetedPrimitive>();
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
    const primitives = shape.extent.primitives.map((exact) => this.#share(exact, shape));
    this.#parts.set(shape, { serial: this.#serial++, primitives });
  }

  remove(shape: Shape): void {
    for (const primitive of this.#parts.get(shape)?.primitives ?? []) {
      this.#users.get(primitive)?.delete(shape);
      this.#touched.add(primitive);
    }
    this.#parts.delete(shape);
  }

  keyOf({ primitives, terms }: Extent): string {
    const keys = primitives.map((exact) => this.#facetedFor(exact).key);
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

  usersOf(primitive: FacetedPrimitive): Shape[] {
    return [...(this.#users.get(primitive) ?? [])];
  }

  shapesWith(key: string): Shape[] {
    const primitive = this.#byKey.get(key.slice(0, key.indexOf(",")));
    return (primitive ? this.usersOf(primitive) : []).filter(({ extent }) => this.keyOf(extent) === key);
  }

  /** Classifies the primitives whose users have changed since the last call. */
  commit(): { added: FacetedPrimitive[]; removed: FacetedPrimitive[]; kept: FacetedPrimitive[] } {
    const [added, removed, kept]: [FacetedPrimitive[], FacetedPrimitive[], FacetedPrimitive[]] = [[], [], []];
    for (const primitive of this.#touched) {
      if (this.#users.get(primitive)?.size) {
        (this.#inUse.has(primitive) ? kept : added).push(primitive);
        this.#inUse.add(primitive);
        continue;
      }
      if (this.#inUse.delete(primitive)) removed.push(primitive);
      this.#users.delete(primitive);
      this.#byKey.delete(primitive.key);
    }
    this.#touched.clear();
    return { added, removed, kept };
  }

  /** The shapes that own a piece, and a label that is equal for equal lists. */
  ownersOf({ primitives }: Piece): { owners: Shape[]; label: string } {
    const found = new Map<number, Shape>();
    for (const primitive of primitives)
      for (const shape of this.#users.get(primitive) ?? []) {
        const parts = this.#parts.get(shape);
        if (parts && holds(shape.extent, (index) => primitives.includes(item(parts.primitives, index))))
          found.set(parts.serial, shape);
      }
    const sorted = [...found].sort(([a], [b]) => a - b);
    return { owners: sorted.map(([, shape]) => shape), label: sorted.map(([serial]) => serial).join() };
  }

  #facetedFor(exact: Primitive): FacetedPrimitive {
    return getOrCreate(this.#made, exact, () => new FacetedPrimitive(exact, this.#partFrame));
  }

  #share(exact: Primitive, shape: Shape): FacetedPrimitive {
    const own = this.#facetedFor(exact);
    const primitive = getOrCreate(this.#byKey, own.key, () => own);
    getOrCreate(this.#users, primitive, () => new Set()).add(shape);
    this.#touched.add(primitive);
    if (primitive.imported) {
      for (const face of primitive.polyhedron.faces)
        shape.elementAt.set(face, item(shape.elements, shape.elements.push(new ShapeElement(shape, face)) - 1));
      return primitive;
    }
    for (const face of facesOf(exact)) {
      // Cells cannot tell apart faces that lie on one surface, so the first element represents all of them.
      const alike = shape.elements.find(({ surface }) => coincide(surface, face.surface));
      const element = new ShapeElement(shape, face);
      if (alike?.name !== face.name) shape.elements.push(element);
      for (const shared of primitive.polyhedron.faces)
        if (coincide(shared.surface, face.surface)) shape.elementAt.set(shared, alike ?? element);
    }
    return primitive;
  }
}

// The solids that came from other systems. They are stored with the part, and a feature holds only an id.
import { getOrCreate, item, type MeshSolid, type Triangle, type Vec3 } from "@manyview/geometry";
import type { StoredSolid } from "@manyview/part";
import { Unplaceable } from "./unplaceable.ts";

const triples = (list: readonly number[]): Vec3[] & Triangle[] =>
  Array.from({ length: list.length / 3 }, (_, i) => [item(list, 3 * i), item(list, 3 * i + 1), item(list, 3 * i + 2)]);

/** A part's imported solids. */
export class Solids {
  readonly #stored: ReadonlyMap<string, StoredSolid>;
  readonly #read = new Map<string, MeshSolid>();

  constructor(stored: Readonly<Record<string, StoredSolid>> = {}) {
    this.#stored = new Map(Object.entries(stored));
  }

  /** Throws an Unplaceable when there is none. */
  get(id: string): MeshSolid {
    return getOrCreate(this.#read, id, () => {
      const stored = this.#stored.get(id);
      if (!stored) throw new Unplaceable("missing-reference", `The part has no solid "${id}".`, { keys: ["shape"] });
      const points = triples(stored.points);
      const faces = stored.faces.map(({ surface, triangles }, index) => ({
        surface: surface ?? {
          kind: "free" as const,
          id: `${id}/${index}`,
          point: item(points, item(triangles, 0)),
          convex: true,
        },
        triangles: triples(triangles),
      }));
      return { id, points, faces };
    });
  }
}

// A solid that came from another system. A feature holds only its id: the solid itself is stored with the part.
import { extentOf, getOrCreate, item, type MeshSolid, type Triangle, type Vec3 } from "@manyview/geometry";
import { type StoredSolid, solidIdSchema, strict } from "@manyview/part";
import type { ShapeType } from "../feature-class.ts";
import { Unplaceable } from "../unplaceable.ts";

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
      if (!stored) throw new Unplaceable("missing-reference", `the part has no solid "${id}".`, { keys: ["shape"] });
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

const referenceSchema = strict({ solid: solidIdSchema });

export function importedType(_: string, solids: Solids): ShapeType {
  const solidOf = (shape: unknown): MeshSolid => solids.get((shape as { solid: string }).solid);
  return {
    name: "imported",
    parameters: [],
    spans: {},
    faces: [],
    source: "shape",
    schema: referenceSchema,
    resolve: ({ feature }) => ({ shape: { solid: solidOf(feature.shape).id } }),
    extent: ({ frame, shape }) => extentOf({ kind: "mesh", frame, solid: solidOf(shape) }),
    walls: ({ shape }) => solidOf(shape).faces.map((_, index) => ({ name: `face${index + 1}`, open: false })),
  };
}

// A feature's whole volume. It is only solved and never cut into the cells, so it can keep up with a drag.
import { attempt, declare, extentAt, type Instance, Solver, Unplaceable } from "@manyview/features";
import { coincide, type Facet, facet, groupBy, item, normalAt, type Solid, type SolidMesh } from "@manyview/geometry";
import { InputError, type MeshChunk, type Preview, type StoredFeature } from "@manyview/part";
import type { View } from "@manyview/views";
import { dimensionLines } from "./dimension-lines.ts";

/** A larger pattern is previewed only in part, to keep up with a drag. */
const MAX_INSTANCES = 60;

function meshOf({ cellular: { kernel, partFrame } }: View, { placement }: Instance): SolidMesh {
  const { primitives, terms } = extentAt(placement);
  return kernel.scope(partFrame, (scope) => {
    const solid = (index: number): Solid => scope.solid(facet(item(primitives, index), partFrame));
    const parts = terms.map(({ inside, outside }) =>
      outside.map(solid).reduce(
        (rest, other) => scope.subtract(rest, other),
        inside.map(solid).reduce((common, other) => scope.intersect(common, other)),
      ),
    );
    return scope.mesh(parts.reduce((all, other) => scope.unite(all, other)));
  });
}

function chunkFrom(feature: string, { points, corners, facets }: SolidMesh): MeshChunk {
  const [positions, normals, edges]: [number[], number[], number[]] = [[], [], []];
  const neighbours = new Map<string, Facet>();
  const faces = [...groupBy(facets.keys(), (triangle) => item(facets, triangle).face)].map(([face, triangles]) => {
    for (const triangle of triangles)
      for (const corner of [0, 1, 2]) {
        const [own, from] = [item(facets, triangle), item(corners, 3 * triangle + corner)];
        const to = item(corners, 3 * triangle + ((corner + 1) % 3));
        positions.push(...item(points, from));
        normals.push(...normalAt(face.surface, item(points, from), own.plane.normal));
        const other = neighbours.get(`${to} ${from}`);
        if (other && !coincide(other.face.surface, face.surface))
          edges.push(...item(points, from), ...item(points, to));
        neighbours.set(`${from} ${to}`, own);
      }
    return { feature, face: face.name, surface: face.surface, triangles: triangles.length };
  });
  return {
    id: "",
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    faces,
    edges: Float32Array.from(edges),
  };
}

/** The feature need not be in the view, or be as the view has it. */
export function previewOf(view: View, stored: StoredFeature): Preview {
  const { id } = stored;
  const without = (problem: string): Preview => ({ id, problem, chunks: [], dimensions: [] });
  try {
    const declaration = declare(stored, view.model.library, view.name);
    const solver = new Solver(declaration, view.model.surroundings());
    const instances = attempt(() => solver.instances());
    if (instances instanceof Unplaceable) return without(instances.message);
    const placement = solver.placement();
    // An imported solid is the part itself, which the page has.
    const drawn = placement.class.body && placement.class.shape.source === "shape" ? [] : instances;
    return {
      id,
      frame: placement.frame,
      chunks: drawn.slice(0, MAX_INSTANCES).map((each) => chunkFrom(each.id, meshOf(view, each))),
      dimensions: dimensionLines(declaration, placement, view.model.surroundings()),
    };
  } catch (error) {
    if (error instanceof InputError) return without(error.message);
    throw error;
  }
}

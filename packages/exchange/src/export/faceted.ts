// Builds a plan's solid as one closed mesh, with manifold-3d.
import {
  boundsOf,
  type Frame,
  facet,
  facetMesh,
  getOrCreate,
  groupBy,
  item,
  type Kernel,
  type Mesh,
  type Polyhedron,
  type Primitive,
  partFrameOf,
  type Scope,
  type Solid,
  type SolidMesh,
  TOLERANCE,
  type Triangle,
  toWorld,
  upright,
} from "@manyview/geometry";
import type { Boundary } from "../boundary/boundary.ts";
import { withoutSlivers } from "../boundary/slivers.ts";
import { snappedToSurfaces } from "../boundary/snap.ts";
import { applySteps, type BooleanKernel, type BooleanStep, solePrimitiveOf } from "./boolean-steps.ts";

/** Each rank is grown by this much more than the last, so that where faces coincide no skin is left between them. */
const OFFSET_PER_RANK = TOLERANCE / 2;

/** How much farther than its faces an edge can move as they grow, where they are nearly tangent. */
const MAX_EDGE_SHIFT_RATIO = 300;

export function partFrameFor(steps: readonly BooleanStep[]): Frame {
  const first = item(item(steps, 0).inside, 0);
  return upright(first.kind === "mesh" ? partFrameOf(first) : first.frame);
}

/** An imported solid with its points where they are stored, and not moved outward to clear a feature's facets. */
export const asStored = (mesh: Mesh): Polyhedron => ({
  ...facetMesh(mesh),
  points: mesh.solid.points.map((point) => toWorld(mesh.frame, point)),
});

export function facetedKernel(scope: Scope, partFrame: Frame, offset = OFFSET_PER_RANK): BooleanKernel<Solid> {
  const polyhedra = new Map<Primitive, Polyhedron>();
  // Uniting by halves keeps the operands of each union small.
  const unionOf = (solids: readonly Solid[]): Solid => {
    const half = solids.length >> 1;
    return half === 0 ? item(solids, 0) : scope.unite(unionOf(solids.slice(0, half)), unionOf(solids.slice(half)));
  };
  return {
    solid: (primitive, rank) =>
      scope.solid(
        getOrCreate(polyhedra, primitive, () => facet(primitive, partFrame)),
        rank * offset,
      ),
    combine: (operation, first, others) => scope[operation](first, unionOf(others)),
  };
}

export const trianglesOf = ({ corners }: SolidMesh): Triangle[] =>
  Array.from({ length: corners.length / 3 }, (_, i) => [
    item(corners, 3 * i),
    item(corners, 3 * i + 1),
    item(corners, 3 * i + 2),
  ]);

/** Each facet is a face here. The curved facets of an imported solid have no plane to go back to. */
function boundaryOf(mesh: SolidMesh): Boundary {
  const byFacet = groupBy(trianglesOf(mesh).entries(), ([index]) => item(mesh.facets, index));
  const faces = [...byFacet].map(([{ face, plane, triangles: imported }, entries]) => ({
    surface: imported && face.surface.kind !== "plane" ? undefined : plane,
    noise: 0,
    triangles: entries.map(([, triangle]) => triangle),
  }));
  return { points: mesh.points, faces };
}

export function facetedSolid(kernel: Kernel, steps: readonly BooleanStep[]): Boundary {
  const partFrame = partFrameFor(steps);
  const only = steps.length === 1 ? solePrimitiveOf(item(steps, 0)) : undefined;
  const grown = kernel.scope(partFrame, (scope) =>
    scope.mesh(
      only?.kind === "mesh" ? scope.solid(asStored(only)) : applySteps(steps, facetedKernel(scope, partFrame)),
    ),
  );
  const offset = 3 * OFFSET_PER_RANK * (item(steps, steps.length - 1).layer + 1);
  const boundary = snappedToSurfaces(boundaryOf(grown), MAX_EDGE_SHIFT_RATIO * offset);
  // Files hold float32, in which no two points may become one.
  const { min, max } = boundsOf(boundary.points);
  return withoutSlivers(boundary, Math.max(2 * TOLERANCE, 2 ** -21 * Math.max(...[...min, ...max].map(Math.abs))));
}

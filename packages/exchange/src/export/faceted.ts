// Applies the Boolean steps with manifold-3d, which gives one closed mesh.
import {
  asStored,
  boundsOf,
  type Frame,
  facet,
  getOrCreate,
  groupBy,
  item,
  type Kernel,
  type Polyhedron,
  type Primitive,
  partFrameOf,
  type Scope,
  type Solid,
  type SolidMesh,
  TOLERANCE,
  type Triangle,
  upright,
} from "@manyview/geometry";
import type { Boundary } from "../boundary/boundary.ts";
import { withoutSlivers } from "../boundary/slivers.ts";
import { snappedToSurfaces } from "../boundary/snap.ts";
import { applySteps, type BooleanKernel, type BooleanStep, RANKS_PER_LAYER, solePrimitiveOf } from "./boolean-steps.ts";

/**
 * Each rank is offset outward by this much more than the one before, so coinciding faces leave no thin wall between
 * them.
 */
const OFFSET_PER_RANK = TOLERANCE / 2;

/** Where faces are nearly tangent, offsetting them moves their common edge by up to this many times the offset. */
const MAX_EDGE_SHIFT_RATIO = 300;

/** Four float32 steps, relative to the largest coordinate. Points this far apart stay distinct in a file. */
const FLOAT32_SEPARATION = 2 ** -21;

export function partFrameFor(steps: readonly BooleanStep[]): Frame {
  const first = item(item(steps, 0).inside, 0);
  return upright(first.kind === "mesh" ? partFrameOf(first) : first.frame);
}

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

/**
 * Each facet becomes a face. The curved facets of an imported solid get no plane, so their points are not snapped to
 * one.
 */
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
  const offset = RANKS_PER_LAYER * OFFSET_PER_RANK * (item(steps, steps.length - 1).layer + 1);
  const boundary = snappedToSurfaces(boundaryOf(grown), MAX_EDGE_SHIFT_RATIO * offset);
  // Files store float32. Rounding to that must not merge two points.
  const { min, max } = boundsOf(boundary.points);
  return withoutSlivers(
    boundary,
    Math.max(2 * TOLERANCE, FLOAT32_SEPARATION * Math.max(...[...min, ...max].map(Math.abs))),
  );
}

// Features that were identified on an imported solid mostly remove material that is already gone. Their steps are left
// out. They change nothing, and a cut along existing faces is where an exact kernel fails most often.
import {
  asStored,
  centreOf,
  coincide,
  type Face,
  facesOf,
  type Kernel,
  type SolidMesh,
  signedDistance,
  TOLERANCE,
} from "@manyview/geometry";
import { positionsOf } from "../boundary/boundary.ts";
import { type BooleanStep, isSame, mayOverlap, operandOf, primitivesOf, solePrimitiveOf } from "./boolean-steps.ts";
import { facetedKernel, partFrameFor, trianglesOf } from "./faceted.ts";

/** The imported solid is shrunk or grown by this much, so that a step which only touches it is not a change. */
const MARGIN = 2 * TOLERANCE;

/** Far smaller than `MARGIN`, so that the offsets of the ranks do not use it up. */
const OFFSET_PER_RANK = TOLERANCE / 100;

/** Whether a piece is only the gap between two different facetings of the same curved surfaces. */
function isFacetingGap(piece: SolidMesh, shared: readonly Face[]): boolean {
  return trianglesOf(piece).every((triangle) => {
    const centre = centreOf(positionsOf(piece.points, triangle));
    return shared.some(({ surface, deviation = 0 }) => Math.abs(signedDistance(surface, centre)) < deviation);
  });
}

export function withoutRedundantSteps(kernel: Kernel, steps: readonly BooleanStep[]): readonly BooleanStep[] {
  const [first, ...rest] = steps;
  const imported = first && solePrimitiveOf(first);
  if (!first || imported?.kind !== "mesh" || rest.length === 0) return steps;
  const [partFrame, polyhedron] = [partFrameFor(steps), asStored(imported)];
  const curved = polyhedron.faces.filter(({ surface }) => surface.kind !== "plane" && surface.kind !== "free");

  return kernel.scope(partFrame, (scope) => {
    const booleans = facetedKernel(scope, partFrame, OFFSET_PER_RANK);
    const [shrunk, grown] = [scope.solid(polyhedron, -MARGIN), scope.solid(polyhedron, MARGIN)];
    const changesImported = (step: BooleanStep): boolean => {
      if (step.operation === "subtract" && step.outside.some((each) => isSame(each, imported))) return false;
      const operand = operandOf(step, booleans);
      const change = {
        unite: () => scope.subtract(operand, grown),
        subtract: () => scope.intersect(shrunk, operand),
        intersect: () => scope.subtract(shrunk, operand),
      }[step.operation]();
      const faces = primitivesOf(step).flatMap(facesOf);
      const shared = curved.filter(({ surface }) => faces.some((face) => coincide(face.surface, surface)));
      const isOnlyFaceting = isFacetingGap(scope.mesh(change), shared);
      scope.free(change);
      return !isOnlyFaceting;
    };
    const needed: BooleanStep[] = [];
    for (const step of rest) {
      const undoes = (earlier: BooleanStep): boolean =>
        (earlier.operation === "unite") !== (step.operation === "unite") &&
        ([earlier, step].some(({ operation }) => operation === "intersect") || mayOverlap(earlier, step));
      if (needed.some(undoes) || changesImported(step)) needed.push(step);
    }
    return [first, ...needed];
  });
}

// Features that were identified on an imported solid mostly cut what is gone from it already. Such steps are left out:
// they change nothing, and cutting along faces that are there is what an exact kernel does worst.
import {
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
import { asStored, facetedAlgebra, grainFor, trianglesOf } from "./faceted.ts";
import { isSame, mayMeet, primitivesOf, type Step, toolOf, wholeOf } from "./plan.ts";

/** Whether a piece is only what lies between two sets of facets of the same curved surfaces. */
function isSkin(piece: SolidMesh, shared: readonly Face[]): boolean {
  return trianglesOf(piece).every((triangle) => {
    const centre = centreOf(positionsOf(piece.points, triangle));
    return shared.some(({ surface, deviation = 0 }) => Math.abs(signedDistance(surface, centre)) < deviation);
  });
}

export function withoutIdle(kernel: Kernel, steps: readonly Step[]): readonly Step[] {
  const [first, ...rest] = steps;
  const imported = first && wholeOf(first);
  if (!first || imported?.kind !== "mesh" || rest.length === 0) return steps;
  const [partFrame, polyhedron] = [grainFor(steps), asStored(imported)];
  const curved = polyhedron.faces.filter(({ surface }) => surface.kind !== "plane" && surface.kind !== "free");

  return kernel.scope(partFrame, (scope) => {
    const algebra = facetedAlgebra(scope, partFrame, TOLERANCE / 100);
    const [shrunk, grown] = [scope.solid(polyhedron, -2 * TOLERANCE), scope.solid(polyhedron, 2 * TOLERANCE)];
    const changesImported = (step: Step): boolean => {
      if (step.operation === "subtract" && step.outside.some((each) => isSame(each, imported))) return false;
      const tool = toolOf(step, algebra);
      const change = {
        unite: () => scope.subtract(tool, grown),
        subtract: () => scope.intersect(shrunk, tool),
        intersect: () => scope.subtract(shrunk, tool),
      }[step.operation]();
      const faces = primitivesOf(step).flatMap(facesOf);
      const shared = curved.filter(({ surface }) => faces.some((face) => coincide(face.surface, surface)));
      const skin = isSkin(scope.mesh(change), shared);
      scope.free(change);
      return !skin;
    };
    const busy: Step[] = [];
    for (const step of rest) {
      const undoes = (earlier: Step): boolean =>
        (earlier.operation === "unite") !== (step.operation === "unite") &&
        ([earlier, step].some(({ operation }) => operation === "intersect") || mayMeet(earlier, step));
      if (busy.some(undoes) || changesImported(step)) busy.push(step);
    }
    return [first, ...busy];
  });
}

// A fillet that runs round all of a cut's floor comes back as a size of that cut.

import { admissible, type Placement } from "@manyview/features";
import { between, distance, distinct, type ExactSolid, maxBy, sameDirection, sameLength } from "@manyview/geometry";
import type { BlendFace } from "./blend-faces.ts";
import type { Boundary } from "./boundary.ts";
import { orientationsOf } from "./orientation.ts";
import { isCutAt, PROBE, spaceOf, wallsNear } from "./probing.ts";
import { above, type Wall } from "./walls.ts";

const hasFloorRadius = ({ class: cls }: Placement): boolean =>
  cls.shape.parameters.some(({ name, refines }) => refines && name === "floorRadius");

/** Whether a cut rounds an inside edge that is sharp on the part. */
function roundsSharpEdge(product: Boundary, walls: readonly Wall[], sharp: ExactSolid, rounded: ExactSolid): boolean {
  return walls.some((wall) =>
    product.edgesOf(wall).some(({ other, turn, segments }) => {
      const longest = maxBy(segments, ({ from, to }) => distance(from, to));
      if (turn !== "concave" || !longest || !walls.includes(other)) return false;
      const middle = between(longest.from, longest.to);
      const probe = [wall, other].reduce((point, each) => above(each, point, PROBE), middle);
      return sharp.isMaterial(probe) && !rounded.isMaterial(probe);
    }),
  );
}

/** A cut of the sharp boundary, with the floor radius that the product has there. It gives the fillets that this explains. */
export function withFloorRadius(
  product: Boundary,
  cut: Placement,
  blends: readonly BlendFace[],
): { placement: Placement; fillets: BlendFace[] } {
  const plain = { placement: cut, fillets: [] };
  if (!hasFloorRadius(cut) || blends.every(({ convex }) => convex)) return plain;
  const [walls, sharp] = [wallsNear(product, cut), spaceOf(cut)];
  const within = blends.filter(
    ({ wall, convex }) =>
      !convex && walls.includes(wall) && wall.samples.some((each) => sharp.isMaterial(above(wall, each, -PROBE))),
  );
  const radii = distinct(
    within.flatMap(({ size }) => ("radius" in size ? size.radius : [])),
    sameLength,
  );
  const options = radii.flatMap((floorRadius) =>
    distinct(orientationsOf(cut), (a, b) => sameDirection(a.frame.axes[2], b.frame.axes[2])).flatMap((each) => {
      const placement = { ...each, params: { ...each.params, floorRadius } };
      const rounded = admissible(placement) && spaceOf(placement);
      if (!rounded || roundsSharpEdge(product, walls, sharp, rounded)) return [];
      const fillets = within.filter(({ wall }) => wall.samples.some((sample) => isCutAt(rounded, wall, sample)));
      // A smaller fillet on the same floor would be buried.
      const buries = within.some(({ wall }) =>
        wall.samples.some((sample) =>
          [above(wall, sample, PROBE)].some((air) => sharp.isMaterial(air) && !rounded.isMaterial(air)),
        ),
      );
      return fillets.length > 0 && !buries ? [{ placement, fillets }] : [];
    }),
  );
  return maxBy(options, ({ fillets }) => fillets.length) ?? plain;
}

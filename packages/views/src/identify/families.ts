// The passes that look for one family of shapes each.
import { admissible, type FeatureClass, type Placement, type ShapeName } from "@manyview/features";

/** A solid as the first class of its family that can have its sizes. */
export function ofFamily(
  classes: readonly FeatureClass[],
  family: ShapeName,
  solid: Omit<Placement, "class">,
): Placement | undefined {
  return classes
    .filter(({ shape }) => shape.family === family)
    .map((cls) => ({ ...solid, class: cls }))
    .find(admissible);
}

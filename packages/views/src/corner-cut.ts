// A profile with one closed wall and two open ones takes the corner off an edge. It may be a chamfer or a fillet.
import { type Placement, type Sketch, sketchOf } from "@manyview/features";
import type { Segment } from "@manyview/geometry";

/** The section of such a cut, with its closed wall. */
export function cornerSection(placement: Placement): (Sketch & { wall: Segment }) | undefined {
  const { class: cls } = placement;
  if (cls.shape.source !== "profile") return undefined;
  const sketch = sketchOf(placement);
  const { outline, open, islands } = sketch;
  const wall = outline.find(({ face }) => !open.includes(face));
  const through = cls.shape.family === "turned" || cls.open.includes("bottom");
  return wall && through && outline.length === 3 && open.length === 2 && islands.length === 0
    ? { ...sketch, wall }
    : undefined;
}

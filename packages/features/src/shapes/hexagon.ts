// A hexagonal bar. Two of its flats face along y, and two of its corners point along x.
import { extentOf, pointOnCircle, TURN } from "@manyview/geometry";
import { type Placement, paramOf, type ShapeType } from "../feature-class.ts";
import { boxOf } from "../placement.ts";
import { throughOpenFaces } from "./common/machining.ts";
import { size } from "./common/parameters.ts";

/** Anticlockwise from the corner on x. */
const FLATS = ["back-right", "back", "back-left", "front-left", "front", "front-right"];

const SIXTH = TURN / FLATS.length;

const cornerRadiusOf = (placement: Placement): number => paramOf(placement, "acrossFlats") / Math.sqrt(3);

export const hexagonShape = (zSize: string): ShapeType => ({
  family: "hexagon",
  parameters: [size("acrossFlats"), size(zSize)],
  spans: { 2: zSize },
  faces: ["bottom", "top", ...FLATS],
  extent(placement) {
    const { min, max } = boxOf(placement);
    const profile = FLATS.map((face, index) => ({
      face,
      from: pointOnCircle([0, 0], cornerRadiusOf(placement), index * SIXTH),
    }));
    return extentOf({ kind: "prism", frame: placement.frame, profile, bottom: min[2], top: max[2] });
  },
  // It has no round face to be coaxial with, so the circle through its corners stands for one.
  datum(placement, name) {
    const { origin, axes } = placement.frame;
    if (name !== "side") return undefined;
    return { kind: "cylinder", point: origin, axis: axes[2], radius: cornerRadiusOf(placement), convex: true };
  },
  sizesAround: (_, { reach }) => ({
    acrossFlats:
      2 * Math.max(...FLATS.map((_, index) => reach([...pointOnCircle([0, 0], 1, (index + 0.5) * SIXTH), 0]))),
  }),
  identification: { by: "own pass" },
  machining: { access: throughOpenFaces, tools: (job) => [job.endMill()] },
  glyph: () => ({ body: "", feature: "M3 7l4.5-3h9L21 7v10l-4.5 3h-9L3 17zM3 7l4.5 3h9L21 7M7.5 10v10M16.5 10v10" }),
  initialSizes: ({ diameter }) => ({ acrossFlats: diameter }),
  dimensionLine(placement, name) {
    if (name !== "acrossFlats") return undefined;
    return { from: [0, -paramOf(placement, name) / 2, boxOf(placement).max[2]], direction: [0, 1, 0] };
  },
});

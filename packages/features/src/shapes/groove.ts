// A groove round a shaft or in a bore. `diameter` is that of its floor, and its walls are its `top` and its `bottom`.

import { maxBy, negate, RESOLUTION, roundTo } from "@manyview/geometry";
import { atLeast, atMost, formatMeasure } from "../dimensions.ts";
import {
  type Inherited,
  type Placement,
  paramOf,
  type ShapeType,
  type SolveContext,
  type Violation,
} from "../feature-class.ts";
import { SHAFT } from "./common/glyphs.ts";
import { FLOOR_RADIUS, fromRadius, fromRound, size } from "./common/parameters.ts";
import { mouthOfRing, noRoundFace } from "./common/ring.ts";
import { covers, roundFacesAbout } from "./common/round-faces.ts";
import { ringExtent } from "./common/section.ts";

/** The width and the depth of a new groove, as shares of the diameter that it is cut in. They suit an O-ring. */
const USUAL = { width: 1 / 8, depth: 1 / 16 };

/** It is cut into the face that it is coaxial with, or else into the round face that is nearest its floor. */
function hostDiameter(context: SolveContext): Inherited {
  const [width, floor] = [context.required("width"), context.required("diameter") / 2];
  const { all, named } = roundFacesAbout(context, width);
  if (named && covers(named, { low: -width, high: 0 })) return mouthOfRing(context, [named], width);
  const faces = all.filter(({ placement }) => placement.class.shape.family !== "groove");
  const nearest = named ?? maxBy(faces, ({ radiusAt }) => -Math.abs(radiusAt(-width / 2) - floor));
  if (!nearest) throw noRoundFace("shaft or bore", "hostDiameter");
  return mouthOfRing(context, [nearest, ...faces.filter(({ outside }) => outside === nearest.outside)], width);
}

function violation(placement: Placement): Violation | undefined {
  const { hostDiameter: mouth } = placement.params;
  if (mouth === undefined) return undefined;
  const diameter = paramOf(placement, "diameter");
  return (
    (diameter > mouth
      ? atLeast(placement, "diameter", mouth + 2 * RESOLUTION, "to have a depth")
      : atMost(placement, "diameter", mouth - 2 * RESOLUTION, "to have a depth")) ??
    atMost(placement, "floorRadius", Math.abs(mouth - diameter) / 2, "which is its depth")
  );
}

export const grooveShape = (): ShapeType => ({
  family: "groove",
  parameters: [
    size("diameter"),
    size("width"),
    { ...FLOOR_RADIUS, max: ["width / 2"] },
    size("hostDiameter", { optional: true, inherit: hostDiameter }),
  ],
  spans: { 2: "width" },
  faces: ["top", "bottom", "floor", "mouth"],
  centred: true,
  placedOn: "round face",
  violation,
  extent(placement) {
    const [floor, mouth] = [paramOf(placement, "diameter") / 2, paramOf(placement, "hostDiameter") / 2];
    const [width, radius] = [paramOf(placement, "width"), placement.params.floorRadius];
    return ringExtent(placement.frame, [
      { face: "bottom", from: [floor, -width], round: { face: "bottom-corner", radius } },
      { face: "mouth", from: [mouth, -width] },
      { face: "top", from: [mouth, 0] },
      { face: "floor", from: [floor, 0], round: { face: "top-corner", radius } },
    ]);
  },
  fit: (_, face, target) => (face === "floor" ? fromRadius("diameter", target) : fromRound("floorRadius", target)),
  identification: { by: "own pass" },
  machining: {
    access: ({ frame: { axes } }) => [axes[2], negate(axes[2])],
    fromTheSide: true,
    undercuts: () => true,
    formed: true,
    tools(job) {
      const depth = (paramOf(job, "hostDiameter") - paramOf(job, "diameter")) / 2;
      const { floorRadius } = job.params;
      const detail = [
        `${formatMeasure(paramOf(job, "width"))} wide`,
        floorRadius && `R${formatMeasure(floorRadius)}`,
        depth < 0 && "internal",
      ];
      return [{ type: "grooving_tool", reach: Math.abs(depth), detail: detail.filter(Boolean).join(", ") }];
    },
  },
  glyph: () => ({ body: SHAFT, feature: "M10 6h4v3h-4zM10 15h4v3h-4z" }),
  initialSizes: ({ size: usual, clickedDiameter = usual, inBore, depth, round }) => ({
    diameter: roundTo(clickedDiameter + (inBore ? 2 : -2) * round(Math.min(USUAL.depth * clickedDiameter, depth))),
    width: round(Math.min(USUAL.width * clickedDiameter, depth)),
  }),
  dimensionLine(placement, name) {
    if (name !== "floorRadius") return undefined;
    return { from: [paramOf(placement, "diameter") / 2, 0, 0], direction: [0, 0, -1] };
  },
});

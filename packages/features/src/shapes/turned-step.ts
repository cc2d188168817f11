// What is turned off the end of a bar to leave a journal. The journal is its `side`, and the shoulder its `bottom`.

import { DEGREE, RESOLUTION } from "@manyview/geometry";
import { atMost, formatMeasure } from "../dimensions.ts";
import {
  type Inherited,
  type Placement,
  paramOf,
  type ShapeType,
  type SolveContext,
  type Violation,
} from "../feature-class.ts";
import { SHAFT } from "./common/glyphs.ts";
import { fromAbove } from "./common/machining.ts";
import { DRAFT, FLOOR_RADIUS, fromRound, fromTaper, size } from "./common/parameters.ts";
import { mouthOfRing, noRoundFace } from "./common/ring.ts";
import { covers, roundFacesAbout } from "./common/round-faces.ts";
import { ringExtent } from "./common/section.ts";

/** A new journal has at most this share of the bar's diameter. */
const USUAL_SHARE = 0.8;

/** It reaches out to the bar itself, through other steps and grooves, so that none of them depends on another. */
function barDiameter(context: SolveContext): Inherited {
  const length = context.required("length");
  const { all, named } = roundFacesAbout(context, length);
  const bars = all.filter(({ outside, placement }) => outside && !placement.class.shape.placedOn);
  const faces = named?.outside && covers(named, { low: -length, high: 0 }) ? [named] : bars;
  if (faces.length === 0) throw noRoundFace("bar", "barDiameter");
  return mouthOfRing(context, faces, length);
}

/** The journal's radius at the end of the bar, and at the shoulder. */
function journalOf(placement: Placement): { end: number; root: number; length: number; draft: number } {
  const [end, length] = [paramOf(placement, "diameter") / 2, paramOf(placement, "length")];
  const draft = (placement.params.draft ?? 0) * DEGREE;
  return { end, root: end + length * Math.tan(draft), length, draft };
}

function violation(placement: Placement): Violation | undefined {
  const bar = (placement.params.barDiameter ?? Infinity) / 2;
  const { end, root, length, draft } = journalOf(placement);
  const setback = Math.min(bar - root, length / Math.cos(draft));
  return (
    atMost(placement, "draft", Math.atan((bar - RESOLUTION - end) / length) / DEGREE, "to leave a shoulder") ??
    atMost(
      placement,
      "floorRadius",
      setback / Math.tan(Math.PI / 4 - draft / 2),
      "to fit on its shoulder and its journal",
    )
  );
}

export const turnedStepShape = (): ShapeType => ({
  family: "turned_step",
  parameters: [
    size("diameter", { max: [`barDiameter - ${2 * RESOLUTION}`] }),
    size("length"),
    FLOOR_RADIUS,
    DRAFT,
    size("barDiameter", { optional: true, inherit: barDiameter }),
  ],
  spans: { 2: "length" },
  faces: ["top", "bottom", "side", "outside"],
  centred: true,
  placedOn: "bar end",
  violation,
  extent(placement) {
    const { end, root, length } = journalOf(placement);
    const bar = paramOf(placement, "barDiameter") / 2;
    return ringExtent(placement.frame, [
      { face: "bottom", from: [root, -length], round: { face: "corner", radius: placement.params.floorRadius } },
      { face: "outside", from: [bar, -length] },
      { face: "top", from: [bar, 0] },
      { face: "side", from: [end, 0] },
    ]);
  },
  fit: ({ frame }, face, target) => (face === "side" ? fromTaper(frame, target) : fromRound("floorRadius", target)),
  identification: { by: "own pass" },
  machining: {
    access: fromAbove,
    fromTheSide: true,
    undercuts: () => true,
    formed: true,
    tools: ({ params: { floorRadius }, depth }) => [
      { type: "turning_tool", reach: depth, detail: floorRadius ? `for R${formatMeasure(floorRadius)}` : undefined },
    ],
  },
  glyph: () => ({ body: SHAFT, feature: "M12 6h10v3H12zM12 15h10v3H12z" }),
  initialSizes: ({ size: usual, clickedDiameter = usual, depth, round }) => ({
    diameter: round(USUAL_SHARE * clickedDiameter),
    length: depth,
  }),
  dimensionLine(placement, name) {
    const { end, root, length } = journalOf(placement);
    if (name === "length") return { from: [-end, 0, 0], direction: [0, 0, -1] };
    if (name === "floorRadius") return { from: [0, -root, -length], direction: [0, -1, 0] };
    return name === "draft" ? { from: [end, 0, 0], to: [root, 0, -length] } : undefined;
  },
});

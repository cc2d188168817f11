// A cylinder: a bar, a boss or a plain hole. A drilling is a hole that may end in a drill point.
import { DEGREE, extentOf, RESOLUTION, revolve } from "@manyview/geometry";
import type { Glyph } from "@manyview/part";
import { atMost } from "../dimensions.ts";
import { type FeatureClass, type Placement, paramOf, type ShapeType } from "../feature-class.ts";
import type { Identification } from "../identification.ts";
import { PLATE, SECTION } from "./common/glyphs.ts";
import { drillOf, HOLE_FACES, HOLE_PARAMETERS, type Hole, holeShape } from "./common/hole.ts";
import { UNKNOWN_MACHINING } from "./common/machining.ts";
import { DRAFT, fromRadius, fromTaper, size } from "./common/parameters.ts";

function glyph({ nature, body, open }: FeatureClass): Glyph {
  if (body) return { body: "", feature: "M5 7c0-4 14-4 14 0v10c0 4-14 4-14 0zM5 7c0 4 14 4 14 0" };
  if (nature === "additive") return { body: PLATE, feature: "M7 6c0-3 10-3 10 0v9H7zM7 6c0 3 10 3 10 0" };
  return { body: SECTION, feature: open.includes("bottom") ? "M9 7h6v13H9z" : "M9 7h6v7l-3 2-3-2z" };
}

const IDENTIFICATION: Identification = {
  by: "hole",
  read: ({ entry, exit }) => (entry.length + exit.length === 0 ? {} : undefined),
};

/** The radii of an addition at its foot and at its top. */
function radiiOf(placement: Placement): [foot: number, top: number] {
  const foot = paramOf(placement, "diameter") / 2;
  return [foot, foot - paramOf(placement, "height") * Math.tan((placement.params.draft ?? 0) * DEGREE)];
}

const barShape = (): ShapeType => ({
  family: "cylinder",
  parameters: [size("diameter"), size("height"), DRAFT],
  spans: { 2: "height" },
  faces: HOLE_FACES,
  violation(placement) {
    const slope = Math.max(0, paramOf(placement, "diameter") / 2 - RESOLUTION) / paramOf(placement, "height");
    return atMost(placement, "draft", Math.atan(slope) / DEGREE, "to leave a top face");
  },
  extent(placement) {
    const [[foot, top], height] = [radiiOf(placement), paramOf(placement, "height")];
    return extentOf(
      revolve(
        placement.frame,
        [
          ["bottom", 0, 0],
          ["side", foot, 0],
          ["top", top, height],
        ],
        height,
      ),
    );
  },
  fit: ({ frame }, _, target) => fromTaper(frame, target),
  identification: IDENTIFICATION,
  machining: UNKNOWN_MACHINING,
  glyph,
  dimensionLine(placement, name) {
    const [foot, top] = radiiOf(placement);
    if (name === "draft") return { from: [foot, 0, 0], to: [top, 0, paramOf(placement, "height")] };
    return name === "diameter" && placement.params.draft ? { from: [-foot, 0, 0], direction: [1, 0, 0] } : undefined;
  },
});

const PLAIN_HOLE: Omit<Hole, "parameters"> = {
  family: "cylinder",
  faces: HOLE_FACES,
  wall(placement) {
    const radius = paramOf(placement, "diameter") / 2;
    return [
      ["side", radius, -paramOf(placement, "depth")],
      ["top", radius, 0],
    ];
  },
  fit: (_, __, target) => fromRadius("diameter", target),
  identification: IDENTIFICATION,
  // A tapped hole is drilled, even if it is drawn with a flat bottom.
  tools: (job) => [drillOf(job, !job.open.includes("bottom") && job.params.tipAngle === undefined && !job.tapped)],
  glyph,
};

export const cylinderShape = (zSize: string): ShapeType =>
  zSize === "depth" ? holeShape({ ...PLAIN_HOLE, parameters: [size("diameter"), size("depth")] }) : barShape();

export const drillingShape = (): ShapeType => holeShape({ ...PLAIN_HOLE, parameters: HOLE_PARAMETERS });

// A drilled hole with a wider bore at its top, for the head of a screw.
import { RESOLUTION } from "@manyview/geometry";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { SECTION } from "./common/glyphs.ts";
import { drillOf, HOLE_FACES, HOLE_PARAMETERS, holeShape, WIDER_THAN_HOLE } from "./common/hole.ts";
import { depthOf, fromRadius, size } from "./common/parameters.ts";

/** The usual bore for a socket head screw, in diameters of the hole. */
const USUAL_BORE = 1.8;

/** A new bore takes at most this share of the hole's depth. */
const MAX_DEPTH_SHARE = 0.6;

export const counterboreShape = (): ShapeType =>
  holeShape({
    family: "counterbore",
    parameters: [
      ...HOLE_PARAMETERS,
      size("boreDiameter", { min: WIDER_THAN_HOLE }),
      size("boreDepth", { max: [`depth - ${RESOLUTION}`] }),
    ],
    faces: [...HOLE_FACES, "bore", "shoulder"],
    optionalFaces: ["bottom"],
    wall(placement) {
      const [radius, boreRadius] = [paramOf(placement, "diameter") / 2, paramOf(placement, "boreDiameter") / 2];
      const shoulder = -paramOf(placement, "boreDepth");
      return [
        ["side", radius, -paramOf(placement, "depth")],
        ["shoulder", radius, shoulder],
        ["bore", boreRadius, shoulder],
        ["top", boreRadius, 0],
      ];
    },
    fit({ frame }, face, target) {
      if (face === "shoulder") return { boreDepth: depthOf(frame, target) };
      return fromRadius(face === "bore" ? "boreDiameter" : "diameter", target);
    },
    identification: {
      by: "hole",

      read: ({ entry: [step, ...more], exit }) =>
        step?.depth && step.angle === 180 && more.length + exit.length === 0
          ? { boreDiameter: step.diameter, boreDepth: step.depth }
          : undefined,
    },
    tools: (job) => [drillOf(job), job.holeTool(paramOf(job, "boreDiameter"), paramOf(job, "boreDepth"), true)],
    glyph: () => ({ body: SECTION, feature: "M7 7h10v5h-3v8h-4v-8H7z" }),
    initialSizes: ({ diameter, keptDiameter = diameter, depth, round }) => ({
      boreDiameter: round(USUAL_BORE * keptDiameter),
      boreDepth: round(Math.min(diameter, MAX_DEPTH_SHARE * depth)),
    }),
    dimensionLine: (placement, name) =>
      name === "boreDepth"
        ? { from: [paramOf(placement, "boreDiameter") / 2, 0, 0], direction: [0, 0, -1] }
        : undefined,
  });

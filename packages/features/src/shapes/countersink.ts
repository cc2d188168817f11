// A drilled hole with a cone at its top, for the head of a screw.
import { DEGREE, heightAbove, plane, RESOLUTION } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { SECTION } from "./common/glyphs.ts";
import { drillOf, HOLE_FACES, HOLE_PARAMETERS, holeShape, WIDER_THAN_HOLE } from "./common/hole.ts";
import { fromRadius, size } from "./common/parameters.ts";

/** A wider cone would be deeper than the hole. */
const WIDEST = `diameter + 2 * (depth - ${RESOLUTION}) * tan(sinkAngle / 2)`;

export const countersinkShape = (): ShapeType =>
  holeShape({
    family: "countersink",
    parameters: [
      ...HOLE_PARAMETERS,
      { name: "sinkAngle", measure: "angle", default: 90, min: [10], max: [170] },
      size("sinkDiameter", { min: WIDER_THAN_HOLE, max: [WIDEST] }),
    ],
    faces: [...HOLE_FACES, "sink"],
    optionalFaces: ["bottom"],
    wall(placement) {
      const [diameter, sinkDiameter] = [paramOf(placement, "diameter"), paramOf(placement, "sinkDiameter")];
      const sinkDepth = (sinkDiameter - diameter) / 2 / Math.tan((paramOf(placement, "sinkAngle") * DEGREE) / 2);
      return [
        ["side", diameter / 2, -paramOf(placement, "depth")],
        ["sink", diameter / 2, -sinkDepth],
        ["top", sinkDiameter / 2, 0],
      ];
    },
    fit({ frame }, face, target) {
      if (face !== "sink" || target.kind !== "cone") return fromRadius("diameter", target);
      const height = heightAbove(plane(target.point, target.axis), frame.origin);
      return { sinkDiameter: 2 * height * Math.tan(target.halfAngle), sinkAngle: (2 * target.halfAngle) / DEGREE };
    },
    identification: {
      by: "hole",

      read: ({ entry: [step, ...more], exit }) =>
        step && !step.depth && more.length + exit.length === 0
          ? { sinkAngle: step.angle, sinkDiameter: step.diameter }
          : undefined,
    },
    tools: (job) => [
      drillOf(job),
      {
        type: "chamfer_mill",
        diameter: paramOf(job, "sinkDiameter"),
        detail: formatMeasure(paramOf(job, "sinkAngle"), "angle"),
      },
    ],
    glyph: () => ({ body: SECTION, feature: "M6 7h12l-4 4v9h-4v-9z" }),
    // The head of a countersunk screw is about twice as wide as its shank.
    initialSizes: ({ diameter, keptDiameter, depth, round }) => ({
      sinkDiameter: round(keptDiameter === undefined ? Math.min(2 * diameter, diameter + depth) : 2 * keptDiameter),
    }),
  });

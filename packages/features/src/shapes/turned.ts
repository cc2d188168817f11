// A profile of lines and arcs, revolved about z. Its points are [radius, z]. With an `angle` it goes only part of the
// way round, anticlockwise from x.
import { DEGREE, endOf, negate, onAxis, primitiveError, WORLD } from "@manyview/geometry";
import type { ShapeType } from "../feature-class.ts";
import { PLAN } from "./common/glyphs.ts";
import { invalidProfile, outlineWithoutIslands, solveSketch, wallsOf } from "./common/solve-sketch.ts";

/** In mm. What goes only part of the way round is a blend at a corner, and a small ball mill traces it. */
const MAX_BALL_MILL = 6;

export const turnedShape = (): ShapeType => ({
  family: "turned",
  parameters: [{ name: "angle", measure: "angle", optional: true, min: [0.1], max: [359] }],
  spans: {},
  faces: [],
  source: "profile",
  resolve(context) {
    const sketch = solveSketch(context);
    const [fault] = [sketch.outline, ...sketch.islands].flatMap(
      (profile) => primitiveError({ kind: "revolution", frame: WORLD, profile }) ?? [],
    );
    if (fault) throw invalidProfile(fault);
    return { geometry: sketch };
  },
  walls: (placement) =>
    wallsOf(placement, ({ from, centre }, index, loop) => !!centre || !onAxis(from) || !onAxis(endOf(loop, index))),
  extent(placement) {
    const { frame, params } = placement;
    const sector = params.angle === undefined ? {} : { sector: { start: 0, sweep: params.angle * DEGREE } };
    return outlineWithoutIslands(placement, (profile) => ({ kind: "revolution", frame, profile, ...sector }));
  },
  identification: { by: "any revolution" },
  machining: {
    access: ({ frame: { axes }, openNormals }) => [...openNormals, axes[2], negate(axes[2])],
    fromTheSide: true,
    tools: ({ params, depth, width, millDiameter }) => [
      params.angle === undefined
        ? { type: "turning_tool", reach: depth }
        : { type: "ball_mill", diameter: millDiameter(Math.min(width, MAX_BALL_MILL)), reach: depth },
    ],
  },
  glyph: ({ nature }) =>
    nature === "additive"
      ? { body: "", feature: "M2 5h7v3h7v2h6v4h-6v2H9v3H2z" }
      : { body: PLAN, feature: "M9 4h6v4H9zM9 16h6v4H9z" },
});

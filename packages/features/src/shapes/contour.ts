// An outside contour: down to its depth, everything outside a rounded rectangle or a profile is removed.
import {
  type Bounds,
  boundsOf,
  box,
  type Extent,
  exactBounds,
  type Profile,
  TOLERANCE,
  toLocal,
  WORLD,
} from "@manyview/geometry";
import { type Inherited, type Placement, paramOf, type ShapeType, type SolveContext } from "../feature-class.ts";
import { cornersAt, SIDEWAYS } from "../placement.ts";
import { sketchOf } from "../shape-geometry.ts";
import { PLAN } from "./common/glyphs.ts";
import { alongAxis } from "./common/machining.ts";
import { fromRadius, size } from "./common/parameters.ts";
import { invalidProfile, solveSketch, wallsOf } from "./common/solve-sketch.ts";

/** In mm. The cut reaches at least this far past the material, so that it has a width where its outline meets the edge. */
const OVERSHOOT = 1;

/** The corner radius of a new contour, as a share of the size that suits a pocket. */
const USUAL_RADIUS = 1 / 3;

const boundsOfOutline = (profile: Profile): Bounds =>
  exactBounds({ kind: "prism", frame: WORLD, profile, bottom: 0, top: 0 });

/** How far beyond its outline the cut must reach, to clear all the material at its levels. */
function marginAround(context: SolveContext, outline: Bounds): Inherited {
  const [frame, depth] = [context.frame(), context.required("depth")];
  const additions = [...context.others()]
    .filter(([, { class: cls }]) => cls.nature === "additive" && cls.shape.source !== "edge")
    .map(([id, placement]) => ({ id, ...boundsOf(cornersAt(placement).map((corner) => toLocal(frame, corner))) }))
    .filter(({ min, max }) => min[2] < -TOLERANCE && max[2] > TOLERANCE - depth);
  const overhangs = additions.flatMap(({ min, max }) =>
    ([0, 1] as const).flatMap((axis) => [outline.min[axis] - min[axis], max[axis] - outline.max[axis]]),
  );
  const overhang = overhangs.reduce((a, b) => Math.max(a, b), 0);
  return { value: Math.ceil(overhang - TOLERANCE) + OVERSHOOT, hosts: additions.map(({ id }) => id) };
}

function extentAround(placement: Placement, outline: Profile): Extent {
  const { frame } = placement;
  const [margin, bottom] = [paramOf(placement, "margin"), -paramOf(placement, "depth")];
  const { min, max } = boundsOfOutline(outline);
  const outer = box(frame, {
    min: [min[0] - margin, min[1] - margin, bottom],
    max: [max[0] + margin, max[1] + margin, 0],
  });
  return {
    primitives: [
      { ...outer, profile: outer.profile.map((segment) => ({ ...segment, face: "outside" })) },
      { ...outer, profile: outline },
    ],
    terms: [{ inside: [0], outside: [1] }],
  };
}

const CONTOUR = {
  spans: { 2: "depth" },
  optionalFaces: ["bottom"],
  placedOn: "whole face",
  identification: { by: "own pass" },
  machining: { access: alongAxis, tools: (job) => [job.endMill()] },
} satisfies Partial<ShapeType>;

const rectangle = (width: number, length: number): Bounds => ({
  min: [-width / 2, -length / 2, 0],
  max: [width / 2, length / 2, 0],
});

export const contourShape = (): ShapeType => ({
  ...CONTOUR,
  family: "contour",
  parameters: [
    size("width"),
    size("length"),
    size("depth"),
    size("cornerRadius", { default: 0, min: [0], max: ["width / 2", "length / 2"] }),
    size("margin", {
      optional: true,
      inherit: (context) => marginAround(context, rectangle(context.required("width"), context.required("length"))),
    }),
  ],
  faces: ["top", "bottom", "outside", ...SIDEWAYS],
  centred: true,
  extent(placement) {
    const bounds = rectangle(paramOf(placement, "width"), paramOf(placement, "length"));
    return extentAround(placement, box(WORLD, bounds, placement.params.cornerRadius).profile);
  },
  fit({ frame }, face, target): Record<string, number> | undefined {
    if (target.kind !== "plane") return fromRadius("cornerRadius", target, 1);
    const [x, y] = toLocal(frame, target.point);
    if (face === "left" || face === "right") return { width: 2 * Math.abs(x) };
    return face === "front" || face === "back" ? { length: 2 * Math.abs(y) } : undefined;
  },
  glyph: () => ({
    body: PLAN,
    feature: "M2 4h20v16H2zM9 7a3 3 0 0 0-3 3v4a3 3 0 0 0 3 3h6a3 3 0 0 0 3-3v-4a3 3 0 0 0-3-3z",
  }),
  initialSizes: ({ size: usual, round }) => ({ cornerRadius: round(USUAL_RADIUS * usual) }),
  dimensionLine(placement, name) {
    const { min, max } = rectangle(paramOf(placement, "width"), paramOf(placement, "length"));
    if (name === "width") return { from: min, direction: [1, 0, 0] };
    if (name === "length") return { from: [max[0], min[1], 0], direction: [0, 1, 0] };
    if (name === "depth") return { from: min, direction: [0, 0, -1] };
    return name === "cornerRadius" ? { from: max, direction: [-1, 0, 0] } : undefined;
  },
});

export const profileContourShape = (): ShapeType => ({
  ...CONTOUR,
  family: "profile_contour",
  parameters: [
    size("depth"),
    size("margin", {
      optional: true,
      inherit: (context) => marginAround(context, boundsOfOutline(solveSketch(context).outline)),
    }),
  ],
  faces: ["top", "bottom", "outside"],
  source: "profile",
  resolve(context) {
    const geometry = solveSketch(context);
    if (geometry.islands.length > 0)
      throw invalidProfile("a contour keeps all that is inside it, so it has no islands");
    return { geometry };
  },
  walls: (placement) => wallsOf(placement),
  extent: (placement) => extentAround(placement, sketchOf(placement).outline),
  glyph: () => ({ body: PLAN, feature: "M2 4h20v16H2zM6 7v10h12v-4l-5-6z" }),
});

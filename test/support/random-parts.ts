// Random parts on a coarse grid, so that coincident, tangent and equal-diameter cases are the rule.
import { directionToWorld, frameOf, toWorld, WORLD } from "@manyview/geometry";
import fc from "fast-check";

/** Seeded and brief by default. MANYVIEW_RUNS multiplies the runs and MANYVIEW_SEED picks others. */
export const runs = (numRuns) => ({
  seed: Number(process.env.MANYVIEW_SEED ?? 1996),
  // Shrinking a failure can take many minutes, and the seed alone repeats it.
  endOnFailure: true,
  numRuns: numRuns * Number(process.env.MANYVIEW_RUNS ?? 1),
});

const int = (min, max) => fc.integer({ min, max });
const real = (min, max) => int(min * 997, max * 997).map((n) => n / 997);

export const DIRECTIONS = [
  [0, 0, 1],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, -1],
  [-1, 0, 0],
  [0, -1, 0],
];

const skewFrame = fc
  .tuple(
    fc.tuple(real(-50, 50), real(-50, 50), real(-50, 50)),
    fc.tuple(real(-1, 1), real(-1, 1), real(1, 2)),
    real(-3, 3),
  )
  .map(([origin, z, angle]) => frameOf(origin, z, [Math.cos(angle), Math.sin(angle), 0]));

/** Where the grid lies and how large its step is: parts are 10 steps across, so from 1 mm to 5 m. */
export const setting = fc.record({
  frame: fc.oneof(fc.constant(WORLD), skewFrame),
  step: fc.constantFrom(2, 2, 2, 0.1, 7.3, 500),
});

/** A solid in grid units. It stands at `origin` and reaches along `z`. */
export const solid = fc.record({
  form: fc.constantFrom("box", "box", "rounded", "cylinder", "cylinder", "pointed"),
  additive: fc.boolean(),
  origin: fc.tuple(int(0, 6), int(0, 6), int(0, 6)),
  z: fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...DIRECTIONS) },
    { weight: 1, arbitrary: fc.constantFrom([1, 0, 1], [1, 2, 3]) },
  ),
  size: fc.tuple(int(1, 3), int(1, 3), int(1, 6)),
});

export const placed = ({ frame, step }, origin, z, x = frameOf([0, 0, 0], z).axes[0]) => ({
  origin: toWorld(
    frame,
    origin.map((value) => value * step),
  ),
  z: directionToWorld(frame, z),
  x: directionToWorld(frame, x),
});

const SIZE = [12, 10, 8];

export const baseIn = (where) => ({
  id: "base",
  class: "block",
  params: { width: SIZE[0] * where.step, length: SIZE[1] * where.step, height: SIZE[2] * where.step },
  at: placed(where, [SIZE[0] / 2, SIZE[1] / 2, 0], [0, 0, 1]),
});

/** A feature of the design library on one face of the base, in grid units. */
export const randomFeature = fc.record({
  class: fc.constantFrom(
    ...["through_hole", "blind_hole", "pocket", "passage", "blind_slot", "through_slot", "notch", "step", "protrusion"],
  ),
  face: int(0, 5),
  turn: int(0, 3),
  at: fc.tuple(int(-2, 2), int(-2, 2)),
  size: fc.tuple(int(1, 3), int(1, 3), int(1, 4)),
  rounded: fc.boolean(),
});

/** The same, but often too deep, sunk into the base or off its edge, so that features interact in every way. */
export const looseFeature = fc
  .tuple(
    randomFeature,
    fc.record({
      sunk: fc.constantFrom(0, 0, 0, 0, 1, -1),
      deeper: fc.constantFrom(0, 0, 2, 4, 7),
      face: fc.constantFrom(0, 0, 0, 1, 3),
    }),
  )
  .map(([each, { sunk, deeper, face }]) => ({ ...each, face, sunk, size: each.size.with(2, each.size[2] + deeper) }));

export function featureIn(where, id, { class: cls, face, turn, at, size, rounded, sunk = 0 }) {
  const z = DIRECTIONS[face];
  const { axes } = frameOf(
    [0, 0, 0],
    z,
    DIRECTIONS.filter((each) => each.every((value, i) => value * z[i] === 0))[turn],
  );
  const span = axes.map((axis) => axis.reduce((total, value, i) => total + Math.abs(value) * SIZE[i], 0));
  let [[u, v], [width, length, depth]] = [at, size];
  if (["through_slot", "step"].includes(cls)) [v, length] = [0, span[1]];
  if (["blind_slot", "notch"].includes(cls)) v = (length - span[1]) / 2;
  if (["step", "notch"].includes(cls)) u = (width - span[0]) / 2;
  if (["through_hole", "passage"].includes(cls)) depth = span[2];
  const origin = SIZE.map(
    (whole, i) => whole / 2 + axes[0][i] * u + axes[1][i] * v + axes[2][i] * (span[2] / 2 - sunk),
  );
  const params = {
    ...(cls.endsWith("hole") || cls === "boss" ? { diameter: width } : { width, length }),
    ...(["protrusion", "boss"].includes(cls) ? { height: depth } : { depth }),
    ...(rounded && ["pocket", "passage"].includes(cls) && width !== length && { cornerRadius: 0.5 }),
  };
  const scaled = Object.fromEntries(Object.entries(params).map(([name, value]) => [name, value * where.step]));
  if (rounded && cls === "blind_hole") scaled.tipAngle = 118;
  return { id, class: cls, params: scaled, at: placed(where, origin, z, axes[0]) };
}

const OUTLINES = [
  [
    [-1, -1],
    [1.5, -1],
    [0, 1.5],
  ],
  [
    [1, 0],
    [0.5, 0.9],
    [-0.5, 0.9],
    [-1, 0],
    [-0.5, -0.9],
    [0.5, -0.9],
  ],
  [[-1, -1], [1, -1], { to: [1, 1], radius: 1.5 }, [-1, 0.5]],
];

const EDGES = [
  ["top", "front"],
  ["left", "top"],
  ["back", "right"],
  ["bottom", "right"],
  ["front", "left"],
  ["back", "bottom"],
];

/** Each turns a plain feature into one of a richer class. */
const VARIANTS = {
  through_slot: [(feature) => ({ ...feature, class: "v_slot" }), (feature) => ({ ...feature, class: "round_slot" })],
  through_hole: [
    (feature, step) => ({
      ...feature,
      class: "countersink_hole",
      params: { ...feature.params, sinkDiameter: feature.params.diameter + step },
    }),
    (feature, step) => ({
      ...feature,
      class: "counterbore_hole",
      params: { ...feature.params, boreDiameter: feature.params.diameter + step, boreDepth: step },
    }),
  ],
  protrusion: [
    ({ params, ...feature }) => ({
      ...feature,
      class: "boss",
      params: { diameter: params.width, height: params.height },
    }),
  ],
  pocket: OUTLINES.map((outline) => ({ params, ...feature }, step) => ({
    ...feature,
    class: "profile_pocket",
    params: { depth: params.depth },
    profile: {
      outline: JSON.parse(JSON.stringify(outline, (_, value) => (typeof value === "number" ? value * step : value))),
    },
  })),
  step: EDGES.map((edge) => ({ id }, step) => ({
    id,
    class: "chamfer",
    params: { distance: step },
    edge: edge.map((face) => `base.${face}`),
  })),
  notch: EDGES.map((edge) => ({ id }, step) => ({
    id,
    class: "fillet",
    params: { radius: step },
    edge: edge.map((face) => `base.${face}`),
  })),
};

/** Like `featureIn`, but from the whole library. */
export function richFeatureIn(where, id, each) {
  const variants = VARIANTS[each.class] ?? [];
  const feature = featureIn(where, id, each);
  return variants[(each.face + each.turn + each.size[0]) % (variants.length + 1)]?.(feature, where.step) ?? feature;
}

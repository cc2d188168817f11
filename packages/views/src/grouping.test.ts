import { describe, expect, test } from "vitest";
import { bar, designAgain } from "../../../test/support/identified.ts";
import { add, block, cutIn, onTop, opened, remove, set, throughSlot } from "../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const patternsOf = (engine, view = M) =>
  engine
    .part()
    .views[view].features.slice(1)
    .map((feature) => [feature.class, feature.pattern]);
const row = (count, pitch) => ({ pattern: { count: [count, 1], pitch: [pitch, 0] } });
const round = (count) => ({ pattern: { count, around: "base.side" } });
const fins = {
  id: "fin",
  class: "rib",
  params: { width: 2, height: 12 },
  attach: { bottom: "base.top", left: "base.left", front: "base.front", back: "base.back" },
  ...row(5, 10),
};
const heatSink = [block(42, 30, 4), fins];
const triangle = {
  outline: [
    [-3, -2],
    [3, -2],
    [0, 4],
  ],
};
const onBar = (cls, params, more) => ({
  id: "cut",
  class: cls,
  params,
  attach: { top: "base.side" },
  at: { z: [1, 0, 0], x: [0, 0, 1] },
  position: { x: { from: "base.bottom", distance: 10 } },
  ...more,
});
const tooth = {
  id: "tooth",
  class: "profile_passage",
  attach: { top: "base.top", bottom: "base.bottom" },
  at: { origin: [0, 0, 0] },
  profile: { outline: [{ to: [16, 2], open: true }, [12, 0.7], [12, -0.7], [16, -2]] },
};
const pulley = [bar(30, 6), { ...tooth, ...round(5) }];
const radialHoles = [bar(20, 20), onBar("blind_hole", { diameter: 3, depth: 4 }, round(3))];
const triangles = (more) => [
  block(60, 40, 10),
  {
    id: "t",
    class: "profile_pocket",
    params: { depth: 3 },
    profile: triangle,
    at: { origin: [10, 10, 10], ...more },
    ...row(3, 12),
  },
];

const grid = (a, b) => ({
  count: expect.toBeOneOf([
    [a, b],
    [b, a],
  ]),
  pitch: expect.anything(),
});
const circle = (count) => ({ count, around: "stock.side" });

test.each([
  ["slots", [block(60, 30, 10), { ...throughSlot("s", 4, 3, 10), ...row(4, 12) }], "through_slot", grid(4, 1)],
  ["the gaps between fins", heatSink, "through_slot", grid(4, 1)],
  [
    "pockets",
    [
      block(60, 40, 10),
      {
        ...onTop("p", "pocket", { width: 8, length: 12, depth: 3, cornerRadius: 2 }, 10, 10),
        pattern: { count: [3, 2], pitch: [15, 18] },
      },
    ],
    "pocket",
    grid(3, 2),
  ],
  ["triangles in a slanting row", triangles({ x: [2, 1, 0] }), "profile_pocket", grid(3, 1)],
  ["the teeth of a pulley", pulley, "profile_passage", circle(5)],
  [
    "radial slots in a face",
    [bar(40, 8), { ...cutIn("s", "blind_slot", [-2, -20, 5], [2, -10, 8], "+z"), ...round(5) }],
    "blind_slot",
    circle(5),
  ],
  ["radial holes", [bar(20, 20), onBar("blind_hole", { diameter: 3, depth: 4 }, round(5))], "blind_hole", circle(5)],
  [
    "flats",
    [bar(20, 20), { ...cutIn("f", "step", [-10, -10, 12], [-8, 10, 20], "+z"), ...round(3) }],
    "step",
    circle(3),
  ],
])("%s become one pattern", async (_, features, cls, pattern) => {
  const engine = await opened(features);
  expect(engine.verdict()).toMatchObject({ valid: true, consistent: true });
  expect(patternsOf(engine)).toEqual([[cls, pattern]]);
});

test("fins are a pattern in the design view", async () => {
  const fin = onTop("f", "protrusion", { width: 2, length: 20, height: 12 }, 10, 15);
  const engine = await designAgain([block(60, 30, 4), { ...fin, ...row(5, 10) }]);
  expect(patternsOf(engine, D)).toEqual([["protrusion", { count: [5, 1], pitch: [10, 0] }]]);
});

test.each([
  ["separate in the other view", [block(60, 30, 10), ...[10, 25, 40].map((x) => throughSlot(`s${x}`, 4, 3, x))], 3],
  [
    "open through different sides of a block",
    [
      block(40, 40, 10),
      { ...cutIn("s", "blind_slot", [18, 0, 6], [22, 8, 10], "+z"), pattern: { count: 4, centre: [20, 20, 0] } },
    ],
    4,
  ],
])("equal features that are %s stay separate", async (_, features, count) =>
  expect(patternsOf(await opened(features)).map(([, pattern]) => pattern)).toEqual(Array(count).fill(undefined)),
);

describe("the shop's pattern follows", () => {
  const longer = {
    profile: {
      outline: [
        [-3, -2],
        [3, -2],
        [0, 6],
      ],
    },
  };
  test.each([
    ["taller fins", heatSink, "fin", { params: { height: 14 } }, grid(4, 1)],
    ["more fins", heatSink, "fin", row(6, 8), grid(5, 1)],
    ["more teeth", pulley, "tooth", round(6), circle(6)],
    ["a larger pulley", pulley, "base", { params: { diameter: 31 } }, circle(5)],
    ["more radial holes", radialHoles, "cut", round(4), circle(4)],
    ["a thicker shaft", radialHoles, "base", { params: { diameter: 24 } }, circle(3)],
    ["another profile", triangles(), "t", longer, grid(3, 1)],
    ["another pitch", triangles(), "t", row(3, 14), { count: [3, 1], pitch: [14, 0] }],
  ])("%s, and keeps its id and its note", async (_, features, id, patch, pattern) => {
    const engine = await opened(features);
    const own = engine.part().views[M].features[1].id;
    engine.apply([set(M, own, { note: "climb" })]);
    expect(engine.apply([set(D, id, patch)])).toMatchObject({ valid: true, consistent: true });
    expect(engine.part().views[M].features.slice(1)).toMatchObject([{ id: own, note: "climb", pattern }]);
  });

  test("a pattern that is removed and added again, under its old id", async () => {
    const engine = await opened(radialHoles);
    engine.apply([remove(D, "cut")]);
    engine.apply([add(D, radialHoles[1])]);
    expect(engine.part().views[M].features.slice(1)).toMatchObject([{ id: "hole_1", pattern: circle(3) }]);
  });
});

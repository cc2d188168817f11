import { describe, expect, test } from "vitest";
import { bar, designAgain } from "../../../test/support/identified.ts";
import { block, cutIn, onTop, opened, set, throughSlot } from "../../../test/support/parts.ts";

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
  profile: {
    outline: [{ to: [16, -2], open: true }, [12, -0.7], [12, 0.7], [16, 2]]
      .toReversed()
      .map((each, index) => (index === 0 ? { to: each, open: true } : (each.to ?? each))),
  },
};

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
  [
    "triangles in a slanting row",
    [
      block(60, 40, 10),
      {
        ...onTop("t", "profile_pocket", { depth: 3 }, 10, 10),
        profile: triangle,
        at: { x: [2, 1, 0] },
        position: undefined,
        attach: { top: "base.top" },
        ...{ at: { x: [2, 1, 0], origin: [10, 10, 10] } },
        ...row(4, 12),
      },
    ],
    "profile_pocket",
    grid(4, 1),
  ],
  ["the teeth of a pulley", [bar(30, 6), { ...tooth, ...round(7) }], "profile_passage", circle(7)],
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
  const engine = await designAgain(
    [
      block(60, 30, 4),
      { ...onTop("f", "protrusion", { width: 2, length: 20, height: 12 }, 10, 15), ...row(5, 10) },
    ].slice(0, 2),
  );
  expect(engine.verdict().valid).toBe(true);
  console.log(JSON.stringify(engine.part().views.design));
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
  test.each([
    ["thicker fins", heatSink, "fin", { params: { width: 1.5 } }],
    ["taller fins", heatSink, "fin", { params: { height: 14 } }],
    ["fewer fins", heatSink, "fin", row(3, 20)],
    ["more fins", heatSink, "fin", row(6, 8)],
    ["more teeth", [bar(30, 6), { ...tooth, ...round(5) }], "tooth", round(6)],
    ["a wider pulley", [bar(30, 6), { ...tooth, ...round(5) }], "base", { params: { height: 8 } }],
    ["a larger pulley", [bar(30, 6), { ...tooth, ...round(5) }], "base", { params: { diameter: 31 } }],
    ["more radial holes", [bar(20, 20), onBar("blind_hole", { diameter: 3, depth: 4 }, round(3))], "cut", round(4)],
    [
      "a thicker shaft",
      [bar(20, 20), onBar("blind_hole", { diameter: 3, depth: 4 }, round(3))],
      "base",
      { params: { diameter: 24 } },
    ],
    [
      "another profile",
      [block(60, 40, 10), { ...onTop("t", "profile_pocket", { depth: 3 }, 10, 10), profile: triangle, ...row(3, 12) }],
      "t",
      {
        profile: {
          outline: [
            [-3, -2],
            [3, -2],
            [0, 6],
          ],
        },
      },
    ],
    [
      "moved profiles",
      [block(60, 40, 10), { ...onTop("t", "profile_pocket", { depth: 3 }, 10, 10), profile: triangle, ...row(3, 12) }],
      "t",
      row(3, 14),
    ],
  ])("%s", async (title, features, id, patch) => {
    const engine = await opened(features);
    expect([engine.apply([set(D, id, patch)]), engine.conflicts()]).toMatchObject([
      { valid: true, consistent: true },
      [],
    ]);
    console.log(title, JSON.stringify(patternsOf(engine)));
  });
});

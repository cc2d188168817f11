import { STANDARD_CLASSES } from "@manyview/features";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  add,
  block,
  classesOf,
  featuresOf,
  find,
  findingsOf,
  load,
  onTop,
  opened,
  reloaded,
  stored,
  throughHole,
  throughSlot,
} from "../../../test/support/parts.ts";
import { baseIn, randomFeature, richFeatureIn, runs, setting } from "../../../test/support/random-parts.ts";
import { SAMPLES } from "../../../test/support/samples.ts";
import { identifiable } from "./definitions.ts";

const pad = {
  id: "pad",
  class: "protrusion",
  params: { width: 30, height: 20 },
  attach: { bottom: "base.top", left: "base.left", front: "base.front", back: "base.back" },
};
const step = {
  id: "step",
  class: "step",
  params: { width: 20, depth: 10 },
  attach: { top: "base.top", left: "base.right", front: "base.back", back: "base.front" },
  at: { x: [-1, 0, 0] },
};
const sideways = (id, cls, params, origin, z) => ({ id, class: cls, params, at: { origin, z } });
const posts = [10, 45, 80].flatMap((x) =>
  [7.5, 62.5].map((y) => onTop(`post ${x} ${y * 2}`, "protrusion", { width: 20, length: 15, height: 20 }, x, y)),
);

test.each([
  ["a pad and a step are two steps", [block(100, 60, 30), pad, step], { step: 2 }],
  ["six posts are three slots", [block(90, 70, 10), ...posts], { through_slot: 3 }],
  [
    "a hole across a slot is one hole",
    [
      block(80, 40, 30),
      throughSlot("s", 20, 20, 40),
      sideways("h", "through_hole", { diameter: 10, depth: 80 }, [80, 20, 20], [1, 0, 0]),
    ],
    { through_slot: 1, through_hole: 1 },
  ],
  [
    "a round-ended slot is no pair of holes",
    [block(60, 30, 10), onTop("s", "passage", { width: 8, length: 14, depth: 10, cornerRadius: 4 }, 30, 15)],
    { passage: 1 },
  ],
  [
    "a counterbore is one hole",
    [
      block(60, 30, 20),
      onTop("c", "counterbore_hole", { diameter: 6, depth: 20, boreDiameter: 11, boreDepth: 6 }, 30, 15),
    ],
    { counterbore_hole: 1 },
  ],
  [
    "a hole at an angle is a hole",
    [block(60, 40, 30), sideways("h", "blind_hole", { diameter: 8, depth: 28 }, [35, 20, 36], [0.5, 0, 0.866])],
    { blind_hole: 1 },
  ],
  [
    "two drillings that meet are two",
    [
      block(60, 40, 30),
      onTop("a", "blind_hole", { diameter: 8, depth: 22, tipAngle: 118 }, 30, 20),
      sideways("b", "through_hole", { diameter: 8, depth: 30 }, [0, 20, 15], [-1, 0, 0]),
    ],
    { blind_hole: 1, through_hole: 1 },
  ],
  [
    "two pockets that meet face to face are one",
    [
      block(60, 40, 20),
      ...[20, 40].map((x) => ({
        ...onTop(`p${x}`, "blind_slot", { width: 20, length: 20, depth: 8 }, x, 20),
        allow: ["transmutation"],
      })),
    ],
    { pocket: 1 },
  ],
])("in manufacturing, %s", async (_, features, classes) => {
  const engine = await opened(features);
  expect(engine.report()).toMatchObject({ valid: true, consistent: true });
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, ...classes });
});

test("sizes are read from true surfaces, and a nested hole starts at its pocket's floor", async () => {
  const engine = await opened([
    block(100, 60, 25),
    onTop("p", "pocket", { width: 60, length: 36, depth: 10, cornerRadius: 6 }, 50, 30),
    onTop("b", "blind_hole", { diameter: 8, depth: 19, tipAngle: 118 }, 65, 30),
  ]);
  expect(find(engine, "manufacturing", "pocket").params).toEqual({ width: 60, length: 36, depth: 10, cornerRadius: 6 });
  expect(stored(engine, "manufacturing", "hole_1")).toEqual({
    id: "hole_1",
    class: "blind_hole",
    params: { diameter: 8, tipAngle: 118 },
    attach: { top: "pocket_1.bottom" },
    constraints: { end: { type: "end", to: "stock.top", value: 19 } },
    position: { x: { from: "stock.left", distance: 65 }, y: { from: "stock.front", distance: 30 } },
  });
  expect(find(engine, "manufacturing", "hole_1")).toMatchObject({
    params: { depth: 9 },
    counterparts: { design: ["b"] },
  });
});

test("a feature that can be entered from several sides takes the shallowest", async () => {
  const engine = await opened([block(100, 60, 30), { ...step, params: { width: 4, depth: 25 } }]);
  expect(find(engine, "manufacturing", "step").params).toEqual({ width: 25, length: 60, depth: 4 });
});

test("the design view is built afresh from manufacturing, as in the paper's figure 4", async () => {
  const engine = await opened([block(100, 60, 30), pad, step]);
  engine.apply([
    add("manufacturing", sideways("drilled", "through_hole", { diameter: 10, depth: 30 }, [55, 30, 30], [0, 0, 1])),
  ]);
  const fromShop = await load([], { views: { manufacturing: engine.part().views.manufacturing } });
  expect(fromShop.open("design")).toMatchObject({ valid: true, consistent: true });
  expect(classesOf(fromShop, "design")).toEqual({ block: 1, protrusion: 1, step: 1, through_hole: 1 });
});

test("a view that is alone is rebuilt from its own shape, and what is found again keeps its note", async () => {
  const engine = await load([
    block(80, 60, 10),
    { ...onTop("hub", "boss", { diameter: 30, height: 20 }, 40, 30), note: "bearing seat" },
    { ...throughHole("bore", 12, 40, 30), attach: { top: "hub.top", bottom: "base.bottom" } },
  ]);
  const before = engine.report().views.design.volume;
  engine.open("design");
  expect(classesOf(engine, "design")).toEqual({ block: 1, boss: 1, through_hole: 1 });
  expect([stored(engine, "design", "hub").note, engine.report().views.design.volume]).toEqual(["bearing seat", before]);
});

test("a chamfer at the root of a boss is a chamfer, on the facing around that boss", async () => {
  const root = { id: "root", class: "chamfer", params: { distance: 3 }, edge: ["hub.side", "base.top"] };
  const engine = await opened([block(60, 40, 20), onTop("hub", "boss", { diameter: 20, height: 12 }, 30, 20), root]);
  expect((await reloaded(engine)).report()).toMatchObject({ valid: true, consistent: true });
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, profile_facing: 1, chamfer: 1 });
});

test.each([
  ["boss", ["profile_facing"]],
  ["countersink_hole", ["countersink_hole"]],
  ["v_slot", ["v_slot"]],
  ["round_slot", ["round_slot"]],
  ["round_slot, shallow", ["round_slot"]],
  ["chamfer", ["chamfer"]],
  ["fillet", ["fillet"]],
  ["fillet, circular", ["profile_facing", "fillet"]],
  ["profile_pocket", ["profile_pocket"]],
  ["profile_passage", ["profile_passage"]],
  ["profile_slot", ["profile_slot"]],
  ["turned_profile", ["turned_cut"]],
])("the sample %s is made by %j", async (title, classes) => {
  const engine = await opened(SAMPLES.find((sample) => sample.title === title).features);
  expect(
    featuresOf(engine, "manufacturing")
      .slice(1)
      .map((feature) => feature.class),
  ).toEqual(classes);
  // The shop may mind a sample's corners, but nothing is wrong with what was identified.
  expect(findingsOf(engine, "manufacturing").filter(({ limit }) => limit === undefined)).toEqual([]);
});

test("an island, a ring and a contour that winds are each one cut", async () => {
  const square = (half) => [
    [-half, -half],
    [half, -half],
    [half, half],
    [-half, half],
  ];
  const ell = [[0, 0], [20, 0], { to: [20, 8], radius: 4 }, [8, 8], [8, 20], { to: [0, 20], via: [4, 24] }];
  const engine = await opened([
    block(140, 60, 20),
    {
      ...onTop("moat", "profile_pocket", { depth: 5 }, 25, 30),
      profile: { outline: square(18), islands: [square(6)] },
    },
    {
      ...onTop("seal", "profile_pocket", { depth: 3 }, 70, 30),
      profile: { outline: { centre: [0, 0], diameter: 30 }, islands: [{ centre: [0, 0], diameter: 24 }] },
    },
    { ...onTop("ell", "profile_pocket", { depth: 7 }, 100, 15), profile: { outline: ell } },
  ]);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, profile_pocket: 2, face_groove: 1 });
  expect(
    engine.pick("manufacturing", [
      [10, 30, 15],
      [83.5, 30, 17],
      [0, 1, 1],
      [0, 0, 50],
    ]),
  ).toMatchObject([
    { class: "profile_pocket", walls: 8 },
    { class: "face_groove", walls: 2 },
    { feature: "stock" },
    { feature: null },
  ]);
});

test("passages that overlap are each found whole, and so is one that a slot has cut in two", async () => {
  const passage = (id, outline, x) => ({
    ...throughHole(id, 1, x, 20),
    class: "profile_passage",
    params: {},
    profile: { outline },
  });
  const hexagon = [0, 1, 2, 3, 4, 5].map((k) => [8 * Math.cos(k * 1.0472 + 0.3), 8 * Math.sin(k * 1.0472 + 0.3)]);
  const engine = await opened([
    block(80, 40, 20),
    passage("hex", hexagon, 20),
    passage(
      "wedge",
      [
        [-5, 0],
        [9, -7],
        [9, 7],
      ],
      31,
    ),
    passage("split", hexagon, 60),
    sideways("s", "passage", { width: 30, length: 4, depth: 40 }, [60, 0, 10], [0, -1, 0]),
  ]);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, profile_passage: 3, passage: 1 });
  const walls = ["hex", "wedge", "split"].map(
    (id) =>
      stored(engine, "manufacturing", find(engine, "design", id).counterparts.manufacturing[0]).profile.outline.length,
  );
  expect(walls).toEqual([6, 3, 6]);
});

test("opening tells how far it has come, and leaves no trace when it is given up", async () => {
  const engine = await load([block(60, 40, 20), throughHole("h", 8, 30, 20)]);
  const before = engine.report();
  const giveUp = ({ done }) => {
    if (done > 0.5) throw new Error("enough");
  };
  expect(() => engine.open("manufacturing", giveUp)).toThrow("enough");
  expect(engine.report()).toEqual(before);
  const steps = [];
  engine.open("manufacturing", ({ done }) => steps.push(done));
  expect([steps.length > 3, steps]).toEqual([true, steps.toSorted((a, b) => a - b)]);
  const both = engine.report();
  expect(() => engine.open("manufacturing", giveUp)).toThrow("enough");
  expect(engine.report()).toEqual(both);
});

test("a part with no material has nothing to open a view on", async () => {
  const engine = await load([]);
  expect(() => engine.open("manufacturing")).toThrow("no material yet");
  expect(() => engine.open("manufaturing")).toThrow('Did you mean "manufacturing"?');
});

test("random parts open in each view from the other, valid and with nothing unexplained", {
  tags: ["slow"],
}, async () => {
  await fc.assert(
    fc.asyncProperty(
      setting.filter(({ step }) => step < 100),
      fc.noBias(fc.array(randomFeature, { minLength: 2, maxLength: 5 })),
      async (where, list) => {
        const engine = await load([
          baseIn(where),
          ...list.map((each, index) => richFeatureIn(where, `f${index}`, each)),
        ]);
        fc.pre(engine.report().valid);
        const { volume } = engine.report().views.design;
        for (const view of ["manufacturing", "design"]) {
          expect(engine.open(view)).toMatchObject({ valid: true, consistent: true });
          expect(engine.report().views[view].volume / volume).toBeCloseTo(1, 4);
          expect(engine.report().views[view].unexplainedVolume).toBe(0);
        }
      },
    ),
    runs(25),
  );
});

test.each([...STANDARD_CLASSES.values()].filter((cls) => cls.nature === "subtractive" && identifiable(cls)))(
  "the shape of a $name is identified again in its sample",
  async ({ name, shape }) => {
    // The sample of a turned cut is a plain groove, and is identified as one.
    const drawn = name === "turned_cut" ? "turned_profile" : name;
    const sample = SAMPLES.find(({ features }) => features.at(-1).class === drawn);
    const cuts = featuresOf(await opened(sample.features), "manufacturing").map((cut) =>
      STANDARD_CLASSES.get(cut.class),
    );
    expect(cuts.map((cut) => cut.shape.family)).toContain(shape.family);
  },
);

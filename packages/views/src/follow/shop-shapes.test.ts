// Whole holes, turned steps, grooves, undercut slots, keyways, contours and shaped stock, with both views open.
import { describe, expect, test } from "vitest";
import {
  add,
  block,
  classesOf,
  featuresOf,
  find,
  findingsOf,
  load,
  opened,
  reloaded,
  remove,
  set,
  stored,
  throughSlot,
} from "../../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const SOUND = { valid: true, consistent: true };
const BAR = [{ id: "base", class: "cylinder", params: { diameter: 30, height: 40 } }];
const HUB = [
  ...BAR,
  {
    id: "bore",
    class: "through_hole",
    params: { diameter: 16 },
    attach: { top: "base.top", bottom: "base.bottom" },
    at: { origin: [0, 0, 0] },
  },
];
const PLATE = [block(60, 40, 20)];

/** `open` are the faces that it shares with the body. */
const cut =
  (cls, params, open, origin = [30, 20, 0]) =>
  (body) => ({
    id: "f",
    class: cls,
    params,
    attach: Object.fromEntries(open.map((face) => [face, `${body}.${face}`])),
    at: { origin },
  });
const [THROUGH, ALONG, AXIS] = [
  ["top", "bottom"],
  ["top", "front", "back"],
  [0, 0, 25],
];

// biome-ignore format: a table
const CUTS = [
  ["a chamfered hole", PLATE, cut("through_hole", { diameter: 8, entryChamfer: 1, exitChamfer: 0.5 }, THROUGH), { diameter: 10, exitChamfer: 1 }],
  ["a stepped hole", PLATE, cut("stepped_hole", { diameter: 8, entryDiameter1: 14, entryDepth1: 5, exitDiameter1: 12, exitDepth1: 4 }, THROUGH), { diameter: 9, exitDepth1: 6 }],
  ["a turned step", BAR, cut("turned_step", { diameter: 20, length: 15, floorRadius: 1 }, ["top"], AXIS), { diameter: 22, length: 12 }],
  ["a groove", BAR, cut("groove", { diameter: 26, width: 3 }, [], AXIS), { diameter: 24, width: 4 }],
  ["a groove in a bore", HUB, cut("groove", { diameter: 19, width: 2 }, [], AXIS), { diameter: 18 }],
  ["a face groove", PLATE, cut("face_groove", { outerDiameter: 26, innerDiameter: 20, depth: 2 }, ["top"]), { innerDiameter: 18, depth: 3 }],
  ["a T-slot", PLATE, cut("t_slot", { width: 8, depth: 12, headWidth: 16, headDepth: 6 }, ALONG), { headWidth: 14, depth: 13 }],
  ["a dovetail", PLATE, cut("dovetail_slot", { width: 12, depth: 6 }, ALONG), { flankAngle: 45 }],
  ["a keyway", HUB, cut("keyway", { width: 5, depth: 2.3 }, THROUGH, AXIS), { width: 6, depth: 2.8 }],
  ["a contour", PLATE, cut("contour", { width: 50, length: 30, cornerRadius: 5, depth: 8 }, ["top"]), { width: 54, depth: 10 }],
  ["a contour right through", PLATE, cut("contour", { width: 60, length: 40, cornerRadius: 5 }, THROUGH), { cornerRadius: 8 }],
  ["a profile contour", PLATE, (body) => ({ ...cut("profile_contour", { depth: 8 }, ["top"])(body), profile: { outline: [[-20, -15], [20, -15], [0, 15]] } }), { depth: 6 }],
];

const after = (engine, op) => engine.apply([op]);

const volumeOf = (engine, view) => engine.report().views[view].volume;

describe.each([
  [D, "base", M],
  [M, "stock", D],
])("in %s", (view, body, other) => {
  test.each(CUTS)("%s is added, resized and removed", async (_, part, featureOn, params) => {
    const engine = await opened(part);
    const before = engine.part().views[other];
    expect(after(engine, add(view, featureOn(body)))).toMatchObject(SOUND);
    expect(after(engine, set(view, "f", { params }))).toMatchObject(SOUND);
    expect(engine.part().views[other].features.map((each) => each.class)).not.toContain("freeform");
    expect(after(engine, remove(view, "f"))).toMatchObject(SOUND);
    expect(engine.part().views[other].features.map(({ id }) => id)).toEqual(before.features.map(({ id }) => id));
  });
});

/** With a manufacturing view that has the same shape in plainer classes. */
async function besidePlainer(part, featureOn, plainer) {
  const { features } = (await opened(part)).part().views[M];
  const engine = await load([], {
    views: { [D]: { features: [...part, featureOn("base")] }, [M]: { features: [...features, ...plainer] } },
  });
  expect(engine.report()).toMatchObject(SOUND);
  return engine;
}

const onStock = (cls, params, open, more = {}, origin = undefined) => ({
  ...cut(cls, params, open, origin)("stock"),
  id: cls,
  ...more,
});
const fromBelow = (cls, params) => ({
  id: "far",
  class: cls,
  params,
  attach: { top: "stock.bottom" },
  at: { origin: [30, 20, 0] },
});
const circle = (diameter) => ({ centre: [0, 0], diameter });
const rounded = [
  [-20, -15],
  [20, -15],
  { to: [25, -10], radius: 5 },
  [25, 10],
  { to: [20, 15], radius: 5 },
  [-20, 15],
  { to: [-25, 10], radius: 5 },
  [-25, -10],
];
const ring = (inner, low, high) => ({
  outline: [[inner, low], [15, low], { to: [15, high], open: true }, [inner, high]],
});

// biome-ignore format: a table
const PLAINER = {
  "a chamfered hole": [onStock("countersink_hole", { diameter: 8, sinkDiameter: 10, exitChamfer: 0.5 }, THROUGH)],
  "a stepped hole": [onStock("counterbore_hole", { diameter: 8, boreDiameter: 14, boreDepth: 5 }, THROUGH), fromBelow("blind_hole", { diameter: 12, depth: 4 })],
  "a turned step": [onStock("turned_step", { diameter: 20, length: 15, floorRadius: 1 }, ["top"], {}, AXIS)],
  "a groove": [onStock("turned_cut", {}, ["top"], { profile: ring(13, -18, -15) }, AXIS)],
  "a face groove": [onStock("profile_pocket", { depth: 2 }, ["top"], { profile: { outline: circle(26), islands: [circle(20)] } })],
  "a T-slot": [onStock("t_slot", { width: 8, depth: 12, headWidth: 16, headDepth: 6 }, ALONG)],
  "a keyway": [{ id: "slot", class: "through_slot", params: { width: 5, length: 40, depth: 4 }, at: { origin: [0, 6.3, 20], z: [0, -1, 0], x: [1, 0, 0] } }],
  "a contour": [onStock("profile_facing", { depth: 8 }, ["top"], { profile: { outline: [[-30, -20], [30, -20], [30, 20], [-30, 20]], islands: [[{ to: rounded[0], radius: 5 }, ...rounded.slice(1)]] } })],
};

const cutNamed = (title) => CUTS.find(([each]) => each === title);

// biome-ignore format: a table
test.each([
  ["a chamfered hole", "countersink_hole", { sinkDiameter: 11 }, { diameter: 8 }],
  ["a stepped hole", "counterbore_hole", { boreDepth: 6 }, { diameter: 8 }],
  ["a turned step", "stock", { height: 42 }, { diameter: 20, length: 15 }],
  ["a face groove", "profile_pocket", { depth: 3 }, { depth: 3 }],
  ["a T-slot", "t_slot", { headDepth: 5 }, { headDepth: 5 }],
  ["a keyway", "through_slot", { width: 4 }, { width: 4 }],
  ["a keyway", "through_hole", { diameter: 16.2 }, { boreDiameter: 16.2, depth: 2.2 }],
  ["a contour", "profile_facing", { depth: 5 }, { depth: 5 }],
])("%s follows the %s in manufacturing by its own sizes", async (title, counterpart, params, expected) => {
  const [, part, featureOn] = cutNamed(title);
  const engine = await besidePlainer(part, featureOn, PLAINER[title]);
  expect(after(engine, set(M, find(engine, M, counterpart).id, { params }))).toMatchObject(SOUND);
  expect(featuresOf(engine, D).slice(part.length)).toMatchObject([{ id: "f", params: expected }]);
});

test("a groove follows the turned profile that makes it, and its bar", async () => {
  const engine = await besidePlainer(BAR, cutNamed("a groove")[2], PLAINER["a groove"]);
  const { id } = find(engine, M, "turned_cut");
  const profile = JSON.parse(JSON.stringify(stored(engine, M, id).profile).replaceAll("[13,", "[12,"));
  expect(after(engine, set(M, id, { profile }))).toMatchObject(SOUND);
  expect(after(engine, set(D, "base", { params: { diameter: 34 } }))).toMatchObject(SOUND);
  expect(find(engine, D, "f").params).toEqual({ diameter: 24, width: 3, hostDiameter: 34 });
  expect(stored(engine, D, "f").params).toEqual({ diameter: 24, width: 3 });
});

describe("stock that a person chose", () => {
  const both = (design, cls, params) =>
    load([], {
      views: {
        [D]: { features: [{ id: "base", class: design, params }] },
        [M]: { features: [{ id: "stock", class: cls, params }] },
      },
    });
  const boss = (diameter) =>
    add(D, {
      id: "boss",
      class: "boss",
      params: { diameter, height: 10 },
      attach: { bottom: "base.top" },
      at: { origin: [0, 0, 0] },
    });

  test("stays a hexagon, and changes its size only when it must", async () => {
    const engine = await both("hex_bar", "hex_stock", { acrossFlats: 17, height: 20 });
    expect(after(engine, boss(12))).toMatchObject(SOUND);
    expect(find(engine, M, "hex_stock").params).toEqual({ acrossFlats: 17, height: 30 });
    expect(after(engine, set(D, "boss", { params: { diameter: 22 } }))).toMatchObject(SOUND);
    expect(find(engine, M, "hex_stock").params).toEqual({ acrossFlats: 22, height: 30 });
  });

  test.each([
    ["tube", "tube_stock", { diameter: 30, bore: 20, height: 20 }, { bore: 18 }, "round_stock"],
    [
      "rectangular_tube",
      "rectangular_tube_stock",
      { width: 30, length: 30, wall: 5, height: 20 },
      { wall: 6 },
      "stock",
    ],
  ])("stays a %s until the part closes its hollow", async (design, cls, params, change, solid) => {
    const engine = await both(design, cls, params);
    expect(after(engine, set(D, "base", { params: { ...change, height: 25 } }))).toMatchObject(SOUND);
    expect(featuresOf(engine, M)).toMatchObject([{ class: cls, params: { ...change, height: 25 } }]);
    expect(after(engine, boss(28))).toMatchObject(SOUND);
    expect(find(engine, M, "stock").class).toBe(solid);
  });
});

// biome-ignore format: a table
test.each([
  ["a chamfered hole", ["drill", "chamfer_mill", "chamfer_mill"]],
  ["a stepped hole", ["drill", "end_mill", "end_mill"]],
  ["a turned step", ["turning_tool"]],
  ["a groove in a bore", ["drill", "grooving_tool"]],
  ["a face groove", ["grooving_tool"]],
  ["a T-slot", ["end_mill", "t_slot_cutter"]],
  ["a dovetail", ["end_mill", "dovetail_cutter"]],
  ["a keyway", ["drill", "broach"]],
  ["a contour right through", ["end_mill"]],
])("%s is made from above with %j, and the shop finds no fault", async (title, tools) => {
  const [, [body, ...cuts], featureOn] = cutNamed(title);
  const stock = { ...body, class: body.class === "block" ? "stock" : "round_stock" };
  const engine = await load([], { views: { [M]: { features: [stock, ...cuts, featureOn("base")] } } });
  expect(findingsOf(engine, M)).toEqual([]);
  const { setups, unplanned } = engine.queries.plan(M);
  expect([setups.map(({ name }) => name), unplanned]).toEqual([["+Z"], []]);
  expect(setups[0].features.flatMap((line) => [line.tool, ...line.furtherTools]).map(({ type }) => type)).toEqual(tools);
});

test("a team's class keeps a name that has since become standard, and stays in its own views", async () => {
  const groove = { nature: "subtractive", shape: "box", open: ["top", "front", "back"] };
  const library = { classes: { groove }, views: { design: { classes: ["groove"] } } };
  const engine = await opened([...PLATE, { ...throughSlot("g", 8, 4, 30), class: "groove" }], { library });
  expect((await reloaded(engine)).verdict()).toMatchObject(SOUND);
  expect(volumeOf(engine, D)).toBe(48000 - 8 * 4 * 40);
  expect(classesOf(engine, M)).toEqual({ stock: 1, through_slot: 1 });
});

test("a mirrored pattern of counterbores is followed by the one pattern that was identified for it", async () => {
  const bolts = {
    ...cut("counterbore_hole", { diameter: 6, boreDiameter: 10, boreDepth: 6 }, THROUGH, [10, 10, 0])("base"),
    pattern: { count: [1, 2], pitch: [0, 20] },
    mirror: { between: ["base.left", "base.right"] },
  };
  const engine = await opened([...PLATE, bolts]);
  expect(after(engine, set(D, "base", { params: { height: 25 } }))).toMatchObject(SOUND);
  expect(after(engine, set(M, "hole_1", { params: { diameter: 7 } }))).toMatchObject(SOUND);
  expect(engine.part().views[M].features.map(({ id }) => id)).toEqual(["stock", "hole_1"]);
  expect(stored(engine, D, "f")).toEqual({ ...bolts, params: { ...bolts.params, diameter: 7 } });
});

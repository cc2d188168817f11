// Parts that arrive as STEP or STL. Most files are Manyview's own exports, which carry no trace of their features.
import { readFileSync } from "node:fs";
import { checkPart, Engine, exportPart } from "@manyview/engine";
import { frameOf, toWorld, WORLD } from "@manyview/geometry";
import { describe, expect, test } from "vitest";
import { Solids } from "../../packages/features/src/solids.ts";
import { helicalFacesOf } from "../../packages/views/src/threads/helical-faces.ts";
import { modelledThreadsOf } from "../../packages/views/src/threads/recognise.ts";
import { imported } from "../support/foreign.ts";
import {
  block,
  classesOf,
  featuresOf,
  find,
  load,
  onTop,
  reloaded,
  set,
  stored,
  throughHole,
} from "../support/parts.ts";
import { SAMPLES } from "../support/samples.ts";

const [D, M] = ["design", "manufacturing"];
const SOUND = { valid: true, consistent: true };

const viaFile = async (engine, format = "step") => Engine.load((await imported(await exportPart(engine, format))).part);
const sent = async (features, format) => viaFile(await load(features), format);

/** Classes and sizes, in any order. */
const summary = (engine, view) =>
  featuresOf(engine, view)
    .map(
      ({ class: cls, params }) =>
        `${cls} ${Object.entries(params)
          .map(([name, value]) => `${name} ${+value.toFixed(3)}`)
          .sort()}`,
    )
    .sort();

const housing = [
  block(100, 60, 25),
  onTop("p", "pocket", { width: 50, length: 36, depth: 10, cornerRadius: 6 }, 35, 30),
  onTop("b", "blind_hole", { diameter: 8, depth: 19, tipAngle: 118 }, 40, 30),
  {
    ...throughHole("c", 6, 80, 30),
    class: "counterbore_hole",
    params: { diameter: 6, boreDiameter: 11, boreDepth: 6 },
  },
  { id: "edge", class: "chamfer", params: { distance: 3 }, edge: ["base.top", "base.right"] },
];

test.each(SAMPLES.filter(({ view }) => !view))(
  "$title has the same features after a trip through STEP",
  async ({ title, features }) => {
    const drawn = await load(features);
    const foreign = await viaFile(drawn);
    expect(drawn.open(M)).toMatchObject(SOUND);
    // Without the design view, no cut can be taken as it was drawn. So the search finds the features of both.
    const own = await load([], { views: { [M]: drawn.part().views[M] } });
    for (const engine of [own, foreign]) expect(engine.open(M)).toMatchObject(SOUND);
    // A keyway is found as a slot whose mouth clears the facets of the bore, and those differ after the trip.
    if (title === "keyway") expect(classesOf(foreign, M)).toEqual(classesOf(own, M));
    // What no class explains is not bounded exactly, and nor are the cuts beside it. The search does not name a draft,
    // and the wedges that it finds instead have no exact sizes.
    else if (!classesOf(own, M).freeform && title !== "pocket, with a draft")
      expect(summary(foreign, M)).toEqual(summary(own, M));
    expect(foreign.report().views[M].volume / own.report().views[M].volume).toBeCloseTo(1, 3);
  },
);

test.each(["step", "stl"])("a part from %s is an imported solid until its design view is opened", async (format) => {
  const engine = await sent(housing, format);
  expect(classesOf(engine, D)).toEqual({ imported_solid: 1 });
  expect(engine.open(M)).toMatchObject(SOUND);
  expect((await reloaded(engine)).report()).toMatchObject(SOUND);
  expect(engine.open(D)).toMatchObject(SOUND);
  expect(summary(engine, D)).toEqual([
    "blind_hole depth 9,diameter 8,tipAngle 118",
    "block height 25,length 60,width 100",
    "chamfer distance 3",
    "counterbore_hole boreDepth 6,boreDiameter 11,depth 25,diameter 6",
    "pocket cornerRadius 6,depth 10,length 36,width 50",
  ]);
});

test("a part that is turned anyhow has the same stock and features", async () => {
  const [straight, turned] = [await sent(housing), await sent(housing)];
  const at = { origin: [7, -300, 41], z: [0.3, -0.5, 0.81], x: [0.7, 0.6, 0.2] };
  turned.apply([set(D, "imported", { at })]);
  const again = await viaFile(turned);
  const sizes = (engine) =>
    featuresOf(engine, M)
      .map((each) => [
        each.class,
        ...Object.values(each.params)
          .map((value) => +value.toFixed(4))
          .sort(),
      ])
      .sort();
  for (const engine of [straight, again]) expect(engine.open(M)).toMatchObject(SOUND);
  expect(sizes(again)).toEqual(sizes(straight));
  expect(again.pick(M, [toWorld(frameOf(at.origin, at.z, at.x), [83, 30, 5])])).toMatchObject([
    { class: "counterbore_hole" },
  ]);
});

describe.each([
  ["in the design view", [D], D],
  ["in manufacturing, beside the imported solid", [M], M],
  ["in manufacturing, beside the design view", [M, D], M],
])("a hole that is changed %s", (_, views, view) => {
  test.each([12, 5])("is %d mm in the exported STEP", async (diameter) => {
    const engine = await sent([block(60, 40, 10), throughHole("h", 8, 20, 20)]);
    for (const each of views) engine.open(each);
    expect(engine.apply([set(view, find(engine, view, "through_hole").id, { params: { diameter } })])).toMatchObject(
      SOUND,
    );
    const { surfaces, volume } = await imported(await exportPart(engine, "step"));
    expect(surfaces("cylinder").map(({ radius }) => 2 * radius)).toEqual([expect.closeTo(diameter, 6)]);
    expect(await volume()).toBeCloseTo(24000 - 2.5 * Math.PI * diameter ** 2, 0);
  });
});

test("equal holes in a row, a grid or a circle become patterns", async () => {
  const holes = (name, diameter, points) => points.map(([x, y], i) => throughHole(`${name}${i}`, diameter, x, y));
  const engine = await sent([
    block(160, 80, 5),
    ...holes(
      "grid",
      4,
      [10, 22, 34].flatMap((x) => [10, 25].map((y) => [x, y])),
    ),
    ...holes(
      "row",
      5,
      [0, 1, 2, 3].map((i) => [10 + 12 * i, 45 + 9 * i]),
    ),
    ...holes(
      "circle",
      6,
      [0, 1, 2, 3, 4].map((i) => [110 + 25 * Math.cos(0.4 * Math.PI * i), 40 + 25 * Math.sin(0.4 * Math.PI * i)]),
    ),
    ...holes("odd", 6, [[150, 10]]),
  ]);
  expect(engine.open(M)).toMatchObject(SOUND);
  expect(
    engine
      .part()
      .views[M].features.slice(1)
      .map(({ params, pattern }) => [params.diameter, pattern])
      .sort(),
  ).toEqual([
    [4, { count: [3, 2], pitch: [12, 15] }],
    [5, { count: [4, 1], pitch: [15, 0] }],
    [6, undefined],
    [6, { count: 5, centre: [110, 40, 5].map((value) => expect.closeTo(value, 6)) }],
  ]);
});

test("what no class explains is freeform, is counted, and stays while the rest is edited", async () => {
  // A ball's seat, of which a wall has taken one side, in a block that is no place to turn it.
  const ball = {
    id: "ball",
    class: "turned_cut",
    at: { origin: [20, 20, 20] },
    params: { angle: 40 },
    profile: { outline: [[0, -8], { to: [8, 0], radius: 8 }, { to: [0, 0], open: true }] },
    allow: ["transmutation"],
  };
  const engine = await sent([block(60, 40, 20), ball, throughHole("h", 8, 45, 20)]);
  expect(engine.open(D)).toMatchObject({ consistent: true });
  const { unexplainedVolume, volume } = engine.report().views[D];
  expect(classesOf(engine, D)).toMatchObject({ block: 1, through_hole: 1, freeform: 1 });
  expect(unexplainedVolume).toBeGreaterThan(10);
  expect(JSON.stringify(stored(engine, D, "freeform_1")).length).toBeLessThan(5000);
  const again = await reloaded(engine);
  again.apply([set(D, find(again, D, "through_hole").id, { params: { diameter: 4 } })]);
  expect(again.report().views[D].volume - volume).toBeCloseTo(240 * Math.PI, 1);
  expect(again.report().views[D].unexplainedVolume).toBeCloseTo(unexplainedVolume, 1);
});

test("a feature that names no solid of the part is flagged", async () => {
  const { part } = await imported(await exportPart(await load([block(10, 10, 10)]), "stl"));
  const lost = { ...part, solids: {} };
  checkPart(lost);
  expect((await Engine.load(lost)).report().views[D].findings).toMatchObject([
    { kind: "missing-reference", message: expect.stringContaining("has no solid") },
  ]);
});

describe("modelled threads", () => {
  const fixture = (name) => imported(readFileSync(`test/files/threads/${name}.stpZ`));

  /** Opening must keep the shape, and explain all of it. */
  async function opened(name, ...views) {
    const engine = await Engine.load((await fixture(name)).part);
    const volume = engine.volume(D);
    for (const view of views) {
      expect(engine.open(view)).toMatchObject({ valid: true, consistent: true });
      expect(engine.volume(view) / volume).toBeCloseTo(1, 4);
      expect(engine.report().views[view].unexplainedVolume).toBe(0);
    }
    return engine;
  }

  const listing = (engine, view) =>
    engine
      .report()
      .views[view].features.map(({ class: cls, params, thread }) =>
        [cls, Number(params.diameter?.toFixed(3)), thread?.callout, thread?.depth].filter(Boolean).join(" "),
      )
      .sort();

  test("a helix in a hole is its thread, is tapped on the sheet, and moves with the hole", async () => {
    // Three holes of one size would be a pattern. The first is threaded, from below, and has a cross hole.
    const engine = await opened("plate", M, D);
    for (const view of [M, D])
      expect(listing(engine, view).filter((each) => !/^(stock|block|\w+_hole 1)$/.test(each))).toEqual([
        "inside_thread_form",
        "through_hole 4.917",
        "through_hole 4.917",
        "through_hole 4.917 M6-LH 2.5",
      ]);

    const { setups, unplanned, stock } = engine.plan(M);
    const lines = setups.flatMap(({ features }) => features);
    const [line, ...others] = lines.filter(({ thread }) => thread);
    expect([line.tool.name, line.furtherTools[0].name, others, unplanned]).toEqual([
      "Ø5 drill",
      "Ø6 tap M6-LH",
      [],
      [],
    ]);
    expect(lines.reduce((left, { volume }) => left - volume, stock.volume)).toBeCloseTo(engine.volume(M), 1);

    const form = (view) => engine.report().views[view].features.find((each) => each.class === "inside_thread_form");
    const before = form(D).bounds.min[0];
    const moved = engine.apply([set(M, line.feature, { position: null, at: { origin: [1, 0, 0] } })]);
    expect(moved).toMatchObject({ valid: true, consistent: true });
    for (const view of [M, D]) expect(form(view).bounds.min[0]).toBeCloseTo(before + 1, 1);
  });

  test("a helix on a chamfered stud is its thread, is listed once, and outlasts an edit", async () => {
    const engine = await opened("stud", D, M);
    expect(listing(engine, D)).toEqual(["block", "boss 4 M4 1.1", "chamfer", "outside_thread_form"]);
    const listed = { unplanned: [], outsideThreads: [{ callout: "M4", pitch: 0.7, setup: "+Z" }] };
    expect(engine.plan(M)).toMatchObject(listed);

    expect(engine.apply([set(D, "base", { params: { width: 12 } })])).toMatchObject({ valid: true, consistent: true });
    expect(engine.report().views[M].unexplainedVolume).toBe(0);
    expect(engine.plan(M)).toMatchObject(listed);
  });

  test("a tilted bar with a ridge that was added to its core, and a flat, has one thread", async () => {
    const engine = await opened("ridge", M);
    expect(listing(engine, M)).toEqual(["facing", "outside_thread_form", "round_stock 6 M6 3.2"]);
  });

  async function meshOf(name) {
    const { id, solid } = await fixture(name);
    return { kind: "mesh", frame: WORLD, solid: new Solids({ [id]: solid }).get(id) };
  }

  test("the starts and the flanks of a lead screw are measured", async () => {
    const near = (value) => expect.closeTo(value, 1);
    expect(modelledThreadsOf(await meshOf("lead-screw"))).toMatchObject([
      {
        side: "outside",
        hand: "right",
        starts: 2,
        pitch: near(2),
        flankAngle: near(30),
        majorDiameter: near(8),
        minorDiameter: near(6),
      },
    ]);
  });

  test("a shallow oil groove is no thread", async () => {
    const mesh = await meshOf("oil-groove");
    expect(helicalFacesOf(mesh.solid)).toMatchObject([{ lead: expect.closeTo(5, 2) }]);
    expect(modelledThreadsOf(mesh)).toEqual([]);
  });
});

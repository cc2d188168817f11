// Turned steps, grooves, keyways and contours take their outer size from the features around them.
import { Engine, exportPart } from "@manyview/engine";
import { describe, expect, test } from "vitest";
import { imported } from "../../../test/support/foreign.ts";
import {
  add,
  block,
  find,
  findingsOf,
  load,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
} from "../../../test/support/parts.ts";

const D = "design";
const disc = (diameter) => (Math.PI * diameter ** 2) / 4;
const ring = (outer, inner, length) => (disc(outer) - disc(inner)) * length;
const volumeOf = (engine) => engine.report().views.design.volume;
const sound = (engine, volume) => {
  expect(findingsOf(engine)).toEqual([]);
  expect(volumeOf(engine)).toBeCloseTo(volume, 1);
};

const bar = (more = {}) => ({ id: "base", class: "cylinder", params: { diameter: 25, height: 100 }, ...more });
const step = (more = {}) => ({
  id: "step",
  class: "turned_step",
  params: { diameter: 20, length: 45 },
  attach: { top: "base.top" },
  ...more,
});
const groove = (diameter, more) => ({ id: "groove", class: "groove", params: { diameter, width: 2 }, ...more });
const coaxial = (to) => ({ axis: { type: "coaxial", to } });
const onAxis = (z) => ({ at: { origin: [0, 0, z] } });
const bore = {
  id: "bore",
  class: "through_hole",
  params: { diameter: 12 },
  attach: { top: "base.top", bottom: "base.bottom" },
  ...onAxis(0),
};

describe("a turned step", () => {
  const skew = { at: { origin: [7, 8, 9], z: [1, 2, 3] } };

  test.each([
    ["only attached", bar(), {}],
    ["only attached, on a skew bar", bar(skew), {}],
    ["coaxial", bar(skew), { constraints: coaxial("base.side") }],
    ["with an origin", bar(), onAxis(100)],
    ["placed by coordinates alone", bar(), { attach: undefined, ...onAxis(100) }],
    ["at the other end", bar(), { attach: { top: "base.bottom" } }],
  ])("%s follows its bar", async (_, base, more) => {
    const engine = await load([step(more), base]);
    sound(engine, disc(25) * 100 - ring(25, 20, 45));
    engine.apply([set(D, "base", { params: { diameter: 32 } })]);
    sound(engine, disc(32) * 100 - ring(32, 20, 45));
    sound(await reloaded(engine), disc(32) * 100 - ring(32, 20, 45));
  });

  test.each([{}, { constraints: coaxial("base.side") }])("takes the corners off a hexagon: %j", async (more) => {
    const hexagon = (size) => (Math.sqrt(3) / 2) * size ** 2;
    const engine = await load([{ id: "base", class: "hex_bar", params: { acrossFlats: 24, height: 60 } }, step(more)]);
    sound(engine, hexagon(24) * 15 + disc(20) * 45);
    engine.apply([set(D, "base", { params: { acrossFlats: 30 } })]);
    sound(engine, hexagon(30) * 15 + disc(20) * 45);
  });

  test("takes the major diameter of its thread", async () => {
    const engine = await load([bar(), step({ params: { length: 30 }, thread: "M16x1.5-6g" })]);
    sound(engine, disc(25) * 70 + disc(16) * 30);
    expect(find(engine, D, "step").thread).toMatchObject({ majorDiameter: 16, depth: 30 });
  });

  test("may be measured from the same end as another", async () => {
    const engine = await load([bar(), step(), step({ id: "tip", params: { diameter: 16, length: 10 } })]);
    sound(engine, disc(25) * 55 + disc(20) * 35 + disc(16) * 10);
  });

  test("turns off all that stands in its length, and can be mirrored", async () => {
    const collar = {
      id: "collar",
      class: "boss",
      params: { diameter: 22, height: 10 },
      attach: { bottom: "base.top" },
      ...onAxis(0),
    };
    sound(await load([bar(), collar, step({ attach: { top: "collar.top" } })]), disc(25) * 65 + disc(20) * 45);
    sound(
      await load([bar(), step({ mirror: { between: ["base.top", "base.bottom"] } })]),
      disc(25) * 10 + disc(20) * 90,
    );
  });
});

describe("a groove", () => {
  const turned = disc(25) * 100 - ring(25, 20, 45);
  const fromShoulder = { place: { type: "distance", face: "bottom", to: "step.bottom", value: -10 } };

  test.each([
    ["by its origin", onAxis(90)],
    ["by a distance from the shoulder", { constraints: fromShoulder }],
    [
      "by a distance from the end",
      { constraints: { place: { type: "distance", face: "top", to: "base.top", value: 5 } } },
    ],
    ["by a position", { position: { x: { from: "base.top", distance: 5 } } }],
    ["against the shoulder", { attach: { bottom: "step.bottom" } }],
    ["coaxial with it", { constraints: { ...fromShoulder, ...coaxial("step.side") } }],
  ])("that is placed on a journal %s follows the journal", async (_, more) => {
    const engine = await load([groove(18, more), bar(), step()]);
    sound(engine, turned - ring(20, 18, 2));
    engine.apply([set(D, "step", { params: { diameter: 22 } })]);
    expect(find(engine, D, "groove").params.hostDiameter).toBe(22);
    sound(engine, disc(25) * 100 - ring(25, 22, 45) - ring(22, 18, 2));
  });

  test("cuts into an imported shaft", async () => {
    const engine = await Engine.load((await imported(await exportPart(await load([bar()]), "step"))).part);
    engine.apply([add(D, groove(18, onAxis(90)))]);
    expect(findingsOf(engine)).toEqual([]);
    expect(volumeOf(engine)).toBeCloseTo(disc(25) * 100 - ring(25, 18, 2), 0);
  });

  test("finds a new host when its own comes or goes", async () => {
    const engine = await load([bar(), groove(18, onAxis(90))]);
    engine.apply([add(D, step())]);
    expect(find(engine, D, "groove").params.hostDiameter).toBe(20);
    engine.apply([remove(D, "step")]);
    sound(engine, disc(25) * 100 - ring(25, 18, 2));
  });

  test("goes into the nearer face of a tube, unless it is coaxial with the other", async () => {
    const tube = disc(25) * 100 - disc(12) * 100;
    sound(await load([bar(), bore, groove(15, onAxis(50))]), tube - ring(15, 12, 2));
    sound(await load([bar(), bore, groove(22, onAxis(50))]), tube - ring(25, 22, 2));
    sound(
      await load([bar(), bore, groove(15, { ...onAxis(50), constraints: coaxial("base.side") })]),
      tube - ring(25, 15, 2),
    );
  });

  test("that is left in place without its bore does not move to the outside", async () => {
    const blind = { ...bore, class: "blind_hole", params: { diameter: 12, depth: 100 } };
    const engine = await load([bar(), blind, groove(15, onAxis(50))]);
    const { fixes } = findingsOf(engine).find(({ kind }) => kind === "transmutation");
    engine.apply(fixes.find(({ label }) => label.includes("in place")).ops);
    expect(stored(engine, D, "groove").params).toEqual({ diameter: 15, width: 2, hostDiameter: 12 });
  });

  test("says so if no round face is there, and can then be given the size", async () => {
    const engine = await load([bar(), groove(18, onAxis(200))]);
    expect(findingsOf(engine)).toMatchObject([
      { kind: "missing-reference", message: expect.stringContaining("No shaft or bore lies about its z axis") },
    ]);
    engine.apply([set(D, "groove", { params: { hostDiameter: 25 }, ...onAxis(50) })]);
    sound(engine, disc(25) * 100 - ring(25, 18, 2));
  });
});

test("a keyway keeps its depth when its bore grows or moves, and may be blind or patterned", async () => {
  const keyway = {
    id: "key",
    class: "keyway",
    params: { width: 6, depth: 2.8, length: 12 },
    attach: { top: "base.top" },
    constraints: coaxial("h.side"),
  };
  const engine = await load([block(60, 40, 20), throughHole("h", 20, 20, 20), keyway]);
  expect(find(engine, D, "key").bounds).toMatchObject({ min: [17, 20, 8], max: [23, 32.8, 20] });
  engine.apply([
    set(D, "h", { params: { diameter: 22 }, position: { x: { distance: 30 } } }),
    set(D, "key", { pattern: { count: 2, around: "h.side" } }),
  ]);
  expect(findingsOf(engine)).toEqual([]);
  expect(find(engine, D, "key[1,0]").bounds).toMatchObject({ min: [27, 6.2, 8], max: [33, 20, 20] });
});

test("a contour removes all that is outside it, however the block grows", async () => {
  const contour = {
    id: "c",
    class: "contour",
    params: { width: 50, length: 30 },
    attach: { top: "base.top", bottom: "base.bottom" },
  };
  const engine = await load([block(60, 40, 20), contour]);
  engine.apply([set(D, "base", { params: { width: 200 } })]);
  sound(engine, 50 * 30 * 20);
  expect(stored(engine, D, "c")).toEqual(contour);
});

// biome-ignore format: a table
test.each([
  [step({ params: { diameter: 26, length: 45 } }), "diameter", 24.998],
  [step({ params: { diameter: 20, length: 45, floorRadius: 4 } }), "floorRadius", 2.5],
  [step({ params: { diameter: 20, length: 2.499, draft: 60 } }), "draft", 45],
  [groove(26, { ...onAxis(50), constraints: coaxial("base.side") }), "diameter", 24.998],
  [groove(10, { ...onAxis(50), constraints: coaxial("bore.side") }), "diameter", 12.002],
  [{ ...groove(24, onAxis(50)), params: { diameter: 24, width: 2, floorRadius: 0.8 } }, "floorRadius", 0.5],
  [{ id: "key", class: "keyway", params: { width: 13, depth: 2, length: 9 }, attach: { top: "base.top" } }, "width", 11.998],
])("a size that does not fit its host is a finding with the nearest that does: %#", async (feature, name, limit) => {
  const engine = await load([bar(), bore, feature]);
  const [finding, ...others] = findingsOf(engine);
  expect([finding.kind, others]).toEqual(["dimension", []]);
  engine.apply(finding.fixes[0].ops);
  expect(find(engine, D, feature.id).params[name]).toBeCloseTo(limit, 6);
});

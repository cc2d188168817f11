// Features that stand on a round face.
import { directionToWorld, toWorld } from "@manyview/geometry";
import fc from "fast-check";
import { expect, test } from "vitest";
import { find, findingsOf, load, opened, partOf, reloaded, set, stored } from "../../../test/support/parts.ts";
import { placed, runs, setting } from "../../../test/support/random-parts.ts";
import { Engine } from "../../library/src/index.ts";

const [D, M] = ["design", "manufacturing"];
const shaft = { id: "base", class: "cylinder", params: { diameter: 40, height: 60 } };
const bore = {
  id: "bore",
  class: "through_hole",
  params: { diameter: 24 },
  attach: { top: "base.top", bottom: "base.bottom" },
  at: { origin: [0, 0, 0] },
};
const along = { x: { from: "base.bottom", distance: 30 } };
const on = (id, cls, params, attach, more = {}) => ({
  id,
  class: cls,
  params,
  attach,
  at: { z: [1, 0, 0], x: [0, 0, 1] },
  position: along,
  ...more,
});
const keyway = on("key", "pocket", { width: 20, length: 8, depth: 4 }, { top: "base.side" });
const lug = on("lug", "protrusion", { width: 20, length: 16, height: 5 }, { bottom: "base.side" });

/** The area between a circle and its tangent, over a width that is centred on the point of contact. */
function gap(radius, width) {
  const half = width / 2;
  return radius * width - half * Math.sqrt(radius ** 2 - half ** 2) - radius ** 2 * Math.asin(half / radius);
}

const bar = (diameter, height = 60) => (Math.PI / 4) * diameter ** 2 * height;
const problems = (engine, view = D) => findingsOf(engine, view).map(({ message }) => message);

function agreed(engine, ...operations) {
  expect(engine.apply(operations)).toMatchObject({ valid: true, consistent: true });
  expect(engine.conflicts()).toEqual([]);
}

test("cuts and additions have their exact volumes, outside and in a bore, for any sizes and in any frame", async () => {
  const choices = fc.record({
    inside: fc.boolean(),
    additive: fc.boolean(),
    byOrigin: fc.boolean(),
    angle: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 359 })),
    across: fc.integer({ min: 100, max: 300 }),
    size: fc.integer({ min: 60, max: 120 }),
  });
  await fc.assert(
    fc.asyncProperty(setting, choices, async ({ frame }, { inside, additive, byOrigin, angle, across, size }) => {
      const where = { frame, step: 1 };
      const [length, rise, radius] = [across / 25, size / 25, inside ? 12 : 20];
      const radial = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180), 0];
      const side = byOrigin
        ? { origin: toWorld(frame, radial) }
        : { z: directionToWorld(frame, radial).map((value) => (inside ? -value : value)) };
      const feature = on(
        "f",
        additive ? "protrusion" : "pocket",
        { width: 20, length, [additive ? "height" : "depth"]: rise },
        { [additive ? "bottom" : "top"]: inside ? "bore.side" : "base.side" },
        { at: { ...side, x: frame.axes[2] } },
      );
      const engine = await load([
        { ...shaft, at: placed(where, [0, 0, 0], [0, 0, 1]) },
        { ...bore, at: { origin: frame.origin } },
        feature,
      ]);
      const change = (r) =>
        20 * (length * rise + (inside === additive ? -1 : 1) * gap(r, length)) * (additive ? 1 : -1);
      const miss = (outer, inner, r) => Math.abs(engine.volume(D) - bar(outer) + bar(inner) - change(r));
      expect(miss(40, 24, radius)).toBeLessThan(2);
      agreed(engine, set(D, "base", { params: { diameter: 50 } }), set(D, "bore", { params: { diameter: 30 } }));
      expect(miss(50, 30, inside ? 15 : 25)).toBeLessThan(2);
      expect(findingsOf(engine).filter(({ features }) => features[0] === "f")).toEqual([]);
    }),
    runs(8),
  );
});

test("a cross hole goes from one side of a shaft to the other, or into its bore", async () => {
  const cross = on("pin", "through_hole", { diameter: 6 }, { top: "base.side", bottom: "base.side" });
  const engine = await load([shaft, cross]);
  agreed(engine, set(D, "base", { params: { diameter: 30 } }));
  expect([find(engine, D, "pin").params.depth, problems(engine)]).toEqual([30, []]);

  const tube = await load([shaft, bore, { ...cross, attach: { top: "base.side", bottom: "bore.side" } }]);
  expect([find(tube, D, "pin").params.depth, problems(tube)]).toEqual([8, []]);
  // It ends where its wall meets the bore.
  expect(find(tube, D, "pin").bounds.min[0]).toBeCloseTo(Math.sqrt(12 ** 2 - 3 ** 2), 1);
});

test("a boss is joined to a thin tube, and does not reach into its bore", async () => {
  const boss = on("boss", "boss", { diameter: 24, height: 5 }, { bottom: "base.side" });
  const [thin, solid] = [await load([shaft, { ...bore, params: { diameter: 38 } }, boss]), await load([shaft, boss])];
  expect(problems(thin)).toEqual([]);
  expect(solid.volume(D) - thin.volume(D)).toBeCloseTo(bar(38), -1);
});

test.each([
  ["countersink_hole", { diameter: 3, depth: 5, sinkDiameter: 6, tipAngle: 118 }],
  ["counterbore_hole", { diameter: 3, depth: 5, boreDiameter: 6, boreDepth: 2, tipAngle: 118 }],
  ["v_slot", { width: 6, length: 60, depth: 3 }],
  ["through_slot", { width: 6, length: 60, depth: 3 }],
])("a %s is open to the bore that it starts in", async (cls, params) => {
  const at = { z: [1, 0, 0], x: [0, 1, 0] };
  const engine = await load([shaft, bore, on("cut", cls, params, { top: "bore.side" }, { at })]);
  expect(problems(engine)).toEqual([]);
  expect(find(engine, D, "cut").bounds.max[0]).toBeCloseTo(-Math.sqrt(12 ** 2 - 3 ** 2), 1);
});

test("every instance of a pattern is joined, and so is one that is detached", async () => {
  const ring = await load([shaft, { ...lug, pattern: { count: 3, around: "base.side" } }]);
  const volume = bar(40) + 3 * 20 * (16 * 5 + gap(20, 16));
  expect(ring.volume(D)).toBeCloseTo(volume, -1);
  agreed(ring, { op: "detach", view: D, feature: "lug[1,0]" });
  expect(ring.volume(D)).toBeCloseTo(volume, -1);
  expect(stored(ring, D, "lug_1").attach).toEqual({ bottom: "base.side" });

  const narrow = { ...lug, params: { width: 20, length: 4, height: 5 }, pattern: { count: [1, 2], pitch: [0, 10] } };
  const row = await load([shaft, narrow]);
  expect(row.volume(D)).toBeCloseTo(bar(40) + 20 * (2 * 4 * 5 + gap(20, 4) + (gap(20, 24) - gap(20, 16)) / 2), -1);
});

test.each([
  ["a keyway", [keyway], "base"],
  ["a lug", [lug], "base"],
  ["a cross hole", [on("pin", "through_hole", { diameter: 6 }, { top: "base.side", bottom: "base.side" })], "base"],
  [
    "a keyway in a bore",
    [
      bore,
      on(
        "key",
        "through_slot",
        { width: 6, length: 60, depth: 3 },
        { top: "bore.side" },
        { at: { z: [1, 0, 0], x: [0, 1, 0] } },
      ),
    ],
    "bore",
  ],
])("another view follows %s when its round face grows", { tags: ["slow"] }, async (_, features, host) => {
  const engine = await opened([shaft, ...features]);
  const before = stored(engine, D, features.at(-1).id);
  agreed(engine, set(D, host, { params: { diameter: host === "base" ? 44 : 26 } }));
  expect(stored(engine, D, before.id)).toEqual(before);
  expect(engine.volume(M)).toBeCloseTo(engine.volume(D), 0);
});

test("a keyway stays attached when it follows another view", async () => {
  const views = { [D]: { features: [shaft, keyway] }, [M]: { features: [{ ...shaft, class: "round_stock" }, keyway] } };
  const engine = await load([], { views });
  agreed(engine, set(M, "key", { params: { depth: 6 }, position: { x: { distance: 25 } } }));
  expect(stored(engine, D, "key")).toEqual(stored(engine, M, "key"));
  agreed(engine, set(M, "key", { at: { z: [0, 1, 0] } }));
  agreed(engine, set(M, "base", { params: { diameter: 36 } }));
  expect(stored(engine, D, "key")).toEqual(stored(engine, M, "key"));
});

test("a change that waits to be followed keeps its round end in the file", async () => {
  const engine = await load([], {
    views: { [D]: { features: [shaft, lug] }, [M]: { features: [{ ...shaft, class: "round_stock" }] } },
  });
  engine.apply([set(D, "lug", { params: { height: -1 } })]);
  const [pending] = Object.values((await reloaded(engine)).part().ledger);
  expect(pending.was.roundEnds).toMatchObject([{ face: "bottom", radius: 20 }]);
});

test("fixes keep it on the round face", async () => {
  const engine = await load([shaft, { ...keyway, at: { origin: [20, 0, 55], x: [0, 0, 1] }, position: undefined }]);
  const fixes = findingsOf(engine)[0].fixes.filter(({ label }) => label.startsWith("Change"));
  expect(fixes.map(({ label }) => label).join()).toMatch(/blind slot.*set its width/);
  for (const { ops } of fixes) {
    const copy = await reloaded(engine);
    agreed(copy, ...ops, set(D, "base", { params: { diameter: 50 } }));
    expect(find(copy, D, "key").bounds).toMatchObject({
      min: [21, -4, expect.any(Number)],
      max: [25, 4, expect.any(Number)],
    });
  }
});

test("a click on a round face attaches there", async () => {
  const engine = await load([shaft, bore]);
  const click = (cls, face, point) => engine.queries.propose(D, { id: cls, class: cls, spot: { face, point } });
  const features = [
    click("pocket", "base.side", [19.9, 1, 15]),
    click("boss", "base.side", [-14, 14, 30]),
    click("through_hole", "base.side", [0.5, 20, 50]),
    click("blind_hole", "bore.side", [0, -12, 15]),
  ];
  expect(features.map(({ attach }) => attach)).toEqual([
    { top: "base.side" },
    { bottom: "base.side" },
    { top: "base.side", bottom: "base.side" },
    { top: "bore.side" },
  ]);
  agreed(
    engine,
    ...features.map((feature) => ({ op: "add", view: D, feature })),
    set(D, "base", { params: { diameter: 46 } }),
  );
  expect(find(engine, D, "pocket").bounds.max[0]).toBe(23);
  expect(findingsOf(engine).filter(({ severity }) => severity !== "info")).toEqual([]);
});

test.each([
  [{ at: undefined }, "Nothing says on which side of base.side it stands"],
  [{ attach: { left: "base.side" } }, "Only a top or a bottom can be attached to a cylinder"],
])("what cannot stand there has a finding", async (patch, words) => {
  expect(problems(await load([shaft, { ...keyway, ...patch }]))).toEqual([expect.stringContaining(words)]);
});

test("STEP has the same solid", { tags: ["slow"] }, async () => {
  const boss = on("boss", "boss", { diameter: 12, height: 5 }, { bottom: "base.side" }, { at: { z: [0, 1, 0] } });
  const slot = on(
    "slot",
    "through_slot",
    { width: 6, length: 60, depth: 3 },
    { top: "bore.side" },
    { at: { z: [1, 0, 0], x: [0, 1, 0] } },
  );
  const engine = await Engine.load(partOf([shaft, bore, keyway, boss, slot]));
  const read = await Engine.load(await engine.export("step"));
  expect(read.report().views[D].volume / engine.report().views[D].volume).toBeCloseTo(1, 3);
});

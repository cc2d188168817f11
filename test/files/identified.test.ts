// What a part from another system opens as. Each is drawn, turned to some orientation, and sent through STEP.
import { Engine, exportPart } from "@manyview/engine";
import { centreOf, coincide, facesOf, frameOf, projectOnto, toWorld } from "@manyview/geometry";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blendedParts } from "../support/blended-parts.ts";
import { imported } from "../support/foreign.ts";
import { block, classesOf, featuresOf, load, onTop, set, stored, throughHole } from "../support/parts.ts";
import { runs } from "../support/random-parts.ts";

const [D, M] = ["design", "manufacturing"];
const SOUND = { valid: true, consistent: true };
const SKEW = { origin: [7, -30, 41], z: [0.3, -0.5, 0.81], x: [0.7, 0.6, 0.2] };

/** The part as an imported solid, in the place that `at` gives it. */
async function sent(features, at = SKEW) {
  const drawn = await load(features);
  expect(drawn.verdict(), JSON.stringify(drawn.findings())).toMatchObject(SOUND);
  const { part, solid } = await imported(await exportPart(drawn, "step"));
  part.views[D].features[0].at = at;
  return { engine: await Engine.load(part), solid, volume: drawn.volume(D) };
}

/** Each feature's class with its sizes, in any order. A box may lie any way round, so the sizes have no names. */
const reading = (engine, view) =>
  featuresOf(engine, view)
    .map(({ class: cls, params }) => {
      const sizes = Object.values(params).map((value) => +value.toFixed(4));
      return [cls, ...sizes.filter(Boolean).sort((a, b) => a - b)].join(" ");
    })
    .sort();

const bar = (diameter, height) => ({ id: "base", class: "cylinder", params: { diameter, height } });
const onAxis = (id, cls, params, attach, z = 0) => ({ id, class: cls, params, attach, at: { origin: [0, 0, z] } });
const blend = (id, cls, size, ...edges) => ({
  id,
  class: cls,
  params: cls === "fillet" ? { radius: size } : { distance: size },
  edges,
});
const THROUGH = { top: "base.top", bottom: "base.bottom" };
const hole = (cls, params) => ({ ...throughHole("h", params.diameter, 30, 20), class: cls, params });

const shaft = (journal, fillet, chamfer) => [
  bar(30, 60),
  onAxis("s", "turned_step", { diameter: journal, length: 25, floorRadius: fillet }, { top: "base.top" }),
  blend("tip", "chamfer", chamfer, ["base.top", "s.side"]),
  blend("end", "fillet", fillet, ["base.bottom", "base.side"]),
];

// biome-ignore format: a table
test.each([
  ["a hole with two chamfers is one hole", M,
    [block(60, 40, 12), hole("through_hole", { diameter: 6.8, entryChamfer: 0.6, exitChamfer: 0.6 })],
    ["stock 12 40 60", "through_hole 0.6 0.6 6.8 12"]],
  ["a hole with a bore at each end is one hole", M,
    [block(60, 40, 20), hole("stepped_hole", { diameter: 8, entryDiameter1: 14, entryDepth1: 5, exitDiameter1: 12, exitDepth1: 4 })],
    ["stepped_hole 4 5 8 12 14 20", "stock 20 40 60"]],
  ["a pocket has its draft and its floor radius", M,
    [block(60, 40, 20), onTop("p", "pocket", { width: 40, length: 24, depth: 12, cornerRadius: 6, draft: 3, floorRadius: 2 }, 30, 20)],
    ["pocket 2 3 6 12 24 40", "stock 20 40 60"]],
  ["a rounded outline is one contour, and its chamfer one more", M,
    [block(60, 40, 15), { id: "c", class: "contour", params: { width: 60, length: 40, cornerRadius: 8 }, attach: THROUGH }, blend("rim", "chamfer", 1, ["base.top", "c.walls"])],
    ["chamfer 1", "contour 1 8 15 40 60", "stock 15 40 60"]],
  ["equal chamfers on the corners of a plate are one feature", M,
    [block(60, 40, 8), blend("corners", "chamfer", 4, ["base.walls", "base.walls"])],
    ["chamfer 4", "stock 8 40 60"]],
  ["a shaft has a step and a groove", M,
    [...shaft(20, 1, 0.5), onAxis("g", "groove", { diameter: 19, width: 1.3 }, {}, 55)],
    ["chamfer 0.5", "fillet 1", "groove 1.3 19 20", "round_stock 30 60", "turned_step 1 20 25 30"]],
  ["the design of a shaft is its diameters and lengths", D,
    shaft(20, 1, 0.5),
    ["boss 20 25", "chamfer 0.5", "cylinder 30 35", "fillet 1", "fillet 1"]],
  ["the design of an L is a base, an upright and a fillet", D,
    [block(80, 60, 8), onTop("u", "protrusion", { width: 8, length: 60, height: 40 }, 4, 30), blend("f", "fillet", 4, ["base.top", "u.right"])],
    ["block 8 60 80", "fillet 4", "protrusion 8 40 60"]],
    ["a window is as deep as its wall", M,
    [block(60, 40, 20), onTop("cavity", "pocket", { width: 54, length: 34, depth: 17 }, 30, 20), { id: "w", class: "passage", params: { width: 14, length: 7, cornerRadius: 1.5 }, attach: { top: "base.front", bottom: "cavity.front" }, at: { origin: [30, 0, 11], x: [1, 0, 0] } }],
    ["passage 1.5 3 7 14", "pocket 17 34 54", "stock 20 40 60"]],
  ["a nut starts from hexagonal bar", M,
    [{ id: "base", class: "hex_bar", params: { acrossFlats: 17, height: 10 } }, onAxis("h", "through_hole", { diameter: 8.5 }, THROUGH)],
    ["hex_stock 10 17", "through_hole 8.5 10"]],
  ["a sleeve starts from tube", M,
    [bar(30, 20), onAxis("h", "through_hole", { diameter: 24 }, THROUGH), onAxis("g", "groove", { diameter: 26, width: 2 }, {}, 11)],
    ["groove 2 24 26", "tube_stock 20 24 30"]],
  ["a hub has a keyway and a face groove", M,
    [bar(50, 20), onAxis("h", "through_hole", { diameter: 16 }, THROUGH), onAxis("k", "keyway", { width: 5, depth: 2.3 }, THROUGH), onAxis("o", "face_groove", { outerDiameter: 40, innerDiameter: 34, depth: 2 }, { top: "base.top" })],
    ["face_groove 2 34 40", "keyway 2.3 5 16 20", "round_stock 20 50", "through_hole 16 20"]],
  ["the stock lies along the square faces, although a tilted one is smaller", M,
    [block(100, 60, 30), { ...onTop("wedge", "profile_passage", {}, 0, 0), attach: THROUGH, profile: { outline: [[0, 10], { to: [0, 60], open: true }, { to: [90, 60], open: true }] } }],
    ["chamfer 50 90", "stock 30 60 100"]],
])("%s", async (_, view, features, expected) => {
  const { engine } = await sent(features);
  expect(engine.open(view)).toMatchObject(SOUND);
  expect(reading(engine, view)).toEqual(expected);
});

test("the pocket for a nut is a hexagon, although a hole has taken one of its walls", async () => {
  const outline = [0, 1, 2, 3, 4, 5].map((sixth) => [Math.cos, Math.sin].map((of) => 5 * of((sixth * Math.PI) / 3)));
  const nut = {
    ...onTop("nut", "profile_pocket", { depth: 4 }, 30, 20),
    profile: { outline },
    allow: ["transmutation"],
  };
  const { engine } = await sent([block(60, 40, 20), nut, throughHole("h", 10, 30, 27.5)]);
  expect(engine.open(M)).toMatchObject(SOUND);
  const { profile } = stored(engine, M, "pocket_1");
  expect([profile.outline.length, profile.outline.filter(({ optional }) => optional).length]).toEqual([6, 1]);
});

test("an identified chamfer and floor radius can be edited", async () => {
  const { engine } = await sent(shaft(20, 1, 0.5));
  engine.open(M);
  engine.open(D);
  const before = engine.volume(M);
  expect(engine.apply([set(M, "chamfer_1", { params: { distance: 2 } })])).toMatchObject(SOUND);
  const ring = (size) => Math.PI * size ** 2 * (10 - size / 3);
  expect(before - engine.volume(D)).toBeCloseTo(ring(2) - ring(0.5), 0);
  expect(engine.apply([set(M, "step_1", { params: { floorRadius: 2 } })])).toMatchObject(SOUND);
  expect(reading(engine, D)).toContain("fillet 2");
});

// biome-ignore format: a table
test.each([
  ["a taper", [{ id: "base", class: "turned_profile", profile: { outline: [[0, 0], [10, 0], [10, 20], [7, 40], [0, 40]] } }], { diameter: 24 }],
  ["a ridge", [block(60, 40, 20), { ...onTop("s", "profile_step", { depth: 5 }, 0, 0), profile: { outline: [[0, 0], { to: [60, 0], open: true }, { to: [60, 10], open: true }, [30, 18], [0, 10]].with(0, { to: [0, 0], open: true }) } }], { width: 66 }],
])("the open walls of %s stay open when the stock grows", async (_, features, params) => {
  const { engine } = await sent(features, {});
  engine.open(M);
  const alone = await load([], { views: { [M]: engine.part().views[M] } });
  const before = classesOf(alone, M);
  expect(alone.apply([set(M, "stock", { params })])).toMatchObject(SOUND);
  expect([classesOf(alone, M), alone.volume(M) > engine.volume(M)]).toEqual([before, true]);
});

describe("a random part with blends, in any orientation", () => {
  const share = fc.integer({ min: 0, max: 100 }).map((each) => each / 100);
  const shares = fc.noBias(fc.array(share, { minLength: 24, maxLength: 24 }));

  /** Sizes have two decimals, so a size with more has come from facets. */
  const picker = (values) => (low, high) => Math.round((low + values.shift() * (high - low)) * 100) / 100;

  async function expectAccountedFor(features, pick, view) {
    const at = {
      origin: [pick(-50, 50), 3, pick(-50, 50)],
      z: [pick(-1, 1), pick(-1, 1), pick(0.1, 1)],
      x: [1, pick(-1, 1), 0],
    };
    const { engine, solid, volume } = await sent(features, at);
    const mesh = engine.orderedShapes(D)[0].extent.primitives[0];
    expect(engine.open(view)).toMatchObject(SOUND);
    expect(Math.abs(engine.volume(view) / volume - 1)).toBeLessThan(1e-4);

    const frame = frameOf(at.origin, at.z, at.x);
    const shapes = new Map(
      engine.orderedShapes(view).map(({ id, extent }) => [id, extent.primitives.flatMap(facesOf)]),
    );
    const { unexplainedVolume, features: found } = engine.report().views[view];
    for (const [index, { surface }] of facesOf(mesh).entries()) {
      const corners = solid.faces[index].triangles
        .slice(0, 3)
        .map((corner) => solid.points.slice(3 * corner, 3 * corner + 3));
      const [{ feature, class: cls }] = engine.pick(view, [projectOnto(surface, toWorld(frame, centreOf(corners)))]);
      expect(feature).not.toBeNull();
      if (cls === "freeform") expect(unexplainedVolume).toBeGreaterThan(0);
      else
        expect(
          [...shapes.values()].flat().some((face) => coincide(face.surface, surface)),
          `face ${index}`,
        ).toBe(true);
    }
    const blends = found.flatMap(({ params: { radius, distance, floorRadius, draft } }) => [
      radius,
      distance,
      floorRadius,
      draft,
    ]);
    for (const size of blends.filter(Boolean)) expect(size * 100).toBeCloseTo(Math.round(size * 100), 2);
  }

  const views = fc.constantFrom(M, M, D);

  test("opens valid, with its shape and with every face accounted for, if it is milled", { tags: ["slow"] }, () =>
    fc.assert(
      fc.asyncProperty(shares, fc.constantFrom("chamfer", "fillet"), views, async (values, kind, view) => {
        const pick = picker([...values, ...values]);
        const parts = Object.values(blendedParts(frameOf([0, 0, 0], [0, 0, 1]), pick, kind));
        await expectAccountedFor(parts[Math.round(pick(0, parts.length - 1))].features, pick, view);
      }),
      runs(12),
    ),
  );

  test("does so if it is turned, however small its blends", { tags: ["slow"] }, () =>
    fc.assert(
      fc.asyncProperty(shares, views, async (values, view) => {
        const pick = picker([...values]);
        await expectAccountedFor(shaft(pick(8, 24), pick(0.05, 0.6), pick(0.05, 0.6)), pick, view);
      }),
      runs(3),
    ),
  );
});

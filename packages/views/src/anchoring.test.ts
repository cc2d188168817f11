import { describe, expect, test } from "vitest";
import { bar, designAgain, shopAlone } from "../../../test/support/identified.ts";
import {
  block,
  cutIn,
  featuresOf,
  find,
  load,
  onTop,
  opened,
  reloaded,
  set,
  stored,
  throughHole,
  throughSlot,
} from "../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const resize = (engine, id, params, view = M) => engine.apply([set(view, id, { params })]);
const errors = (engine) =>
  engine.findings().flatMap(({ severity, message }) => (severity === "error" ? [message] : []));
const through = { top: "base.top", bottom: "base.bottom" };
const onTopFace = (id, cls, params) => ({ id, class: cls, params, attach: { top: "base.top" } });

/** The shop's view, edited alone, must give the part that the designer gets by the same edit. */
async function expectLikeDrawn(features, params) {
  const [shop, design] = [await shopAlone(features), await load(features)];
  resize(shop, "stock", params);
  resize(design, "base", params, D);
  expect([errors(shop), errors(design)]).toEqual([[], []]);
  expect(shop.volume(M)).toBeCloseTo(design.volume(D), 1);
}

const cross = {
  id: "cross",
  class: "through_hole",
  params: { diameter: 4 },
  attach: { top: "base.side", bottom: "base.side" },
  at: { z: [1, 0, 0], x: [0, 0, 1] },
  position: { x: { from: "base.bottom", distance: 10 } },
};
const journal = onTopFace("seat", "turned_step", { diameter: 14, length: 15 });
const groove = {
  id: "clip",
  class: "groove",
  params: { diameter: 12, width: 2 },
  constraints: { place: { type: "distance", face: "top", to: "base.top", value: 3 } },
};
const bore = {
  id: "bore",
  class: "through_hole",
  params: { diameter: 8 },
  attach: through,
  constraints: { axis: { type: "coaxial", to: "base.side" } },
};

describe("when the stock grows", () => {
  test.each([
    [
      "a slot and a counterbored hole",
      [
        throughSlot("s", 6, 4, 10),
        { ...onTop("c", "counterbore_hole", { diameter: 6, boreDiameter: 11, boreDepth: 5 }, 40, 20), attach: through },
      ],
    ],
    ["a contour", [{ id: "c", class: "contour", params: { width: 50, length: 30, cornerRadius: 5 }, attach: through }]],
    [
      "a profile that opens to the right",
      [
        {
          ...onTopFace("p", "profile_slot", { depth: 4 }),
          position: { x: { from: "base.right", distance: 0 }, y: { from: "base.front", distance: 20 } },
          profile: { outline: [[0, -8], { to: [0, 8], open: true }, [-10, 3], [-10, -3]] },
        },
      ],
    ],
  ])("%s in a block stay open", (_, cuts) =>
    expectLikeDrawn([block(60, 40, 20), ...cuts], { width: 70, length: 44, height: 25 }),
  );

  test.each([
    ["a cross hole", [cross]],
    ["a cross hole beside the axis", [{ ...cross, at: { ...cross.at, origin: [0, 4, 0] } }]],
    [
      "a slot across the end",
      [
        {
          id: "s",
          class: "through_slot",
          params: { width: 3, depth: 4 },
          attach: { top: "base.top", front: "base.side", back: "base.side" },
        },
      ],
    ],
    [
      "a flat",
      [
        {
          id: "f",
          class: "step",
          params: { width: 2, depth: 12 },
          attach: { top: "base.top", left: "base.side", front: "base.side", back: "base.side" },
        },
      ],
    ],
    ["a journal with a groove", [journal, groove]],
    ["a groove in the bar", [{ ...groove, params: { diameter: 17, width: 2 } }]],
    ["a bore with a keyway", [bore, { id: "k", class: "keyway", params: { width: 2, depth: 1 }, attach: through }]],
  ])("%s in a bar stay open", (_, cuts) => expectLikeDrawn([bar(20, 40), ...cuts], { diameter: 26, height: 50 }));
});

test("what is turned or drilled on the axis moves with the bar, unless another view moves it off", async () => {
  const features = [bar(20, 40), journal, groove, bore];
  const shop = await shopAlone(features);
  shop.apply([set(M, "stock", { at: { origin: [30, 5, 2] } })]);
  const middles = featuresOf(shop, M).map(({ bounds: { min, max } }) =>
    [0, 1].map((axis) => (min[axis] + max[axis]) / 2),
  );
  expect([errors(shop), middles]).toEqual([[], Array(4).fill([30, 5])]);

  const both = await opened(features);
  expect(both.apply([set(D, "bore", { constraints: null, at: { origin: [1, 0, 0] } })])).toMatchObject({
    consistent: true,
  });
  expect([both.conflicts(), stored(both, M, "hole_1").constraints]).toEqual([[], undefined]);
});

describe("a floor that is reached through a pocket", () => {
  const nested = [
    block(60, 40, 25),
    onTop("p", "pocket", { width: 40, length: 24, depth: 10, cornerRadius: 4 }, 30, 20),
    onTop("b", "blind_hole", { diameter: 8, depth: 19 }, 30, 20),
  ];
  const levels = (engine) => [find(engine, M, "hole_1").bounds].flatMap(({ min, max }) => [min[2], max[2]]);

  test("stays when the pocket's depth changes, goes with the stock's top, and takes a depth of its own", async () => {
    const engine = await shopAlone(nested);
    resize(engine, "pocket_1", { depth: 6 });
    expect(levels(await reloaded(engine))).toEqual([6, 19]);
    resize(engine, "stock", { height: 30 });
    expect(levels(engine)).toEqual([11, 24]);
    resize(engine, "hole_1", { depth: 5 });
    expect([errors(engine), levels(engine)]).toEqual([[], [19, 24]]);
  });

  test("follows the design view, and is followed by it", async () => {
    const engine = await opened(nested);
    resize(engine, "b", { depth: 21 }, D);
    expect([levels(engine), stored(engine, M, "hole_1").constraints.end.value]).toEqual([[4, 15], 21]);
    expect(resize(engine, "pocket_1", { depth: 12 })).toMatchObject({ valid: true, consistent: true });
    expect([find(engine, D, "p").params.depth, find(engine, D, "b").params.depth]).toEqual([12, 21]);
  });
});

test("a hole stays open into the pocket or the bore that it ends in", async () => {
  const engine = await shopAlone([
    block(60, 40, 30),
    cutIn("p", "pocket", [5, 10, 0], [25, 30, 10], "-z"),
    cutIn("a", "through_hole", [12, 17, 10], [18, 23, 30], "+z"),
    cutIn("gallery", "through_hole", [40, 0, 7], [50, 40, 17], "+y"),
    cutIn("port", "through_hole", [43, 18, 12], [47, 22, 30], "+z"),
  ]);
  const sized = (diameter) => featuresOf(engine, M).find(({ params }) => params.diameter === diameter);
  resize(engine, "stock", { height: 45 });
  resize(engine, "pocket_1", { depth: 5 });
  resize(engine, sized(10).id, { diameter: 7 });
  expect([errors(engine), sized(6).params.depth, sized(4).params.depth]).toEqual([[], 40, 33]);
});

test("holes that start in two steps stay through when one step gets deeper", async () => {
  const rib = { ...throughSlot("rib", 40, 20, 40), class: "rib", params: { width: 40, height: 20 } };
  const engine = await opened([
    block(80, 60, 6),
    { ...rib, attach: { bottom: "base.top", front: "base.front", back: "base.back" } },
    { ...throughHole("h", 4.5, 5, 10), pattern: { count: [2, 2], pitch: [70, 40] } },
  ]);
  const before = engine.volume(D);
  expect(resize(engine, "step_1", { depth: 21 })).toMatchObject({ valid: true, consistent: true });
  expect(before - engine.volume(D)).toBeCloseTo(20 * 60 - 2 * Math.PI * 2.25 ** 2, 1);
});

test("an L's upright stays at the end of its base, and a bore stays in its boss", async () => {
  const upright = {
    id: "u",
    class: "protrusion",
    params: { width: 8, height: 25 },
    attach: { bottom: "base.top", right: "base.right", front: "base.front", back: "base.back" },
  };
  const engine = await designAgain([
    block(80, 40, 8),
    upright,
    onTop("hub", "boss", { diameter: 16, height: 6 }, 25, 20),
    { ...throughHole("h", 6, 25, 20), attach: { top: "hub.top", bottom: "base.bottom" } },
  ]);
  resize(engine, "base", { width: 100, length: 50, height: 10 }, D);
  engine.apply([set(D, find(engine, D, "boss").id, { position: { x: { distance: 40 } } })]);
  const features = featuresOf(engine, D);
  const [base, post, hub, hole] = ["block", "protrusion", "boss", "through_hole"].map(
    (cls) => features.find((feature) => feature.class === cls).bounds,
  );
  expect([errors(engine), post]).toEqual([
    [],
    { min: [base.max[0] - 8, base.min[1], base.max[2]], max: [base.max[0], base.max[1], base.max[2] + 25] },
  ]);
  expect([hole.min, hole.max[2]]).toEqual([[hub.min[0] + 5, hub.min[1] + 5, base.min[2]], hub.max[2]]);
});

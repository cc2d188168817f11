import { STANDARD_CLASSES } from "@manyview/features";
import { frameOf } from "@manyview/geometry";
import { describe, expect, test } from "vitest";
import {
  at,
  block,
  featuresOf,
  find,
  findingsOf,
  load,
  onTop,
  reloaded,
  set,
  throughHole,
} from "../../../test/support/parts.ts";
import { SAMPLES } from "../../../test/support/samples.ts";

const volumeOf = (engine, view = "design") => engine.report().views[view].volume;

test("every standard class has a sample", () => {
  const sampled = new Set(SAMPLES.flatMap(({ features }) => features.map((feature) => feature.class)));
  expect([...STANDARD_CLASSES.keys()].filter((name) => !sampled.has(name))).toEqual([
    "imported_solid",
    "inside_thread_form",
    "outside_thread_form",
    "freeform",
  ]);
});

describe.each(SAMPLES)("$title", ({ features, view = "design", base = 0, change }) => {
  const views = (list) => ({ views: { [view]: { features: list } } });

  test("has the volume of its formula, and no finding", async () => {
    const engine = await load([], views(features));
    expect(findingsOf(engine, view)).toEqual([]);
    expect((volumeOf(engine, view) - base) / change).toBeCloseTo(1, 3);
  });

  test("is the same part in the other view, also after saving", async () => {
    const engine = await load([], views(features));
    const other = view === "design" ? "manufacturing" : "design";
    expect(engine.open(other)).toMatchObject({ valid: true, consistent: true });
    const again = await reloaded(engine);
    expect(again.report()).toMatchObject({ valid: true, consistent: true });
    expect((volumeOf(again, other) - base) / change).toBeCloseTo(1, 3);
  });
});

test("a chamfer and a fillet go with their edges, in a skew frame too", async () => {
  const { axes } = frameOf([0, 0, 0], [1, 2, 3], [3, 1, 0]);
  const engine = await load([
    { ...block(60, 40, 20), at: { origin: [5, 6, 7], z: axes[2], x: axes[0] } },
    { id: "c", class: "chamfer", params: { distance: 2 }, edge: ["base.top", "base.front"] },
    { id: "f", class: "fillet", params: { radius: 5 }, edge: ["base.back", "base.bottom"] },
  ]);
  engine.apply([set("design", "base", { params: { width: 80 } })]);
  expect(findingsOf(engine)).toEqual([]);
  expect(volumeOf(engine)).toBeCloseTo(80 * (800 - 2 - 25 * (1 - Math.PI / 4)), 1);
});

test("faces that do not meet make no edge", async () => {
  const engine = await load([
    block(60, 40, 20),
    { id: "c", class: "chamfer", params: { distance: 2 }, edge: ["base.top", "base.bottom"] },
  ]);
  expect(findingsOf(engine)).toMatchObject([
    { kind: "missing-reference", message: expect.stringContaining("base.top and base.bottom do not meet") },
  ]);
});

test.each([
  [
    [
      [0, 0],
      [10, 10],
      [10, 0],
      [0, 10],
    ],
    "wall1 touches or crosses wall3",
  ],
  [
    [
      [0, 0],
      [10, 0],
      [10, 0],
      [0, 10],
    ],
    "wall2 has no length",
  ],
  [[[0, 0], { to: [10, 0], radius: 4 }, [0, 10]], "wall1 needs a radius of at least 5 mm"],
  [[[0, 0], { to: [10, 0], via: [5, 0] }, [0, 10]], "the three points of wall1 lie on a straight line"],
  [[[0, 0], { to: [10, 0], open: true }, [0, 10]], "a profile_pocket has no open wall"],
])("a profile that is not valid says why: %j", async (outline, why) => {
  const engine = await load([
    block(60, 40, 20),
    { ...onTop("p", "profile_pocket", { depth: 5 }, 20, 20), profile: { outline } },
  ]);
  expect(findingsOf(engine)).toMatchObject([{ kind: "dimension", message: expect.stringContaining(why) }]);
});

describe("threads", () => {
  const tapped = (thread, params = {}) =>
    load([block(60, 40, 20), { ...onTop("t", "blind_hole", { depth: 15, ...params }, 20, 20), thread }]);

  test.each([
    ["M8", 6.8],
    ["m10 x 1,25", 8.75],
    ["M6x1.0", 5],
    [{ size: "M8", fit: "normal" }, 9],
    [{ size: "M12", fit: "close" }, 13],
    ["1/4-20", 5.1054],
    ["1/4-28 UNF", 5.4102],
    ["#10-32", 4.0386],
    ["3/8 UNC", 7.9375],
    [{ size: '1/2"-13', fit: "close" }, 13.096875],
  ])("%j is drilled %d", async (thread, diameter) => {
    expect(find(await tapped(thread), "design", "t").params.diameter).toBe(diameter);
  });

  test("the report has the thread's data", async () => {
    expect(find(await tapped({ size: "M6", depth: 12 }), "design", "t").thread).toEqual({
      designation: "M6",
      callout: "M6",
      side: "inside",
      hand: "right",
      fit: "tapped",
      majorDiameter: 6,
      pitch: 1,
      tapDrill: 5,
      clearanceDrill: { close: 6.4, normal: 6.6 },
      depth: 12,
    });
  });

  test("a drill or a depth that does not suit the thread is a warning", async () => {
    const findings = findingsOf(await tapped({ size: "M6", depth: 16 }, { diameter: 6 }));
    expect(findings.map(({ message }) => message)).toEqual([
      'Blind hole "t" has a diameter of 6 mm. A tapped hole for M6 needs 5 mm.',
      'Blind hole "t" is 15 mm deep, but its thread is deeper.',
    ]);
  });
});

describe("patterns and mirrors", () => {
  const centres = (engine) =>
    Object.fromEntries(
      featuresOf(engine, "design")
        .slice(1)
        .map(({ id, bounds: { min, max } }) => [id, [0, 1].map((i) => Number(((min[i] + max[i]) / 2).toFixed(6)))]),
    );

  test("instances keep their ids when the count changes", async () => {
    const engine = await load([
      block(60, 40, 20),
      { ...throughHole("h", 4, 10, 10), pattern: { count: [2, 2], pitch: [15, "1 cm"] } },
    ]);
    expect(centres(engine)).toEqual({ "h[0,0]": [10, 10], "h[1,0]": [25, 10], "h[0,1]": [10, 20], "h[1,1]": [25, 20] });
    engine.apply([set("design", "h", { pattern: { count: [3, 1] } })]);
    expect(centres(engine)).toEqual({ "h[0,0]": [10, 10], "h[1,0]": [25, 10], "h[2,0]": [40, 10] });
  });

  test("a circular pattern goes round a face's axis, or round a point", async () => {
    const engine = await load([
      block(60, 40, 20),
      throughHole("bore", 10, 30, 20),
      { ...throughHole("h", 4, 42, 20), pattern: { count: 4, around: "bore.side" } },
    ]);
    expect(centres(engine)).toEqual({
      bore: [30, 20],
      "h[0,0]": [42, 20],
      "h[1,0]": [30, 32],
      "h[2,0]": [18, 20],
      "h[3,0]": [30, 8],
    });
    engine.apply([set("design", "h", { pattern: { count: 2, around: null, centre: [42, 10, 0], pitch: "90°" } })]);
    expect(centres(engine)).toEqual({ bore: [30, 20], "h[0,0]": [42, 20], "h[1,0]": [32, 10] });
  });

  test("a mirror image is a true reflection, and follows its plane", async () => {
    const wedge = {
      ...onTop("p", "profile_pocket", { depth: 5 }, 5, 5),
      profile: { outline: [[0, 0], [12, 0], { to: [0, 20], radius: -30 }] },
    };
    const engine = await load([
      block(60, 40, 20),
      { ...wedge, mirror: { between: ["base.left", "base.right"] } },
      { ...throughHole("h", 2, 8, 8), position: at(53, 8), attach: { top: "p[mirror].bottom", bottom: "base.bottom" } },
    ]);
    expect(findingsOf(engine)).toEqual([]);
    expect(find(engine, "design", "p[mirror]").bounds).toEqual({ min: [43, 5, 15], max: [55, 25, 20] });
    engine.apply([set("design", "base", { params: { width: 61 } })]);
    expect(find(engine, "design", "p[mirror]").bounds.max[0]).toBe(56);
  });
});

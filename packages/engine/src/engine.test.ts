import { Engine } from "@manyview/engine";
import { Kernel } from "@manyview/geometry";
import { parsePart } from "@manyview/part";
import { describe, expect, test, vi } from "vitest";
import { average, best, worst } from "../../../test/bench/models.ts";
import {
  add,
  block,
  find,
  load,
  onTop,
  partOf,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
  throughSlot,
} from "../../../test/support/parts.ts";

const volume = (engine) => engine.report().views.design.volume;
const disc = (diameter) => (Math.PI * diameter ** 2) / 4;

test.each([
  [best(), 101, 1010 * 200 - 100 * disc(6) * 10],
  [average(), 166, 660 * 800 - 33 * disc(6) * 20],
  [worst(), 1241, 210 * 210 * 12 - 40 * disc(6) * 210 + (400 * 2 * 6 ** 3) / 3],
])("the $name case of the 2005 paper has its cells", { tags: ["slow"] }, async ({ features }, cells, expected) => {
  const report = (await load(features)).report();
  expect(report).toMatchObject({ valid: true, cells });
  expect(report.views.design.volume / expected).toBeCloseTo(1, 4);
});

describe("the work that an edit does", () => {
  /** How many booleans the kernel is asked for. */
  async function counted(features) {
    const kernel = await Kernel.load();
    const engine = await Engine.load(parsePart(partOf(features)), kernel);
    engine.open("manufacturing");
    const scope = kernel.scope.bind(kernel);
    let cuts = 0;
    kernel.scope = (frame, work) =>
      scope(frame, (own) => {
        const spy = vi.spyOn(own, "intersect");
        const result = work(own);
        cuts += spy.mock.calls.length;
        return result;
      });
    return (...ops) => {
      cuts = 0;
      expect(engine.apply(ops)).toMatchObject({ valid: true, consistent: true });
      return cuts;
    };
  }

  test("is none for a name, a note, a lock, or a value written another way", async () => {
    const cutsFor = await counted(best(10).features);
    expect(cutsFor(set("design", "base", { name: "Rail", note: "anodise", locked: ["height"] }))).toBe(0);
    expect(cutsFor(set("design", "base", { params: { height: "1 cm" } }))).toBe(0);
    expect(cutsFor(set("design", "h3", { params: { diameter: 5 } }))).toBeGreaterThan(0);
  });

  test.each([
    [best, 20],
    [average, 6],
  ])("does not grow with the part: %#", { tags: ["slow"] }, async (make, size) => {
    const [small, large] = await Promise.all(
      [make(size), make(10 * size)].map(async (model) => {
        const cutsFor = await counted(model.features);
        const hole = model.features[model.middle];
        return [
          cutsFor(set("design", hole.id, model.shifted(0.5))),
          cutsFor(remove("design", hole.id)),
          cutsFor(add("design", hole)),
        ];
      }),
    );
    expect(Math.min(...small)).toBeGreaterThan(0);
    for (const [index, cuts] of large.entries()) expect(cuts).toBeLessThanOrEqual(1.5 * small[index]);
  });
});

test(
  "10,000 edits leave the kernel's memory as it was",
  { tags: ["slow"] },
  async () => {
    const kernel = await Kernel.load();
    const engine = await Engine.load(
      parsePart(
        partOf([
          block(60, 40, 10),
          throughHole("h", 6, 10, 10),
          onTop("p", "pocket", { width: 8, length: 8, depth: 3 }, 40, 20),
        ]),
      ),
      kernel,
    );
    const edit = (i) =>
      i % 4
        ? set("design", "p", { params: { width: 4 + (i % 97) / 10 } })
        : set("design", "h", { params: { diameter: 3 + (i % 89) / 20 } });
    for (let i = 0; i < 200; i++) engine.apply([edit(i)]);
    const settled = kernel.memory;
    for (let i = 200; i < 10_200; i++) engine.apply([edit(i)]);
    expect(kernel.memory).toBe(settled);
    expect(engine.report()).toMatchObject({ valid: true, cells: 3 });
  },
  400_000,
);

describe("precedence", () => {
  const base = block(40, 30, 20);
  const hole = onTop("hole", "blind_hole", { diameter: 12, depth: 10 }, 20, 15);
  const foot = {
    id: "foot",
    class: "protrusion",
    params: { width: 20, length: 20, height: 15 },
    at: { origin: [20, 15, 0], z: [0, 0, -1] },
  };
  const whole = 24000 + 6000;

  test.each([[[base, hole, foot]], [[base, foot, hole]], [[foot, hole, base]]])(
    "criterion II: the deepened hole prevails, in any order and after saving: %#",
    async (features) => {
      const engine = await load(features);
      engine.apply([set("design", "hole", { params: { depth: 30 } })]);
      for (const each of [engine, await reloaded(engine)]) expect(volume(each)).toBeCloseTo(whole - disc(12) * 30, 0);
    },
  );

  test("a relation goes when its overlap ends, and the next overlap is decided afresh", async () => {
    const engine = await load([base, hole, foot]);
    engine.apply([set("design", "hole", { params: { depth: 30 } })]);
    expect(stored(engine, "design", "hole").prevails).toEqual(["foot"]);
    engine.apply([set("design", "foot", { at: { origin: [20, 40, 0] } })]);
    expect(stored(engine, "design", "hole").prevails).toBeUndefined();
    engine.apply([set("design", "foot", { at: { origin: [20, 15, 0] } })]);
    expect(volume(engine)).toBeCloseTo(whole - disc(12) * 20, 0);
  });

  test("a dependency overrules a recorded relation", async () => {
    const engine = await load([base, { ...hole, params: { diameter: 12, depth: 30 }, prevails: ["foot"] }, foot]);
    engine.apply([set("design", "foot", { params: { height: "hole.depth / 2" } })]);
    expect(volume(engine)).toBeCloseTo(whole - disc(12) * 20, 0);
  });

  test("a feature that is dragged into another prevails over it", async () => {
    const rib = {
      id: "rib",
      class: "rib",
      params: { width: 10, height: 12 },
      attach: { bottom: "deep.bottom", front: "base.front", back: "base.back" },
      position: { x: { from: "base.left", distance: 30 } },
    };
    const across = {
      id: "across",
      class: "through_slot",
      params: { width: 30, length: 60, depth: 10 },
      attach: { top: "base.top" },
      at: { origin: [30, 30, 40], x: [0, 1, 0] },
    };
    const engine = await load([block(60, 60, 40), throughSlot("deep", 30, 30, 30), rib, across]);
    engine.apply([set("design", "deep", { params: { depth: 14 } })]);
    expect(volume(await reloaded(engine))).toBeCloseTo(117000, 1);
  });

  test("the later of two prevails even when the earlier must wait for a feature after both", async () => {
    const early = { ...hole, params: { diameter: 12, depth: "late.height * 15" } };
    const engine = await load([base, early, foot, onTop("late", "boss", { diameter: 2, height: 2 }, 3, 3)]);
    expect(volume(engine)).toBeCloseTo(whole - disc(12) * 20 + disc(2) * 2, 0);
  });

  test("a base that was mistyped comes back under the holes, not over them", async () => {
    const engine = await load([
      base,
      { id: "free", class: "through_hole", params: { diameter: 4, depth: 20 }, at: { origin: [5, 5, 20] } },
    ]);
    const before = volume(engine);
    engine.apply([set("design", "base", { params: { width: "wdth" } })]);
    expect(find(engine, "design", "base").bounds).toBeUndefined();
    engine.apply([set("design", "base", { params: { width: 40 } })]);
    expect(volume(engine)).toBe(before);
  });
});

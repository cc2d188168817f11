// Skipped instances, detaching, and two mirrors.
import { distance, toWorld } from "@manyview/geometry";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  add,
  at,
  block,
  featuresOf,
  findingsOf,
  load,
  onTop,
  opened,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
} from "../../../test/support/parts.ts";
import { placed, runs, setting } from "../../../test/support/random-parts.ts";

const [D, M] = ["design", "manufacturing"];
const base = block(120, 80, 10);
const disc = { id: "base", class: "cylinder", params: { diameter: 100, height: 10 } };
const grid = (skip, more = {}) => ({
  ...throughHole("h", 6, 20, 20),
  pattern: { count: [4, 2], pitch: [20, 30], skip },
  ...more,
});
const circle = (skip, more = {}) => ({
  id: "h",
  class: "through_hole",
  params: { diameter: 6 },
  attach: { top: "base.top", bottom: "base.bottom" },
  at: { origin: [30, 0, 10] },
  pattern: { count: 6, around: "base.side", skip },
  ...more,
});
const detach = (feature, more = {}) => ({ op: "detach", view: D, feature, ...more });
const skipping = (skip, view = D, id = "h") => set(view, id, { pattern: { skip } });

const cutsOf = (engine, view) => featuresOf(engine, view).filter(({ params }) => params.depth);
const idsOf = (engine, view = D) => cutsOf(engine, view).map(({ id }) => id);
const centreOf = ({ bounds: { min, max } }) => min.map((low, axis) => (low + max[axis]) / 2);
const centresOf = (engine, view = D) =>
  cutsOf(engine, view)
    .map((each) =>
      centreOf(each)
        .slice(0, 2)
        .map((value) => Math.round(value * 1e3) / 1e3 + 0)
        .join(),
    )
    .sort();

function agreed(engine, ...operations) {
  expect(engine.apply(operations)).toMatchObject({ valid: true, consistent: true });
  expect(engine.conflicts()).toEqual([]);
}

/** Both views have the same pattern. Opening a view would find another one for it. */
const twoViews = (body, holes, theirs = holes) => {
  const stock = { ...body, class: body.class === "block" ? "stock" : "round_stock" };
  return load([], { views: { [D]: { features: [body, holes] }, [M]: { features: [stock, theirs] } } });
};

describe("skipping", () => {
  test("leaves instances out, and ignores places that the pattern does not have", async () => {
    const engine = await load([
      base,
      grid([
        [0, 0],
        [2, 1],
        [9, 0],
        [-1, 0],
      ]),
    ]);
    expect(idsOf(engine)).toEqual(["h[1,0]", "h[2,0]", "h[3,0]", "h[0,1]", "h[1,1]", "h[3,1]"]);
    expect(engine.volume(D)).toBeCloseTo(96000 - 6 * Math.PI * 90, 1);
  });

  test("the pattern's id stands for the first instance that exists", async () => {
    const pin = { id: "pin", class: "blind_hole", params: { diameter: 9, depth: 2 }, attach: { top: "base.top" } };
    const engine = await load([
      base,
      grid([[0, 0]]),
      { ...pin, constraints: { on: { type: "coaxial", to: "h.side" } } },
    ]);
    expect(centreOf(cutsOf(engine, D).at(-1))).toEqual([40, 20, 9]);
  });

  test("everything is a finding, whose fix brings the instances back", async () => {
    const engine = await load([disc, circle([0, 1, 2, 3, 4, 5].map((i) => [i, 0]))]);
    const [{ message, fixes }] = findingsOf(engine);
    expect(message).toContain("pattern.skip leaves out every instance");
    agreed(engine, ...fixes[0].ops);
    expect(idsOf(engine)).toHaveLength(6);
  });

  test("the first instance does not move the pattern in a fix, a change of class or a preview", async () => {
    const pad = onTop("pad", "protrusion", { width: 110, length: 70, height: 5 }, 60, 40);
    const blind = grid([], {
      pattern: { count: [2, 1], pitch: [20, 0], skip: [[0, 0]] },
      class: "blind_hole",
      params: { diameter: 6, depth: 20 },
      attach: { top: "pad.top" },
    });
    const engine = await load([base, pad, blind]);
    const before = centresOf(engine);
    const { fixes } = findingsOf(engine).find(({ kind }) => kind === "transmutation");
    expect(fixes.map(({ label }) => label).join()).toMatch(/through hole.*set its depth/);
    for (const { ops } of fixes.filter(({ label }) => label.startsWith("Change"))) {
      const copy = await reloaded(engine);
      agreed(copy, ...ops);
      expect(centresOf(copy)).toEqual(before);
    }
    expect(engine.queries.preview(D, [blind])[0].frame.origin).toEqual([20, 20, 15]);
    expect(engine.queries.propose(D, { id: "h", like: "h", class: "through_hole" }).position).toEqual(at(20, 20));
  });
});

describe("following", () => {
  test.each([
    ["moved", base, grid, { position: { x: { distance: 25 } }, params: { diameter: 8 } }],
    ["respaced", base, grid, { pattern: { pitch: [25, 35] } }],
    ["lengthened", base, grid, { pattern: { count: [5, 2] } }],
    ["shortened", base, grid, { pattern: { count: [3, 2] } }],
    ["widened", disc, circle, { at: { origin: [38, 0, 10] } }],
    ["turned", disc, circle, { at: { origin: [24, 18, 10] } }],
    ["moved off centre", disc, circle, { at: { origin: [35, 5, 10] }, pattern: { around: null, centre: [5, 5, 0] } }],
    ["given more holes", disc, circle, { pattern: { count: 8 } }],
    ["given fewer holes", disc, circle, { pattern: { count: 5 } }],
  ])("a pattern without its first instance is %s in both views", async (_, body, holes, patch) => {
    const engine = await twoViews(body, holes([[0, 0]]));
    agreed(engine, set(D, "h", patch));
    expect(idsOf(engine, M)).toEqual(idsOf(engine, D));
    expect(centresOf(engine, M)).toEqual(centresOf(engine, D));
  });

  test.each([
    [base, grid, [1, 1]],
    [base, grid, [0, 0]],
    [disc, circle, [5, 0]],
    [disc, circle, [0, 0]],
  ])("an instance is skipped and restored in both views", async (body, holes, place) => {
    const engine = await twoViews(body, holes());
    const before = stored(engine, M, "h");
    agreed(engine, skipping([place]));
    expect(stored(engine, M, "h")).toEqual({ ...before, pattern: { ...before.pattern, skip: [place] } });
    agreed(engine, skipping(null));
    expect(stored(engine, M, "h")).toEqual(before);
  });

  test("a hole that is removed in one view is skipped in the other, unless that is locked", async () => {
    const singles = [20, 40, 60].map((x) => throughHole(`at${x}`, 6, x, 20));
    const row = { ...throughHole("h", 6, 20, 20), pattern: { count: [3, 1], pitch: [20, 0] } };
    const part = (holes) =>
      load([], {
        views: { [D]: { features: [base, holes] }, [M]: { features: [{ ...base, class: "stock" }, ...singles] } },
      });
    const [free, locked] = [await part(row), await part({ ...row, locked: ["diameter"] })];
    agreed(free, remove(M, "at40"));
    expect(idsOf(free)).toEqual(["h[0,0]", "h[2,0]"]);
    locked.apply([remove(M, "at40")]);
    expect(locked.conflicts()).toMatchObject([{ message: expect.stringContaining("is locked") }]);
  });

  test("an instance is detached in both views, keeps its thread, and then moves alone", async () => {
    const engine = await twoViews(
      base,
      grid(undefined, { params: {}, thread: "M6" }),
      grid(undefined, { params: { diameter: 5 } }),
    );
    agreed(engine, detach("h[2,1]", { view: M, id: "odd" }));
    expect(stored(engine, D, "h_1")).toMatchObject({ thread: "M6", position: at(60, 50) });
    agreed(engine, set(M, "odd", { position: { y: { distance: 65 } } }));
    expect(stored(engine, D, "h_1").position).toEqual(at(60, 65));
    expect(idsOf(engine)).toHaveLength(8);
  });

  test("a view that is opened on a pattern with gaps follows it", async () => {
    const engine = await opened([disc, circle([[0, 0]])]);
    agreed(engine, set(D, "h", { params: { diameter: 8 } }));
    agreed(engine, detach("h[3,0]"), set(D, "h_1", { at: { origin: [-40, 0, 10] } }));
    agreed(engine, skipping([[3, 0]]));
    expect(centresOf(engine, M)).toEqual(centresOf(engine, D));
    expect(idsOf(engine, M)).toHaveLength(6);
  });
});

describe("detaching", () => {
  test("changes no shape, for any sizes and in any frame", async () => {
    const choices = fc.record({
      round: fc.boolean(),
      cls: fc.constantFrom("pocket", "blind_hole", "boss"),
      size: fc.integer({ min: 50, max: 150 }),
      index: fc.nat(2),
      mirror: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(setting, choices, async (where, { round, cls, size, index, mirror }) => {
        const { step, frame } = where;
        const s = (size / 100) * step;
        const params = {
          pocket: { width: s, length: s / 2, depth: s },
          blind_hole: { diameter: s, depth: s },
          boss: { diameter: s, height: s },
        };
        const engine = await load([
          { ...block(24 * step, 12 * step, 3 * step), at: placed(where, [0, 0, 0], [0, 0, 1]) },
          {
            ...onTop("h", cls, params[cls], 3 * step, 6 * step),
            at: { x: frame.axes[0] },
            pattern: round
              ? { count: 3, centre: toWorld(frame, [-6 * step, 0, 0]) }
              : { count: [3, 1], pitch: [3 * step, 0] },
            ...(mirror && { mirror: { between: ["base.left", "base.right"] } }),
          },
        ]);
        const [volume, before] = [engine.volume(D), featuresOf(engine, D)];
        agreed(engine, detach(`h[${index},0]`));
        expect(engine.volume(D) / volume).toBeCloseTo(1, 6);
        const after = featuresOf(engine, D);
        expect(after).toHaveLength(before.length);
        for (const { bounds } of before)
          expect(
            Math.min(
              ...after.map((each) => distance(each.bounds.min, bounds.min) + distance(each.bounds.max, bounds.max)),
            ),
          ).toBeLessThan(1e-5);
        expect(stored(engine, D, "h_1")).toMatchObject({
          attach: stored(engine, D, "h").attach,
          position: { x: { from: "base.left" } },
        });
      }),
      runs(15),
    );
  });

  test("redirects what refers to the instance, which then moves with it", async () => {
    const rim = (id, face) => ({ id, class: "chamfer", params: { distance: 1 }, edge: ["base.top", face] });
    const engine = await load([base, grid(), rim("first", "h.side"), rim("third", "h[2,0].side")]);
    const volume = engine.volume(D);
    agreed(engine, detach("h[0,0]", { id: "a" }), detach("h[2,0]"));
    expect(["first", "third"].map((id) => stored(engine, D, id).edge[1])).toEqual(["a.side", "h_1.side"]);
    expect(stored(engine, D, "h").pattern.skip).toEqual([
      [0, 0],
      [2, 0],
    ]);
    agreed(engine, set(D, "h_1", { position: { y: { distance: 10 } } }));
    expect(engine.volume(D)).toBeCloseTo(volume, 2);
  });

  test("gives a blend on every instance a further edge", async () => {
    const engine = await load([
      disc,
      circle(),
      { id: "c", class: "chamfer", params: { distance: 1 }, edge: ["base.top", "h[*].side"] },
    ]);
    engine.apply([detach("h[5,0]")]);
    const { edge, edges } = stored(engine, D, "c");
    expect([edge, edges]).toEqual([
      undefined,
      [
        ["base.top", "h[*].side"],
        ["base.top", "h_1.side"],
      ],
    ]);
  });

  test("keeps what prevailed over the instance", async () => {
    const plug = {
      id: "plug",
      class: "protrusion",
      params: { width: 4, length: 10, height: 10 },
      at: { origin: [43, 20, 0] },
    };
    const engine = await load([base, grid(), plug]);
    const volume = engine.volume(D);
    agreed(engine, detach("h[1,0]"));
    expect([engine.volume(D), (await reloaded(engine)).volume(D)]).toEqual([volume, volume]);
  });

  test("sees the operations before it", async () => {
    const engine = await load([base]);
    agreed(
      engine,
      { op: "variable", name: "n", value: 5 },
      add(D, grid()),
      set(D, "h", { pattern: { count: ["n", 1] } }),
      detach("h[4,0]"),
    );
    expect(stored(engine, D, "h_1").position).toEqual(at(100, 20));
  });

  test.each([
    [detach("h[1,0]"), 'such as "h[0,0]"'],
    [detach("h"), "Name an instance"],
    [detach("base[0,0]"), "has no pattern"],
    [detach("g[0,0]"), 'no feature "g"'],
    [detach("h[0,0]", { id: "base" }), 'already has a feature "base"'],
    [detach("one[0,0]"), "all that is left of its pattern"],
  ])("%j is refused", async (operation, words) => {
    const one = { ...throughHole("one", 6, 110, 70), pattern: { count: [1, 1], pitch: [0, 0] } };
    const engine = await load([base, grid([[1, 0]]), one]);
    const before = engine.part();
    expect(() => engine.apply([operation])).toThrow(words);
    expect(engine.part()).toEqual(before);
  });
});

describe("two mirrors", () => {
  const mirror = [{ between: ["base.left", "base.right"] }, { from: "base.front", distance: "base.length / 2" }];

  test("give four instances, which keep their ids and their corners", async () => {
    const engine = await opened([base, { ...throughHole("h", 6, 10, 15), mirror: mirror[0] }]);
    expect(idsOf(engine)).toEqual(["h", "h[mirror]"]);
    agreed(engine, set(D, "h", { mirror }));
    expect(idsOf(engine)).toEqual(["h", "h[mirror]", "h[mirror2]", "h[mirror,mirror2]"]);
    agreed(engine, set(D, "base", { params: { length: 100 } }));
    expect(cutsOf(engine, D).map((each) => centreOf(each).slice(0, 2))).toEqual([
      [10, 15],
      [110, 15],
      [10, 85],
      [110, 85],
    ]);
    expect(centresOf(engine, M)).toEqual(centresOf(engine, D));
  });

  test("are one intent, which breaks when either symmetry is lost", async () => {
    const engine = await load([base, { ...throughHole("h", 6, 10, 15), mirror }]);
    const [intent, ...others] = engine.report().views[D].intents.filter(({ kind }) => kind === "mirror");
    expect([intent.features.length, intent.planes, others]).toEqual([4, 2, []]);
    agreed(engine, { op: "intent", view: D, intent: intent.id, bond: "loose" }, set(D, "h", { position: at(12, 18) }));
    expect(findingsOf(engine)).toEqual([]);
    agreed(engine, set(D, "h", { mirror: [mirror[0], { from: "base.front", distance: 35 }] }));
    expect(findingsOf(engine)).toMatchObject([{ kind: "intent" }]);
  });

  test("mirror a whole pattern, with its gaps", async () => {
    const holes = {
      ...throughHole("h", 4, 10, 15),
      pattern: { count: [2, 1], pitch: [10, 0], skip: [[0, 0]] },
      mirror,
    };
    expect(idsOf(await load([base, holes]))).toEqual([
      "h[1,0]",
      "h[1,0,mirror]",
      "h[1,0,mirror2]",
      "h[1,0,mirror,mirror2]",
    ]);
    await expect(load([base, { ...holes, mirror: [...mirror, mirror[0]] }])).rejects.toThrow("one or two mirrors");
  });
});

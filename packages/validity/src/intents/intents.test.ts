import { describe, expect, test } from "vitest";
import {
  add,
  at,
  block,
  cutIn,
  find,
  findingsOf,
  intentsOf,
  load,
  onTop,
  opened,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
} from "../../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const plate = (...features) => load([block(100, 60, 20), ...features]);
const pocket = (id, [x0, y0], [x1, y1], depth = 5) => cutIn(id, "pocket", [x0, y0, 20 - depth], [x1, y1, 20], "+z");
const rule = (engine, view, kind, bond) => {
  const { id } = engine.report().views[view].intents.find((intent) => intent.kind === kind);
  engine.apply([{ op: "intent", view, intent: id, bond }]);
  return id;
};

describe("interactions", () => {
  const a = pocket("a", [20, 20], [50, 40], 10);
  test.each([
    ["match", pocket("b", [20, 20], [50, 40], 10), { boundary: "match" }],
    ["inside", pocket("b", [25, 25], [30, 30]), { features: ["b", "a"], boundary: "adjoint" }],
    ["inside", cutIn("b", "pocket", [25, 25, 13], [30, 30, 16], "+z"), { boundary: "far", faces: [] }],
    ["enter", cutIn("b", "blind_hole", [0, 27, 12], [25, 33, 18], "-x"), { features: ["b", "a"] }],
    ["cross", cutIn("b", "blind_hole", [0, 27, 12], [70, 33, 18], "-x"), { features: ["b", "a"] }],
    ["general", pocket("b", [40, 30], [60, 50], 12), {}],
    ["adjoint", pocket("b", [50, 25], [60, 35]), {}],
    ["adjoint", pocket("b", [50, 40], [60, 50]), {}],
    ["near", throughHole("b", 10, 55.3, 33.3), { distance: 0.3 }],
    ["far", throughHole("b", 10, 56, 30), {}],
  ])("%s, case %#", async (volume, b, more) => {
    const engine = await plate(a, b);
    for (const pair of [
      ["a", "b"],
      ["b", "a"],
    ])
      expect(engine.interaction(D, ...pair)).toMatchObject({ volume, ...more });
    const listed = engine.report().views[D].interactions.filter(({ features }) => !features.includes("base"));
    expect(listed.map((each) => each.volume)).toEqual(volume === "far" ? [] : [volume]);
  });

  test.each([
    [
      "match",
      [
        [20, 20],
        [50, 40],
      ],
    ],
    [
      "inside",
      [
        [25, 25],
        [30, 30],
      ],
    ],
    [
      "enter",
      [
        [10, 25],
        [30, 35],
      ],
    ],
    [
      "cross",
      [
        [10, 25],
        [60, 35],
      ],
    ],
    [
      "general",
      [
        [40, 30],
        [60, 50],
      ],
    ],
    [
      "adjoint",
      [
        [50, 25],
        [60, 35],
      ],
    ],
  ])("of faces: %s", async (kind, corners) => {
    const { faces } = (await plate(a, pocket("b", ...corners))).interaction(D, "a", "b");
    expect(faces.find((each) => each.faces.join() === "top,top").kind).toBe(kind);
  });

  test("a feature that is not there is named", async () =>
    expect(async () => (await plate(a)).interaction(D, "a", "aa")).rejects.toThrow('no feature "aa"'));
});

describe("discovery", () => {
  test("400 equal holes are one entry of each kind", { tags: ["slow"] }, async () => {
    const grid = { ...throughHole("h", 2, 4, 2), pattern: { count: [20, 20], pitch: [4.8, 2.9] } };
    const { intents } = (await plate(grid)).report().views[D];
    expect(intents.map(({ kind, features }) => [kind, features.length])).toEqual(
      ["co-radius", "coplanar", "parallel", "same-access", "pattern"].map((kind) => [kind, 400]),
    );
    expect(intents.at(-1).message).toBe(
      '"h[0,0]", "h[1,0]", "h[2,0]" and 397 more form a grid of 20 by 20, 4.8 mm and 2.9 mm apart.',
    );
  });

  test("rows and circles of features that were drawn one by one", async () => {
    const row = [0, 1, 2].map((i) => pocket(`p${i}`, [5 + 9 * i, 5], [10 + 9 * i, 9]));
    const circle = [0, 1, 2, 3, 4].map((i) =>
      throughHole(`h${i}`, 4, 70 + 15 * Math.cos(0.4 * Math.PI * i), 33 + 15 * Math.sin(0.4 * Math.PI * i)),
    );
    const { intents } = (await plate(...row, ...circle)).report().views[D];
    expect(
      intents.filter(({ kind }) => kind === "pattern").map(({ message }) => message.replace(/^.*(form|lie) /, "")),
    ).toEqual(["on a circle, evenly spaced.", "a row, 9 mm apart."]);
  });

  test("mirror images, but not what merely looks alike", async () => {
    const wedge = (id, x, sense) => ({
      ...onTop(id, "profile_pocket", { depth: 3 }, x, 20),
      profile: {
        outline: [
          [0, 0],
          [8 * sense, 0],
          [0, 6],
        ],
      },
    });
    expect(intentsOf(await plate(wedge("l", 20, 1), wedge("r", 80, -1)), "mirror")).toEqual([["l", "r"]]);
    expect(intentsOf(await plate(wedge("l", 20, 1), wedge("r", 72, 1)), "mirror")).toEqual([]);
  });

  test("a countersink, a cut-out and a crossing", async () => {
    const engine = await plate(
      throughHole("h", 6, 85, 45),
      { id: "sink", class: "chamfer", params: { distance: 2 }, edge: ["h.side", "base.top"] },
      pocket("p", [10, 10], [40, 40]),
      onTop("relief", "blind_hole", { diameter: 6, depth: 5 }, 40, 25),
      cutIn("s1", "through_slot", [60, 0, 0], [66, 60, 4], "-z"),
      cutIn("s2", "through_slot", [0, 50, 0], [100, 54, 3], "-z", "-y"),
    );
    expect(
      ["countersink", "cut-out", "crossing", "counterbore", "t-slot"].map((kind) => intentsOf(engine, kind)),
    ).toEqual([[["h", "sink"]], [["relief", "p"]], [["s2", "s1"]], [], []]);
  });
});

describe("rulings", () => {
  const pair = () => opened([block(100, 60, 20), throughHole("a", 8, 20, 30), throughHole("b", 8, 70, 20)]);
  const twinOf = (engine, id) => find(engine, D, id).counterparts[M][0];

  test("a dismissed intent is not offered again, also when its group grows, until that is taken back", async () => {
    const engine = await pair();
    const id = rule(engine, D, "co-radius", "dismissed");
    engine.apply([add(D, throughHole("c", 8, 50, 50))]);
    expect(intentsOf(await reloaded(engine), "co-radius")).toEqual([]);
    engine.apply([{ op: "intent", view: D, intent: id, bond: null }]);
    expect([intentsOf(engine, "co-radius"), stored(engine, D, "base").intents]).toEqual([[["a", "b", "c"]], undefined]);
  });

  test.each([D, M])("a loose one warns after an edit in %s, and until it holds again", async (view) => {
    const engine = await pair();
    rule(engine, D, "co-radius", "loose");
    const resize = (diameter) =>
      engine.apply([set(view, view === D ? "b" : twinOf(engine, "b"), { params: { diameter } })]);
    expect(resize(9)).toMatchObject({ valid: true, consistent: true });
    for (const each of [engine, await reloaded(engine)]) {
      expect(findingsOf(each)).toMatchObject([
        {
          kind: "intent",
          severity: "warning",
          message: 'The co-radius intent was confirmed for "a" and "b", but it no longer holds.',
        },
      ]);
      expect(each.report().views[D].intents[0]).toMatchObject({ kind: "co-radius", bond: "loose", holds: false });
    }
    resize(8);
    expect(findingsOf(engine)).toEqual([]);
  });

  test.each([
    ["a change", (id) => set(M, id, { params: { diameter: 9 } })],
    ["a removal", (id) => remove(M, id)],
  ])("a tight one blocks %s from another view, as a lock does", async (_, edit) => {
    for (const keep of [D, M]) {
      const engine = await pair();
      rule(engine, D, "co-radius", "tight");
      expect(engine.apply([edit(twinOf(engine, "b"))]).consistent).toBe(false);
      const [conflict] = engine.conflicts();
      expect(conflict).toMatchObject({
        message: expect.stringContaining("tight intent"),
        sides: [{ view: D, guards: true }, { view: M }],
      });
      expect(find(engine, D, "b").params.diameter).toBe(8);
      expect(engine.apply([{ op: "resolve", conflict: conflict.id, keep }])).toMatchObject({
        valid: true,
        consistent: true,
      });
      expect(findingsOf(engine).map(({ kind }) => kind)).toEqual(keep === M ? ["intent"] : []);
    }
  });

  test("a tight one lets through what keeps it, and what its own view does", async () => {
    const engine = await pair();
    rule(engine, D, "co-radius", "tight");
    const both = ["a", "b"].map((id) => set(M, twinOf(engine, id), { params: { diameter: 10 } }));
    expect(engine.apply(both).consistent).toBe(true);
    expect(engine.apply([set(D, "a", { params: { diameter: 6 } })]).consistent).toBe(true);
    engine.apply(findingsOf(engine)[0].fixes[0].ops);
    expect([findingsOf(engine), stored(engine, D, "base").intents]).toEqual([[], undefined]);
  });

  test("a nesting is verified by the cells", async () => {
    const engine = await plate(pocket("p", [10, 10], [40, 40]), {
      ...throughHole("h", 6, 20, 20),
      attach: { top: "p.bottom", bottom: "base.bottom" },
    });
    rule(engine, D, "nested-bottom", "loose");
    engine.apply([set(D, "h", { position: at(30, 30) })]);
    expect(findingsOf(engine)).toEqual([]);
    engine.apply([set(D, "h", { position: at(39, 30) })]);
    expect(findingsOf(engine).map(({ kind }) => kind)).toContain("intent");
  });

  test("an unknown intent is refused", async () => {
    const engine = await pair();
    expect(() => engine.apply([{ op: "intent", view: D, intent: "gone", bond: "tight" }])).toThrow(
      'has no intent "gone"',
    );
  });
});

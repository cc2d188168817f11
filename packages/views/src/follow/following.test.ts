import { changedValues } from "@manyview/part";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  add,
  at,
  block,
  classesOf,
  featuresOf,
  find,
  load,
  onTop,
  opened,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
} from "../../../../test/support/parts.ts";
import { baseIn, featureIn, randomFeature, runs, setting } from "../../../../test/support/random-parts.ts";

const [D, M] = ["design", "manufacturing"];
const hole = throughHole("hole", 8, 20, 30);
const pocket = onTop("pocket", "pocket", { width: 30, length: 24, depth: 8, cornerRadius: 4 }, 65, 30);
const plate = (...more) => opened([block(100, 60, 20), ...(more.length > 0 ? more : [hole, pocket])]);
const pad = {
  id: "pad",
  class: "protrusion",
  params: { width: 30, height: 20 },
  attach: { bottom: "base.top", left: "base.left", front: "base.front", back: "base.back" },
};

/** What an edit wrote in consequence, once it is sure that all is well. */
function follow(engine, ...ops) {
  const { effects, ...verdict } = engine.apply(ops, "author");
  expect({ ...verdict, conflicts: engine.conflicts() }).toMatchObject({ valid: true, consistent: true, conflicts: [] });
  const words = ({ view, id, before, after }) =>
    before && after
      ? changedValues(before, after).map(({ key, after: value }) => `${view} ${id} ${key} ${value?.distance ?? value}`)
      : [`${view} ${id} ${after ? "added" : "removed"}`];
  return effects
    .filter(({ kind }) => kind === "feature")
    .flatMap(words)
    .sort();
}

const keep = (engine, side) => follow(engine, { op: "resolve", conflict: engine.conflicts()[0].id, keep: side });

describe("a view follows by its own parameters, and nothing else is written", () => {
  test("a diameter, a place and a corner radius, in either direction", async () => {
    const engine = await plate();
    expect(follow(engine, set(D, "hole", { params: { diameter: 10 } }))).toEqual([
      "manufacturing hole_1 params.diameter 10",
    ]);
    expect(follow(engine, set(M, "hole_1", { position: { x: { distance: 25 } } }))).toEqual([
      "design hole position.x 25",
    ]);
    expect(follow(engine, set(M, "pocket_1", { params: { cornerRadius: 6 } }))).toEqual([
      "design pocket params.cornerRadius 6",
    ]);
    expect(follow(engine, set(M, "pocket_1", { params: { cornerRadius: 0 } }))).toEqual([
      "design pocket params.cornerRadius 0",
    ]);
  });

  test("a thicker part is a thicker stock, and the rest goes along unwritten", async () => {
    expect(follow(await plate(), set(D, "base", { params: { height: 30 } }))).toEqual([
      "manufacturing stock params.height 30",
    ]);
  });

  test("a step's floor is a block's height", async () => {
    const engine = await opened([block(100, 60, 30), pad]);
    expect(follow(engine, set(M, "step_1", { params: { depth: 24 } }))).toEqual([
      "design base params.height 26",
      "design pad params.height 24",
    ]);
    expect(follow(engine, set(D, "pad", { params: { width: 35 } }))).toEqual(["manufacturing step_1 params.width 65"]);
  });

  test("a facing that comes and goes is a block's height", async () => {
    const engine = await plate(hole);
    const attach = Object.fromEntries(["top", "left", "right", "front", "back"].map((face) => [face, `stock.${face}`]));
    expect(follow(engine, add(M, { id: "face", class: "facing", params: { depth: 1 }, attach }))).toEqual([
      "design base params.height 19",
    ]);
    expect(follow(engine, set(M, "face", { params: { depth: 2 } }))).toEqual(["design base params.height 18"]);
    expect(follow(engine, remove(M, "face"))).toEqual(["design base params.height 20"]);
  });

  test("a mirrored pair follows when both of its counterparts change alike", async () => {
    const slot = {
      ...throughHole("s", 0, 20, 30),
      class: "passage",
      params: { width: 6, length: 20, cornerRadius: 3 },
      mirror: { between: ["base.left", "base.right"] },
    };
    const engine = await plate(slot);
    const longer = ["passage_1", "passage_2"].map((id) => set(M, id, { params: { length: 30 } }));
    expect(follow(engine, ...longer)).toEqual(["design s params.length 30"]);
    expect(follow(engine, set(M, "stock", { params: { height: 22 } }))).toEqual(["design base params.height 22"]);
    expect(engine.apply([set(M, "passage_1", { params: { length: 20 } })]).consistent).toBe(false);
  });

  test("two holes are one counterbore", async () => {
    const seat = {
      ...throughHole("seat", 11, 30, 30),
      class: "blind_hole",
      params: { diameter: 11, depth: 6 },
      attach: { top: "base.top" },
    };
    const engine = await plate(throughHole("c", 6, 30, 30), seat);
    const { id } = find(engine, M, "counterbore_hole");
    expect(follow(engine, set(M, id, { params: { boreDiameter: 12, boreDepth: 7 } }))).toEqual([
      "design seat params.depth 7",
      "design seat params.diameter 12",
    ]);
    expect(follow(engine, set(D, "c", { params: { diameter: 7 } }))).toEqual([
      "manufacturing hole_1 params.diameter 7",
    ]);
    const changes = ["c", "seat"].map((each) => set(D, each, { position: at(40, 30) }));
    expect(follow(engine, ...changes)).toEqual(["manufacturing hole_1 position.x 40"]);
    engine.apply([set(D, "seat", { position: at(41, 30) })]);
    expect(engine.report()).toMatchObject({ valid: true, consistent: true, conflicts: [] });
    expect(classesOf(engine, M)).toEqual({ stock: 1, blind_hole: 1, through_hole: 1 });
  });

  test("a hole with a chamfer is a countersink", async () => {
    const mouth = { id: "mouth", class: "chamfer", params: { distance: 3 }, edge: ["c.side", "base.top"] };
    const engine = await plate(throughHole("c", 6, 30, 30), mouth);
    expect(follow(engine, set(D, "mouth", { params: { distance: 4 } }))).toEqual([
      "manufacturing hole_1 params.sinkDiameter 14",
    ]);
    expect(engine.apply([set(M, "hole_1", { params: { sinkDiameter: 16 } })]).consistent).toBe(true);
    expect(featuresOf(engine, D).slice(1)).toMatchObject([{ id: "c" }, { id: "mouth", params: { distance: 5 } }]);
  });

  test("a chamfer goes with its edge in both views, and takes its sizes from either", async () => {
    const engine = await plate({
      id: "c",
      class: "chamfer",
      params: { distance: 3, distance2: 2 },
      edge: ["base.front", "base.top"],
    });
    expect(follow(engine, set(M, "stock", { params: { width: 120 } }))).toEqual(["design base params.width 120"]);
    expect(follow(engine, set(D, "c", { params: { distance: 5 } }))).toEqual([
      expect.stringMatching(/^manufacturing chamfer_1 params.distance2? 5$/),
    ]);
  });

  test("an island is a boss", async () => {
    const engine = await plate(onTop("hub", "boss", { diameter: 20, height: 12 }, 30, 20));
    follow(engine, set(M, "facing_1", { note: "rough first" }));
    expect(follow(engine, set(D, "hub", { params: { height: 15 } }))).toEqual([
      "manufacturing facing_1 params.depth 15",
      "manufacturing stock params.height 35",
    ]);
    for (const diameter of [24, 16]) follow(engine, set(D, "hub", { params: { diameter } }));
    follow(engine, set(D, "base", { params: { width: 110 } }));
    expect([classesOf(engine, M), stored(engine, M, "facing_1").note]).toEqual([
      { stock: 1, profile_facing: 1 },
      "rough first",
    ]);
    const [island] = stored(engine, M, "facing_1").profile.islands;
    expect(follow(engine, set(M, "facing_1", { profile: { islands: [{ ...island, diameter: 18 }] } }))).toEqual([
      "design hub params.diameter 18",
    ]);
  });

  test("a part in inches is written in inches", async () => {
    const engine = await opened([block(4, 3, 1), throughHole("hole", 0.25, 1, 1)], { units: "in" });
    expect(follow(engine, set(D, "hole", { params: { diameter: "12.7 mm" } }))).toEqual([
      "manufacturing hole_1 params.diameter 0.5",
    ]);
  });

  test("a note or a name reaches no other view", async () => {
    expect(follow(await plate(), set(M, "hole_1", { note: "ream", name: "Dowel" }))).toEqual([]);
  });
});

describe("features are identified or retired only where they must be", () => {
  test("an added hole comes, a removed one goes, and undoing brings back its id and all that was attached", async () => {
    const engine = await plate();
    const attributesOf = { note: "ream", data: { tool: "T12" } };
    follow(engine, set(M, "hole_1", attributesOf));
    expect(
      follow(
        engine,
        add(M, { id: "dowel", class: "blind_hole", params: { diameter: 6, depth: 10 }, at: { origin: [35, 10, 20] } }),
      ),
    ).toEqual(["design hole_1 added"]);
    expect(follow(engine, remove(D, "hole"))).toEqual(["manufacturing hole_1 removed"]);
    follow(engine, set(D, "base", { params: { height: 22 } }));
    const later = await reloaded(engine);
    expect(follow(later, add(D, hole))).toEqual(["manufacturing hole_1 added"]);
    expect(stored(later, M, "hole_1")).toMatchObject(attributesOf);
  });

  test("a feature that changes class keeps its id and note", async () => {
    const engine = await plate(onTop("hole", "blind_hole", { diameter: 8, depth: 10 }, 20, 30));
    follow(engine, set(M, "hole_1", { note: "ream" }));
    follow(
      engine,
      set(D, "hole", { class: "through_hole", params: { depth: null }, attach: { bottom: "base.bottom" } }),
    );
    expect(stored(engine, M, "hole_1")).toMatchObject({
      class: "through_hole",
      note: "ream",
      attach: { top: "stock.top", bottom: "stock.bottom" },
    });
  });

  test("a fillet outlives the feature that it was named by", async () => {
    const engine = await plate(onTop("hub", "boss", { diameter: 20, height: 12 }, 30, 20), {
      id: "f",
      class: "fillet",
      params: { radius: 3 },
      edge: ["hub.top", "hub.side"],
    });
    expect(follow(engine, set(D, "base", { params: { width: 9000 } })).join()).not.toContain("fillet_1");
    expect(classesOf(engine, M)).toMatchObject({ stock: 1, profile_facing: 1, fillet: 1 });
  });

  test("a new hole through old ones is one hole", async () => {
    const engine = await plate(...[20, 50, 80].map((x) => throughHole(`h${x}`, 8, x, 30)));
    expect(
      follow(
        engine,
        add(D, {
          id: "gallery",
          class: "through_hole",
          params: { diameter: 8, depth: 100 },
          at: { origin: [100, 30, 10], z: [1, 0, 0] },
        }),
      ),
    ).toEqual(["manufacturing hole_4 added"]);
  });

  test("a pattern's instances keep their counterparts when it shrinks", async () => {
    const engine = await plate({ ...throughHole("row", 5, 10, 30), pattern: { count: [6, 1], pitch: [15, 0] } });
    const before = find(engine, D, "row[1,0]").counterparts;
    expect(follow(engine, set(D, "row", { pattern: { count: [4, 1] } }))).toEqual([
      "manufacturing hole_1 pattern.count 4,1",
    ]);
    expect(find(engine, D, "row[1,0]").counterparts).toEqual(before);
  });

  test("a bolt circle follows by its own count, pitch and diameter", async () => {
    const engine = await plate({ ...throughHole("bolts", 5, 70, 30), pattern: { count: 6, centre: [50, 30, 0] } });
    expect(stored(engine, M, "hole_1").pattern).toEqual({ count: 6, centre: [50, 30, 20] });
    expect(follow(engine, set(M, "hole_1", { params: { diameter: 6 } }))).toEqual(["design bolts params.diameter 6"]);
    for (const count of [5, 8])
      expect(follow(engine, set(D, "bolts", { pattern: { count } }))).toEqual([
        `manufacturing hole_1 pattern.count ${count}`,
      ]);
    expect(follow(engine, set(M, "hole_1", { pattern: { count: 10 } }))).toEqual(["design bolts pattern.count 10"]);
  });

  test("a grid that grows is followed by its count, also where the other view counts from its far end", async () => {
    const engine = await plate({ ...throughHole("grid", 5, 60, 20), pattern: { count: [2, 2], pitch: [-15, 12] } });
    expect(follow(engine, set(D, "grid", { pattern: { count: [3, 3] } }))).toEqual([
      "manufacturing hole_1 pattern.count 3,3",
      "manufacturing hole_1 position.x 30",
    ]);
  });

  test("a port is found to the axis of its gallery, so the gallery can shrink by itself", async () => {
    const gallery = {
      id: "gallery",
      class: "blind_hole",
      params: { diameter: 10, depth: 80 },
      at: { origin: [0, 30, 10], z: [-1, 0, 0] },
    };
    const engine = await plate(
      gallery,
      onTop("port", "counterbore_hole", { diameter: 8, depth: 10, boreDiameter: 14, boreDepth: 2 }, 50, 30),
    );
    expect(featuresOf(engine, M).find((each) => each.class === "counterbore_hole").params.depth).toBe(10);
    expect(follow(engine, set(D, "gallery", { params: { diameter: 9 } }))).toEqual([
      expect.stringMatching(/params.diameter 9$/),
    ]);
  });

  test("the stock grows and shrinks with the part", async () => {
    const engine = await plate();
    expect(follow(engine, add(D, { ...pad, params: { width: 10, height: 15 } }))).toContain(
      "manufacturing stock params.height 35",
    );
    expect(classesOf(engine, M)).toEqual({ stock: 1, step: 1, pocket: 1, through_hole: 1 });
    expect(stored(engine, M, "pocket_1")).toMatchObject({ params: { depth: 8 }, attach: { top: "step_1.bottom" } });
    follow(engine, remove(D, "pad"));
    expect(featuresOf(engine, M).map(({ id, params }) => [id, params.height ?? params.depth])).toEqual([
      ["stock", 20],
      ["pocket_1", 8],
      ["hole_1", 20],
    ]);
  });

  test("a locked stock that is larger than the part is faced and trimmed", async () => {
    const engine = await plate();
    follow(engine, set(M, "stock", { locked: ["width", "length", "height"] }));
    follow(engine, set(D, "base", { params: { height: 18, width: 95 } }));
    expect(classesOf(engine, M)).toEqual({ stock: 1, facing: 2, pocket: 1, through_hole: 1 });
    expect(find(engine, M, "stock").params).toEqual({ width: 100, length: 60, height: 20 });
    follow(engine, set(D, "base", { params: { height: 19 } }));
    expect(
      featuresOf(engine, M)
        .filter((each) => each.class === "facing")
        .map(({ params }) => params.depth)
        .sort(),
    ).toEqual([1, 5]);
    engine.apply([set(D, "base", { params: { height: 25 } })]);
    expect(engine.conflicts()).toMatchObject([
      { sides: [{ view: D }, { view: M, features: ["stock"], value: 20, guards: true }] },
    ]);
  });
});

test("an invalid view is not followed until it is mended, and still follows the others", async () => {
  const engine = await plate();
  const before = engine.part().views[M];
  expect(engine.apply([set(D, "pocket", { params: { depth: 20 } })])).toMatchObject({
    valid: false,
    consistent: false,
  });
  const later = await reloaded(engine);
  expect(later.part().views[M]).toEqual(before);
  later.apply([set(M, "hole_1", { params: { diameter: 9 } })]);
  expect([find(later, D, "hole").params.diameter, find(later, D, "pocket").params.depth]).toEqual([9, 20]);
  expect(follow(later, set(D, "pocket", { params: { depth: 15 } }))).toEqual([
    "manufacturing pocket_1 params.depth 15",
  ]);
});

test("a view that a settled conflict mends has its waiting edits followed", async () => {
  const engine = await plate();
  engine.apply([set(D, "pocket", { params: { depth: 25 } }), set(D, "hole", { params: { diameter: 9 } })]);
  engine.apply([set(M, "pocket_1", { params: { depth: 6 } })]);
  expect(keep(engine, M)).toEqual(["design pocket params.depth 6", "manufacturing hole_1 params.diameter 9"]);
});

describe("a hole that is added in manufacturing while the design is thickened", () => {
  const dowel = add(M, {
    id: "dowel",
    class: "blind_hole",
    params: { diameter: 6, depth: 10 },
    attach: { top: "stock.top" },
    at: { origin: [35, 10, 0] },
  });
  const thicker = set(D, "base", { params: { height: 23 } });
  const arrived = (engine) => [D, M].map((view) => find(engine, view, "blind_hole")?.bounds);
  const expected = { min: [32, 7, 13], max: [38, 13, 23] };

  test("keeps its depth", async () => {
    const engine = await plate();
    follow(engine, thicker, dowel);
    expect(arrived(engine)).toEqual([expected, expected]);
  });

  test("waits, if the thickening must", async () => {
    const engine = await plate();
    engine.apply([thicker, set(D, "pocket", { params: { depth: 30 } })]);
    engine.apply([dowel]);
    expect([featuresOf(engine, D).length, engine.conflicts().length]).toEqual([3, 1]);
    follow(engine, set(D, "pocket", { params: { depth: 8 } }));
    expect(arrived(engine)).toEqual([expected, expected]);
  });
});

test("three views follow in one round, whichever is edited", async () => {
  const engine = await opened([block(100, 60, 20), hole, pocket], {
    library: { views: { casting: { extends: "design", classes: [] } } },
  });
  engine.open("casting");
  expect(follow(engine, set("casting", "hole_1", { params: { diameter: 9 } }))).toEqual([
    "design hole params.diameter 9",
    "manufacturing hole_1 params.diameter 9",
  ]);
  expect(
    follow(engine, set(D, "pocket", { params: { width: 40 } }), set(M, "pocket_1", { params: { depth: 5 } })),
  ).toEqual([
    "casting pocket_1 params.depth 5",
    "casting pocket_1 params.width 40",
    "design pocket params.depth 5",
    "manufacturing pocket_1 params.width 40",
  ]);
  expect(
    follow(
      engine,
      add(M, {
        id: "s",
        class: "through_slot",
        params: { width: 4, length: 60, depth: 3 },
        at: { origin: [5, 30, 20] },
      }),
    ),
  ).toEqual(["casting slot_1 added", "design slot_1 added"]);
  engine.apply([set(D, "hole", { params: { diameter: 10 } }), set(M, "hole_1", { params: { diameter: 11 } })]);
  expect([engine.conflicts().length, find(engine, "casting", "hole_1").params.diameter]).toEqual([1, 9]);
  expect(keep(engine, M)).toEqual(["casting hole_1 params.diameter 11", "design hole params.diameter 11"]);
});

describe("conflicts", () => {
  test("different values of one feature all hold", async () => {
    const engine = await plate();
    follow(
      engine,
      set(D, "hole", { params: { diameter: 12 } }),
      set(M, "hole_1", { position: { x: { distance: 25 }, y: { distance: 20 } } }),
    );
    for (const view of [D, M])
      expect(find(engine, view, "through_hole").bounds).toEqual({ min: [19, 14, 0], max: [31, 26, 20] });
  });

  test("two values for one dimension show both, survive saving, and hold up nothing else", async () => {
    let engine = await plate();
    engine.apply(
      [set(D, "hole", { params: { diameter: 10 } }), set(M, "hole_1", { params: { diameter: 14 } })],
      "planner",
    );
    engine = await reloaded(engine);
    engine.apply([set(D, "pocket", { params: { depth: 9 } })], "designer");
    expect(find(engine, M, "pocket").params.depth).toBe(9);
    expect(engine.report().conflicts).toMatchObject([
      {
        message:
          'Two edits give different values for the same diameter: 10 mm for "hole" in design, and 14 mm for "hole_1" in manufacturing.',
        sides: [
          { view: D, features: ["hole"], value: 10, author: "planner" },
          { view: M, features: ["hole_1"], value: 14 },
        ],
        cells: [{ volume: expect.closeTo(Math.PI * 24 * 20, 1) }],
      },
    ]);
    expect(keep(engine, engine.conflicts()[0].sides[1].id)).toEqual(["design hole params.diameter 14"]);
  });

  test("the loser keeps its other changes", async () => {
    const engine = await plate();
    engine.apply([
      set(D, "pocket", { params: { depth: 10 } }),
      set(M, "pocket_1", { params: { depth: 12, width: 40 } }),
    ]);
    expect(keep(engine, D)).toEqual(["design pocket params.width 40", "manufacturing pocket_1 params.depth 10"]);
  });

  test.each([
    [D, 0],
    [M, 1],
  ])("a removal against an edit, keeping %s", async (side, holes) => {
    const engine = await plate({ ...hole, note: "oil" });
    engine.apply([remove(D, "hole"), set(M, "hole_1", { params: { diameter: 9 } })]);
    expect(engine.conflicts()).toMatchObject([{ sides: [{ value: "removed" }, { value: { diameter: 9 } }] }]);
    keep(engine, side);
    expect(featuresOf(engine, M)).toHaveLength(1 + holes);
    expect(stored(engine, D, "hole")).toEqual(holes ? { ...hole, note: "oil", params: { diameter: 9 } } : undefined);
  });

  const wider = set(M, "hole_1", { params: { diameter: 10 } });
  const shifted = set(M, "hole_1", { position: { y: { distance: 25 } } });
  describe.each([
    ["a lock", { locked: ["diameter"] }, wider, "its diameter is locked"],
    ["a locked position", { locked: ["position"] }, shifted, "its position is locked"],
    ["a lock against removal", { locked: ["diameter"] }, remove(M, "hole_1"), "is locked"],
    [
      "an expression",
      { params: { diameter: "base.height - 12" } },
      wider,
      "its diameter is given by the formula base.height - 12",
    ],
    ["a thread", { params: {}, thread: "M8" }, wider, "its diameter is given by the thread M8"],
    [
      "a geometric constraint",
      {
        position: { x: hole.position.x },
        constraints: { mid: { type: "centred", between: ["base.front", "base.back"] } },
      },
      shifted,
      'its constraint "mid" requires it to be centred',
    ],
    [
      "a dimension constraint",
      { constraints: { small: { type: "dimension", parameter: "diameter", max: 9 } } },
      wider,
      'its constraint "small" forbids that',
    ],
    ["a pattern", { pattern: { count: [1, 2], pitch: [0, 20] } }, wider, "its instances form a pattern"],
  ])("%s", (_, guard, edit, reason) => {
    const blocked = async () => {
      const engine = await plate({ ...hole, ...guard });
      const before = engine.part().views;
      expect(engine.apply([edit]).consistent).toBe(false);
      expect(engine.part().views[D]).toEqual(before[D]);
      expect(engine.conflicts()).toMatchObject([
        { message: expect.stringContaining(reason), sides: [{ view: D, guards: true }, { view: M }] },
      ]);
      return { engine: await reloaded(engine), before };
    };

    test("takes the change back when it is kept", async () => {
      const { engine, before } = await blocked();
      keep(engine, D);
      expect(engine.part().views).toEqual(before);
    });

    test("gives way when it is overruled", async () => {
      const { engine } = await blocked();
      const wanted = engine.part().views[M];
      expect(engine.apply([{ op: "resolve", conflict: engine.conflicts()[0].id, keep: M }]).consistent).toBe(true);
      expect([engine.conflicts(), engine.part().views[M]]).toEqual([[], wanted]);
    });
  });

  describe("the rest goes on following while a change is held", () => {
    const held = async () => {
      const engine = await plate({ ...hole, locked: ["diameter"] }, { ...pocket, locked: ["depth"] });
      engine.apply([wider, set(M, "pocket_1", { params: { depth: 9 } })]);
      return reloaded(engine);
    };
    const sizes = (engine, view) => [
      find(engine, view, "through_hole").params,
      find(engine, view, "pocket").params.depth,
    ];

    test.each([
      ["the part is thickened in design", set(D, "base", { params: { height: 23 } }), 23],
      ["the part is thickened in manufacturing", set(M, "stock", { params: { height: 23 } }), 23],
      ["the disputed hole is moved", set(D, "hole", { position: at(21, 30) }), 20],
    ])("%s", async (_, edit, depth) => {
      for (const [side, diameter, floor] of [
        [D, 8, 8],
        [M, 10, 9],
      ]) {
        let engine = await held();
        const ids = engine.conflicts().map(({ id }) => id);
        engine.apply([edit]);
        engine = await reloaded(engine);
        engine.apply([]);
        expect(engine.conflicts().map(({ id }) => id)).toEqual(ids);
        expect([sizes(engine, D), sizes(engine, M)]).toEqual([
          [{ diameter: 8, depth }, 8],
          [{ diameter: 10, depth }, 9],
        ]);
        follow(engine, ...ids.map((conflict) => ({ op: "resolve", conflict, keep: side })));
        for (const view of [D, M])
          expect([featuresOf(engine, view).length, ...sizes(engine, view)]).toEqual([3, { diameter, depth }, floor]);
      }
    });

    test("a removal that is held keeps its id from new features", async () => {
      const engine = await plate({ ...hole, locked: ["diameter"] });
      engine.apply([remove(M, "hole_1")]);
      engine.apply([add(D, throughHole("second", 4, 60, 20)), set(D, "base", { params: { height: 21 } })]);
      expect(engine.conflicts()).toHaveLength(1);
      keep(engine, D);
      expect(
        featuresOf(engine, M)
          .map(({ id, params }) => [id, params.diameter, params.depth ?? params.height])
          .sort(),
      ).toEqual([
        ["hole_1", 8, 21],
        ["hole_2", 4, 21],
        ["stock", undefined, 21],
      ]);
    });
  });

  test("a variable that moves a disputed feature holds up no other change", async () => {
    const seat = onTop("seat", "blind_hole", { diameter: 6, depth: 5 }, "margin", 30);
    const engine = await opened([block(100, 60, 20), seat, pocket], { variables: { margin: 10 } });
    engine.apply([set(M, "hole_1", { position: { x: { distance: 12 } } })]);
    engine.apply([{ op: "variable", name: "margin", value: 14 }, set(D, "base", { params: { height: 22 } })]);
    expect(engine.conflicts().map(({ sides }) => sides.map(({ features }) => features))).toEqual([
      [["seat"], ["hole_1"]],
    ]);
    expect(find(engine, M, "stock").params.height).toBe(22);
  });

  test("a hole whose removal is overruled goes through a plate whose thickening still waits", async () => {
    const engine = await plate();
    engine.apply([set(D, "pocket", { params: { depth: 30 } }), remove(D, "hole")]);
    engine.apply([set(M, "hole_1", { params: { diameter: 9 } })]);
    engine.apply([set(D, "base", { params: { height: 23 } })]);
    engine.apply([{ op: "resolve", conflict: engine.conflicts()[0].id, keep: M }]);
    follow(engine, set(D, "pocket", { params: { depth: 8 } }));
    for (const view of [D, M]) expect(find(engine, view, "through_hole").params).toEqual({ diameter: 9, depth: 23 });
  });

  test("a choice made about other values settles nothing", async () => {
    const engine = await plate({ ...hole, locked: ["diameter"] });
    engine.apply([wider]);
    const [{ id }] = engine.conflicts();
    engine.apply([set(M, "hole_1", { params: { diameter: 30 } })]);
    expect(() => engine.apply([{ op: "resolve", conflict: id, keep: M }])).toThrow("or its values changed");
  });
});

test("on random parts and edits, a valid edit is followed with no echo, and an invalid one is not", {
  tags: ["slow"],
}, async () => {
  const edit = fc.record({
    view: fc.constantFrom(D, M),
    kind: fc.nat(9),
    pick: fc.nat(99),
    by: fc.constantFrom(-1, -0.5, 0.5, 1, 2),
    feature: randomFeature,
  });
  const shapeOf = (view) => view.features.map(({ prevails, ...rest }) => rest);
  let followed = 0;
  await fc.assert(
    fc.asyncProperty(
      setting.filter(({ step }) => step < 100),
      fc.noBias(fc.array(randomFeature, { minLength: 1, maxLength: 4 })),
      fc.noBias(fc.array(edit, { minLength: 5, maxLength: 5 })),
      async (where, list, edits) => {
        const engine = await load([baseIn(where), ...list.map((each, index) => featureIn(where, `f${index}`, each))]);
        fc.pre(engine.report().valid);
        engine.open(M);
        for (const [index, { view, kind, pick, by, feature: fresh }] of edits.entries()) {
          const [before, other] = [engine.part().views, view === D ? M : D];
          const target = before[view].features[pick % before[view].features.length];
          const [name, value] = Object.entries(target.params ?? {})[pick % 2] ?? [];
          const adds = kind < 2 && (view === D || fresh.class !== "protrusion");
          const op = adds
            ? add(view, featureIn(where, `n${index}`, fresh))
            : name && kind > 2
              ? set(view, target.id, { params: { [name]: value + by * where.step } })
              : remove(view, target.id);
          if (op.op === "remove" && target === before[view].features[0]) continue;
          const { changes, consistent } = engine.apply([op]);
          const { views, conflicts } = engine.report();
          const errorsIn = (name) => views[name].findings.filter(({ severity }) => severity === "error");
          if (errorsIn(view).length > 0) {
            expect(engine.part().views[other]).toEqual(before[other]);
            return;
          }
          expect({
            consistent,
            conflicts,
            errors: errorsIn(other),
          }).toEqual({ consistent: true, conflicts: [], errors: [] });
          const own = new Map(before[view].features.map((feature) => [feature.id, feature]));
          for (const { id, after } of changes) own.set(id, after);
          expect(shapeOf(engine.part().views[view])).toEqual(shapeOf({ features: [...own.values()].filter(Boolean) }));
          followed++;
        }
        expect((await reloaded(engine)).report()).toMatchObject({ consistent: true, cells: engine.report().cells });
      },
    ),
    runs(25),
  );
  expect(followed).toBeGreaterThan(50);
});

import { readShop } from "@manyview/part";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SAVINGS } from "../../../../test/support/foreign.ts";
import {
  add,
  at,
  block,
  cutIn,
  find,
  findingsOf,
  load,
  onTop,
  opened,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
  throughSlot,
} from "../../../../test/support/parts.ts";
import { baseIn, featureIn, randomFeature, runs, setting } from "../../../../test/support/random-parts.ts";

const [D, M] = ["design", "manufacturing"];
const part = (...features) => opened([block(80, 60, 40), ...features]);
const warnings = (engine, view = M) => findingsOf(engine, view).filter(({ severity }) => severity === "warning");
const blind = (id, diameter, depth, x = 40, y = 30) => onTop(id, "blind_hole", { diameter, depth }, x, y);
const pocket = (params) => onTop("p", "pocket", params, 40, 30);

describe("each finding gives the measured value and the limit, and its first fix clears it", () => {
  test.each([
    ["thin-wall", 0.5, 0.8, [throughSlot("a", 10, 20, 30), throughSlot("b", 10, 20, 40.5)]],
    [
      "thin-wall",
      0.4,
      0.8,
      [blind("a", 10, 5, 30, 30), blind("b", 10, 5, 30 + 10.4 * Math.cos(0.3), 30 + 10.4 * Math.sin(0.3))],
    ],
    ["thin-wall", 0.25, 0.8, [blind("a", 10, 5, 5.25, 30)]],
    ["thin-wall", 0.3, 0.8, [blind("floor", 20, 39.7)]],
    ["deep-hole", 12, 10, [blind("a", 3, 36)]],
    ["deep-pocket", 6, 4, [throughSlot("a", 5, 30, 40)]],
    ["narrow-pocket", 0.6, 1, [throughSlot("a", 0.6, 1, 40)]],
    ["sharp-corner", 0, 4, [pocket({ width: 40, length: 30, depth: 12 })]],
    ["sharp-corner", 2, 4, [pocket({ width: 40, length: 30, depth: 12, cornerRadius: 2 })]],
    ["nonstandard-drill", 7.45, 7.493, [blind("a", 7.45, 15)]],
  ])("%s of %d", async (kind, measured, limit, features) => {
    const engine = await part(...features);
    expect(warnings(engine)).toMatchObject([{ kind, measured, limit }]);
    const ids = expect.arrayContaining([features[0].id]);
    expect(warnings(engine, D)).toMatchObject([{ kind, measured, limit, view: M, features: ids }]);
    const [{ ops, keepsShape }] = warnings(engine)[0].fixes.filter((fix) => !fix.label.startsWith("Allow"));
    expect([keepsShape, engine.apply(ops)]).toMatchObject([false, { valid: true, consistent: true }]);
    expect(warnings(engine).map((each) => each.kind)).not.toContain(kind);
  });

  test("the designer is offered the fix on their own feature", async () => {
    const engine = await part(pocket({ width: 40, length: 30, depth: 12 }));
    expect(warnings(engine, D)[0].fixes).toMatchObject([{ ops: [set(D, "p", { params: { cornerRadius: 4 } })] }]);
  });

  test("a long thread is told where it is stated, and on the hole that is drilled for it", async () => {
    const engine = await part({ ...onTop("t", "blind_hole", { depth: 30 }, 40, 30), thread: "M6" });
    expect([warnings(engine, D), warnings(engine, M)]).toMatchObject([
      [{ kind: "thread-length", measured: 5, limit: 3, features: ["t"] }],
      [{ kind: "thread-length", view: D, features: ["hole_1"] }],
    ]);
    engine.apply(warnings(engine, D)[0].fixes[0].ops);
    expect([warnings(engine), stored(engine, D, "t").thread]).toEqual([[], { depth: 18, size: "M6" }]);
  });

  test("a hole in a slot's wall has no access until the far wall is drilled too, however far away that is", async () => {
    const engine = await part(throughSlot("s", 40, 20, 40), cutIn("h", "blind_hole", [10, 27, 27], [20, 33, 33], "+x"));
    expect(warnings(engine)).toMatchObject([
      { kind: "no-access", measured: 0, limit: 1, features: ["hole_1", "slot_1"] },
    ]);
    engine.apply([add(D, cutIn("way", "through_hole", [60, 26, 26], [80, 34, 34], "+x"))]);
    expect(warnings(engine)).toEqual([]);
  });
});

test.each([
  [
    "holes in metric, fractional, number and letter sizes",
    [10.2, "1/4 in", "0.201 in", "0.257 in", 6.35, 40.3].map((diameter, i) =>
      blind(`h${i}`, diameter, 8, [8, 20, 30, 8, 20, 55][i], i < 3 ? 10 : 30),
    ),
  ],
  ["a round-ended slot", [onTop("s", "pocket", { width: 6, length: 30, depth: 15, cornerRadius: 3 }, 40, 30)]],
  [
    "a step, a V and a chamfer",
    [
      cutIn("s", "step", [0, 0, 20], [10, 60, 40], "+z"),
      cutIn("v", "v_slot", [30, 0, 35], [40, 60, 40], "+z"),
      { id: "c", class: "chamfer", params: { distance: 4 }, edge: ["base.top", "base.right"] },
    ],
  ],
  ["holes that cross", [throughHole("a", 10, 40, 30), cutIn("b", "through_hole", [0, 25, 15], [80, 35, 25], "+x")]],
])("the shop has nothing against %s", async (_, features) => expect(warnings(await part(...features))).toEqual([]));

describe("the shop's profile", () => {
  const walls = () => part(throughSlot("a", 10, 20, 30), throughSlot("b", 10, 20, 41.2), blind("h", "1/4 in", 10, 65));

  test("is edited on the stock, and saved with the part", async () => {
    const engine = await walls();
    expect(warnings(engine)).toEqual([]);
    engine.apply([set(M, "stock", { shop: { profile: "plastic", drills: "metric" } })]);
    expect(warnings(await reloaded(engine)).map(({ kind, limit }) => [kind, limit])).toEqual([
      ["thin-wall", 1.5],
      ["nonstandard-drill", 6.3],
    ]);
    engine.apply([set(M, "stock", { shop: { wall: "0.04 in", extraDrills: ["1/4 in"] } })]);
    expect(warnings(engine)).toEqual([]);
    engine.open(M);
    expect(stored(engine, M, "stock").shop.profile).toBe("plastic");
  });

  const text = '{ "format": "manyview-shop",\n "profile": "Plastic", "wall": "2", "holeDepth": "6" }';
  test.each(Object.entries(SAVINGS))("is read from a file with %s", (_, save) =>
    expect(readShop(save(text))).toEqual({ profile: "plastic", wall: "2 mm", holeDepth: 6 }),
  );

  test.each([
    ['{ "wall": 1 }', "not a Manyview shop profile"],
    ['{ "format": "manyview-shop", "wal": 1 }', 'Did you mean "wall"?'],
    ['{ "format": "manyview-shop", "holeDepth": -1 }', 'key "holeDepth"'],
    ['{ "format": "manyview-shop", "wall": "n/a" }', '"n/a" for a length'],
    ['{ "format": "manyview-shop", "version": 2 }', "has version 2"],
  ])("%s is refused", (bad, message) => expect(() => readShop(bad)).toThrow(message));

  test("a finding that a feature forbids blocks a change from another view", async () => {
    const engine = await part(blind("h", 4, 20));
    engine.apply([set(M, "hole_1", { forbid: ["deep-hole"] })]);
    expect(engine.apply([set(D, "h", { params: { diameter: 1.5 } })]).consistent).toBe(false);
    expect(engine.conflicts()[0].message).toContain("which it forbids: deep-hole");
    expect(engine.apply([set(M, "hole_1", { params: { diameter: 1.5 } })]).valid).toBe(false);
  });
});

test("findings, intents and interactions that were kept through edits are those of a fresh load", {
  tags: ["slow"],
}, async () => {
  const analysis = (engine) =>
    Object.values(engine.report().views).map(({ findings, intents, interactions }) => [
      findings.map(({ message }) => message).sort(),
      intents.map(({ id }) => id).sort(),
      interactions.map(({ features, volume }) => `${features.toSorted()} ${volume}`),
    ]);
  let reportedElsewhere = 0;
  await fc.assert(
    fc.asyncProperty(
      setting,
      fc.noBias(fc.array(randomFeature, { minLength: 4, maxLength: 4 })),
      async ({ frame }, list) => {
        const where = { frame, step: 0.7 };
        const engine = await opened([baseIn(where)]);
        const features = list.map((each, index) => featureIn(where, `f${index}`, each));
        for (const operation of [...features.map((feature) => add(D, feature)), remove(D, "f1")]) {
          engine.apply([operation]);
          reportedElsewhere += warnings(engine).length;
        }
        expect(analysis(engine)).toEqual(analysis(await reloaded(engine)));
      },
    ),
    runs(6),
  );
  expect(reportedElsewhere).toBeGreaterThan(20);
});

describe("a length for the shop that cannot be worked out is named, and counts once it can be", () => {
  test.each([
    ["tool.reach", M, "hole_1", { tool: { reach: "least" } }, "tool"],
    ["shop.wall", M, "stock", { shop: { wall: "least * 3" } }, "thin-wall"],
    ["thread.depth", D, "a", { thread: { size: "M6", depth: "least * 3" } }, "thread"],
  ])("%s", async (key, view, feature, values, kind) => {
    const engine = await part(blind("a", 5, 15));
    engine.apply([set(view, feature, values)]);
    const unknown = [{ kind: "unknown-length", message: expect.stringMatching(`${key} .*"least"`) }];
    expect(warnings(engine, view)).toMatchObject(unknown);
    const fixed = await reloaded(engine);
    fixed.apply(warnings(engine, view)[0].fixes[0].ops);
    expect(warnings(fixed, view)).toEqual([]);

    engine.apply([{ op: "variable", name: "least", value: 10 }]);
    const kinds = warnings(engine, view).map((finding) => finding.kind);
    expect(kinds).toContain(kind);
    expect(kinds).not.toContain("unknown-length");
  });
});

describe("the setup sheet", () => {
  const housing = () =>
    part(
      { ...throughHole("bore", 8, 40, 30), attach: { top: "p.bottom", bottom: "base.bottom" } },
      pocket({ width: 40, length: 30, depth: 9, cornerRadius: 3 }),
      {
        ...onTop("screws", "blind_hole", { depth: 12, tipAngle: 118 }, 8, 8),
        thread: "M6",
        pattern: { count: [2, 2], pitch: [64, 44] },
      },
      cutIn("port", "blind_hole", [70, 26, 6], [80, 34, 14], "+x"),
    );
  const outline = ({ setups }) =>
    setups.map(({ name, features }) => [
      name,
      ...features.map(
        ({ instances, tool, furtherTools }) =>
          `${instances.length} ${[tool, ...furtherTools].map((each) => each.name).join(" + ")}`,
      ),
    ]);

  test("has as few setups as may be, nested cuts after their hosts, and volumes that add up", async () => {
    const engine = await housing();
    const plan = engine.plan();
    expect(outline(plan)).toEqual([
      ["+Z", "1 Ø6 end mill", "4 Ø5 drill + Ø6 tap M6", "1 Ø8 drill"],
      ["+X", "1 Ø8 end mill"],
    ]);
    expect(plan.setups[0].features[0].volume).toBeCloseTo((1200 - (4 - Math.PI) * 9) * 9, 0);
    expect(plan.setups[0].volume + plan.setups[1].volume).toBeCloseTo(
      plan.stock.volume - engine.report().views[M].volume,
      1,
    );
  });

  test("assigned tools and setups survive design edits, and a tool that no longer fits is flagged and kept", async () => {
    const engine = await housing();
    const bore = find(engine, D, "bore").counterparts[M][0];
    engine.apply([set(M, "pocket_1", { tool: { diameter: 6, name: "T12" } }), set(M, bore, { setup: "-z" })]);
    engine.apply([
      set(D, "p", { params: { cornerRadius: 2, depth: 6 }, position: at(42, 30) }),
      set(D, "base", { params: { height: 42 } }),
    ]);
    const lines = (await reloaded(engine))
      .plan()
      .setups.flatMap(({ name, features }) => features.map((each) => ({ setup: name, ...each })));
    expect(lines.find(({ feature }) => feature === bore)).toMatchObject({ setup: "-Z", flags: [] });
    expect(lines.find(({ feature }) => feature === "pocket_1")).toMatchObject({
      assigned: true,
      tool: { name: "T12", diameter: 6 },
      flags: ['Pocket "pocket_1" has corners of radius 2 mm, but its cutter has a diameter of 6 mm.'],
    });
    engine.apply([set(M, "pocket_1", { setup: "-Z" })]);
    expect(JSON.stringify(engine.plan())).toContain("cannot be reached from -Z");
  });

  test("the numbers of crowded features do not cover each other", async () => {
    const engine = await part(...[1, 1.1, 1.2, 1.3, 1.4].map((size, i) => blind(`h${i}`, size, 3, 35 + 2.5 * i)));
    const centres = [...engine.sheet("html").matchAll(/cx="(\d+)" cy="(\d+)" r="21"/g)];
    const gaps = centres.flatMap((a, i) => centres.slice(0, i).map((b) => Math.hypot(a[1] - b[1], a[2] - b[2])));
    expect(centres).toHaveLength(5);
    expect(Math.min(...gaps)).toBeGreaterThan(42);
  });

  test("what no tool reaches is in no setup", async () => {
    const { unplanned } = (
      await part(throughSlot("s", 40, 20, 40), cutIn("h", "blind_hole", [10, 27, 27], [20, 33, 33], "+x"))
    ).plan();
    expect(unplanned).toMatchObject([
      { feature: "hole_1", flags: [expect.stringContaining("cannot be reached by a straight tool")] },
    ]);
  });

  test("users' text stays text in the spreadsheet and on the page", async () => {
    const engine = await housing();
    engine.apply([set(M, "pocket_1", { name: "=1+1", note: '<script>alert("a,b")</script>', setup: "@op" })]);
    const [csv, page] = [engine.sheet("csv"), engine.sheet("html")];
    expect(csv).toContain("1,'@op,'+Z,1,pocket_1,'=1+1,pocket,1,");
    expect(csv).toContain('"<script>alert(""a,b"")</script>"');
    expect([page.includes("<script"), page.match(/data:image\/png/g).length]).toEqual([false, 2]);
  });

  test("needs a view with a stock", async () => {
    const engine = await load([block(10, 10, 10)]);
    expect(() => engine.plan()).toThrow('No view "manufacturing" is open');
    expect(() => engine.plan(D)).toThrow("has no stock");
  });
});

import { constraintsOf, declare, STANDARD_CLASSES } from "@manyview/features";
import { frameOf, WORLD } from "@manyview/geometry";
import { describe, expect, test } from "vitest";
import {
  add,
  block,
  find,
  findingsOf,
  load,
  onTop,
  set,
  stored,
  throughHole,
  throughSlot,
} from "../../../test/support/parts.ts";

const base = block(100, 60, 20);
const boundsOf = (engine, id) => find(engine, "design", id).bounds;
const pocket = (constraints, more = {}) => ({
  id: "p",
  class: "pocket",
  params: { width: 20, length: 10, depth: 5 },
  attach: { top: "base.top" },
  constraints,
  ...more,
});
const middle = {
  x: { type: "centred", between: ["base.left", "base.right"] },
  y: { type: "centred", between: ["base.front", "base.back"] },
};
const near = (values) => values.map((value) => expect.closeTo(value, 6));

describe("attach and position", () => {
  test("a size between two attached faces is derived, and follows them", async () => {
    const engine = await load([base, throughHole("h", 8, "margin", "base.length / 2")], {
      variables: { margin: "2 * unit", unit: 7.5 },
    });
    engine.apply([
      set("design", "base", { params: { height: 32, length: 80 } }),
      { op: "variable", name: "unit", value: 10 },
    ]);
    expect(find(engine, "design", "h")).toMatchObject({
      params: { depth: 32 },
      bounds: { min: [16, 36, 0], max: [24, 44, 32] },
    });
  });

  test("a feature may be attached to a later one", async () => {
    const engine = await load([
      base,
      throughHole("h", 8, 20, 30),
      onTop("pad", "protrusion", { width: 20, length: 20, height: 15 }, 20, 30),
    ]);
    engine.apply([set("design", "h", { attach: { top: "pad.top" } })]);
    expect(findingsOf(engine)).toEqual([]);
    expect(find(engine, "design", "h").params.depth).toBe(35);
  });

  test("a distance is measured into the material, also from a cut's wall", async () => {
    const hole = {
      ...throughHole("h", 4, 0, 30),
      position: { x: { from: "slot.right", distance: 10 }, y: { from: "base.back", distance: 5 } },
    };
    expect(boundsOf(await load([base, throughSlot("slot", 10, 5, 30), hole]), "h")).toEqual({
      min: [43, 53, 0],
      max: [47, 57, 20],
    });
  });

  test("numbers are in the file's units, and the report in mm", async () => {
    const engine = await load([block(4, 2, "10 mm"), throughHole("h", "base.length / 4", 1, 1)], { units: "in" });
    expect(find(engine, "design", "h").params).toEqual({ diameter: 12.7, depth: 10 });
  });

  test("attached walls turn a feature with a turned base", async () => {
    const { axes } = frameOf([0, 0, 0], [1, 1, 4], [2, 1, 0]);
    const engine = await load([
      { ...base, at: { origin: [1, 2, 3], z: axes[2], x: axes[0] } },
      throughSlot("slot", 10, 5, 30),
    ]);
    expect(findingsOf(engine)).toEqual([]);
    expect(engine.report().views.design.volume).toBeCloseTo(120000 - 3000, 1);
  });
});

describe("geometric constraints", () => {
  test("centred, and distance from a face of its own", async () => {
    const engine = await load([
      base,
      pocket({ y: middle.y, wall: { type: "distance", face: "right", to: "base.right", value: 8 } }),
    ]);
    expect(boundsOf(engine, "p")).toEqual({ min: [72, 25, 15], max: [92, 35, 20] });
    engine.apply([set("design", "p", { params: { width: 30 } }), set("design", "base", { params: { length: 40 } })]);
    expect(boundsOf(engine, "p")).toEqual({ min: [62, 15, 15], max: [92, 25, 20] });
  });

  test.each([
    [{ type: "parallel", face: "left", to: "base.front" }, [10, 20]],
    [{ type: "perpendicular", face: "left", to: "base.left" }, [10, 20]],
    [{ type: "angle", face: "front", to: "base.front", value: "30°" }, [10 * Math.sqrt(3) + 5, 10 + 5 * Math.sqrt(3)]],
  ])("%j turns it", async (turn, [x, y]) => {
    const engine = await load([base, pocket({ ...middle, turn })]);
    expect(findingsOf(engine)).toEqual([]);
    expect(boundsOf(engine, "p")).toEqual({
      min: near([50 - x / 2, 30 - y / 2, 15]),
      max: near([50 + x / 2, 30 + y / 2, 20]),
    });
  });

  test("an angle's sign says which way to turn", async () => {
    const wedge = (value) => ({
      id: "p",
      class: "profile_pocket",
      params: { depth: 5 },
      attach: { top: "base.top" },
      profile: {
        outline: [
          [0, -1],
          [20, 0],
          [0, 1],
        ],
      },
      constraints: { ...middle, turn: { type: "angle", face: "axis", to: "base.top", value: 90 } },
      at: { x: [Math.cos(value), Math.sin(value), 0] },
    });
    const slot = (value) => ({
      ...pocket({ ...middle, turn: { type: "angle", face: "front", to: "base.front", value } }),
      pattern: { count: [2, 1], pitch: [30, 0] },
    });
    const [left, right] = [await load([base, slot(30)]), await load([base, slot(-30)])];
    expect([boundsOf(left, "p[1,0]").min[1] > 30, boundsOf(right, "p[1,0]").max[1] < 30]).toEqual([true, true]);
    expect(boundsOf(await load([base, wedge(Math.PI / 2)]), "p").max[1]).toBe(50);
  });

  test("an angle to a face tilts a hole that stands on none", async () => {
    const hole = {
      id: "h",
      class: "blind_hole",
      params: { diameter: 4, depth: 20 },
      at: { origin: [50, 30, 24] },
      constraints: {
        lean: { type: "angle", face: "axis", to: "base.top", value: 60 },
        upright: { type: "parallel", face: "axis", to: "base.left" },
      },
    };
    const { min, max } = boundsOf(await load([base, hole]), "h");
    expect([max[0] - min[0], max[2] - min[2]]).toEqual(near([4, 10 * Math.sqrt(3) + 2]));
  });

  test("coaxial keeps a recess on its bore", async () => {
    const recess = {
      id: "r",
      class: "blind_hole",
      params: { diameter: 16, depth: 4 },
      attach: { top: "base.bottom" },
      constraints: { on: { type: "coaxial", to: "h.side" } },
    };
    const engine = await load([base, recess, throughHole("h", 8, 20, 30)]);
    engine.apply([set("design", "h", { position: { x: { distance: 70 } } })]);
    expect(boundsOf(engine, "r")).toEqual({ min: [62, 22, 0], max: [78, 38, 4] });
  });
});

describe("what cannot hold is a finding that names the constraints", () => {
  test("over-constraint, with a fix for each side", async () => {
    const engine = await load([base, pocket(middle, { position: { x: { from: "base.left", distance: 20 } } })]);
    const [finding] = findingsOf(engine);
    expect(finding).toMatchObject({
      kind: "over-constraint",
      severity: "error",
      message: '"p" cannot be placed. Its position.x (base.left) and constraints.x (base.left) contradict each other.',
    });
    expect(finding.fixes.map(({ label }) => label)).toEqual([
      'Remove position.x from "p"',
      'Remove constraints.x from "p"',
      'Remove "p"',
    ]);
  });

  test("two directions that disagree", async () => {
    const engine = await load([
      base,
      pocket({
        ...middle,
        a: { type: "parallel", face: "left", to: "base.left" },
        b: { type: "angle", face: "front", to: "base.front", value: 10 },
      }),
    ]);
    expect(findingsOf(engine)[0].message).toContain(
      "constraints.a (base.left) and constraints.b (base.front) contradict each other",
    );
  });

  test("constraints that say the same are no over-constraint", async () => {
    expect(
      findingsOf(await load([base, pocket(middle, { position: { x: { from: "base.left", distance: 50 } } })])),
    ).toEqual([]);
  });

  test("under-constraint", async () => {
    const engine = await load([{ ...base, at: { origin: [0, 0, 0] } }, pocket({ y: middle.y })]);
    expect(findingsOf(engine)).toMatchObject([
      {
        kind: "under-constraint",
        severity: "warning",
        message: 'Pocket "p" has no position along its x. It is placed only by attach.top and constraints.y.',
      },
    ]);
    engine.apply(findingsOf(engine)[0].fixes[0].ops);
    expect(findingsOf(engine)).toEqual([]);
  });

  test("a cycle, which each of its fixes breaks", async () => {
    const rib = {
      ...onTop("rib", "rib", { width: 6, length: 20, height: 5 }, 40, 30),
      attach: { bottom: "slot.bottom" },
    };
    const cyclic = async () => {
      const engine = await load([base, throughSlot("slot", 30, 15, 40), rib]);
      engine.apply([set("design", "slot", { attach: { top: "rib.top" } })]);
      return engine;
    };
    const [finding] = findingsOf(await cyclic());
    expect(finding).toMatchObject({
      kind: "cycle",
      features: ["slot", "rib"],
      message: '"slot" cannot be placed. It and rib depend on each other, through its attach.top.',
    });
    expect(finding.fixes.length).toBeGreaterThan(2);
    for (const { ops } of finding.fixes) {
      const engine = await cyclic();
      engine.apply(ops);
      expect(findingsOf(engine).filter(({ kind }) => kind === "cycle")).toEqual([]);
    }
  });

  test.each([
    [{ params: { width: "p.length", length: "p.width" } }, "cycle", "depends on itself"],
    [
      { params: { width: "margn" } },
      "missing-reference",
      'by its params.width. There is no variable "margn". Did you mean "margin"?',
    ],
    [{ params: { width: "base.widht" } }, "missing-reference", 'base has no parameter "widht". Did you mean "width"?'],
    [
      { attach: { top: "base.tip" } },
      "missing-reference",
      'by its attach.top. The feature base has no face "tip". Did you mean "top"?',
    ],
    [{ params: { depth: null } }, "dimension", "It has no depth"],
    [{ params: { depth: -1 } }, "dimension", "Its depth is -1 mm, but must be at least 0.001 mm"],
    [{ params: { depth: "1 / 0" } }, "dimension", "does not give a number"],
    [{ pattern: { count: [1000, 1000], pitch: [1, 1] } }, "dimension", "1 to 10000 instances"],
  ])("%j", async (patch, kind, message) => {
    const engine = await load([base, pocket(middle)], { variables: { margin: 5 } });
    engine.apply([set("design", "p", patch)]);
    expect(findingsOf(engine)).toMatchObject([{ kind, severity: "error", message: expect.stringContaining(message) }]);
  });
});

describe("checked constraints", () => {
  test("a dimension interval offers its nearest value", async () => {
    const engine = await load([
      base,
      pocket({ ...middle, floor: { type: "dimension", parameter: "depth", max: "base.height - 16" } }),
    ]);
    const [finding] = findingsOf(engine);
    expect(finding).toMatchObject({
      kind: "dimension",
      features: ["p", "base"],
      message:
        'Pocket "p" breaks the constraint "floor". Its depth is 5 mm, but must be at most 4 mm (base.height - 16).',
    });
    expect(engine.apply(finding.fixes.find(({ label }) => label.includes("to 4 mm")).ops).valid).toBe(true);
  });

  test("an algebraic relation is checked again when what it reads changes", async () => {
    const engine = await load([
      base,
      pocket({ ...middle, space: { type: "algebraic", left: "p.width * 4", is: "<=", right: "base.width" } }),
    ]);
    expect(engine.apply([set("design", "base", { params: { width: 80 } })]).valid).toBe(true);
    engine.apply([set("design", "base", { params: { width: 79 } })]);
    expect(findingsOf(engine)).toMatchObject([
      { kind: "algebraic", message: expect.stringContaining("The two values are 80 and 79") },
    ]);
  });

  test.each([
    ["bottom", "on", "completely", false],
    ["bottom", "on", "partly", true],
    ["bottom", "off", "partly", true],
    ["bottom", "off", "completely", false],
    ["top", "off", "completely", true],
    ["top", "on", "partly", false],
  ])("with a hole in its floor, its %s %s the boundary %s: %s", async (face, boundary, extent, valid) => {
    const engine = await load([base, pocket({ ...middle, s: { type: "semantic", face, boundary, extent } })]);
    expect(
      engine.apply([
        add("design", { ...throughHole("h", 4, 50, 30), attach: { top: "p.bottom", bottom: "base.bottom" } }),
      ]).valid,
    ).toBe(valid);
    expect(findingsOf(engine).map(({ kind }) => kind)).toEqual(valid ? [] : ["semantic"]);
  });

  test("a feature may forbid an interaction, or allow one", async () => {
    const cross = {
      id: "h",
      class: "through_hole",
      params: { diameter: 4, depth: 100 },
      at: { origin: [100, 30, 15], z: [1, 0, 0] },
    };
    const engine = await load([base, cross, throughSlot("slot", 10, 10, 50)]);
    expect(findingsOf(engine)).toMatchObject([
      { kind: "splitting", severity: "info", message: 'Through hole "h" is split into 2 separate pieces by "slot".' },
    ]);
    expect(engine.apply([set("design", "h", { forbid: ["splitting"] })]).valid).toBe(false);
    expect(engine.apply(findingsOf(engine)[0].fixes.find(({ label }) => label.startsWith("Allow")).ops).valid).toBe(
      true,
    );
    expect(stored(engine, "design", "h")).toEqual({ ...cross, allow: ["splitting"] });
  });
});

test("a feature lists constraints of all six kinds", () => {
  const feature = pocket({ y: middle.y }, { params: { width: "base.width / 4" }, forbid: ["splitting"] });
  const declaration = declare(feature, STANDARD_CLASSES, "design");
  const constraints = constraintsOf(declaration, { class: declaration.class, frame: WORLD, params: {} });
  expect(constraints.filter(({ ofClass }) => !ofClass).map(({ type, key }) => `${type} ${key}`)).toEqual([
    "attach attach.top",
    "geometric constraints.y",
    "algebraic params.width",
    "interaction forbid.splitting",
  ]);
  expect(new Set(constraints.filter(({ ofClass }) => ofClass).map(({ type }) => type))).toEqual(
    new Set(["dimension", "semantic"]),
  );
});

test("a list of operations is applied whole or not at all", async () => {
  const engine = await load([base, pocket(middle)]);
  const before = engine.part();
  const bad = [set("design", "base", { params: { height: 30 } }), set("design", "p", { params: { dept: 3 } })];
  expect(() => engine.apply(bad)).toThrow(
    'Operation 2: Feature "p" in the design view, key "params.dept": a pocket has no parameter "dept". Did you mean "depth"?',
  );
  expect(engine.part()).toEqual(before);
});

test("junk from the shared document is kept and flagged", async () => {
  const engine = await load([base]);
  const junk = { id: "x", class: "pockt", params: { depth: [] } };
  expect(engine.accept([{ kind: "feature", view: "design", id: "x", before: null, after: junk }]).valid).toBe(false);
  expect([findingsOf(engine)[0].kind, stored(engine, "design", "x")]).toEqual(["unreadable", junk]);
});

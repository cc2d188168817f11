import { Engine, exportPart, importPart } from "@manyview/engine";
import { frameOf, WORLD } from "@manyview/geometry";
import fc from "fast-check";
import * as cad from "replicad";
import loadOpenCascade from "replicad-opencascadejs";
import { beforeAll, describe, expect, test } from "vitest";
import { blendedParts } from "../../../test/support/blended-parts.ts";
import {
  add,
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
  throughSlot,
} from "../../../test/support/parts.ts";
import { runs } from "../../../test/support/random-parts.ts";

beforeAll(async () => cad.setOC(await loadOpenCascade({ print() {}, printErr() {} })));

const shares = fc.array(
  fc.integer({ min: 0, max: 997 }).map((n) => n / 997),
  { minLength: 20, maxLength: 20 },
);

function partsFrom([turn, tilt, ...rest], kind, skew) {
  const frame = skew ? frameOf([7, -11, 3], [tilt - 0.4, 0.3, 1], [Math.cos(6 * turn), Math.sin(6 * turn), 0]) : WORLD;
  return blendedParts(frame, (low, high) => Number((low + rest.pop() * (high - low)).toFixed(2)), kind);
}

/** OpenCascade sometimes fails on a mitre between a line and an arc, and may not say so. */
function soundResultOf(peer) {
  try {
    const shape = peer();
    return new (cad.getOC().BRepCheck_Analyzer)(shape.wrapped, true, false, false).IsValid() ? shape : undefined;
  } catch {
    return undefined;
  }
}

describe.each(["chamfer", "fillet"])("as OpenCascade makes it, with a %s", (kind) => {
  const names = Object.keys(blendedParts(WORLD, (low) => low, kind));

  test.each(names)("%s", { tags: ["slow"] }, async (name) => {
    const { seed, numRuns } = runs(2);
    const samples = fc.sample(shares, { seed: seed + names.indexOf(name), numRuns, unbiased: true });
    let compared = 0;
    for (const [index, sample] of samples.entries()) {
      const { features, peer } = partsFrom(sample, kind, index % 2 === 0)[name];
      const [engine, wanted] = [await load(features), soundResultOf(peer)];
      const context = JSON.stringify(features);
      expect(
        engine.findings().filter(({ severity }) => severity !== "info"),
        context,
      ).toEqual([]);
      // The export checks its own volume against the model's.
      const exported = await cad.importSTEP(new Blob([await exportPart(engine, "step")]));
      expect(exported.faces.map(({ geomType }) => geomType).filter((type) => /SPLINE|BEZIER/.test(type))).toEqual([]);
      if (!wanted) continue;
      compared++;
      expect(Math.abs(engine.volume("design") - cad.measureVolume(wanted)), context).toBeLessThan(3);
      expect(Math.abs(cad.measureVolume(exported) - cad.measureVolume(wanted)), context).toBeLessThan(0.2);
      expect(Math.abs(cad.measureArea(exported) - cad.measureArea(wanted)), context).toBeLessThan(0.1);
    }
    expect(compared).toBeGreaterThan(0);
  });
});

const plate = block(80, 60, 20);
const cavity = (params = {}) => onTop("p", "pocket", { width: 40, length: 30, depth: 10, ...params }, 40, 30);
const chamfer = (distance, ...edges) => ({ id: "b", class: "chamfer", params: { distance }, edges });
const fillet = (radius, ...edges) => ({ id: "b", class: "fillet", params: { radius }, edges });
const [RIM, FLOOR, CORNERS] = [
  ["base.top", "p.walls"],
  ["p.bottom", "p.walls"],
  ["p.walls", "p.walls"],
];
const PLATE = 80 * 60 * 20;
const spandrel = (radius) => radius ** 2 * (1 - Math.PI / 4);
const kindsOf = (engine) => engine.findings().map(({ kind }) => kind);

/** Applies the first fix of a finding that does more than allow it. */
function fix(engine, kind) {
  const { fixes } = findingsOf(engine).find((finding) => finding.kind === kind);
  engine.apply(fixes.find(({ keepsShape }) => !keepsShape).ops);
}

test("a rim's chamfer runs round chamfered corners, mitred", async () => {
  const engine = await load([plate, cavity(), chamfer(2, RIM, CORNERS)]);
  const [area, perimeter] = [1200 - 4 * 2, 140 - 16 + 8 * Math.SQRT2];
  const rim = (perimeter * 4) / 2 + (8 * Math.tan(Math.PI / 8) * 8) / 3;
  expect(engine.volume("design")).toBeCloseTo(PLATE - 10 * area - rim, 0);
  expect(featuresOf(engine, "design").map(({ id }) => id)).toEqual(["base", "p", "b", "b[concave]"]);
});

test("walls include one that a profile has named like the end of a blend", async () => {
  const outline = [[0, 0], { to: [20, 0], name: "end" }, [20, 20], [0, 20]];
  const engine = await load([
    plate,
    { ...onTop("p", "profile_pocket", { depth: 10 }, 20, 20), profile: { outline } },
    chamfer(3, RIM),
  ]);
  expect(engine.volume("design")).toBeCloseTo(PLATE - 4000 - 4.5 * 80 - 4 * 9, -0.5);
});

test("a cube whose fillets take all of its faces is a ball", async () => {
  const all = ["top", "bottom", "walls"].map((face) => [`base.${face}`, "base.walls"]);
  const engine = await load([block(20, 20, 20), fillet(10, ...all)]);
  expect(engine.findings()).toEqual([]);
  expect(engine.volume("design") / ((4 / 3) * Math.PI * 1000)).toBeCloseTo(1, 3);
});

test("a loop follows its faces, also when corners become round", async () => {
  const engine = await load([plate, cavity(), chamfer(1, RIM)]);
  engine.apply([set("design", "p", { params: { width: 50, cornerRadius: 5 } })]);
  expect(engine.findings()).toEqual([]);
  const rim = (160 - 40) / 2 + Math.PI * (5 + 1 / 3);
  expect(engine.volume("design")).toBeCloseTo(PLATE - 10 * (1500 - 4 * spandrel(5)) - rim, 0);
  expect((await reloaded(engine)).volume("design")).toBe(engine.volume("design"));
});

test("a blend on every instance grows and shrinks with its pattern", async () => {
  const holes = { ...throughHole("h", 6, 10, 30), pattern: { count: [3, 1], pitch: [12, 0] } };
  const engine = await load([plate, holes, chamfer(1, ["base.top", "h[*].side"])]);
  engine.apply([set("design", "h", { pattern: { count: [5, 1], skip: [[0, 0]] } })]);
  expect(
    featuresOf(engine, "design")
      .filter((each) => each.class === "chamfer")
      .map(({ id }) => id),
  ).toEqual([1, 2, 3, 4].map((i) => `b[${i},0]`));
  expect(engine.volume("design")).toBeCloseTo(PLATE - 4 * Math.PI * (9 * 20 + 3 + 1 / 3), 0);

  const before = engine.volume("design");
  engine.apply([{ op: "detach", view: "design", feature: "h[4,0]" }]);
  expect(engine.findings()).toEqual([]);
  expect(engine.volume("design")).toBeCloseTo(before, 2);
});

test("an imported solid's edges take a blend", async () => {
  const { part } = await importPart(await exportPart(await load([plate, cavity({ cornerRadius: 5 })]), "step"), {
    name: "",
  });
  const engine = await Engine.load(part);
  const faces = engine.mesh("design").flatMap((chunk) => chunk.faces);
  const top = faces.find(({ surface }) => surface.normal?.[2] > 0.9 && surface.point[2] > 19);
  const before = engine.volume("design");
  const spot = { face: `imported.${top.face}`, point: [40, 14, 20] };
  const proposed = engine.queries.propose("design", { id: "b", class: "chamfer", spot, loop: true });
  engine.apply([add("design", { ...proposed, params: { distance: 1 } })]);
  expect(engine.findings()).toEqual([]);
  expect(before - engine.volume("design")).toBeCloseTo(100 / 2 + Math.PI * (5 + 1 / 3), 0);
});

describe("a size that is too large gets the largest that fits", () => {
  const boss = onTop("s", "boss", { diameter: 10, height: 20 }, 8, 30);
  test.each([
    ["the depth of the walls", [cavity({ depth: 4 }), fillet(6, FLOOR)], 4],
    ["half of the floor", [cavity({ length: 8 }), fillet(6, FLOOR)], 4],
    ["the corners' radius", [cavity({ cornerRadius: 3 }), fillet(6, FLOOR)], 3],
    ["the wall to the outside", [cavity({ length: 56 }), chamfer(3, RIM)], 2],
    ["half of the thickness", [chamfer(15, ["base.top", "base.walls"], ["base.bottom", "base.walls"])], 10],
    ["the room beside a boss", [boss, fillet(5, ["base.top", "s.walls"])], 3],
    ["a floor radius", [cavity({ depth: 4, floorRadius: 6 })], 4],
    [
      "a floor radius in a narrow slot",
      [{ ...throughSlot("p", 6, 10, 40), params: { width: 6, depth: 10, floorRadius: 5 } }],
      3,
    ],
    ["a draft that would close the floor", [cavity({ length: 10, draft: 40 })], 26.563],
  ])("%s", async (_, features, largest) => {
    const engine = await load([plate, ...features]);
    expect(findingsOf(engine)).toMatchObject([
      { kind: "dimension", severity: "error", message: expect.stringContaining(`The largest that fits is ${largest}`) },
    ]);
    fix(engine, "dimension");
    expect(engine.findings()).toEqual([]);
  });

  test("a single edge keeps its shape, with a warning", async () => {
    const engine = await load([
      plate,
      { id: "b", class: "chamfer", params: { distance: 24 }, edge: ["base.top", "base.left"] },
    ]);
    expect(findingsOf(engine)).toMatchObject([
      { kind: "dimension", severity: "warning", message: expect.stringContaining("is 20 mm") },
    ]);
    expect(engine.volume("design")).toBeCloseTo(PLATE - (60 * (24 ** 2 - 4 ** 2)) / 2, -1);
  });
});

describe("what cannot be blended is reported", () => {
  test("an edge that is neither straight nor circular", async () => {
    const bar = { id: "base", class: "cylinder", params: { diameter: 25, height: 60 } };
    const key = {
      id: "p",
      class: "pocket",
      params: { width: 32, length: 8, depth: 4, cornerRadius: 4 },
      at: { origin: [12.5, 0, 30], z: [1, 0, 0], x: [0, 0, 1] },
    };
    const engine = await load([bar, key, chamfer(0.3, ["base.side", "p.walls"])]);
    expect(engine.findings()).toMatchObject([
      { severity: "error", message: expect.stringContaining("neither straight nor circular") },
    ]);
    engine.apply([set("design", "b", { edges: [["base.side", "p.front"]] })]);
    expect(engine.findings()).toEqual([]);
  });

  test("a convex and a concave edge alone at a corner", async () => {
    const engine = await load([plate, cavity(), fillet(2, ["base.top", "p.left"], ["p.left", "p.front"])]);
    expect(engine.findings()).toMatchObject([
      { message: expect.stringContaining("Convex and concave edges meet at (20, 15, 20) mm") },
    ]);
  });
});

describe("separate blends", () => {
  const single = (id, ...edge) => ({ id, class: "chamfer", params: { distance: 3 }, edge });

  test("keep their notches until they are joined", async () => {
    const engine = await load([
      plate,
      cavity(),
      ...["left", "front", "right", "back"].map((wall) => single(wall, "base.top", `p.${wall}`)),
    ]);
    expect(engine.volume("design")).toBeCloseTo(PLATE - 12000 - 4.5 * 140, -0.5);
    expect(new Set(kindsOf(engine))).toEqual(new Set(["notched-corner"]));
    fix(engine, "notched-corner");
    expect(engine.findings()).toEqual([]);
    expect(featuresOf(engine, "design").map(({ id }) => id)).toEqual(["base", "p", "left"]);
    expect(engine.volume("design")).toBeCloseTo(PLATE - 12000 - 4.5 * 140 - 4 * 9, -0.5);
  });

  test("leave no notch where they overlap", async () => {
    expect(
      (await load([plate, single("a", "base.top", "base.left"), single("b", "base.top", "base.front")])).findings(),
    ).toEqual([]);
  });

  test.each(["h", "h[0,0]"])("on only %s of a pattern are extended to all", async (first) => {
    const holes = { ...throughHole("h", 6, 15, 30), pattern: { count: [3, 1], pitch: [20, 0] } };
    const engine = await load([plate, holes, single("c", "base.top", `${first}.side`)]);
    expect(kindsOf(engine)).toEqual(["partial-pattern"]);
    engine.apply([add("design", single("d", "base.top", "h[2,0].side"))]);
    expect(kindsOf(engine)).toEqual([]);
    engine.apply([remove("design", "d")]);
    fix(engine, "partial-pattern");
    expect(stored(engine, "design", "c").edge).toEqual(["base.top", "h[*].side"]);
    expect(engine.findings()).toEqual([]);
  });
});

test("the rounded corners of a plate are milled round from above", async () => {
  const engine = await opened([plate, fillet(6, ["base.walls", "base.walls"])]);
  expect(findingsOf(engine, "manufacturing")).toEqual([]);
  expect(engine.plan()).toMatchObject({
    setups: [{ name: "+Z", features: [{ tool: { type: "end_mill" } }] }],
    unplanned: [],
  });
});

describe("a click", () => {
  const propose = (engine, face, point, more) =>
    engine.queries.propose("design", { id: "b", class: "fillet", spot: { face, point }, ...more });

  test("takes the nearest edge, or its whole loop", async () => {
    const engine = await load([plate, cavity({ cornerRadius: 6 })]);
    expect(propose(engine, "base.top", [40, 2, 20]).edge).toEqual(["base.top", "base.front"]);
    expect(propose(engine, "base.top", [40, 2, 20], { loop: true }).edge).toEqual(["base.top", "base.walls"]);
    expect(propose(engine, "base.top", [40, 13, 20], { loop: true }).edge).toEqual(RIM);
    engine.apply([add("design", propose(engine, "p.bottom", [40, 17, 10], { loop: true }))]);
    expect(propose(engine, "base.top", [40, 13, 20], { loop: true, like: "b", extend: true }).edges).toEqual([
      FLOOR,
      RIM,
    ]);
  });

  test("finds a loop over the faces of several features", async () => {
    const engine = await load([plate, { ...fillet(8, ["base.walls", "base.walls"]), id: "r" }]);
    expect(propose(engine, "base.top", [40, 2, 20], { loop: true }).edges).toEqual([
      ["base.top", "base.walls"],
      ["base.top", "r.face"],
    ]);
  });
});

test("a team's own parameter named draft shapes nothing", async () => {
  const library = {
    classes: {
      tray: { nature: "subtractive", shape: "box", open: ["top"], parameters: { draft: { measure: "angle" } } },
    },
    views: { design: { classes: ["tray"] } },
  };
  const engine = await load([plate, { ...cavity({ draft: 79 }), class: "tray" }], { library });
  expect(engine.volume("design")).toBeCloseTo(PLATE - 12000, -0.5);
});

test("a chamfer that meets a wall which is tangent to its edge is trimmed by that wall", async () => {
  const outline = [[0, 0], [30, 0], { to: [30, 20], via: [40, 10] }, [0, 20]];
  const pad = { id: "pad", class: "profile_protrusion", params: { height: 5 }, profile: { outline } };
  const features = [
    { id: "base", class: "block", params: { width: 60, length: 20, height: 10 } },
    { ...pad, attach: { bottom: "base.top" }, at: { origin: [0, 0, 10] } },
  ];
  const chamfer = {
    id: "c",
    class: "chamfer",
    params: { distance: 2 },
    edge: ["base.top", "base.front"],
    after: ["pad"],
  };
  const [sharp, engine] = [await load(features), await load([...features, chamfer])];
  expect(engine.findings().filter(({ severity }) => severity === "error")).toEqual([]);
  const slices = Array.from({ length: 2000 }, (_, index) => (index + 0.5) / 1000);
  const removed = slices.reduce((total, y) => total + ((2 - y) * (30 - Math.sqrt(20 * y - y * y))) / 1000, 0);
  expect(sharp.volume("design") - engine.volume("design")).toBeCloseTo(removed, 1);

  engine.apply([{ op: "remove", view: "design", feature: "pad" }]);
  const [{ kind, fixes }] = findingsOf(engine);
  expect(kind).toBe("missing-reference");
  engine.apply(fixes[0].ops);
  expect(engine.volume("design")).toBeCloseTo(60 * 20 * 10 - 2 * 60, 3);
});

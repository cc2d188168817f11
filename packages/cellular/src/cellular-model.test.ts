import { box, cylinder, extentOf, frameOf, Kernel, sum, WORLD } from "@manyview/geometry";
import { describe, expect, test } from "vitest";
import { CellularModel } from "./cellular-model.ts";

const kernel = await Kernel.load();

function modelOf(...views) {
  const model = new CellularModel(kernel);
  let precedence = 0;
  for (const view of views) model.addView(view);
  const put = (id, nature, primitive, view = views[0]) =>
    model.add(view, { id, nature, extent: extentOf(primitive) }, precedence++);
  return {
    model,
    add: (id, min, max, view) => put(id, "additive", box(WORLD, { min, max }), view),
    cut: (id, min, max, view) => put(id, "subtractive", box(WORLD, { min, max }), view),
    drill: (id, origin, z, radius, depth, view, x) =>
      put(id, "subtractive", cylinder(frameOf(origin, z, x), radius, -depth, 0), view),
  };
}

const ids = (list) => [...list].map(({ id }) => id);
const element = (shape, name) => shape.elements.find((each) => each.name === name);

describe("the queries of the validity paper, on a rib that stands in a slot", () => {
  const { model, add, cut } = modelOf("design");
  const [base, slot, rib] = [
    add("base", [0, 0, 0], [60, 40, 20]),
    cut("slot", [20, 0, 10], [40, 40, 20]),
    add("rib", [28, 0, 10], [32, 40, 15]),
  ];

  test("cells, by nature and by shape", () => {
    expect(
      model
        .cells("additive", "design")
        .map((cell) => ids(cell.ownerlist("design")))
        .sort(),
    ).toEqual([["base"], ["base", "slot", "rib"]]);
    expect(model.cells("subtractive", "design")).toEqual(slot.cells.filter((cell) => !rib.cells.includes(cell)));
    expect(base.cells).toHaveLength(3);
  });

  test("owner lists are in order of precedence", () => {
    const owners = rib.cells[0].ownerlist("design");
    expect([owners.last, owners.after(rib, slot), owners.after(slot, rib)]).toEqual([rib, true, false]);
  });

  test("an element's cell faces have partners, owners and natures", () => {
    const floor = element(slot, "bottom").cellFaces.sort((a, b) => a.area - b.area);
    expect(floor.map((face) => [Math.round(face.area), face.nature("design")])).toEqual([
      [160, "subtractive"],
      [320, "additive"],
      [320, "additive"],
    ]);
    expect([...floor[0].ownerlist("design")].map(({ shape, name }) => `${shape.id}.${name}`)).toEqual([
      "slot.bottom",
      "rib.bottom",
    ]);
    for (const face of floor)
      expect([face.partner.partner, ids(face.partner.cell.ownerlist("design"))]).toEqual([face, ["base"]]);
    expect(element(slot, "top").cellFaces.map(({ partner }) => partner)).toEqual([undefined]);
  });

  test("a shape's boundary by nature, and its overlapping set", () => {
    expect(sum(rib.boundary("additive"), (face) => face.area)).toBeCloseTo(2 * 200 + 160 + 2 * 20, 1);
    expect(ids(slot.overlappingSet("additive")).sort()).toEqual(["base", "rib"]);
    expect(ids(rib.overlappingSet("subtractive"))).toEqual(["slot"]);
  });
});

test("a shape lists its constraints by type", () => {
  const constraints = [{ type: "semantic" }, { type: "attach" }];
  const extent = extentOf(box(WORLD, { min: [0, 0, 0], max: [1, 1, 1] }));
  const shape = new CellularModel(kernel).add(
    "design",
    { id: "a", nature: "additive", extent, constraints: () => constraints },
    0,
  );
  expect([shape.constraints("attach"), shape.constraints("dimension")]).toEqual([[constraints[1]], []]);
});

test("faces that only touch are split where they touch, and merge again", () => {
  const { model, add } = modelOf("design");
  const base = add("base", [0, 0, 0], [60, 40, 20]);
  const rib = add("rib", [20, 0, 20], [25, 40, 30]);
  expect(
    element(base, "top")
      .cellFaces.map(({ area, partner }) => [Math.round(area), !!partner])
      .sort(),
  ).toEqual([
    [1400, false],
    [200, true],
    [800, false],
  ]);
  expect([ids(base.overlappingSet()), base.intersecting, model.lumps("design").length]).toEqual([["rib"], [], 1]);
  model.remove(rib);
  expect([model.cells().length, element(base, "top").cellFaces.length]).toEqual([1, 1]);
});

test("blocks that share only an edge are two lumps", () => {
  const { model, add } = modelOf("design");
  add("a", [0, 0, 0], [10, 10, 10]);
  add("b", [10, 10, 0], [20, 20, 10]);
  expect([model.lumps("design").length, model.cells()[0].adjacent]).toEqual([2, []]);
});

test.each([
  ["0.1 + 0.2", 0.1 + 0.2],
  ["a hair under", 0.3 + 1e-13],
  ["within the tolerance", 0.30005],
])("a hole goes through a plate of %s", (_, height) => {
  const { model, add, drill } = modelOf("design");
  add("plate", [0, 0, 0], [10, 10, height]);
  const hole = drill("hole", [5, 5, 0.3], [0, 0, 1], 2, 0.3);
  expect([model.cells().length, model.voids("design").length, hole.boundary("additive").length]).toEqual([2, 0, 1]);
});

test("a closed void is a hollow in its cell, and may hold a lump of its own", () => {
  const { model, add, cut } = modelOf("design");
  add("base", [0, 0, 0], [30, 30, 30]);
  cut("hollow", [5, 5, 5], [25, 25, 25]);
  add("core", [10, 10, 10], [20, 20, 20]);
  expect(
    model
      .cells()
      .map((cell) => Math.round(cell.volume))
      .sort(),
  ).toEqual([1000, 19000, 7000]);
  expect([model.voids("design").length, model.lumps("design").length]).toEqual([1, 2]);
});

test("a hole that is tangent to two walls parts the plate", () => {
  const { model, add, drill } = modelOf("design");
  add("plate", [0, 0, 0], [30, 10, 5]);
  drill("hole", [15, 5, 5], [0, 0, 1], 5, 5);
  expect([model.cells().length, model.lumps("design").length]).toEqual([3, 2]);
});

test("one hole in two views is one cell, whichever way each is turned, and is cut once", () => {
  const { model, add, drill } = modelOf("design", "manufacturing");
  add("base", [0, 0, 0], [30, 30, 10]);
  drill("hole", [15, 15, 10], [0, 0, 1], 4, 10);
  expect(model.inconsistentCells).toHaveLength(1);
  const { work } = model;
  add("stock", [0, 0, 0], [30, 30, 10], "manufacturing");
  expect(model.inconsistentCells.map((cell) => ids(cell.owners))).toEqual([["base", "hole", "stock"]]);
  drill("bore", [15, 15, 0], [0, 0, -1], 4, 10, "manufacturing", [1, 0.07, 0]);
  expect([model.cells().length, model.inconsistentCells.length, model.work]).toEqual([2, 0, work]);
});

test.each([0.001, 1, 5])("a bar %d m long has the volume of the true cylinder", (metres) => {
  const { model, drill } = modelOf("design");
  const length = 1000 * metres;
  const bar = drill("bar", [0, 0, 0], [1, 2, 3], length / 10, length);
  expect(bar.cells[0].volume / ((Math.PI * length ** 3) / 100)).toBeCloseTo(1, 4);
  expect(model.cells()).toHaveLength(1);
});

test("a face that lands on a tile's wall is a face like any other", () => {
  const { model, add, cut, drill } = modelOf("design");
  add("base", [0, 0, 0], [100, 20, 10]);
  for (const x of [10, 50]) drill(`at ${x}`, [x, 10, 10], [0, 0, 1], 3, 10);
  const [wall] = model
    .boundary("design")
    .map(({ patches }) => Math.max(...patches.flatMap(({ polygons }) => polygons.flat().map(([x]) => x))))
    .sort((a, b) => a - b);
  expect(wall).toBeGreaterThan(13);
  expect(wall).toBeLessThan(47);
  const slot = cut("slot", [wall, 0, 5], [wall + 4, 20, 10]);
  expect([model.cells().length, slot.boundary("additive").length]).toEqual([4, 3]);
});

// What the page asks of the engine: features from clicks, their volumes and dimensions, cells, stages and comparisons.
import { readFileSync } from "node:fs";
import { catalogue, Engine } from "@manyview/engine";
import { deltaBetween, parsePart, withDelta } from "@manyview/part";
import fc from "fast-check";
import { expect, test } from "vitest";
import { block, partOf, set } from "../../../../test/support/parts.ts";
import { plate } from "../../../../test/support/plate.ts";

const top = (x, y) => ({ face: "base.top", point: [x, y, 20] });
const bar = { id: "base", class: "cylinder", params: { diameter: 60, height: 20 } };
const { format: _, version: __, ...library } = JSON.parse(readFileSync("examples/gearbox.library.json", "utf8"));
const drawable = (classes) => classes.filter(({ source }) => source !== "shape").map(({ name }) => name);

function add(engine, placing, view = "design") {
  const feature = engine.queries.propose(view, { id: "new", ...placing });
  const op = placing.id === undefined ? [] : [{ op: "remove", view, feature: placing.id }];
  engine.apply([...op, { op: "add", view, feature }]);
  const errors = engine.findings().filter(({ severity }) => severity === "error");
  return { feature, errors: errors.map(({ message }) => message) };
}

/** The volume within a closed mesh. */
function volumeOf(chunks) {
  let volume = 0;
  for (const { positions } of chunks)
    for (let at = 0; at < positions.length; at += 9) {
      const [a, b, c, d, e, f, g, h, i] = positions.subarray(at, at + 9);
      volume += (a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)) / 6;
    }
  return volume;
}

/** Facets cut a small circle short by 0.64%. */
const near = (value) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.007, `near ${value}`);

test.each([
  ["a block", partOf([block(100, 60, 20)]), top(30.3, 21.7)],
  ["a bar", partOf([bar]), top(-9.2, 7.1)],
  [
    "a skew block in inches",
    parsePart({
      ...partOf([{ ...block(4, 3, 1), at: { origin: [0, 0, 0], z: [0, 0.6, 0.8], x: [1, 1, 0] } }]),
      units: "in",
    }),
    { face: "base.top", point: [9, 25.4 * 0.6 + 4, 25.4 * 0.8 - 3] },
  ],
])("every class is valid where a click puts it on %s, and changes the part", async (_, part, spot) => {
  const engine = await Engine.load(parsePart(part));
  const volume = () =>
    engine.queries.cells(false).reduce((all, cell) => all + cell.volume * cell.views.design.material, 0);
  const before = volume();
  // A gap cuts a plain body in two wherever it goes. A groove and a keyway need a round face.
  for (const name of drawable(catalogue().design).filter((each) => !["gap", "groove", "keyway"].includes(each))) {
    expect([name, add(engine, { class: name, spot }).errors]).toEqual([name, []]);
    expect(Math.abs(volume() - before), name).toBeGreaterThan(1);
    engine.apply([{ op: "remove", view: "design", feature: "new" }]);
  }
});

test.each([
  ["design", "hex_socket"],
  ["assembly", "keyseat"],
  ["assembly", "dowel_hole"],
])("a team's own class is placed within its own limits: %s, %s", async (view, name) => {
  const views = { [view]: { features: [block(100, 60, 20)] } };
  const engine = await Engine.load({ ...plate(), library, views });
  expect(add(engine, { class: name, spot: top(50, 30) }, view).errors).toEqual([]);
});

test("a hole is attached at both ends, and lies at round distances from the nearest faces", async () => {
  const { feature } = add(await Engine.load(plate()), { class: "through_hole", spot: top(88.3, 9.6) });
  expect(feature).toEqual({
    id: "new",
    class: "through_hole",
    params: { diameter: 8 },
    attach: { top: "base.top", bottom: "base.bottom" },
    position: { x: { from: "base.right", distance: 12 }, y: { from: "base.front", distance: 10 } },
  });
});

test("a step opens on the nearest edge and ends at the click, and a chamfer takes that edge", async () => {
  const { queries } = await Engine.load(plate());
  expect(queries.propose("design", { id: "s", class: "step", spot: top(90.2, 31) })).toMatchObject({
    params: { width: 10 },
    attach: { top: "base.top", left: "base.right" },
  });
  expect(queries.propose("design", { id: "c", class: "chamfer", spot: top(20, 57) }).edge).toEqual([
    "base.top",
    "base.back",
  ]);
});

test("on a bar, a click near the axis is coaxial, and one on the side drills across", async () => {
  const engine = await Engine.load(parsePart(partOf([bar])));
  const axial = engine.queries.propose("design", { id: "a", class: "blind_hole", spot: top(2, -1) });
  expect(axial.constraints).toEqual({ centre: { type: "coaxial", to: "base.side" } });
  const { feature, errors } = add(engine, {
    class: "through_hole",
    spot: { face: "base.side", point: [29.8, 3, 12.2] },
  });
  expect([errors, feature]).toMatchObject([
    [],
    { attach: { top: "base.side", bottom: "base.side" }, at: { z: [1, 0, 0] } },
  ]);
  expect(engine.report().views.design.features[1].bounds).toMatchObject({
    min: [-30, expect.anything(), expect.anything()],
  });
});

test("a feature moves to another face with its sizes and notes, but not onto its own", async () => {
  const engine = await Engine.load(plate());
  engine.apply([set("design", "hole", { note: "Ream", params: { diameter: "margin / 4" } })]);
  const move = (spot) => add(engine, { id: "hole", like: "hole", class: "through_hole", spot });
  expect(() => move({ face: "hole.side", point: [24, 30, 10] })).toThrow("Choose a face of another feature");
  expect(move({ face: "base.front", point: [20, 0, 8] })).toMatchObject({
    errors: [],
    feature: { note: "Ream", params: { diameter: "margin / 4" }, attach: { top: "base.front", bottom: "base.back" } },
  });
});

test("a change of class leaves a hole where it is, and as far through as it was", async () => {
  const engine = await Engine.load(plate());
  const [, { position, attach }] = plate().views.design.features;
  const reclassify = (name) => add(engine, { id: "hole", like: "hole", class: name });
  for (const name of ["counterbore_hole", "countersink_hole", "through_hole"])
    expect(reclassify(name)).toMatchObject({ errors: [], feature: { params: { diameter: 8 }, position, attach } });
  expect(reclassify("blind_hole")).toMatchObject({ errors: [], feature: { params: { depth: 16 }, position } });
});

test("a preview has the whole volume, and says how each dimension's end moves", async () => {
  const { queries } = await Engine.load(plate());
  const [base, hole, pocket] = plate().views.design.features;
  const [whole, drilled, broken] = queries.preview("design", [base, hole, { ...pocket, params: { width: 3 } }]);
  const pulls = ({ dimensions }) =>
    Object.fromEntries(dimensions.map(({ key, pull }) => [key, pull.map((each) => +each.toFixed(3) + 0)]));
  expect([volumeOf(whole.chunks), volumeOf(drilled.chunks)]).toEqual([near(120_000), near(320 * Math.PI)]);
  expect(pulls(whole)["params.width"]).toEqual([1, 0, 0]);
  expect(pulls(drilled)).toMatchObject({
    "params.diameter": [0.5, 0, 0],
    "params.depth": [0, 0, 0],
    "position.y": [0, 1, 0],
  });
  expect(broken.problem).toContain("It has no length");
});

test("partial views lead from the stock to the part, and cells have closed walls and owner lists", async () => {
  const engine = await Engine.load(plate());
  engine.open("manufacturing");
  const [first, last] = [1, 3].map((count) => engine.queries.partialView("manufacturing", count));
  expect([first.order[0], volumeOf(first.chunks)]).toEqual(["stock", near(120_000)]);
  expect(volumeOf(last.chunks)).toEqual(near(engine.report().views.design.volume));
  const cells = engine.queries.cells(false);
  expect(cells.map(({ chunks }) => volumeOf(chunks))).toEqual(cells.map(({ volume }) => near(volume)));
  expect(cells[2].views).toEqual({
    design: { material: false, owners: ["base", "hole"] },
    manufacturing: { material: false, owners: ["stock", "hole_1"] },
  });
});

test("a comparison gives the material that came and went", async () => {
  const engine = await Engine.load(plate());
  engine.apply([
    set("design", "hole", { params: { diameter: 10 } }),
    set("design", "base", { params: { width: 110 } }),
  ]);
  const { added, removed, volumes } = await Engine.compare(engine.part(), plate(), "manufacturing");
  const expected = [near(10 * 60 * 20), near(9 * Math.PI * 20)];
  expect([volumeOf(added), volumeOf(removed)]).toEqual(expected);
  expect([volumes.added, volumes.removed]).toEqual(expected);
});

test("a delta leads from any value to any other", () => {
  const entry = fc.record({ id: fc.nat(5), tags: fc.array(fc.nat(2)) });
  const value = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.oneof(fc.array(entry), entry, fc.nat(2)));
  fc.assert(
    fc.property(
      value,
      value,
      (before, after) => void expect(withDelta(before, deltaBetween(before, after))).toEqual(after),
    ),
    { seed: 1, numRuns: 500 },
  );
});

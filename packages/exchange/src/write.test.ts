import { WebIO } from "@gltf-transform/core";
import { Engine, exportPart } from "@manyview/engine";
import { writeSolid } from "@manyview/exchange";
import { cylinder, extentOf, frameOf, Kernel, WORLD } from "@manyview/geometry";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { imported, trianglesOfStl } from "../../../test/support/foreign.ts";
import { add, block, find, load, onTop, set, throughHole } from "../../../test/support/parts.ts";
import { SAMPLES } from "../../../test/support/samples.ts";

const volumeOf = (engine, view = "design") => engine.report().views[view].volume;
const plate = () => load([block(40, 30, 10), throughHole("bore", 8, 20, 15)], { name: "Größe <'1'>" });
const radiiIn = async (bytes) => (await imported(bytes)).surfaces("cylinder").map(({ radius }) => radius);

/** As a slicer checks it, by exact coordinates: each edge is used once in each direction. */
function isWatertight(triangles) {
  const edges = triangles.flatMap((corners) => corners.map((from, i) => [from, corners[(i + 1) % 3]]));
  const keys = new Set(edges.map((edge) => edge.join("|")));
  return keys.size === edges.length && edges.every(([from, to]) => keys.has([to, from].join("|")));
}

test.each(SAMPLES)("$title has its volume as STEP, and is watertight as STL", async ({ features, view = "design" }) => {
  const engine = await load([], { views: { [view]: { features } } });
  const again = await imported(await exportPart(engine, "step"));
  expect(again.kinds.free).toBeUndefined();
  expect((await again.volume()) / volumeOf(engine, view)).toBeCloseTo(1, 4);
  expect(isWatertight(trianglesOfStl(await exportPart(engine, "stl")))).toBe(true);
});

test.each(["step", "stl"])(
  "faces that coincide in a rotated part leave no thin walls or extra edges in %s",
  async (format) => {
    const at = { z: [1, 2, 3], x: [3, 1, 0] };
    const engine = await load([
      { ...block(40, 30, "0.1 + 0.2"), at: { ...at, origin: [5, 6, 7] } },
      { ...onTop("rib", "rib", { width: 10, length: 30, height: 5 }, 5, 15), attach: { bottom: "base.top" }, at },
      throughHole("bore", 8, 25, 15),
    ]);
    expect((await imported(await exportPart(engine, format))).kinds).toEqual({ plane: 8, cylinder: 1 });
  },
);

test.each(["step", "stl"])("a sector in a mirrored frame lies on the correct side in %s", async (format) => {
  const frame = { ...WORLD, axes: [WORLD.axes[0], [0, -1, 0], WORLD.axes[2]] };
  const quarter = { ...cylinder(frame, 10, 0, 4), sector: { start: 0, sweep: Math.PI / 2 } };
  const model = { name: "", orderedShapes: [{ nature: "additive", extent: extentOf(quarter) }], solids: {} };
  const { solid } = await imported(await writeSolid(await Kernel.load(), { ...model, volume: 100 * Math.PI }, format));
  const ys = solid.points.filter((_, index) => index % 3 === 1);
  expect([Math.min(...ys), Math.max(...ys)]).toEqual([-10, 0]);
});

test.each(["step", "stl"])("the export as %s fails if its volume differs from the modeller's", async (format) => {
  const engine = await plate();
  const model = { name: "", orderedShapes: engine.orderedShapes("design"), solids: {}, volume: 12000 };
  await expect(writeSolid(await Kernel.load(), model, format)).rejects.toThrow("the part's volume of 12000 mm³");
});

test.each([
  ["step", [4]],
  ["stl", []],
])("a solid from %s is exported unchanged, and also with a hole drilled in it", async (source, radii) => {
  const engine = await Engine.load((await imported(await exportPart(await plate(), source))).part);
  expect(await radiiIn(await exportPart(engine, "step"))).toEqual(radii);
  const pin = { id: "pin", class: "blind_hole", params: { diameter: 3, depth: 4 }, at: { origin: [5, 5, 10] } };
  engine.apply([add("design", pin)]);
  expect((await radiiIn(await exportPart(engine, "step"))).sort()).toEqual([1.5, ...radii]);
  expect(isWatertight(trianglesOfStl(await exportPart(engine, "stl")))).toBe(true);
});

test("a hole that is changed in an imported part is changed in its STEP", async () => {
  const engine = await Engine.load((await imported(await exportPart(await plate(), "step"))).part);
  engine.open("design");
  engine.apply([set("design", find(engine, "design", "through_hole").id, { params: { diameter: 6 } })]);
  expect(await radiiIn(await exportPart(engine, "step"))).toEqual([3]);
});

test.each([8, 8.02, 6])("stock minus a freeform feature is the imported solid, with a hole of %d", async (diameter) => {
  const { part, id } = await imported(await exportPart(await plate(), "step"));
  const engine = await Engine.load(part);
  const [stock] = (await load([block(40, 30, 12)])).orderedShapes("design");
  const hole = (size) => cylinder(frameOf([20, 15, 0], [0, 0, 1]), size / 2, 0, 12);
  const primitives = [...stock.extent.primitives, ...engine.orderedShapes("design")[0].extent.primitives, hole(8)];
  const rest = { primitives, terms: [{ inside: [0], outside: [1, 2] }] };
  const orderedShapes = [
    stock,
    ...[extentOf(hole(diameter)), rest].map((extent) => ({ nature: "subtractive", extent })),
  ];
  const volume = 12000 - (Math.PI / 4) * (diameter < 8 ? 12 * diameter ** 2 - 2 * 64 : 10 * diameter ** 2);
  const bytes = await writeSolid(await Kernel.load(), { name: id, orderedShapes, solids: part.solids, volume }, "step");
  expect(Math.min(...(await radiiIn(bytes)))).toBe(diameter / 2);
});

test("STEP and 3MF carry the part's name", async () => {
  const engine = await plate();
  expect(strFromU8(await exportPart(engine, "step"))).toContain("PRODUCT('Gr\\X2\\00F600DF\\X0\\e <''1''>'");
  const model = strFromU8(unzipSync(await exportPart(engine, "3mf"))["3D/3dmodel.model"]);
  expect(model).toContain(`name="Größe &#60;'1'&#62;"`);
  expect(isWatertight([...model.matchAll(/v1="(\d+)" v2="(\d+)" v3="(\d+)"/g)].map((each) => each.slice(1)))).toBe(
    true,
  );
  expect(model).toContain('<vertex x="40" y="30" z="10"/>');
});

test("GLB is in metres, with Y up", async () => {
  const document = await new WebIO().readBinary(await exportPart(await plate(), "glb"));
  const positions = document.getRoot().listMeshes()[0].listPrimitives()[0].getAttribute("POSITION");
  expect([...positions.getMin([]), ...positions.getMax([])]).toEqual(
    [0, 0, -0.03, 0.04, 0.01, 0].map((value) => expect.closeTo(value, 7)),
  );
});

test("a part without material, and a view that is not open, are refused", async () => {
  await expect(exportPart(await load([]), "stl")).rejects.toThrow("no material");
  await expect(exportPart(await plate(), "stl", "desing")).rejects.toThrow('Did you mean "design"?');
});

import { isCadFile } from "@manyview/engine";
import { axisOrNormalOf, cross, dot, heightAbove, norm, signedDistance } from "@manyview/geometry";
import * as cad from "replicad";
import { beforeAll, expect, test } from "vitest";
import { boxMesh, bytesOf, imported, SAVINGS, tessellatedSolid } from "../../../../test/support/foreign.ts";
import { OpenCascadeScope } from "./open-cascade.ts";

const stepOf = (shape) => shape.blobSTEP().text();
const plate = () => cad.makeBox([0, 0, 0], [40, 30, 10]).cut(cad.makeCylinder(4, 10, [20, 15, 0]));
let clean = "";

beforeAll(async () => {
  await OpenCascadeScope.run(({ oc }) => cad.setOC(oc));
  clean = (await stepOf(plate())).replace("Open CASCADE Shape Model", "pièce");
});

test("a solid keeps its place, its volume and its exact surfaces", async () => {
  const { kinds, surfaces, volume, notes, solid } = await imported(clean);
  expect([kinds, notes]).toEqual([{ plane: 6, cylinder: 1 }, []]);
  expect(surfaces("cylinder")).toEqual([
    { kind: "cylinder", point: [20, 15, 0], axis: [0, 0, 1], radius: 4, convex: false },
  ]);
  expect(solid.faces.find(({ surface }) => surface.kind === "cylinder").triangles).toHaveLength(3 * 2 * 32);
  expect(await volume()).toBeCloseTo(12000 - 160 * Math.PI, 1);
});

test("cones, tori and spheres face out of the material", async () => {
  const section = cad.draw([0, 3]).lineTo([4, 0]).hLineTo(10).vLineTo(8).tangentArcTo([8, 10]).hLineTo(5);
  const turned = section.threePointsArcTo([0, 15], [3, 14]).close().sketchOnPlane("XZ").revolve();
  const { surfaces, volume } = await imported(await stepOf(turned));
  expect(surfaces("cone")).toMatchObject([{ point: [0, 0, 3], axis: [0, 0, -1], convex: false }]);
  expect(surfaces("torus").sort((a, b) => a.radius - b.radius)).toMatchObject([
    { point: [0, 0, 10], radius: 0, minorRadius: 5, convex: true },
    { point: [0, 0, 8], radius: 8, minorRadius: 2, convex: true },
  ]);
  expect((await volume()) / cad.measureVolume(turned)).toBeCloseTo(1, 3);
});

test("two half cylinders are one face, but faces that do not meet stay apart", async () => {
  const halves = cad.draw([16, 15]).sagittaArcTo([24, 15], 4).sagittaArcTo([16, 15], 4).close();
  const slotted = cad.makeBox([0, 0, 0], [40, 30, 10]).cut(cad.makeBox([2, 0, 8], [6, 30, 10]));
  const text = await stepOf(slotted.cut(halves.sketchOnPlane().extrude(10)));
  expect((await imported(text)).kinds).toEqual({ plane: 10, cylinder: 1 });
});

test("splines that are planes, cylinders and cones are recognised, and others are not", async () => {
  const ring = (radius, z) => cad.sketchCircle(radius, { origin: [0, 0, z] });
  const lofted = await stepOf(ring(6, 0).loftWith([ring(6, 10), ring(3, 13)], { ruled: true }));
  const swept = await stepOf(cad.drawEllipse(8, 5).sketchOnPlane().extrude(4));
  const withSplines = lofted.replace(
    /CYLINDRICAL_SURFACE\('',(#\d+),6\.\);/,
    "SURFACE_OF_LINEAR_EXTRUSION('',#9001,#9002);#9001=ELLIPSE('',$1,6.,6.);#9002=VECTOR('',#9003,1.);#9003=DIRECTION('',(0.,0.,1.));",
  );
  expect(withSplines).toMatch(/B_SPLINE_SURFACE|LINEAR_EXTRUSION/);
  const { kinds, surfaces } = await imported(withSplines);
  expect([kinds, surfaces("cylinder")[0].radius]).toEqual([{ plane: 2, cylinder: 1, cone: 1 }, 6]);
  expect((await imported(swept)).kinds).toEqual({ plane: 2, free: 2 });
});

test("a rotated part with few digits gets exact right angles, exact tangency and points on its surfaces", async () => {
  const slot = cad.drawRoundedRectangle(20, 12, 3).sketchOnPlane().extrude(10).translate([20, 15, 0]);
  const skew = cad.makeBox([0, 0, 0], [40, 30, 10]).cut(slot).rotate(37, [1, 2, 3], [3, -5, 7]);
  const rough = (await stepOf(skew)).replace(/\d+\.\d{7,}(?!\d*E)/g, (number) => Number(number).toFixed(6));
  const { solid, surfaces, kinds } = await imported(rough);
  expect(kinds).toEqual({ plane: 10, cylinder: 4 });
  const lines = solid.faces.map(({ surface }) => axisOrNormalOf(surface));
  for (const a of lines)
    for (const b of lines) expect(Math.min(Math.abs(dot(a, b)), norm(cross(a, b)))).toBeLessThan(1e-12);
  expect(new Set(surfaces("cylinder").map(({ radius }) => radius)).size).toBe(1);
  for (const { point, radius } of surfaces("cylinder"))
    expect(
      surfaces("plane").filter((plane) => Math.abs(heightAbove(plane, point) - radius) < 1e-10).length,
    ).toBeGreaterThan(1);
  const gaps = solid.faces.flatMap(({ surface, triangles }) =>
    triangles.map((index) => Math.abs(signedDistance(surface, solid.points.slice(3 * index, 3 * index + 3)))),
  );
  expect(Math.max(...gaps)).toBeLessThan(1e-9);
});

test("a file in metres gives the same part", async () => {
  const small = cad.makeBox([0, 0, 0], [0.04, 0.03, 0.01]).cut(cad.makeCylinder(0.004, 0.01, [0.02, 0.015, 0]));
  const metres = await imported((await stepOf(small)).replace("SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT($,.METRE.)"));
  expect(metres.solid.faces).toEqual(
    (await imported(clean)).solid.faces.map((face) => ({ ...face, triangles: expect.any(Array) })),
  );
});

test.each(Object.entries(SAVINGS))("a file with %s gives the same solid", async (_, save) => {
  expect(isCadFile(save(clean))).toBe(true);
  expect((await imported(save(clean))).id).toBe((await imported(clean)).id);
});

test("of several solids the user chooses one", async () => {
  const named = [
    { shape: plate(), name: "Plate" },
    { shape: cad.makeBox([50, 0, 0], [52, 3, 4]), name: "Key" },
  ];
  const text = await cad.exportSTEP(named, { unit: "MM", modelUnit: "MM" }).text();
  await expect(imported(text)).rejects.toThrow(
    'contains 2 solids, but a part can have only one. Choose with --solid N:\n  1: "Plate", 40 × 30 × 10 mm, 11497.3 mm³\n  2: "Key", 2 × 3 × 4 mm, 24 mm³',
  );
  await expect(imported(text, { solid: 3 })).rejects.toThrow("there is no solid 3");
  expect(await (await imported(text, { solid: 2 })).volume()).toBeCloseTo(24, 2);
});

test("of a solid that a file holds both exactly and as triangles, the exact one is read", async () => {
  const [, product] = /SHAPE_DEFINITION_REPRESENTATION\((#\d+)/.exec(clean);
  const [, context] = /ADVANCED_BREP_SHAPE_REPRESENTATION\('',\(.*?\),(#\d+)/.exec(clean);
  const withBox = (...size) => {
    const items = /#21=.*(?=ENDSEC)/s.exec(tessellatedSolid(boxMesh(...size)))[0].replaceAll("#", "#90");
    const shape = `#9000=TESSELLATED_SHAPE_REPRESENTATION('',(#9020),${context});#9001=SHAPE_DEFINITION_REPRESENTATION(${product},#9000);`;
    return clean.replace(/ENDSEC;\s*END-/, (end) => items + shape + end);
  };
  expect((await imported(withBox(40, 30, 10))).kinds).toEqual({ plane: 6, cylinder: 1 });
  await expect(imported(withBox(4, 3, 2))).rejects.toThrow("contains 2 solids");
});

test("loose surfaces are ignored, or sewn into a solid if the file has none", async () => {
  const sheet = () => cad.drawRectangle(5, 5).sketchOnPlane("XY", 50).face();
  expect((await imported(await stepOf(cad.makeCompound([plate(), sheet()])))).notes).toEqual([
    "Ignored 1 loose surface.",
  ]);
  expect((await imported(await stepOf(cad.makeCompound(plate().faces)))).kinds).toEqual({ plane: 6, cylinder: 1 });
  await expect(imported(await stepOf(sheet()))).rejects.toThrow("contains no solid. It has only 1 surface");
});

test.each([
  ["is empty", () => " \n"],
  ["This is a PDF document", () => "%PDF-1.7\n".repeat(50)],
  ["its end is missing", () => clean.slice(0, clean.length / 2)],
  ["which is missing", () => clean.replace(/#\d+ = CIRCLE[^;]*;/, "")],
  ["no solid", () => clean.replace(/DATA;.*ENDSEC;/s, "DATA;\n#1=CARTESIAN_POINT('',(0.,0.,0.));\nENDSEC;")],
  ["the limit is 100 m", () => clean.replace("SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT(.KILO.,.METRE.)")],
])("a bad file is refused: %s", async (message, content) => {
  await expect(imported(content())).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});

test("a file that has lost an entity is read or refused, and never breaks the reader", async () => {
  const entities = clean.match(/^#\d+ = [^;]*;/gm);
  const outcomes = new Set();
  for (let index = 0; index < entities.length; index += 17)
    await imported(clean.replace(entities[index], "")).then(
      async ({ volume }) => outcomes.add((await volume()).toFixed(0)),
      ({ name }) => outcomes.add(name),
    );
  expect([...outcomes].sort()).toEqual(["11497", "InputError"]);
});

test("a part file is not a CAD file", () => expect(isCadFile(bytesOf('{ "format": "manyview-part" }'))).toBe(false));

import { gzipSync } from "node:zlib";
import { isCadFile } from "@manyview/engine";
import { axisOrNormalOf, boundsOf, cross, dot, heightAbove, norm, signedDistance } from "@manyview/geometry";
import * as cad from "replicad";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import {
  boxMesh,
  bytesOf,
  imported,
  SAVINGS,
  stepList,
  tessellatedSolid,
  tessellatedStep,
  zipOf,
} from "../../../../test/support/foreign.ts";
import { triangulated } from "../boundary/triangulate.ts";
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

test.each([
  ["gzip", () => gzipSync(clean)],
  ["zip", () => zipOf({ "part.stp": clean })],
  ["zip, under any name", () => Buffer.from(zipOf({ "ISO-10303.p21x": clean, "__MACOSX/._a": "x" }))],
  ["zip, among other files", () => zipOf({ "read me.txt": "Hello", "cad/PART.STEP": clean })],
])("a STEP file is read from %s", async (_, pack) => {
  const bytes = pack();
  expect(isCadFile(bytes)).toBe(true);
  expect((await imported(bytes)).id).toBe((await imported(clean)).id);
});

describe("a face that the mesher skips", () => {
  afterEach(() => vi.restoreAllMocks());

  /** The mesher fails only by rare accidents of rounding, so its triangles are hidden instead. */
  async function skipFaces(type) {
    const oc = await OpenCascadeScope.run((scope) => scope.oc);
    const real = oc.BRep_Tool.Triangulation;
    const skipped = [];
    vi.spyOn(oc.BRep_Tool, "Triangulation").mockImplementation((face, ...rest) => {
      const own = new oc.BRepAdaptor_Surface(face, false).GetType();
      if (!type.test(own)) return real(face, ...rest);
      skipped.push(own);
      return null;
    });
    return skipped;
  }

  const revolved = (section) => section.close().sketchOnPlane("XZ").revolve();
  const turned = () =>
    revolved(
      cad
        .draw([0, 3])
        .lineTo([4, 0])
        .hLineTo(10)
        .vLineTo(8)
        .tangentArcTo([8, 10])
        .hLineTo(5)
        .threePointsArcTo([0, 15], [3, 14]),
    );

  test.each([
    ["a countersink", /Cone/, () => revolved(cad.draw([3, 0]).hLineTo(9).vLineTo(5).hLineTo(6).lineTo([3, 2]))],
    ["a plane with a hole", /Plane/, () => cad.makeBox([-9, -9, 0], [9, 9, 3]).cut(cad.makeCylinder(4, 3))],
    [
      "a cylinder with a cross hole",
      /Cylinder/,
      () => cad.makeCylinder(6, 20).cut(cad.makeCylinder(2, 20, [0, -10, 9], [0, 1, 0])),
    ],
    ["every face of a tilted, turned part", /./, () => turned().rotate(37, [1, 2, 3], [3, -5, 7])],
    ["a cavity that is one sphere", /Sphere/, () => cad.makeBox([-5, -5, -5], [5, 5, 5]).cut(cad.makeSphere(3))],
  ])("%s gets a mesh", async (_, type, make) => {
    const shape = make();
    const text = await shape.blobSTEP().text();
    const skipped = await skipFaces(type);
    const { kinds, volume, solid } = await imported(text);
    expect(skipped).not.toEqual([]);
    expect(kinds.free).toBeUndefined();
    expect((await volume()) / cad.measureVolume(shape)).toBeCloseTo(1, 3);
    const sags = solid.faces.flatMap(({ surface, triangles }) =>
      triangles.map((from, at) => {
        const to = triangles[at % 3 === 2 ? at - 2 : at + 1];
        const middle = [0, 1, 2].map((axis) => (solid.points[3 * from + axis] + solid.points[3 * to + axis]) / 2);
        return Math.abs(signedDistance(surface, middle));
      }),
    );
    expect(Math.max(...sags)).toBeLessThan(0.025);
  });

  test("an outline that crosses itself is not triangulated", () => {
    const square = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ];
    const loop = (...order) => order.map((corner, at) => [corner, order[(at + 1) % 4]]);
    expect(triangulated(square, loop(0, 1, 2, 3))).toHaveLength(2);
    expect(triangulated(square, loop(0, 2, 1, 3))).toBeUndefined();
  });
});

describe("tessellated shapes", () => {
  const box = boxMesh(10, 20, 30);
  const ALL = stepList(box.triangles, (index) => index + 1);
  const STRIPS_AND_FANS = "((5,1,6,2,7,3,8,4,5,1)),((1,4,3,2),(5,6,7,8))";
  const boundsIn = ({ points }) => boundsOf(points.flatMap((_, at) => (at % 3 ? [] : [points.slice(at, at + 3)])));

  test.each([
    [
      "strips and fans",
      `#20=TESSELLATED_SOLID('',(#22),$);#22=COMPLEX_TRIANGULATED_FACE('',#21,8,(),$,(),${STRIPS_AND_FANS});`,
    ],
    ["a surface set", `#20=TRIANGULATED_SURFACE_SET('',#21,8,(),(),${ALL});`],
    ["a complex surface set", `#20=COMPLEX_TRIANGULATED_SURFACE_SET('',#21,8,(),(),${STRIPS_AND_FANS});`],
    [
      "a shell of faces that each list their points",
      `#20=TESSELLATED_SHELL('',(#22,#23,#24),$);
     #22=TRIANGULATED_FACE('',#21,4,((0.,0.,-1.)),$,(1,2,3,4),((1,3,2),(1,4,3)));
     #23=COMPLEX_TRIANGULATED_FACE('',#21,4,((0.,0.,1.)),$,(5,6,7,8),(),((1,2,3,4)));
     #24=COMPLEX_TRIANGULATED_FACE('',#21,8,(),$,(5,1,6,2,7,3,8,4),((1,2,3,4,5,6,7,8,1,2)),());`,
    ],
  ])("a tessellated shape is read from %s", async (_, items) => {
    const { kinds, volume, notes, solid } = await imported(tessellatedStep(box.points, items));
    expect([kinds, solid.brep, notes]).toEqual([{ plane: 6 }, undefined, [expect.stringContaining("fitted")]]);
    expect(await volume()).toBeCloseTo(6000, 1);
  });

  test("its units are converted, and its round faces are fitted", async () => {
    const sides = 24;
    const rim = (z) =>
      Array.from({ length: sides }, (_, i) => [
        0.5 * Math.cos((2 * Math.PI * i) / sides),
        0.5 * Math.sin((2 * Math.PI * i) / sides),
        z,
      ]);
    const triangles = rim(0).flatMap((_, i) => {
      const next = (i + 1) % sides;
      const ends =
        i > 0 && next > 0
          ? [
              [0, next, i],
              [sides, sides + i, sides + next],
            ]
          : [];
      return [[i, next, sides + next], [i, sides + next, sides + i], ...ends];
    });
    const inch = `(CONVERSION_BASED_UNIT('INCH',#13)LENGTH_UNIT()NAMED_UNIT(#15));
    #13=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#14);#14=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
    #15=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)`;
    const { kinds, surfaces, solid } = await imported(
      tessellatedSolid({ points: [...rim(0), ...rim(2)], triangles }, inch),
    );
    expect([kinds, surfaces("cylinder")[0].radius, boundsIn(solid).max[2]]).toEqual([
      { plane: 2, cylinder: 1 },
      12.7,
      50.8,
    ]);
  });

  test("each use in an assembly is a solid to choose, in its own place", async () => {
    const use = (n, x) => `
    #${n}0=NEXT_ASSEMBLY_USAGE_OCCURRENCE('${n}','','',#42,#5,$);#${n}1=PRODUCT_DEFINITION_SHAPE('','',#${n}0);
    #${n}2=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#${n}3,#${n}1);
    #${n}3=(REPRESENTATION_RELATIONSHIP('','',#9,#45)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#${n}4)SHAPE_REPRESENTATION_RELATIONSHIP());
    #${n}4=ITEM_DEFINED_TRANSFORMATION('','',#46,#${n}5);#${n}5=AXIS2_PLACEMENT_3D('',#${n}6,$,$);#${n}6=CARTESIAN_POINT('',(${x}.,0.,0.));`;
    const text = tessellatedSolid(box)
      .replace("(#20),#10", "(#20,#46),#10")
      .replace(
        /ENDSEC;\nEND/,
        () => `#40=PRODUCT('a','a','',(#3));#41=PRODUCT_DEFINITION_FORMATION('','',#40);#42=PRODUCT_DEFINITION('','',#41,#6);
    #43=PRODUCT_DEFINITION_SHAPE('','',#42);#44=SHAPE_DEFINITION_REPRESENTATION(#43,#45);
    #45=SHAPE_REPRESENTATION('',(#55,#65),#10);#46=AXIS2_PLACEMENT_3D('',#47,$,$);#47=CARTESIAN_POINT('',(0.,0.,0.));
    ${use(5, 0)}${use(6, 100)}ENDSEC;\nEND`,
      );
    await expect(imported(text)).rejects.toThrow('2: "p", 10 × 20 × 30 mm, 6000 mm³');
    expect(boundsIn((await imported(text, { solid: 2 })).solid)).toEqual({ min: [100, 0, 0], max: [110, 20, 30] });
  });

  test.each([
    ["name a point that is not in their list", (text) => text.replace("(1,3,2)", "(1,3,9)")],
    ["name a point that is not in their list", (text) => text.replace("$,(),", "$,(1,2,3,4,5,6,7,80),")],
    ["which is not a number", (text) => text.replace("30.000000", "1.E999")],
    ["needs entity #21", (text) => text.replace(/#21=.*/, "")],
    ["is not closed", (text) => text.replace("(1,3,2),", "")],
  ])("a damaged one is refused: %s", async (message, damage) => {
    await expect(imported(damage(tessellatedSolid(box)))).rejects.toThrow(message);
  });

  test("the parts of an assembly that are in other files are named", async () => {
    const references =
      "#50=DOCUMENT_FILE('arm.stp','',$,#52,'',$);#51=DOCUMENT_FILE('notes.pdf','',$,#52,'',$);#52=DOCUMENT_TYPE('');";
    const empty = tessellatedStep(
      [],
      `#20=AXIS2_PLACEMENT_3D('',#22,$,$);#22=CARTESIAN_POINT('',(0.,0.,0.));${references}`,
    );
    await expect(imported(empty.replace("TESSELLATED_", "").replace(/#21=.*/, ""))).rejects.toThrow(
      'an assembly whose parts are in other files: "arm.stp". Import the file',
    );
    const { notes } = await imported(tessellatedSolid(box).replace("#20=", `${references}#20=`));
    expect(notes).toContain('The file refers to other files, which were not read: "arm.stp".');
  });
});

import { signedDistance } from "@manyview/geometry";
import * as cad from "replicad";
import { afterEach, expect, test, vi } from "vitest";
import { imported } from "../../../../test/support/foreign.ts";
import { triangulated } from "../boundary/triangulate.ts";
import { OpenCascadeScope } from "./open-cascade.ts";

const oc = await OpenCascadeScope.run((scope) => scope.oc);
cad.setOC(oc);
afterEach(() => vi.restoreAllMocks());

/** The mesher fails only by rare accidents of rounding, so its triangles are hidden instead. */
function skipFaces(type) {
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
])("a face that the mesher skips gets a mesh: %s", async (_, type, make) => {
  const shape = make();
  const text = await shape.blobSTEP().text();
  const skipped = skipFaces(type);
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

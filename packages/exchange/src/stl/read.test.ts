import { DEGREE, rotated, unit } from "@manyview/geometry";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { asciiStl, binaryStl, bytesOf, imported, SAVINGS } from "../../../../test/support/foreign.ts";
import { runs } from "../../../../test/support/random-parts.ts";
import { peer } from "../../../../test/support/solids.ts";

const { Manifold } = peer;

function trianglesOf(solid) {
  const { vertProperties, triVerts } = solid.getMesh();
  const corner = (at) => [...vertProperties.slice(3 * triVerts[at], 3 * triVerts[at] + 3)];
  return Array.from({ length: triVerts.length / 3 }, (_, i) => [corner(3 * i), corner(3 * i + 1), corner(3 * i + 2)]);
}

const moved = (triangles, move) => triangles.map((corners) => corners.map(move));
const pierced = (tool) => trianglesOf(Manifold.cube([40, 30, 10]).subtract(tool.translate([12.5, 15.2, 0])));
const hole = (sides) => Manifold.cylinder(10, 3.3, 3.3, sides);
const plate = pierced(hole(24));
const cube = trianglesOf(Manifold.cube([10, 10, 10]));

describe("faces", () => {
  test.each([
    ["binary", binaryStl(plate)],
    ["ASCII", asciiStl(plate)],
    ["ASCII of six digits", asciiStl(plate, (value) => value.toPrecision(6))],
  ])("a hole in %s has round dimensions", async (_, content) => {
    const { kinds, surfaces, notes } = await imported(content);
    expect([kinds, notes]).toEqual([{ plane: 6, cylinder: 1 }, []]);
    expect(surfaces("cylinder")).toMatchObject([{ point: [12.5, 15.2, 0], radius: 3.3, convex: false }]);
  });

  test("a hole in a rotated part has round dimensions too", async () => {
    const { surfaces, volume } = await imported(binaryStl(moved(plate, (at) => rotated(at, unit([1, 2, 3]), 0.7))));
    expect(surfaces("cylinder")).toMatchObject([{ radius: 3.3 }]);
    expect(await volume()).toBeCloseTo(12000 - 108.9 * Math.PI, 0);
  });

  test.each([
    [6, { plane: 12 }],
    [8, { plane: 14 }],
    [12, { plane: 6, cylinder: 1 }],
  ])("a hole of %i sides is %j", async (sides, kinds) => {
    expect((await imported(binaryStl(pierced(hole(sides))))).kinds).toEqual(kinds);
  });

  test("a countersink and a drill point are cones, and a shallow pyramid is not", async () => {
    const tool = Manifold.revolve(
      [
        [0, 1],
        [3, 1 + 3 / Math.tan(59 * DEGREE)],
        [3, 8],
        [5, 10],
        [0, 10],
      ],
      36,
    );
    const { surfaces } = await imported(binaryStl(pierced(tool)));
    expect(
      surfaces("cone")
        .map(({ halfAngle }) => halfAngle)
        .sort(),
    ).toEqual([45 * DEGREE, 59 * DEGREE]);
    expect((await imported(binaryStl(trianglesOf(Manifold.cylinder(1, 20, 10, 6))))).kinds).toEqual({ plane: 8 });
  });

  test("a flat on a shaft is a plane, though it was cut through the shaft's facets", async () => {
    const shaft = Manifold.cylinder(20, 5, 5, 48).subtract(Manifold.cube([5, 10, 12]).translate([4.5, -5, 8]));
    const { kinds, surfaces } = await imported(binaryStl(trianglesOf(shaft)));
    expect([kinds, surfaces("cylinder")[0].radius]).toEqual([{ plane: 4, cylinder: 1 }, 5]);
  });

  test("a freeform surface is one face", async () => {
    const dome = Manifold.sphere(10, 48).scale([1, 1.4, 0.7]).trimByPlane([0, 0, 1], 1);
    const { kinds, notes } = await imported(binaryStl(trianglesOf(dome)));
    expect([kinds, notes]).toEqual([{ plane: 1, free: 1 }, [expect.stringContaining("No plane, cylinder")]]);
  });
});

describe("files", () => {
  test.each(Object.entries(SAVINGS))("one with %s gives the same solid", async (_, save) => {
    expect((await imported(save(asciiStl(plate)))).id).toBe((await imported(asciiStl(plate))).id);
  });

  test('a binary one may begin with "solid"', async () => {
    expect((await imported(binaryStl(plate, "solid plate\n"))).id).toBe((await imported(binaryStl(plate))).id);
  });

  test("units scale it, and an unlikely size gives a note that suggests other units", async () => {
    const metres = binaryStl(moved(plate, (at) => at.map((value) => value / 1000)));
    expect((await imported(metres, { units: "m" })).surfaces("cylinder")).toMatchObject([{ radius: 3.3 }]);
    expect((await imported(metres)).notes[0]).toMatch(/very small.*--units m for 40 mm/);
    const huge = binaryStl(moved(plate, (at) => at.map((value) => value * 1e4)));
    await expect(imported(huge)).rejects.toThrow(/limit is 100 m.*--units um for 400 mm/);
  });

  test("cracks are welded, and triangles that face inward are flipped", async () => {
    const cracked = plate.map((corners, i) => corners.map((at) => at.map((value) => value + (i % 3) * 1e-6)));
    const { kinds, notes } = await imported(binaryStl(cracked.map((each, i) => (i < 5 ? each.toReversed() : each))));
    expect([kinds, notes]).toEqual([{ plane: 6, cylinder: 1 }, ["Flipped 5 triangles that faced inward."]]);
  });

  test("a shell within another is a cavity, and one beside it is another solid", async () => {
    const beside = (offset) => binaryStl([...cube, ...moved(cube, (at) => at.map((value) => value / 2 + offset))]);
    expect(await (await imported(beside(2))).volume()).toBeCloseTo(875, 1);
    await expect(imported(beside(20))).rejects.toThrow("2: 5 × 5 × 5 mm, 125 mm³");
    expect(await (await imported(beside(20), { solid: 2 })).volume()).toBeCloseTo(125, 1);
  });

  test.each([
    ["a gap of 4 edges near (5, 5, 10), 10 mm wide", binaryStl(cube.filter((each) => each.some(([, , z]) => z < 10)))],
    ["It has 10 of its 12 triangles", binaryStl(cube, "solid").subarray(0, 600)],
    ["its end is missing", asciiStl(cube).slice(0, 900)],
    ["contains no triangles", binaryStl([])],
    ["contains no triangles", asciiStl([])],
    ['Line 4 of the STL file: "nan" is not a number', asciiStl(cube).replace(/vertex \d\S+/, "vertex nan")],
    ["Triangle 1 of the STL file has a coordinate that is not a number", binaryStl(moved(cube, () => [0, 0, NaN]))],
    ["has no volume", binaryStl([cube[0], cube[0].toReversed()])],
  ])("a bad one is refused: %s", async (message, content) => {
    await expect(imported(content)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(message),
    });
  });

  test("a damaged one gives a closed solid or a refusal", async () => {
    const originals = [binaryStl(plate), bytesOf(asciiStl(cube))];
    const damage = fc.array(fc.tuple(fc.nat(1e6), fc.nat(255)), { maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...originals), damage, fc.option(fc.nat(1e6)), async (original, edits, end) => {
        const bytes = Uint8Array.from(original);
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        const outcome = await imported(bytes.subarray(0, end ?? undefined)).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe("InputError");
        else expect(outcome.solid.faces.length).toBeGreaterThan(3);
      }),
      runs(100),
    );
  });
});

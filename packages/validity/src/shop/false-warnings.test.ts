import { expect, test } from "vitest";
import { block, cutIn, findingsOf, load, onTop, opened, throughHole } from "../../../../test/support/parts.ts";

const M = "manufacturing";
const stock = { ...block(60, 40, 20), class: "stock" };
const shop = (...cuts) => load([], { views: { [M]: { features: [stock, ...cuts] } } });
const measured = (engine, kind) => findingsOf(engine, M).flatMap((each) => (each.kind === kind ? [each.measured] : []));

test.each([
  [
    "a narrow keyway and its bore",
    [throughHole("bore", 20, 30, 20), cutIn("key", "passage", [27, 20, 0], [33, 33, 20], "+z")],
  ],
  ["two holes that just overlap", [throughHole("a", 10, 20, 20), throughHole("b", 10, 29.9, 20)]],
  ["a hole that breaks out of the side", [throughHole("a", 10, 4.95, 20)]],
  [
    "a cross hole that grazes a bore",
    [throughHole("bore", 20, 30, 20), cutIn("x", "through_hole", [0, 29.9, 7], [60, 35.9, 13], "+x")],
  ],
  [
    "a floor and a ceiling at one level",
    [
      cutIn("up", "pocket", [10, 10, 10], [30, 30, 20], "+z"),
      cutIn("down", "pocket", [30, 10, 0], [50, 30, 10], "-z"),
      cutIn("way", "passage", [29.8, 10, 0], [30.2, 30, 20], "+z"),
    ],
  ],
])("there is no wall between %s", async (_, cuts) => {
  const thin = findingsOf(await shop(...cuts), M).filter(({ kind }) => kind === "thin-wall");
  expect(thin.map(({ message }) => message)).toEqual([]);
});

test.each([
  ["two holes that just miss", 0.02, [throughHole("a", 10, 20, 20), throughHole("b", 10, 30.02, 20)]],
  ["a hole and the side that it is tangent to", 0, [throughHole("a", 10, 5, 20)]],
  [
    "a pocket's floor and a hole that also opens into its wall",
    0.3,
    [
      cutIn("p", "pocket", [10, 10, 10], [30, 30, 20], "+z"),
      {
        ...cutIn("c", "counterbore_hole", [15, 17.3, 4.3], [60, 22.7, 9.7], "+x"),
        params: { diameter: 5.4, depth: 45, boreDiameter: 10, boreDepth: 29, tipAngle: 118 },
      },
    ],
  ],
])("there is a wall between %s", async (_, thickness, cuts) =>
  expect(measured(await shop(...cuts), "thin-wall")).toEqual([thickness]),
);

const pocket = onTop("p", "pocket", { width: 30, length: 20, depth: 9 }, 30, 20);
const reliefs = (inset, depth = 9, count = [2, 2]) => ({
  ...onTop("r", "blind_hole", { diameter: 4, depth }, 15 + inset, 10 + inset),
  pattern: { count, pitch: [30 - 2 * inset, 20 - 2 * inset] },
});

test.each([
  ["drilled at the corners", reliefs(0), []],
  ["a dog-bone through each corner", reliefs(Math.SQRT2), []],
  ["drilled only half way down", reliefs(0, 4), [0]],
  ["drilled at only two corners", reliefs(0, 9, [2, 1]), [0]],
])("with reliefs that are %s, only the corners that are left are sharp", async (_, relief, sharp) =>
  expect(measured(await shop(pocket, relief), "sharp-corner")).toEqual(sharp),
);

test("reliefs that are part of a profile are no corners, and the cutter fits them", async () => {
  const [x, y, leg] = [15, 10, 2 * Math.SQRT2];
  const outline = [
    [-x + leg, -y],
    [x - leg, -y],
    { to: [x, -y + leg], via: [x, -y] },
    [x, y - leg],
    { to: [x - leg, y], via: [x, y] },
    [-x + leg, y],
    { to: [-x, y - leg], via: [-x, y] },
    [-x, -y + leg],
  ];
  outline[0] = { to: outline[0], via: [-x, -y] };
  const engine = await shop({ ...onTop("p", "profile_pocket", { depth: 9 }, 30, 20), profile: { outline } });
  expect([measured(engine, "sharp-corner"), engine.plan().setups[0].features[0].tool.diameter]).toEqual([[], 4]);
});

test("a relieved pocket has no warning however it is identified", async () => {
  const engine = await opened([block(60, 40, 20), pocket, reliefs(Math.SQRT2)]);
  expect(findingsOf(engine, M).filter(({ severity }) => severity !== "info")).toEqual([]);
});

test("flats that overlap only in the air around their bar are not split", async () => {
  const attach = { top: "base.top", left: "base.side", front: "base.side", back: "base.side" };
  const engine = await load([
    { id: "base", class: "cylinder", params: { diameter: 20, height: 20 } },
    { id: "f", class: "step", params: { width: 2, depth: 8 }, attach, pattern: { count: 4, around: "base.side" } },
  ]);
  expect(engine.findings()).toEqual([]);
});

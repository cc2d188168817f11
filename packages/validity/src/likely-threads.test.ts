import { likelyThread } from "@manyview/features";
import { expect, test } from "vitest";
import { block, findingsOf, load, onTop, opened, set, stored, throughHole } from "../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const INCH = 25.4;
const offers = (engine, view = M) => findingsOf(engine, view).filter(({ kind }) => kind === "likely-thread");
const warnings = (engine, view = M) => findingsOf(engine, view).filter(({ severity }) => severity !== "info");
const toolsOf = (engine) =>
  engine.plan().setups[0].features.map(({ tool, furtherTools }) => [tool, ...furtherTools].map(({ name }) => name));

test.each([
  ["M3", [2.5, 2.459, 2.387, 2.529, 2.599]],
  ["M4", [3.3, 3.242, 4 - 0.859, 3.332, 3.422]],
  ["M5", [4.2, 4.134, 4.019, 4.234]],
  ["M6", [5, 4.917, 4.773, 5.035]],
  ["M8", [6.8, 6.75, 6.647, 6.466, 6.7795]],
  ["M10x1.25", [8.647]],
  ["G1/8", [8.8, 8.566]],
  ["1/4-20 UNC", [0.201, 0.196, 0.207, 0.2015, 0.1887].map((size) => size * INCH)],
  ["#10-32 UNF", [0.159, 0.156, 0.164, 0.16].map((size) => size * INCH)],
  ["#4-40 UNC", [0.089, 0.0849, 0.0939].map((size) => size * INCH)],
])("a through hole for %s is known at %j", (designation, diameters) =>
  expect(diameters.map((each) => likelyThread(each, true)?.sizes.designation)).toEqual(
    diameters.map(() => designation),
  ),
);

test("clearance holes, dowel holes and round sizes are offered nothing", () => {
  const metric = [
    2, 2.2, 2.4, 2.7, 2.9, 3, 3.2, 3.4, 3.5, 4, 4.3, 4.5, 5.1, 5.3, 5.5, 6, 6.4, 6.6, 7, 8, 9, 10, 11, 12, 17.5,
  ];
  const inch = [0.125, 0.1495, 0.177, 0.1875, 0.25, 0.257, 0.266, 0.332, 0.375, 0.5, 1].map((size) => size * INCH);
  expect([...metric, ...inch].filter((each) => likelyThread(each, true))).toEqual([]);
  // No screw passes through a blind hole.
  expect(likelyThread(0.257 * INCH, false)?.sizes.designation).toBe("5/16-18 UNC");
});

const plate = () =>
  opened([
    block(80, 40, 6),
    { ...throughHole("row", 2.529, 10, 10), pattern: { count: [4, 1], pitch: [10, 0] } },
    onTop("recess", "blind_hole", { diameter: 14, depth: 2 }, 50, 28),
    throughHole("odd", 2.529, 70, 30),
    onTop("inch", "blind_hole", { diameter: "0.196 in", depth: 4 }, 30, 30),
    onTop("screw", "counterbore_hole", { diameter: 3.3, depth: 6, boreDiameter: 6, boreDepth: 3 }, 10, 30),
  ]);

test.each([M, D])("equal holes get one offer, and taking it in %s gives the sheet its drill and tap", async (view) => {
  const engine = await plate();
  const volume = engine.volume(M);
  expect(engine.fix()).toEqual([]);
  expect(
    offers(engine, view)
      .map(({ severity, features }) => [severity, features.length])
      .sort(),
  ).toEqual([
    ["info", 1],
    ["info", 5],
  ]);
  for (const left of [1, 0]) {
    const [{ ops, keepsShape }] = offers(engine, view)[0].fixes;
    expect([keepsShape, engine.apply(ops)]).toMatchObject([true, { valid: true, consistent: true, effects: [] }]);
    expect(offers(engine, view)).toHaveLength(left);
  }
  expect([engine.volume(M), offers(engine), offers(engine, D), warnings(engine), warnings(engine, D)]).toEqual([
    volume,
    [],
    [],
    [],
    [],
  ]);
  expect(
    toolsOf(engine)
      .filter((tools) => tools.at(-1).includes("tap"))
      .sort(),
  ).toEqual([
    ["Ø2.5 drill", "Ø3 tap M3"],
    ["Ø2.5 drill", "Ø3 tap M3"],
    ["Ø5.105 drill (#7)", "Ø6.35 tap 1/4-20 UNC"],
  ]);
});

test("an offer that is declined in one view is gone from both", async () => {
  const engine = await opened([block(40, 20, 6), throughHole("a", 8.5, 10, 10), throughHole("b", 8.5, 30, 10)]);
  expect(offers(engine)[0].fixes.map(({ label }) => label)).toEqual(["Tap all 2 M10", "Leave all 2 plain"]);
  engine.apply(offers(engine)[0].fixes[1].ops);
  expect([offers(engine), offers(engine, D), stored(engine, M, "hole_1").thread]).toEqual([[], [], undefined]);
});

test("a designer who states a thread means the other holes to be plain", async () => {
  const tapped = { ...throughHole("t", 1, 30, 10), params: {}, thread: "M4" };
  const engine = await opened([block(40, 20, 6), throughHole("dowel", 4.2, 10, 10), tapped]);
  expect([offers(engine), offers(engine, D)]).toEqual([[], []]);
});

test("a minor diameter raises no warning once any view has its thread, and a wrong diameter still does", async () => {
  const engine = await opened([block(40, 20, 10), throughHole("h", 6.466, 20, 10)]);
  expect(findingsOf(engine, M).map(({ kind }) => kind)).toEqual(["likely-thread"]);
  engine.apply(offers(engine)[0].fixes[1].ops);
  expect(findingsOf(engine, M).map(({ kind }) => kind)).toEqual(["nonstandard-drill"]);
  engine.apply([set(D, "h", { thread: "M8" })]);
  expect([warnings(engine), warnings(engine, D), toolsOf(engine)]).toEqual([[], [], [["Ø6.8 drill", "Ø8 tap M8"]]]);
  const wrong = await load([block(40, 20, 10), { ...throughHole("h", 6.3, 20, 10), thread: "M8" }]);
  expect(warnings(wrong, D).map(({ kind }) => kind)).toEqual(["thread"]);
});

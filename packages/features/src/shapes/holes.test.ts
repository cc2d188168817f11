// Holes with chamfered mouths, and stepped holes.
import { expect, test } from "vitest";
import { block, find, findingsOf, load, onTop } from "../../../../test/support/parts.ts";

const THROUGH = { top: "base.top", bottom: "base.bottom" };
const holed = (cls, params, more = {}) =>
  load([
    block(60, 40, 20),
    { ...onTop("h", cls, params, 30, 20), ...(params.depth === undefined && { attach: THROUGH }), ...more },
  ]);
const frustum = (a, b, height) => (Math.PI * height * (a * a + a * b + b * b)) / 12;
const removed = (engine) => 48000 - engine.report().views.design.volume;

// biome-ignore format: a table
test.each([
  ["blind_hole", { diameter: 8, depth: 10, entryChamfer: 1 }, [[10, 8, 1], [8, 8, 9]]],
  ["counterbore_hole", { diameter: 8, boreDiameter: 14, boreDepth: 5, entryChamfer: 1, exitChamfer: 2 }, [[16, 14, 1], [14, 14, 4], [8, 8, 13], [8, 12, 2]]],
  ["countersink_hole", { diameter: 8, sinkDiameter: 14, sinkAngle: (360 / Math.PI) * Math.atan(0.5), entryChamfer: 1 }, [[16, 12, 2], [12, 8, 4], [8, 8, 14]]],
  // A recess between two cones, and a recess at the bottom of a blind hole.
  ["stepped_hole", { diameter: 8, entryDiameter1: 10, entryDepth1: 3, entryAngle1: 90, entryDiameter2: 14, entryDepth2: 8, entryAngle2: 90 }, [[10, 10, 3], [10, 14, 2], [14, 14, 3], [14, 8, 3], [8, 8, 9]]],
  ["stepped_hole", { diameter: 8, depth: 15, tipAngle: 180, exitDiameter1: 10, exitDepth1: 2 }, [[8, 8, 13], [10, 10, 2]]],
  // A step with no depth is a cone, and a step may be left out.
  ["stepped_hole", { diameter: 8, entryDiameter1: 16, entryDiameter3: 12, entryDepth3: 6, exitDiameter1: 10 }, [[16, 12, 2], [12, 12, 4], [8, 8, 13], [8, 10, 1]]],
])("a %s has the volume of its stack: %j", async (cls, params, stack) => {
  const engine = await holed(cls, params);
  expect(findingsOf(engine)).toEqual([]);
  expect(removed(engine)).toBeCloseTo(stack.reduce((all, each) => all + frustum(...each), 0), 1);
});

test("a stepped hole has many steps, formulas and a thread on its narrow bore", async () => {
  const steps = Array.from({ length: 12 }, (_, i) => [
    [`entryDiameter${i + 1}`, `h.diameter + ${12 - i}`],
    [`entryDepth${i + 1}`, i + 1],
  ]);
  const engine = await holed("stepped_hole", Object.fromEntries(steps.flat()), {
    thread: "M8",
    locked: ["entryDepth12"],
  });
  expect(findingsOf(engine)).toEqual([]);
  expect(find(engine, "design", "h").params).toMatchObject({ diameter: 6.8, entryDiameter12: 7.8 });
});

// biome-ignore format: a table
test.each([
  ["through_hole", { diameter: 8, entryChamfer: 12, exitChamfer: 12 }, "exitChamfer", 7.999],
  ["counterbore_hole", { diameter: 8, boreDiameter: 14, boreDepth: 2, entryChamfer: 3 }, "entryChamfer", 1.999],
  ["counterbore_hole", { diameter: 8, depth: 9, tipAngle: 118, boreDiameter: 14, boreDepth: 2, exitChamfer: 1 }, "exitChamfer", 0],
  ["countersink_hole", { diameter: 8, sinkDiameter: 14, entryChamfer: 1 }, "entryChamfer", 0],
  ["stepped_hole", { diameter: 8, entryDiameter1: 6, entryDepth1: 5 }, "entryDiameter1", 8.002],
  ["stepped_hole", { diameter: 8, entryDiameter1: 14, entryDepth1: 5, entryDiameter2: 10, entryDepth2: 4 }, "entryDepth2", 5.001],
  ["stepped_hole", { diameter: 8, entryDiameter1: 14, entryDepth1: 12, exitDiameter1: 10, exitDepth1: 12 }, "exitDepth1", 7.998],
  ["stepped_hole", { diameter: 10, entryDepth1: 5 }, "entryDiameter1", 18],
])("a %s that cannot be built offers the nearest size: %j", async (cls, params, name, limit) => {
  const engine = await holed(cls, params);
  const [finding, ...others] = findingsOf(engine);
  expect([finding.kind, others]).toEqual(["dimension", []]);
  engine.apply(finding.fixes[0].ops);
  expect(find(engine, "design", "h").params[name]).toBeCloseTo(limit, 6);
  expect(engine.report().valid).toBe(true);
});

test("a chamfer at the exit needs an exit", async () => {
  const buried = await holed("counterbore_hole", {
    diameter: 8,
    depth: 12,
    boreDiameter: 14,
    boreDepth: 2,
    exitChamfer: 1,
  });
  expect(findingsOf(buried)).toMatchObject([
    { kind: "misoriented", message: expect.stringContaining("open at its bottom, but that is covered") },
  ]);
  await expect(holed("blind_hole", { diameter: 8, depth: 9, exitChamfer: 1 })).rejects.toThrow(
    'a blind_hole has no parameter "exitChamfer"',
  );
});

test("a team's own parameter named like a chamfer shapes nothing", async () => {
  const dowel = {
    nature: "subtractive",
    shape: "drilling",
    open: ["top"],
    parameters: { entryChamfer: { default: 50 } },
  };
  const library = { classes: { dowel }, views: { design: { classes: ["dowel"] } } };
  const engine = await load([block(60, 40, 20), onTop("h", "dowel", { diameter: 8, depth: 10 }, 30, 20)], { library });
  expect(removed(engine)).toBeCloseTo(frustum(8, 8, 10), 1);
});

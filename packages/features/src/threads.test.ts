import { expect, test } from "vitest";
import {
  block,
  find,
  findingsOf,
  load,
  onTop,
  opened,
  reloaded,
  set,
  throughHole,
} from "../../../test/support/parts.ts";
import { calloutFor } from "./measured-thread.ts";
import { readCallout } from "./thread-callout.ts";
import { TABLE_THREADS } from "./thread-tables.ts";

const base = block(120, 80, 20);
const hole = (thread, params = {}) => ({ ...throughHole("h", 0, 40, 40), params, thread });
const stud = (thread, params = {}) => ({ ...onTop("stud", "boss", { height: 25, ...params }, 90, 40), thread });
const threadFindings = (engine) => findingsOf(engine).filter(({ kind }) => kind === "thread");

test.each([
  ["M8x1.25-6H", "M8", { inside: "6H" }],
  ["M8 × 1,0 - 5g6g", "M8x1", { outside: "5g6g" }],
  ["M20x2-6H/6g", "M20x2", { inside: "6H", outside: "6g" }],
  ["M10 LH", "M10", {}, true],
  ["M10x1.5-LH-6H", "M10", { inside: "6H" }, true],
  ["M10x1.5-6g-LH", "M10", { outside: "6g" }, true],
  ["M64 RH", "M64", {}],
  ["M25x1.5 left hand", "M25x1.5", {}, true],
  ["1/4-20 UNC-2B", "1/4-20 UNC", { inside: "2B" }],
  ["1/4-28unf3a L.H.", "1/4-28 UNF", { outside: "3A" }, true],
  ["#0-80", "#0-80 UNF", {}],
  ["#1-64", "#1-64 UNC", {}],
  ["5-44", "#5-44 UNF", {}],
  ["1 1/8-7", "1 1/8-7 UNC", {}],
  ["1-1/4-12-2A", "1 1/4-12 UNF", { outside: "2A" }],
  ['1½"-6 UNC', "1 1/2-6 UNC", {}],
  ["11/16 UNEF", "11/16-24 UNEF", {}],
  ["1 1/16 UNEF", "1 1/16-18 UNEF", {}],
  ["1/4 NPT", "1/4-18 NPT", {}],
  ["1-1/4-11-1/2 NPT", "1 1/4-11.5 NPT", {}],
  ["Rc 1/2", "Rc1/2", {}],
  ["R3/8 LH", "R3/8", {}, true],
  ["G 1 1/4 A", "G1 1/4", { outside: "A" }],
  // Stored parts use these spellings.
  ["m 8.", "M8", {}],
  ["M2,50", "M2.5", {}],
  ["10unf", "#10-32 UNF", {}],
  ["1 UNC", "1-8 UNC", {}],
  ['3 / 8" - 16.0', "3/8-16 UNC", {}],
])("%s is read", (text, designation, classes, leftHand = false) => {
  const callout = readCallout(text);
  expect({ ...callout, table: callout.table?.sizes.designation }).toEqual({ table: designation, classes, leftHand });
});

test.each(["", "M7.3", "M8-2B", "1/4-20-6H", "M8x1.3", "Tr20x4", "M25", "1/4"])("%j is in no table", (text) =>
  expect(readCallout(text).table).toBeUndefined(),
);

test("each name in the tables leads to its own thread, whose drills suit its form", () => {
  for (const thread of TABLE_THREADS) {
    const { designation, majorDiameter, pitch, tapDrill, clearanceDrill } = thread.sizes;
    for (const name of [designation, ...thread.aliases]) expect(readCallout(name).table, name).toBe(thread);
    const [least, most] = thread.series === "taper pipe" ? [1.5, 2.2] : [0.8, 1.2];
    expect((majorDiameter - tapDrill) / pitch, designation).toBeGreaterThan(least);
    expect((majorDiameter - tapDrill) / pitch, designation).toBeLessThan(most);
    expect(clearanceDrill.close, designation).toBeGreaterThan(majorDiameter);
    expect(clearanceDrill.normal, designation).toBeGreaterThanOrEqual(clearanceDrill.close);
  }
});

test("the report and the setup sheet give the class, the hand and the depth, inside and outside", async () => {
  const engine = await opened([
    base,
    hole({ size: "M8x1.25-6H/6g LH", depth: 12 }),
    stud({ size: "M12-6g", depth: 18 }),
  ]);
  expect(findingsOf(engine)).toEqual([]);
  expect(find(engine, "design", "h")).toMatchObject({
    params: { diameter: 6.8 },
    thread: { designation: "M8", callout: "M8-6H-LH", class: "6H", hand: "left", side: "inside", depth: 12 },
  });
  expect(find(engine, "design", "stud")).toMatchObject({
    params: { diameter: 12 },
    thread: { callout: "M12-6g", hand: "right", side: "outside", depth: 18 },
  });
  const { setups, outsideThreads } = engine.plan();
  const tapped = setups.flatMap(({ features }) => features).filter(({ thread }) => thread);
  expect(tapped.map(({ furtherTools }) => furtherTools)).toEqual([
    [{ type: "tap", diameter: 8, reach: 12, name: "Ø8 tap M8-6H-LH" }],
  ]);
  expect(outsideThreads).toMatchObject([{ feature: "stud", callout: "M12-6g", depth: 18, setup: setups[0].name }]);
  expect(engine.sheet("html")).toMatch(/thread M8-6H-LH, 12 deep.*Outside threads.*M12-6g/s);
  expect(engine.sheet("csv")).toMatch(/M8-6H-LH,12\r\n.*stud,,outside thread,.*M12-6g,18\r\n/s);
});

test("a thread on the bar's own diameter reaches the sheet", async () => {
  const engine = await opened([{ id: "base", class: "cylinder", params: { height: 50 }, thread: "1/2-13 UNC-2A" }]);
  expect(engine.plan().outsideThreads).toMatchObject([{ callout: "1/2-13 UNC-2A", majorDiameter: 12.7, depth: 50 }]);
});

test("a thread that is in no table is kept, with a warning and the user's diameter", async () => {
  const engine = await reloaded(await opened([base, hole("Tr20x4 LH", { diameter: 16.5 })]));
  expect(findingsOf(engine)).toMatchObject([{ kind: "thread", severity: "warning" }]);
  expect(find(engine, "design", "h")).toMatchObject({
    params: { diameter: 16.5 },
    unknownThread: { callout: "Tr20x4 LH", hand: "left", depth: 20 },
  });
  expect(engine.plan().setups[0].features[0].furtherTools).toMatchObject([{ name: "tap Tr20x4 LH" }]);
});

test.each([
  [hole("M70x2-6H"), 68],
  [hole("1-14 UNS-2B"), 23.59],
  [stud("Tr20x4"), 20],
])("without a diameter it is not placed, and a fix offers a likely one", async (feature, diameter) => {
  const engine = await load([base, feature]);
  const [{ kind, message, fixes }] = findingsOf(engine);
  expect([kind, message]).toEqual(["dimension", expect.stringContaining("is not in the thread tables")]);
  expect(engine.apply(fixes[0].ops).valid).toBe(true);
  expect(find(engine, "design", feature.id).params.diameter).toBe(diameter);
});

test.each([
  [hole("M8-6g"), "M8-6g is an outside one"],
  [hole("R1/4 LH"), "R1/4-LH is an outside one"],
  [stud("1/4-20-2B"), "is an inside one"],
  [stud({ size: "M8", fit: "close" }), "is for a clearance hole"],
  [stud("M12", { diameter: 10.2 }), "An outside thread of M12 needs 12 mm"],
  [stud({ size: "M12", depth: 30 }), "its thread is longer"],
  [hole("#1 UNC"), "is read as the 1 inch size"],
])("a thread that does not suit its feature has a warning with a fix", async (feature, words) => {
  const engine = await load([base, feature]);
  const [{ message, fixes }, ...more] = threadFindings(engine);
  expect([message, more]).toEqual([expect.stringContaining(words), []]);
  engine.apply(fixes.find(({ label }) => !/^(Allow|Remove ")/.test(label)).ops);
  expect(threadFindings(engine)).toEqual([]);
  expect(find(engine, "design", feature.id).thread).toBeDefined();
});

test("only a hole or a round addition takes a thread", async () => {
  const engine = await load([base]);
  expect(() => engine.apply([set("design", "base", { thread: "M8" })])).toThrow("has no outside diameter to thread");
});

test.each([
  ["M8", 8, 6.647, 1.25, {}],
  ["M8", 8.15, 6.8, 1.25, {}],
  ["M8x1-LH", 7.9, 6.7, 1, { side: "outside", hand: "left" }],
  ["M5", 5, 4.134, 0.8, {}],
  ["#10-32 UNF", 4.826, 3.97, 0.79, {}],
  ["M12x1.25", 12, 10.65, 1.25, {}],
  ["1/2-20 UNF", 12.7, 11.33, 1.27, {}],
  ["G1/2", 20.955, 18.63, 1.814, { flankAngle: 55 }],
  ["Rc1/2", 20.7, 18.4, 1.814, { flankAngle: 55, tapered: true }],
  ["R1/2", 20.7, 18.4, 1.814, { flankAngle: 55, tapered: true, side: "outside" }],
  ["1/2-14 NPT", 21, 18.1, 1.814, { tapered: true }],
  ["Ø6.35x1.27 55°", 6.35, 4.72, 1.27, { flankAngle: 55 }],
  ["M9x1.25", 9.1, 7.647, 1.25, {}],
  ["Tr20x4", 20.5, 16, 4, { flankAngle: 30 }],
  ["M8x2.5(P1.25)", 8, 6.647, 1.25, { starts: 2 }],
])(
  "%s is the thread measured from Ø%d to Ø%d with a pitch of %d",
  (callout, majorDiameter, minorDiameter, pitch, more) => {
    const usual = { side: "inside", hand: "right", starts: 1, tapered: false, flankAngle: 60 };
    expect(calloutFor({ ...usual, majorDiameter, minorDiameter, pitch, ...more })).toBe(callout);
  },
);

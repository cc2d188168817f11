// Damaged input must be read or refused with a message. Any other error is a fault of the reader.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { InputError, parseValue, readOperations, readPart, readShop } from "@manyview/part";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkWhole, entitiesOf, nameOf } from "../../packages/exchange/src/step/entities.ts";
import { Engine } from "../../packages/library/src/index.ts";
import { boxMesh, imported, meshXml, modelXml, tessellatedSolid, zipOf } from "../support/foreign.ts";
import { plate } from "../support/plate.ts";
import { runs } from "../support/random-parts.ts";

/** Counts how often the input was taken, and how often refused. */
function tally() {
  const counts = { taken: 0, refused: 0 };
  async function attempt(read) {
    try {
      await read();
      counts.taken++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/\S \S/);
      counts.refused++;
    }
  }
  return { attempt, check: () => expect(Math.min(counts.taken, counts.refused)).toBeGreaterThan(5) };
}

const SHOP = readFileSync("examples/small-mill.shop.json", "utf8");
const OPERATIONS = [
  { op: "set", view: "design", feature: "hole", params: { diameter: "1/4 in" }, thread: "M6", locked: ["diameter"] },
  { op: "set", view: "design", feature: "hole", pattern: { count: [1, 2], pitch: [0, 12] } },
  { op: "set", view: "design", feature: "pocket", mirror: { between: ["base.front", "base.back"] } },
  {
    op: "add",
    view: "design",
    feature: { id: "c", class: "chamfer", params: { distance: 1 }, edge: ["base.top", "base.left"] },
  },
  {
    op: "add",
    view: "design",
    feature: {
      id: "p",
      class: "profile_pocket",
      params: { depth: 2 },
      at: { origin: [40, 8, 20], z: [0, 0, 1] },
      profile: { outline: [[0, 0], [6, 0], { to: [0, 5], radius: 9 }] },
      constraints: { least: { type: "dimension", parameter: "depth", min: 1 } },
    },
  },
  { op: "variable", name: "margin", value: 18 },
];

const JUNK = [
  null,
  true,
  0,
  -1,
  1e-9,
  1e308,
  "",
  "x",
  "1/0",
  "base.top",
  "hole.depth",
  "__proto__",
  [],
  [[]],
  {},
  { x: 1 },
];

const pathsIn = (value, path = []) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => [[...path, key], ...pathsIn(inner, [...path, key])])
    : [];

/** The value with one of its inner values replaced, or taken out. */
const mutantsOf = (original) =>
  fc.tuple(fc.constantFrom(...pathsIn(original)), fc.constantFrom(undefined, ...JUNK)).map(([path, junk]) => {
    const copy = structuredClone(original);
    path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = junk;
    return JSON.parse(JSON.stringify(copy));
  });

const damaged = (text) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(text.length - 1), fc.nat(255)), { maxLength: 3 }),
      fc.option(fc.nat(text.length), { freq: 2 }),
    )
    .map(([edits, end]) => {
      const bytes = Buffer.from(text);
      for (const [at, byte] of edits) bytes[at] = byte;
      return bytes.subarray(0, end ?? undefined);
    });

test.each([
  ["a part file", JSON.stringify(plate()), readPart],
  ["operations", JSON.stringify(OPERATIONS), readOperations],
  ["a shop profile", SHOP, readShop],
  [
    "the text of a STEP file",
    "#1=MANIFOLD_SOLID_BREP('it''s \\X2\\00E9\\X0\\',#2);/* #9; */#2=CLOSED_SHELL('',(#3));#3=ADVANCED_FACE('',(),$,.T.);",
    (bytes) => {
      const entities = entitiesOf(String(bytes));
      for (const entity of entities.values()) nameOf(entity);
      checkWhole(entities);
    },
  ],
])("%s with damaged bytes", async (_, text, read) => {
  const { attempt, check } = tally();
  await fc.assert(
    fc.asyncProperty(damaged(text), (bytes) => attempt(() => read(bytes))),
    runs(1000),
  );
  check();
});

const BOX = boxMesh(10, 20, 30);
const MODEL = modelXml(
  `<object id="2">${meshXml(BOX)}</object><object id="1"><components><component objectid="2"/></components></object>`,
  '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0"/>',
  'unit="inch"',
);
const asThreeMf = (model) => zipOf({ "3D/3dmodel.model": model });

test.each([
  ["a 3MF model", MODEL, asThreeMf],
  ["a tessellated STEP file", tessellatedSolid(BOX), (bytes) => bytes],
])("%s with damaged text", async (_, text, pack) => {
  const { attempt, check } = tally();
  await fc.assert(
    fc.asyncProperty(damaged(text), (bytes) => attempt(() => imported(pack(bytes)))),
    runs(120),
  );
  check();
});

test.each([
  ["a 3MF file", asThreeMf(MODEL)],
  ["a zipped STEP file", zipOf({ "part.stp": tessellatedSolid(BOX) })],
  ["a gzipped STEP file", gzipSync(tessellatedSolid(BOX))],
])("%s with damaged bytes gives its own solid, or none", async (_, file) => {
  const { attempt, check } = tally();
  const { id } = await imported(file);
  await fc.assert(
    fc.asyncProperty(damaged(file), (bytes) => attempt(async () => expect((await imported(bytes)).id).toBe(id))),
    runs(120),
  );
  check();
});

test("expressions", async () => {
  const words = [
    "1",
    "2,5",
    ".",
    "1/2",
    " ",
    "in",
    '"',
    "°",
    "+",
    "-",
    "*",
    "/",
    "(",
    ")",
    "sqrt",
    "a",
    "a.b",
    "e9",
    "$0",
    "[",
    "'",
  ];
  const { attempt, check } = tally();
  const texts = fc.array(fc.constantFrom(...words), { maxLength: 6 }).map((some) => some.join(""));
  await fc.assert(
    fc.asyncProperty(texts, (text) => attempt(() => parseValue(text).evaluate("mm", () => 1))),
    runs(5000),
  );
  check();
});

test("operations with a wrong value are applied whole, or change nothing", async () => {
  const { attempt, check } = tally();
  await fc.assert(
    fc.asyncProperty(mutantsOf(OPERATIONS), async (operations) => {
      const engine = await Engine.load(plate());
      let isApplied = false;
      await attempt(() => {
        isApplied = Boolean(engine.apply(operations));
      });
      if (!isApplied) expect(engine.part()).toEqual(plate());
    }),
    runs(120),
  );
  check();
});

test("a part with a wrong value, in its library too, is evaluated or refused", async () => {
  const { classes, views } = JSON.parse(readFileSync("examples/gearbox.library.json", "utf8"));
  const part = { ...plate(), library: { classes, views } };
  part.views.design.features.push({
    id: "s",
    class: "hex_socket",
    params: { flats: 6, depth: 3 },
    at: { origin: [8, 8, 20] },
  });
  const { attempt, check } = tally();
  await fc.assert(
    fc.asyncProperty(mutantsOf(part), (mutant) => attempt(() => Engine.load(mutant))),
    runs(150),
  );
  check();
});

import { expect, test } from "vitest";
import { flattenFeature, unflattenFeature } from "./changes.ts";
import { mergePatch, patchBetween } from "./json.ts";
import { parseOperations } from "./operations.ts";
import { formatPart, parsePart, readPart } from "./part-file.ts";

const hole = {
  id: "h",
  class: "blind_hole",
  note: 'Fräsen, "fein"\n',
  params: { diameter: "1/2 in", depth: 5 },
  position: { x: { from: "base.left", distance: 3 } },
};
const partWith = (...features) => ({
  format: "manyview-part",
  version: 1,
  name: "Träger",
  units: "mm",
  variables: {},
  views: { design: { features } },
});
const text = JSON.stringify(partWith(hole), null, 2);

test("a part survives writing and reading", () =>
  expect(readPart(formatPart(parsePart(partWith(hole))))).toEqual(partWith(hole)));

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
  ["a legacy code page", Buffer.from(text, "latin1")],
  ["units in capitals", Buffer.from(text.replace('"mm"', '"MM"'))],
  ["a class in capitals", Buffer.from(text.replace("blind_hole", "Blind_Hole"))],
])("%s changes nothing", (_, bytes) => expect(readPart(bytes)).toEqual(partWith(hole)));

test("an inch mark in Windows-1252 is one", () => {
  const bytes = Buffer.from(JSON.stringify(partWith({ ...hole, params: { depth: "1/2\x94" } })), "latin1");
  expect(readPart(bytes).views.design.features[0].params).toEqual({ depth: "1/2”" });
});

test.each([
  ["", "The part file is empty."],
  [text.slice(0, 90), "The part file ends early"],
  ['{\n"a": 1,\n"b" 2}', "is not JSON on line 3"],
  ["[]", "This is not a Manyview part file"],
  [text.replace('"version": 1', '"version": 2'), "from a newer Manyview"],
  [Buffer.from('{\n"name": "\xc2\xf2\xf3\xeb\xea\xe0"}', "latin1"), "code page that cannot be told from its line 2"],
  [Buffer.from("89504e470d0a1a0a0000000d", "hex"), "it is not text"],
  ['{ "format": "manyview-shop" }', "not a Manyview part file: it is a shop profile"],
])("an unreadable file gets its own message: %#", (input, message) => expect(() => readPart(input)).toThrow(message));

test.each([
  [{ atach: {} }, 'Feature "h" in the design view: unknown key "atach". Did you mean "attach"?'],
  [{ params: { depth: "1/" } }, 'Feature "h" in the design view, key "params.depth": "1/" is unfinished.'],
  [{ params: { depth: true } }, 'key "params.depth": expected a number'],
  [{ position: { x: { from: "base.left" } } }, 'key "position.x.distance": is missing.'],
  [{ position: { x: { form: "base.left", distance: 1 } } }, 'key "position.x": unknown key "form"'],
  [{ attach: { top: "base" } }, 'key "attach.top": expected a face'],
  [{ at: { origin: [1, 2] } }, 'key "at.origin": expected three values'],
  [{ pattern: { count: [2, 2], pitch: [1] } }, 'key "pattern.pitch": expected two values'],
  [{ constraints: { c: { type: "paralel" } } }, 'key "constraints.c.type": expected one of: distance, parallel'],
  [{ class: undefined }, 'key "class": is missing.'],
  [{ id: "a.b" }, "no dot or square bracket"],
  [{ id: 3 }, 'Feature number 1 in the design view, key "id"'],
])("a bad feature is named with its key: %j", (patch, message) =>
  expect(() => parsePart(partWith({ ...hole, ...patch }))).toThrow(message),
);

test("two features may not share an id", () =>
  expect(() => parsePart(partWith(hole, hole))).toThrow('Two features in the design view have the id "h".'));

test("a feature has one flat key for each value", () => {
  const flat = flattenFeature(hole);
  expect([...flat.keys()]).toEqual(["class", "note", "params.diameter", "params.depth", "position.x"]);
  expect(unflattenFeature("h", flat)).toEqual(hole);
});

test("a merge patch merges objects, replaces arrays and removes nulls", () => {
  const [before, patch] = [
    { a: { b: 1, c: 2 }, d: [1, 2], e: 1 },
    { a: { b: null, f: 3 }, d: [3], e: null },
  ];
  expect(mergePatch(before, patch)).toEqual({ a: { c: 2, f: 3 }, d: [3] });
  expect(patchBetween(before, mergePatch(before, patch))).toEqual(patch);
});

test.each([
  [{ op: "set" }, "a JSON array"],
  [[{ op: "ste" }], 'Operation 1, key "op": unknown operation "ste".'],
  [[{ op: "remove", view: "design" }], 'Operation 1, key "feature": is missing.'],
])("bad operations are refused: %j", (data, message) => expect(() => parseOperations(data)).toThrow(message));

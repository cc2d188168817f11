import { expect, test } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../test/support/plate.ts";
import { copyOf, featureIn, updateOf } from "../../../test/support/replicas.ts";
import { readDocument, readFeature, viewMap, writeChanges, writeDocument, writeValue } from "./document.ts";

function documentOf(part) {
  const doc = new Y.Doc();
  writeDocument(doc, part);
  return doc;
}

const ids = (doc) => readDocument(doc).views.design.features.map(({ id }) => id);
const change = (id, after) => ({ kind: "feature", view: "design", id, before: null, after });

test("a part comes back from another replica as it went in", () => {
  const part = { ...plate(), units: "in", ledger: { "conflict c1": { author: null, sides: [1, 2] } } };
  part.views.manufacturing = { features: [] };
  expect(readDocument(copyOf(documentOf(part)))).toEqual(part);
});

test("a library comes back with every key and character", () => {
  const library = JSON.parse('{"classes": {"__proto__": {"note": "\\ud800", "default": null}}, "views": {}}');
  expect(JSON.stringify(readDocument(copyOf(documentOf({ ...plate(), library }))).library)).toBe(
    JSON.stringify(library),
  );
});

test("each value that can be edited by itself has a key of its own", () => {
  expect(featureIn(documentOf(plate()), "design", "hole").toJSON()).toEqual({
    class: "through_hole",
    "params.diameter": 8,
    "attach.top": "base.top",
    "attach.bottom": "base.bottom",
    "position.x": { from: "base.left", distance: "margin" },
    "position.y": { from: "base.front", distance: 30 },
  });
});

test("features keep the order in which the worker wrote them, with unseen ones last", () => {
  const doc = documentOf(plate());
  const hole = readFeature(doc, "design", "hole");
  viewMap(doc, "design").set("a", new Y.Map([["class", "boss"]]));
  writeChanges(doc, [change("hole", null), change("10", { id: "10", class: "rib" }), change("hole", hole)]);
  expect(ids(copyOf(doc))).toEqual(["base", "pocket", "10", "hole", "a"]);
});

test("only the values that differ are written", () => {
  const doc = documentOf(plate());
  const pocket = readFeature(doc, "design", "pocket");
  const after = { ...pocket, params: { width: 30, length: 24, depth: 9 } };
  const keys = [];
  featureIn(doc, "design", "pocket").observe((event) => keys.push(...event.keysChanged));
  const update = updateOf(doc, () => writeChanges(doc, [change("pocket", after)]));
  expect(keys.sort()).toEqual(["params.cornerRadius", "params.depth"]);
  expect(Y.decodeUpdate(update).structs).toHaveLength(1);
  expect(readFeature(doc, "design", "pocket")).toEqual(after);
});

test("concurrent edits to two values of one feature both survive", () => {
  const first = documentOf(plate());
  const second = copyOf(first);
  writeValue(first, "design", "pocket", "params.width", 32);
  writeValue(second, "design", "pocket", "params.depth", "1/4 in");
  Y.applyUpdate(first, Y.encodeStateAsUpdate(second));
  expect(readFeature(first, "design", "pocket").params).toMatchObject({ width: 32, depth: "1/4 in" });
});

test("junk is read as JSON, and the features around it are kept", () => {
  const doc = documentOf(plate());
  const design = viewMap(doc, "design");
  design.set("number", 7);
  design.set("plain", { class: "boss", params: { height: 3 } });
  design.set("text", new Y.Text("x"));
  const hole = design.get("hole");
  hole.set("params.diameter", Number.NaN);
  hole.set("params.depth", 5n);
  hole.set("note", new Uint8Array(2));
  hole.set("id", "other");
  doc.getMap("properties").set("name", 4);
  const part = readDocument(copyOf(doc));
  expect(JSON.parse(JSON.stringify(part))).toEqual(part);
  expect(part.name).toBe("Untitled");
  expect(part.views.design.features.slice(1)).toMatchObject([
    { id: "hole", params: { diameter: "NaN", depth: 5 } },
    { id: "pocket" },
    { id: "number" },
    { id: "plain", class: "boss", params: { height: 3 } },
    { id: "text" },
  ]);
});

test("a single value prevails over a whole group, whichever was written first", () => {
  const doc = documentOf(plate());
  featureIn(doc, "design", "hole").set("params", { diameter: 1, depth: 2 });
  expect(readFeature(doc, "design", "hole").params).toEqual({ diameter: 8, depth: 2 });
});

import { readFeature, writeChanges, writeDocument } from "@manyview/part/document";
import { expect, test } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../../test/support/plate.ts";
import { copyOf, featureIn, updateOf } from "../../../../test/support/replicas.ts";
import { createReplica, writeAsWorker } from "../replica.ts";
import { applyEdit } from "./edits.ts";

function setUp() {
  const worker = createReplica();
  const log = [writeAsWorker(worker, () => writeDocument(worker, plate()))];
  const write = (id, after) => {
    const changes = [{ kind: "feature", view: "design", id, after }];
    log.push(writeAsWorker(worker, () => writeChanges(worker, changes)));
  };
  // The lowest id that a client can have, which loses to any other client.
  const client = Object.assign(copyOf(worker), { clientID: 1 });
  return { worker, client, log, write, pocket: readFeature(worker, "design", "pocket") };
}

const deepen = (doc) => featureIn(doc, "design", "pocket").set("params.depth", 12);
const withParams = (feature, params) => ({ ...feature, params: { ...feature.params, ...params } });

test("an update becomes one change for each thing that it altered", () => {
  const { worker, client, pocket } = setUp();
  const hole = readFeature(worker, "design", "hole");
  const update = updateOf(client, (doc) => {
    deepen(doc);
    featureIn(doc, "design", "base").set("params.width", 100);
    doc.getMap("view:design").set("rib", new Y.Map([["class", "rib"]]));
    doc.getMap("variables").set("margin", 25);
    doc.getMap("properties").set("name", "Cover");
    doc.getMap("view:design").delete("hole");
  });
  expect(applyEdit(worker, update)).toEqual([
    { kind: "feature", view: "design", id: "pocket", before: pocket, after: withParams(pocket, { depth: 12 }) },
    { kind: "feature", view: "design", id: "rib", before: null, after: { id: "rib", class: "rib" } },
    { kind: "variable", name: "margin", before: 20, after: 25 },
    { kind: "name", before: "Plate", after: "Cover" },
    { kind: "feature", view: "design", id: "hole", before: hole, after: null },
  ]);
});

test("a person's value prevails over whatever the worker wrote without having seen it", () => {
  const { worker, client, log, write, pocket } = setUp();
  const update = updateOf(client, deepen);
  for (const depth of [9, 10]) write("pocket", withParams(pocket, { depth }));
  expect(applyEdit(worker, update)).toMatchObject([
    { before: { params: { depth: 10 } }, after: { params: { depth: 12 } } },
  ]);
  for (const answer of log) Y.applyUpdate(client, answer);
  expect(featureIn(client, "design", "pocket").get("params.depth")).toBe(12);
});

test("an edit to a feature that was removed meanwhile brings it back, also after a restart", () => {
  const { client, log, write, pocket } = setUp();
  const square = withParams(pocket, { cornerRadius: undefined, width: 32 });
  write("pocket", square);
  write("pocket", null);
  expect(applyEdit(createReplica(log), updateOf(client, deepen))).toEqual([
    { kind: "feature", view: "design", id: "pocket", before: null, after: withParams(square, { depth: 12 }) },
  ]);
});

test("an edit to a feature that was replaced meanwhile goes to its successor", () => {
  const { worker, client, write, pocket } = setUp();
  write("pocket", null);
  write("pocket", withParams(pocket, { width: 40 }));
  const [{ after }] = applyEdit(worker, updateOf(client, deepen));
  expect(after).toEqual(withParams(pocket, { width: 40, depth: 12 }));
});

test("a feature that its own editor then removes stays removed", () => {
  const { worker, client } = setUp();
  deepen(client);
  client.getMap("view:design").delete("pocket");
  const update = Y.encodeStateAsUpdate(client, Y.encodeStateVector(worker));
  expect(applyEdit(worker, update)).toMatchObject([{ id: "pocket", after: null }]);
});

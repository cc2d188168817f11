/** @module-tag slow */
import { readDocument, viewMap, writeChanges, writeDocument } from "@manyview/part/document";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../../test/support/plate.ts";
import { authoriseUpdate } from "../permissions.ts";
import { createReplica, writeAsWorker } from "../replica.ts";
import { applyEdit } from "./edits.ts";

const VALUES = [
  () => 1,
  () => "text",
  () => null,
  () => Number.NaN,
  () => Uint8Array.of(1),
  () => ({ class: "rib", params: { width: 2 } }),
  () => new Y.Array(),
  () => new Y.Map([["class", "boss"]]),
  () => new Y.Map([["note", new Y.Map([["note", 3]])]]),
];

/** The maps that a client can reach: roots, features, and maps within those. */
function mapsIn(doc) {
  const within = (map) => [map, ...[...map.values()].filter((inner) => inner instanceof Y.Map).flatMap(within)];
  return [viewMap(doc, "design"), doc.getMap("variables"), doc.getMap("properties")].flatMap(within);
}

const step = fc.record({
  client: fc.nat(2),
  map: fc.nat(11),
  key: fc.constantFrom("hole", "note", "name", "params.diameter"),
  value: fc.option(fc.constantFrom(...VALUES), { freq: 4 }),
  afterwards: fc.constantFrom("waits", "sends", "sends", "receives", "sends and receives"),
});

// An update is logged before the worker sees it. So one that the worker cannot merge would block the part for ever.
test("after any concurrent writes, the document holds exactly the changes that the engine was given", () => {
  const tally = { changes: 0, writeConflicts: 0 };
  const check = (steps) => {
    const [worker, expected] = [createReplica(), new Y.Doc()];
    for (const doc of [worker, expected]) writeAsWorker(doc, () => writeDocument(doc, plate()));
    const clients = [2, 3, 1].map((clientID) => Object.assign(new Y.Doc({ gc: clientID > 1 }), { clientID }));
    const receive = (doc) => Y.applyUpdate(doc, Y.encodeStateAsUpdate(worker));
    clients.forEach(receive);

    for (const { client, map, key, value, afterwards } of steps) {
      const [doc, maps] = [clients[client], mapsIn(clients[client])];
      if (value) maps[map % maps.length].set(key, value());
      else maps[map % maps.length].delete(key);
      const sent = afterwards.includes("sends") && authoriseUpdate(worker, "owner", Y.encodeStateAsUpdate(doc));
      if (sent && !sent.isEmpty) {
        const { changes, writeConflicts, repair } = applyEdit(worker, sent.update, {
          id: String(client),
          name: "Someone",
        });
        writeAsWorker(worker, repair);
        writeChanges(expected, changes);
        expect(readDocument(worker)).toEqual(readDocument(expected));
        tally.changes += changes.length;
        tally.writeConflicts += writeConflicts.length;
      }
      if (afterwards.includes("receives")) receive(doc);
    }
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 60, size: "max" }), check), { numRuns: 300, seed: 1 });
  expect(Math.min(tally.changes, tally.writeConflicts)).toBeGreaterThan(300);
});

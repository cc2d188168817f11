/** @module-tag slow */
import { flattenFeature } from "@manyview/part";
import { readFeature, writeDocument, writeValue } from "@manyview/part/document";
import { describe, expect, test } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../../test/support/plate.ts";
import { copyOf, featureIn, updateOf } from "../../../../test/support/replicas.ts";
import { owner, startWorker } from "../../../../test/support/worker.ts";
import { createReplica, writeAsWorker } from "../replica.ts";
import { applyEdit } from "./edits.ts";

const [HOLE, COUNTERPART] = [
  ["design", "hole"],
  ["manufacturing", "hole_1"],
];
const holeWith = (values) => expect.objectContaining({ class: "through_hole", ...values });

function addHole({ doc }, diameter) {
  const [, hole] = plate().views.design.features;
  const position = { ...hole.position, y: { from: "base.front", distance: 10 } };
  doc.getMap("view:design").set("second", new Y.Map(flattenFeature({ ...hole, params: { diameter }, position })));
}

test("an update becomes one change for each thing that it altered", () => {
  const worker = createReplica();
  writeAsWorker(worker, () => writeDocument(worker, plate()));
  const [hole, pocket] = ["hole", "pocket"].map((id) => readFeature(worker, "design", id));
  const update = updateOf(copyOf(worker), (doc) => {
    featureIn(doc, "design", "pocket").set("params.depth", 12);
    featureIn(doc, "design", "base").set("params.width", 100);
    doc.getMap("view:design").set("rib", new Y.Map([["class", "rib"]]));
    doc.getMap("variables").set("margin", 25);
    doc.getMap("properties").set("name", "Cover");
    doc.getMap("view:design").delete("hole");
  });
  const deeper = { ...pocket, params: { ...pocket.params, depth: 12 } };
  const { changes, writeConflicts } = applyEdit(worker, update, owner.author);
  expect(writeConflicts).toEqual([]);
  expect(changes).toEqual([
    { kind: "feature", view: "design", id: "pocket", before: pocket, after: deeper },
    { kind: "feature", view: "design", id: "rib", before: null, after: { id: "rib", class: "rib" } },
    { kind: "variable", name: "margin", before: 20, after: 25 },
    { kind: "name", before: "Plate", after: "Cover" },
    { kind: "feature", view: "design", id: "hole", before: hole, after: null },
  ]);
});

// By itself, Yjs keeps the write with the higher client id.
describe.each([
  ["the earlier", 2, 1],
  ["the later", 1, 2],
])("where Yjs favours %s write", (_, earlyId, lateId) => {
  /** Neither client sees the other's edit. The worker is restarted after each edit arrives. */
  async function editConcurrently(first, second, options) {
    const worker = await startWorker();
    const [early, late] = [worker.client("Early", earlyId, options), worker.client("Late", lateId, options)];
    for (const [client, edit] of [
      [early, first],
      [late, second],
    ]) {
      edit(client);
      await client.send();
      await worker.restart();
    }
    return { ...worker, early, late };
  }
  const widen = (where, diameter) => (client) => client.set(...where, "params.diameter", diameter);
  const note = (where, text) => (client) => client.set(...where, "note", text);
  const remove = (where) => (client) => client.remove(...where);

  test.each([
    ["one view", HOLE],
    ["two views", COUNTERPART],
  ])("two values in %s are a conflict, and either can be kept", async (_, where) => {
    for (const [side, diameter] of [10, 12].entries()) {
      const { sides, feature, keep, entries } = await editConcurrently(widen(HOLE, 10), widen(where, 12));
      expect(await sides()).toEqual([
        [
          ["design", "Early", 10],
          [where[0], "Late", 12],
        ],
      ]);
      expect(feature(...where).params).toEqual({ diameter: 10 });
      expect(entries().at(-1).changes).toMatchObject([{ kind: "claim", key: "params.diameter", value: 12 }]);
      await keep(side);
      expect([feature(...HOLE).params, feature(...COUNTERPART).params]).toEqual([{ diameter }, { diameter }]);
    }
  });

  test("equal values are no conflict, nor are values for different keys", async () => {
    const { conflicts, feature } = await editConcurrently(widen(HOLE, 10), (client) => {
      widen(COUNTERPART, 10)(client);
      note(HOLE, "Ream")(client);
    });
    expect([await conflicts(), feature(...HOLE)]).toEqual([[], holeWith({ params: { diameter: 10 }, note: "Ream" })]);
  });

  test.each([
    ["variables", "margin", 22, 24, "design", (part) => part.variables.margin],
    ["properties", "name", "Lid", "Cover", "part", (part) => part.name],
  ])("two values in %s are a conflict", async (root, key, first, second, view, read) => {
    const write = (value) => (client) => client.doc.getMap(root).set(key, value);
    const { sides, part, keep } = await editConcurrently(write(first), write(second));
    expect((await sides()).flat()).toEqual([
      [view, "Early", first],
      [view, "Late", second],
    ]);
    expect(read(part())).toBe(first);
    await keep(1);
    expect(read(part())).toBe(second);
  });

  test("clearing a value conflicts with an edit of it", async () => {
    const round = (client) => client.set("design", "pocket", "params.cornerRadius", 5);
    const deleted = await editConcurrently(
      ({ doc }) => featureIn(doc, "design", "pocket").delete("params.cornerRadius"),
      round,
    );
    expect((await deleted.sides()).flat().map(([, , value]) => value)).toEqual(["removed", 5]);
    const nulled = await editConcurrently(round, ({ doc }) =>
      writeValue(doc, "design", "pocket", "params.cornerRadius", null),
    );
    expect((await nulled.sides()).flat().map(([, , value]) => value)).toEqual([5, "removed"]);
  });

  test.each([
    ["a size, in one view", HOLE, widen, 10, { params: { diameter: 10 } }],
    ["a size, across views", COUNTERPART, widen, 10, { params: { diameter: 10 } }],
    ["a note, in one view", HOLE, note, "Ream", { note: "Ream" }],
    ["a note, across views", COUNTERPART, note, "Ream", { note: "Ream" }],
  ])("a removal conflicts with an edit of %s, in both orders", async (_, where, edit, value, values) => {
    for (const steps of [
      [edit(where, value), remove(HOLE)],
      [remove(HOLE), edit(where, value)],
    ])
      for (const isKept of [true, false]) {
        const { sides, feature, keep } = await editConcurrently(...steps);
        const [conflict, ...others] = await sides();
        const removal = conflict.findIndex(([, , side]) => side === "removed");
        expect([others, conflict[removal][0], conflict[1 - removal]]).toEqual([
          [],
          "design",
          [where[0], expect.stringMatching(/Early|Late/), holeWith(values)],
        ]);
        expect(conflict[0][1]).not.toBe(conflict[1][1]);
        await keep(isKept ? 1 - removal : removal);
        expect(feature(...where)).toEqual(isKept ? holeWith(values) : undefined);
      }
  });

  test("edits that arrive while a removal waits in a conflict still reach the feature", async () => {
    const { early, feature, conflicts } = await editConcurrently(widen(HOLE, 10), remove(HOLE));
    widen(HOLE, 11)(early);
    note(HOLE, "Ream")(early);
    await early.send();
    expect(feature(...COUNTERPART).params).toEqual({ diameter: 11 });
    expect(await conflicts()).toMatchObject([
      { sides: [{ value: { params: { diameter: 11 }, note: "Ream" } }, { value: "removed" }] },
    ]);
  });

  test("two features with one id are a conflict, and an edit of the waiting one leaves the other alone", async () => {
    const { late, sides, feature } = await editConcurrently(
      (client) => addHole(client, 4),
      (client) => addHole(client, 5),
    );
    late.set("design", "second", "note", "Ream");
    await late.send();
    expect((await sides()).flat().map(([, author, { params, note }]) => [author, params.diameter, note])).toEqual([
      ["Early", 4, undefined],
      ["Late", 5, undefined],
      ["Late", 5, "Ream"],
    ]);
    expect(feature("design", "second")).not.toHaveProperty("note");
  });

  test("two equal features with one id are one, which both can go on editing", async () => {
    const add = (client) => addHole(client, 4);
    const { early, late, conflicts, feature } = await editConcurrently(add, add);
    early.set("design", "second", "note", "Ream");
    late.set("design", "second", "params.diameter", 5);
    for (const client of [early, late]) await client.send();
    expect([await conflicts(), feature("design", "second")]).toEqual([
      [],
      holeWith({ note: "Ream", params: { diameter: 5 } }),
    ]);
  });

  test("two devices of one account conflict like two people", async () => {
    const options = { account: "shared" };
    expect(await (await editConcurrently(widen(HOLE, 10), widen(HOLE, 12), options)).conflicts()).toHaveLength(1);
    expect(await (await editConcurrently(widen(COUNTERPART, 10), remove(HOLE), options)).conflicts()).toHaveLength(1);
  });

  test("an open conflict shows the current value, and ends when that equals the waiting value", async () => {
    const { sides, apply } = await editConcurrently(widen(HOLE, 10), widen(COUNTERPART, 12));
    const set = (diameter) => apply([{ op: "set", view: "design", feature: "hole", params: { diameter } }]);
    await set(11);
    expect((await sides()).flat()).toEqual([
      ["design", "Owner", 11],
      ["manufacturing", "Late", 12],
    ]);
    await set(12);
    expect(await sides()).toEqual([]);
  });

  test("a client without garbage collection keeps its claim, even if it receives the other write before it sends", async () => {
    const worker = await startWorker();
    const [early, late] = [worker.client("Early", earlyId), worker.client("Late", lateId, { gc: false })];
    widen(HOLE, 10)(early);
    widen(HOLE, 12)(late);
    await early.send();
    late.receive();
    await late.send();
    expect((await worker.sides()).flat().map(([, , value]) => value)).toEqual([10, 12]);
  });
});

test("an edit never conflicts with what its author has seen or written", async () => {
  const worker = await startWorker();
  const [first, second] = [worker.client("First", 1), worker.client("Second", 2)];
  for (const [client, edit] of [
    [first, () => first.set(...HOLE, "params.diameter", 9)],
    [first, () => first.set(...COUNTERPART, "params.diameter", 10)],
    [first, () => first.set(...COUNTERPART, "note", "Drill")],
    [first, () => featureIn(first.doc, ...COUNTERPART).delete("note")],
    [first, () => first.set(...COUNTERPART, "note", "Ream")],
    [second, () => [second.receive(), second.set(...HOLE, "params.diameter", 11)]],
    [second, () => second.remove(...HOLE)],
  ]) {
    edit();
    await client.send();
    expect(await worker.conflicts()).toEqual([]);
  }
  expect([worker.feature(...HOLE), worker.feature(...COUNTERPART)]).toEqual([undefined, undefined]);
});

test("an edit that waited for a lock keeps its author, and is not overwritten by whoever removed the lock", async () => {
  const worker = await startWorker();
  await worker.apply([{ op: "set", view: "design", feature: "hole", locked: ["diameter"] }]);
  const [designer, planner] = [worker.client("Designer", 1), worker.client("Planner", 2)];
  planner.set(...COUNTERPART, "params.diameter", 12);
  await planner.send();
  designer.set(...HOLE, "locked", null);
  await designer.send();
  designer.set(...HOLE, "params.diameter", 10);
  await designer.send();
  expect((await worker.sides()).flat()).toEqual([
    ["manufacturing", "Planner", 12],
    ["design", "Designer", 10],
  ]);
});

import { Engine } from "@manyview/engine";
import { flattenFeature } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import { afterEach, expect, test, vi } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../../test/support/plate.ts";
import { featureIn, updateOf } from "../../../../test/support/replicas.ts";
import { log } from "../log.ts";
import { Reconciler } from "./reconciler.ts";

const author = { id: "1", name: "Owner" };
const owner = { author, role: "owner" };
log.level = "silent";
afterEach(() => vi.restoreAllMocks());

const partOf = async (reconciler) => JSON.parse((await reconciler.partFile()).text);

async function setUp() {
  const [doc, records] = [new Y.Doc(), []];
  const append = (record) => records[records.push({ ...record, seq: records.length + 1 }) - 1];
  const reconciler = new Reconciler((answer) => Y.applyUpdate(doc, append(answer).update));
  await reconciler.create(plate(), author);
  await reconciler.open("manufacturing", author);
  const edit = (change) =>
    reconciler.accept(append({ time: new Date(), author, basis: null, update: updateOf(doc, change) }));
  return { doc, records, reconciler, edit };
}

const widen = (diameter) => (doc) => featureIn(doc, "design", "hole").set("params.diameter", diameter);

const crash = () => {
  throw new Error("out of memory");
};

test("the document always equals the engine's part, with the features in the same order", async () => {
  const load = vi.spyOn(Engine, "load");
  const { doc, reconciler, edit } = await setUp();
  const engine = await load.mock.results[0].value;
  const [, hole, pocket] = plate().views.design.features;
  const second = { ...hole, id: "2", position: { ...hole.position, y: { from: "base.front", distance: 10 } } };
  const readd = [
    { op: "remove", view: "design", feature: "pocket" },
    { op: "add", view: "design", feature: pocket },
  ];
  for (const step of [
    () => edit(() => doc.getMap("view:design").set("2", new Y.Map(flattenFeature(second)))),
    () => reconciler.apply(readd, owner),
    () => edit(() => doc.getMap("variables").set("margin", 25)),
    () => edit(widen(-1)),
    () => edit(() => doc.getMap("view:design").delete("hole")),
    () => reconciler.open("manufacturing", author),
    () => reconciler.open("design", author),
  ]) {
    await step();
    expect(readDocument(doc)).toEqual(engine.part());
  }
  expect(load).toHaveBeenCalledOnce();
});

test("an edit on which the engine fails is kept, with a verdict that says the views disagree", async () => {
  const { doc, records, reconciler, edit } = await setUp();
  vi.spyOn(Engine.prototype, "accept").mockImplementationOnce(crash);
  await edit(widen(10));
  expect(records.at(-1).entry).toMatchObject({ changes: [{ id: "hole" }], effects: [], consistent: false });
  expect(featureIn(doc, "design", "hole").get("params.diameter")).toBe(10);
  await reconciler.open("manufacturing", author);
  expect(await reconciler.report()).toMatchObject({ consistent: true });
});

test("operations on which the engine fails change nothing", async () => {
  const { records, reconciler } = await setUp();
  const before = [await partOf(reconciler), await reconciler.report(), records.length];
  const { apply } = Engine.prototype;
  vi.spyOn(Engine.prototype, "apply").mockImplementationOnce(function (...args) {
    apply.call(this, ...args);
    crash();
  });
  const operations = [{ op: "set", view: "design", feature: "hole", params: { diameter: 10 } }];
  await expect(reconciler.apply(operations, owner)).rejects.toThrow("The modelling engine failed: out of memory");
  expect([await partOf(reconciler), await reconciler.report(), records.length]).toEqual(before);
});

test("a part that the engine cannot load can still be read and repaired", async () => {
  const { records, reconciler, edit } = await setUp();
  vi.spyOn(Engine.prototype, "accept").mockImplementationOnce(crash);
  const load = vi.spyOn(Engine, "load").mockImplementation(crash);
  await edit(widen(10));
  expect(records.at(-1).entry).toMatchObject({ valid: false, consistent: false });
  expect((await partOf(reconciler)).views.design.features[1].params).toEqual({ diameter: 10 });
  load.mockRestore();
  vi.spyOn(Engine, "load").mockImplementationOnce(crash);
  await edit(widen(8));
  expect(await reconciler.report()).toMatchObject({ valid: true, consistent: true });
});

test("an undo also restores the pattern that its edit split in another view, and a redo splits it again", async () => {
  const { records, reconciler } = await setUp();
  const edit = (view, feature, patch) => reconciler.apply([{ op: "set", view, feature, ...patch }], owner);
  const revert = (action) =>
    reconciler.revert(
      action,
      { ...records.at(-1).entry, author, seq: records.length },
      { author, role: "manufacturing" },
    );
  const features = async () =>
    Object.values((await partOf(reconciler)).views).map((view) =>
      Object.fromEntries(view.features.map((each) => [each.id, each])),
    );
  await edit("design", "hole", { pattern: { count: [1, 3], pitch: [0, 10] }, params: { diameter: "1/4 in" } });
  await reconciler.open("manufacturing", author);
  const before = await features();
  const { id } = Object.values(before[1]).find((each) => each.pattern) ?? before[1].hole_1;
  await edit("manufacturing", id, { class: "counterbore_hole", params: { boreDiameter: 9, boreDepth: 2 } });
  const after = await features();
  expect(after[0]).not.toEqual(before[0]);
  await revert("undo");
  expect(await features()).toEqual(before);
  expect(records.at(-1).entry).toMatchObject({ view: "manufacturing", consistent: true });
  await revert("redo");
  expect(await features()).toEqual(after);
});

// The test parts of chapter 9 of Hounsell's thesis, by the boxes that it lists. Its y is up.
// Its listings are garbled in places, and each test says where. Its slots with rounded floors are round slots here.
/** @module-tag slow */
import { expect, test } from "vitest";
import {
  add,
  block,
  classesOf,
  cutIn,
  featuresOf,
  find,
  findingsOf,
  intentsOf,
  load,
  set,
} from "../../../test/support/parts.ts";

const D = "design";
const kinds = (engine, view) =>
  findingsOf(engine, view)
    .map(({ kind, features }) => `${kind} ${features[0]}`)
    .sort();
const boxOf = (engine, id) => [find(engine, D, id).class, ...Object.values(find(engine, D, id).bounds)];

/** Applies the fixes that keep the shape, and checks that they did. */
function revalidated(engine) {
  const { volume } = engine.report().views[D];
  const labels = engine.fix().map(({ label }) => label);
  expect(engine.report()).toMatchObject({ valid: true, views: { [D]: { volume: expect.closeTo(volume, 2) } } });
  expect(engine.fix()).toEqual([]);
  return labels;
}

test("9.2: features in their standard orientation need no revalidation", async () => {
  const rounded = {
    outline: [
      { to: [2.5, -2.5], open: true },
      { to: [-2.5, 2.5], radius: 5 },
      { to: [-2.5, -2.5], open: true },
    ],
  };
  const engine = await load([
    { ...block(65, 10, 30), at: { origin: [27.5, 5, 0] } },
    cutIn("A", "round_slot", [5, 5, 0], [10, 10, 30], "+y"),
    cutIn("B", "blind_slot", [15, 5, 0], [20, 10, 5], "+y", "+x"),
    cutIn("C", "blind_hole", [15, 5, 10], [20, 10, 15], "+y"),
    cutIn("D", "through_hole", [15, 0, 20], [20, 10, 25], "+y"),
    cutIn("E", "blind_slot", [25, 5, 0], [30, 10, 5], "+y", "+x"),
    cutIn("F", "pocket", [25, 5, 10], [30, 10, 15], "+y"),
    cutIn("G", "passage", [25, 0, 20], [30, 10, 25], "+y"),
    cutIn("H", "through_slot", [40, 5, 0], [45, 10, 30], "+y"),
    cutIn("I", "notch", [35, 5, 0], [40, 10, 5], "+y", "+x"),
    cutIn("J", "step", [55, 5, 0], [60, 10, 30], "+y", "+x"),
    {
      id: "K",
      class: "profile_notch",
      params: { depth: 5 },
      at: { origin: [52.5, 10, 2.5], z: [0, 1, 0], x: [-1, 0, 0] },
      profile: rounded,
    },
  ]);
  expect([kinds(engine), engine.fix()]).toEqual([[], []]);
});

test("9.3: one step turns a passage into a slot, and a blind hole into a through hole", async () => {
  const engine = await load([
    block(20, 10, 20),
    cutIn("passage", "passage", [0, 2.5, 8], [20, 7.5, 13], "+x"),
    cutIn("blind", "blind_hole", [7.5, 0, 1.5], [12.5, 7.5, 6.5], "-y"),
  ]);
  engine.apply([add(D, cutIn("step", "step", [0, 5, 0], [20, 10, 15], "+y", "+x"))]);
  revalidated(engine);
  expect(["passage", "blind", "step"].map((id) => boxOf(engine, id))).toEqual([
    ["through_slot", [0, 2.5, 8], [20, 5, 13]],
    ["through_hole", [7.5, 0, 1.5], [12.5, 5, 6.5]],
    ["step", [0, 5, 0], [20, 10, 15]],
  ]);
});

test("9.4: features are trimmed, relabelled and merged, in that order", async () => {
  // The listing gives the second and third features the labels hole and slot_tru; the text has slot and hole.
  const engine = await load([
    block(15, 10, 20),
    cutIn("notch", "notch", [10, 5, 0], [15, 10, 10], "+y", "+x"),
    cutIn("slot", "blind_slot", [0, 7.5, 2.5], [5, 10, 7.5], "+y", "-z"),
    cutIn("hole", "through_hole", [5, 5, 12.5], [10, 15, 17.5], "+y"),
    cutIn("changer", "blind_slot", [5, 5, 0], [10, 10, 10], "+y", "+x"),
  ]);
  const kindOf = (label) => (/^Change "\w+" to a /.test(label) ? "Relabel" : label.split(" ")[0]);
  expect(revalidated(engine).map(kindOf)).toEqual(["Change", "Relabel", "Relabel", "Relabel", "Relabel", "Merge"]);
  expect(
    featuresOf(engine, D)
      .slice(1)
      .map(({ id }) => boxOf(engine, id)),
  ).toEqual([
    ["notch", [5, 5, 0], [15, 10, 10]],
    ["through_slot", [0, 7.5, 2.5], [5, 10, 7.5]],
    ["blind_hole", [5, 5, 12.5], [10, 10, 17.5]],
  ]);
});

test("9.5: a slot is trimmed to the stock and to the one that it enters, and is not merged with it", async () => {
  // The input has the entering slot end at 25, but the output shows that it ended at 30.
  const engine = await load([
    block(25, 25, 25),
    cutIn("entered", "pocket", [0, 10, 5], [15, 25, 20], "+y"),
    cutIn("entering", "round_slot", [12, 10, 5], [30, 25, 20], "+y", "-z"),
  ]);
  revalidated(engine);
  expect(["entered", "entering"].map((id) => boxOf(engine, id))).toEqual([
    ["blind_slot", [0, 10, 5], [15, 25, 20]],
    ["round_slot", [15, 10, 5], [25, 25, 20]],
  ]);
});

test("9.6: thin walls are those between features that are near", async () => {
  const features = [
    { ...block(20, 15, 25), class: "stock", shop: { wall: 2.5 } },
    cutIn("green", "through_slot", [0, 5, 7], [20, 15, 16], "+y", "-z"),
    cutIn("red", "step", [0, 5, 0], [20, 15, 6], "+y", "-z"),
    cutIn("yellow", "blind_hole", [2, 5, 18], [6, 15, 22], "+y"),
    cutIn("pink", "blind_hole", [14, 5, 18], [18, 15, 22], "+y"),
  ];
  const engine = await load([], { views: { manufacturing: { features } } });
  const walls = findingsOf(engine, "manufacturing").filter(({ kind }) => kind === "thin-wall");
  // The thesis reports this part for its walls between features. The holes are as near to the outside.
  expect(walls.map(({ features: ids, measured }) => `${ids.toSorted()} ${measured}`).sort()).toEqual([
    "base,pink 2",
    "base,yellow 2",
    "green,pink 2",
    "green,red 1",
    "green,yellow 2",
  ]);
  const between = (a, b) => engine.interaction("manufacturing", a, b);
  expect([between("red", "green"), between("yellow", "red"), between("green", "base")]).toMatchObject([
    { volume: "near", distance: 1 },
    { volume: "far" },
    { volume: "inside", boundary: "adjoint" },
  ]);
});

test("9.7: Chang's part has the intents that its process plan needs", async () => {
  const corners = [
    [1, 1],
    [12, 1],
    [12, 19],
    [1, 19],
  ].map(([x, z], i) => cutIn(`corner${i}`, "blind_hole", [x, 8, z], [x + 2, 10, z + 2], "+y"));
  const engine = await load([
    block(15, 10, 22),
    cutIn("centre", "through_slot", [0, 7, 4], [15, 10, 18], "+y", "-z"),
    cutIn("recess", "blind_hole", [8, 5, 8.5], [13, 7, 13.5], "+y"),
    cutIn("bore", "through_hole", [9, 0, 9.5], [12, 5, 12.5], "+y"),
    cutIn("entry", "blind_slot", [0, 4, 9], [4, 7, 13], "+y", "-z"),
    cutIn("under", "step", [0, 0, 0], [4, 2, 22], "-y"),
    ...corners,
  ]);
  const ids = corners.map(({ id }) => id);
  expect(intentsOf(engine, "nested-bottom").map((group) => group.toSorted())).toEqual([
    ["bore", "recess"],
    ["centre", "entry", "recess"],
  ]);
  expect([intentsOf(engine, "counterbore"), intentsOf(engine, "co-radius")]).toEqual([[["bore", "recess"]], [ids]]);
  expect(intentsOf(engine, "pattern").map((group) => group.toSorted())).toEqual([ids]);
  engine.open("manufacturing");
  expect(engine.plan().setups.map(({ name }) => name)).toEqual(["+Y", "-Y"]);
});

test("9.8: the hole that a T-slot's head swallows is dormant, and comes back", async () => {
  const head = (height) => cutIn("head", "passage", [0, 2, 8], [10, 2 + height, 12], "+x");
  const engine = await load([
    block(10, 10, 20),
    cutIn("step1", "step", [0, 2, 0], [10, 10, 6], "-z", "+y"),
    cutIn("step2", "step", [0, 2, 14], [10, 10, 20], "+z", "+y"),
    cutIn("u", "through_slot", [2, 5, 6], [8, 10, 14], "+y"),
    cutIn("hole", "through_hole", [0, 6, 9], [10, 8, 11], "+x"),
    cutIn("neck", "gap", [0, 0, 9], [10, 2, 11], "-y", "-z"),
    head(2),
  ]);
  const volumeOf = (a, b) => engine.interaction(D, a, b).volume;
  expect([volumeOf("hole", "u"), volumeOf("head", "neck"), volumeOf("step1", "step2")]).toEqual([
    "cross",
    "adjoint",
    "far",
  ]);
  expect([intentsOf(engine, "t-slot"), intentsOf(engine, "nested-bottom")]).toEqual([
    [["neck", "head"]],
    [
      ["u", "step1"],
      ["u", "step2"],
    ],
  ]);
  const { volume } = engine.report().views[D];
  const resize = (height) => engine.apply([set(D, "head", { params: head(height).params, at: head(height).at })]);

  resize(6);
  expect([volumeOf("head", "u"), volumeOf("hole", "head"), find(engine, D, "hole").dormant]).toEqual([
    "general",
    "inside",
    true,
  ]);
  expect(engine.fix().map(({ label }) => label)).toContain(
    'Keep "hole" as a dormant feature, which has no effect for now',
  );
  expect(kinds(engine)).not.toContain("absorption hole");
  resize(2);
  expect([find(engine, D, "hole").dormant, engine.report().views[D].volume]).toEqual([undefined, volume]);
});

test("9.9.1: Mäntylä's part is trimmed and split, and its pieces keep their intents", async () => {
  // "17 4 5 0" for the upper step is 17, 4.5, 0.
  const upright = (id, x, z, diameter) => cutIn(id, "through_hole", [x, 0, z], [x + diameter, 9, z + diameter], "+y");
  const engine = await load([
    block(57, 9, 33),
    ...[
      [38, 4.5],
      [38, 22.5],
      [50, 12],
    ].map(([x, z], i) => upright(`large${i}`, x, z, 6)),
    ...[
      [27, 1],
      [27, 27],
      [51, 27],
    ].map(([x, z], i) => upright(`small${i}`, x, z, 5)),
    cutIn("up", "step", [17, 4.5, 0], [57, 9, 33], "+y", "+x"),
    cutIn("across", "through_hole", [0, 3, 8], [15, 6, 11], "-x"),
    cutIn("slot", "blind_slot", [7, 0, 0], [11, 9, 28], "+y", "+x"),
    cutIn("corner", "blind_slot", [0, 0, 0], [26, 9, 5], "+y", "+x"),
    cutIn("front", "step", [0, 0, 5], [2, 9, 18], "-x", "-z"),
    upright("great", 4, 14, 10),
  ]);
  const parallel = engine
    .report()
    .views[D].intents.find(({ kind, features }) => kind === "parallel" && features.includes("across"));
  engine.apply([{ op: "intent", view: D, intent: parallel.id, bond: "loose" }]);
  revalidated(engine);
  expect(["large0", "small2", "across", "across_2"].map((id) => boxOf(engine, id))).toEqual([
    ["through_hole", [38, 0, 4.5], [44, 4.5, 10.5]],
    ["through_hole", [51, 0, 27], [56, 4.5, 32]],
    ["through_hole", [2, 3, 8], [7, 6, 11]],
    ["blind_hole", [11, 3, 8], [15, 6, 11]],
  ]);
  expect(engine.report().views[D].intents[0]).toMatchObject({
    bond: "loose",
    features: expect.arrayContaining(["across", "across_2"]),
  });
  expect(intentsOf(engine, "concentric")).toEqual([["across", "across_2"]]);
  expect(intentsOf(engine, "co-radius").map((group) => group.join())).toEqual([
    "across,across_2",
    "large0,large1,large2",
    "small0,small1,small2",
  ]);
  expect(intentsOf(engine, "nested-bottom").find((group) => group.at(-1) === "up")).toEqual(
    expect.arrayContaining(["large0", "large1", "large2", "small0", "small1", "small2"]),
  );
});

test("9.9.2: the cross-shaped part's slots are nested, and each is cut from its own side", async () => {
  const steps = [0, 15].flatMap((x) =>
    [0, 3.5].flatMap((y) =>
      [0, 19].map((z) =>
        cutIn(
          `step ${x} ${2 * y} ${z}`,
          "step",
          [x, y, z],
          [x + 5, y + 1.5, z + 1],
          z > 0 ? "+z" : "-z",
          y > 0 ? "+y" : "-y",
        ),
      ),
    ),
  );
  const engine = await load([
    block(20, 5, 20),
    cutIn("centre", "through_hole", [8, 0, 8], [12, 5, 12], "+y"),
    cutIn("SL1", "through_slot", [5, 0, 0], [15, 5, 3], "-z"),
    cutIn("SL4", "through_slot", [8, 0, 3], [12, 5, 5], "-z"),
    cutIn("SL3", "through_slot", [5, 0, 17], [15, 5, 20], "+z"),
    cutIn("SL2", "through_slot", [8, 0, 15], [12, 5, 17], "+z"),
    cutIn("lateral1", "through_slot", [0, 0, 6], [3, 5, 14], "-x", "-z"),
    cutIn("lateral2", "through_slot", [3, 0, 8.5], [4.5, 5, 11.5], "-x", "-z"),
    cutIn("lateral3", "through_slot", [17, 0, 6], [20, 5, 14], "+x", "-z"),
    cutIn("lateral4", "through_slot", [15.5, 0, 8.5], [17, 5, 11.5], "+x", "-z"),
    ...steps,
  ]);
  // Each narrow slot parts the floor of the wide one above it.
  expect(kinds(engine)).toEqual(["SL1", "SL3", "lateral1", "lateral3"].map((id) => `splitting ${id}`));
  expect(intentsOf(engine, "nested-bottom")).toEqual([
    ["lateral2", "lateral1"],
    ["lateral4", "lateral3"],
    ["SL2", "SL3"],
    ["SL4", "SL1"],
  ]);
  expect(intentsOf(engine, "nested-side").map((group) => [group.at(-1), group.length])).toEqual([
    ["SL1", 5],
    ["SL3", 5],
  ]);
  expect(intentsOf(engine, "mirror")).toHaveLength(3);
  engine.open("manufacturing");
  expect(classesOf(engine, "manufacturing").freeform).toBeUndefined();
  // From its end, a cutter would leave a slot's corners round.
  expect(engine.plan().setups.map(({ name, features }) => `${name} ${features.length}`)).toEqual([
    "-Z 4",
    "+Z 4",
    "-X 2",
    "+X 2",
    "-Y 1",
  ]);
});

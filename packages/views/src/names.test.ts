import { expect, test } from "vitest";
import { add, block, featuresOf, onTop, opened, reloaded, set, throughHole } from "../../../test/support/parts.ts";

const [D, M] = ["design", "manufacturing"];
const listed = (engine, view = M) => Object.fromEntries(featuresOf(engine, view).map(({ id, name }) => [id, name]));
const onSheet = (engine) => engine.plan().setups.flatMap(({ features }) => features.map(({ name }) => name));

test("a name reaches the shop's list and sheet, and so does a rename, until the shop gives its own", async () => {
  const engine = await opened([
    { ...block(60, 40, 10), name: "Lid" },
    { ...throughHole("h", 12, 20, 20), name: "Cable gland" },
  ]);
  expect([listed(engine), onSheet(engine)]).toEqual([{ stock: undefined, hole_1: "Cable gland" }, ["Cable gland"]]);
  engine.apply([add(D, { ...throughHole("v", 8, 45, 20), name: "Vent" }), set(D, "h", { name: "Gland" })]);
  expect(onSheet(await reloaded(engine))).toEqual(["Gland", "Vent"]);
  engine.apply([set(M, "hole_1", { name: "Op 20" })]);
  engine.apply([set(D, "h", { name: "Inlet" })]);
  expect([onSheet(engine), listed(engine, D).h]).toEqual([["Op 20", "Vent"], "Inlet"]);
  expect(engine.sheet("csv")).toContain("Vent");
});

test("of several counterparts, only the one that makes most of a feature's surface gives its name", async () => {
  const boss = (id, diameter, x) => ({ ...onTop(id, "boss", { diameter, height: 6 }, x, 20), name: id });
  const facing = await opened([block(60, 40, 10), boss("Left", 10, 15), boss("Right", 10, 45)]);
  expect(Object.values(listed(facing))).toEqual([undefined, undefined]);
  const pocket = await opened([
    block(60, 40, 10),
    { ...onTop("p", "pocket", { width: 40, length: 30, depth: 6, cornerRadius: 4 }, 30, 20), name: "Cavity" },
    { ...boss("Post", 8, 30), attach: { bottom: "p.bottom" } },
  ]);
  expect(onSheet(pocket)).toEqual(["Cavity"]);
});

import { expect, test } from "vitest";
import { add, block, classesOf, find, onTop, opened, remove, set, stored } from "../../../../test/support/parts.ts";

const SOUND = { valid: true, consistent: true };
const plate = block(80, 60, 20);
const cavity = (params = {}) =>
  onTop("p", "pocket", { width: 40, length: 30, depth: 10, cornerRadius: 6, ...params }, 40, 30);
const rim = { id: "rim", class: "chamfer", params: { distance: 1 }, edge: ["base.top", "p.walls"] };
const root = { id: "root", class: "fillet", params: { radius: 2 }, edge: ["p.bottom", "p.walls"] };

test("a drafted pocket and the chamfer round its rim reach the shop as they were drawn", async () => {
  const engine = await opened([plate, cavity({ draft: 3, floorRadius: 2 }), rim]);
  expect(engine.verdict()).toMatchObject(SOUND);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, pocket: 1, chamfer: 1 });
  expect(stored(engine, "manufacturing", "chamfer_1").edges).toEqual([["stock.top", "pocket_1.walls"]]);

  expect(engine.apply([set("manufacturing", "chamfer_1", { params: { distance: 1.5 } })])).toMatchObject(SOUND);
  expect(stored(engine, "design", "rim")).toEqual({ ...rim, params: { distance: 1.5 } });
  expect(engine.apply([set("design", "p", { params: { width: 50, draft: 5 } })])).toMatchObject(SOUND);
  expect(find(engine, "manufacturing", "pocket_1").params).toMatchObject({ width: 50, draft: 5, floorRadius: 2 });
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, pocket: 1, chamfer: 1 });
});

test("a fillet that is added round a floor becomes the floor radius of the shop's pocket", async () => {
  const engine = await opened([plate, cavity()]);
  expect(engine.apply([add("design", root), add("design", rim)])).toMatchObject(SOUND);
  expect(find(engine, "manufacturing", "pocket_1").params.floorRadius).toBe(2);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, pocket: 1, chamfer: 1 });

  expect(engine.apply([set("design", "root", { params: { radius: 3 } })])).toMatchObject(SOUND);
  expect(find(engine, "manufacturing", "pocket_1").params.floorRadius).toBe(3);
  expect(engine.apply([set("manufacturing", "pocket_1", { params: { floorRadius: 1 } })])).toMatchObject(SOUND);
  expect(stored(engine, "design", "root").params).toEqual({ radius: 1 });
  expect(engine.apply([remove("design", "root"), remove("design", "rim")])).toMatchObject(SOUND);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, pocket: 1 });
  expect(find(engine, "manufacturing", "pocket_1").params.floorRadius).toBeUndefined();
});

test("balls are the same in both views", async () => {
  const edges = ["top", "bottom", "walls"].map((face) => [`base.${face}`, "base.walls"]);
  const engine = await opened([plate, { id: "all", class: "fillet", params: { radius: 3 }, edges }]);
  expect(engine.verdict()).toMatchObject(SOUND);
  expect(classesOf(engine, "manufacturing")).toEqual({ stock: 1, fillet: 1 });
});

test("a drawn cut that would take a boss away is not used", async () => {
  const boss = { ...onTop("s", "boss", { diameter: 8, height: 5 }, 40, 30), attach: { bottom: "p.bottom" } };
  const engine = await opened([plate, cavity({ cornerRadius: 0, draft: 3 }), boss]);
  expect(engine.verdict()).toMatchObject(SOUND);
  expect(engine.volume("manufacturing")).toBeCloseTo(engine.volume("design"), 1);
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Engine } from "../packages/library/src/index.ts";

test.each([
  ["motor-bracket", "pilot", 24],
  ["manifold", "gallery", 9],
  ["flange", "bolts", 11],
])("%s opens wholly, and its %s is edited from both sides", async (name, feature, diameter) => {
  const engine = await Engine.load(readFileSync(`examples/${name}.part.json`));
  const sound = { valid: true, consistent: true };
  const original = engine.part().views.design;
  expect(engine.open("manufacturing")).toMatchObject(sound);
  expect(engine.part().views.manufacturing.features.map((each) => each.class)).not.toContain("freeform");

  const there = engine.apply([{ op: "set", view: "design", feature, params: { diameter } }]);
  expect(there).toMatchObject({ ...sound, effects: [{ values: [{ key: "params.diameter", after: diameter }] }] });
  const [{ id, values }] = there.effects;
  expect(
    engine.apply([{ op: "set", view: "manufacturing", feature: id, params: { diameter: values[0].before } }]),
  ).toMatchObject(sound);
  expect(engine.part().views.design).toEqual(original);
});

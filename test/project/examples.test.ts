import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Engine } from "../../packages/library/src/index.ts";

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

test("depths come from floors and not from facets, also where a groove runs off the flange", async () => {
  const part = JSON.parse(readFileSync("examples/flange.part.json", "utf8"));
  const { constraints: _, ...seal } = part.views.design.features.pop();
  const engine = await Engine.load(part);
  engine.open("manufacturing");
  engine.apply([{ op: "add", view: "design", feature: { ...seal, at: { origin: [-25, -2, 0] } } }]);
  const cuts = engine.part().views.manufacturing.features.filter((each) => each.class.startsWith("profile"));
  expect(new Set(cuts.map(({ params }) => params.depth))).toEqual(new Set([2]));
});

test.each([
  ["enclosure", "cavity", { floorRadius: 3 }, ["Ø20 bull mill R3", "Ø6 end mill tapered 15° a side"]],
  ["shaft", "circlip", { width: 1.6 }, ["grooving tool 1.6 mm wide", "Ø8 bull mill R0.4"]],
])("%s has no finding, and the shop's %s follows the designer's", async (name, feature, params, tools) => {
  const engine = await Engine.load(readFileSync(`examples/${name}.part.json`));
  expect(Object.values(engine.report().views).flatMap(({ findings }) => findings)).toEqual([]);
  expect(engine.apply([{ op: "set", view: "design", feature, params }])).toMatchObject({
    valid: true,
    consistent: true,
    effects: [{ id: feature, values: [{ after: Object.values(params)[0] }] }],
  });
  const planned = engine.plan().setups.flatMap(({ features }) => features.map(({ tool }) => tool.name));
  expect(planned).toEqual(expect.arrayContaining(tools));
});

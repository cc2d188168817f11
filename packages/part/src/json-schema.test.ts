import { readdirSync, readFileSync } from "node:fs";
import { partJsonSchema } from "@manyview/part/json-schema";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { plate } from "../../../test/support/plate.ts";

const accepts = new Ajv2020({ strict: false }).compile(partJsonSchema());

test("the published schema is current: `vitest -u` writes it", () =>
  expect(`${JSON.stringify(partJsonSchema(), null, 1)}\n`).toMatchFileSnapshot("../../../docs/part.schema.json"));

test.each(["examples", "test/releases/1"])("it accepts the parts in %s", (folder) => {
  const names = readdirSync(folder).filter((name) => name.endsWith("part.json"));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    accepts(JSON.parse(readFileSync(`${folder}/${name}`, "utf8")));
    expect(accepts.errors, name).toBeNull();
  }
});

test.each([
  [{ thread: "M8", pattern: { count: 3, around: "base.side" } }, true],
  [{ profile: { outline: [[0, 0], { to: [1, "2 in"], radius: 3 }] } }, true],
  [{ atach: {} }, false],
  [{ pattern: { count: [2, 2] } }, false],
  [{ profile: { outline: [[0], [1]] } }, false],
])("a feature with %j is accepted: %s", (patch, verdict) => {
  const part = plate();
  Object.assign(part.views.design.features[1], patch);
  expect(accepts(part)).toBe(verdict);
});

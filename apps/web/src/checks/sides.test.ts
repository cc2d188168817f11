import { expect, test } from "vitest";
import { plate } from "../../../../test/support/plate.ts";
import { sideInWords } from "./sides.ts";

const part = { ...plate(), units: "in" };
const [, hole] = part.views.design.features;
const describe = () => ({
  params: [
    { name: "diameter", measure: "length" },
    { name: "tipAngle", measure: "angle" },
  ],
});

function words(key, ...given) {
  const sides = given.map((side) => ({ view: "design", features: ["hole"], ...side }));
  const subject = key === undefined ? undefined : { view: "design", id: "hole", key };
  return sides.map((side) => sideInWords({ sides, subject }, side, part, describe));
}

test("the engine's measures are converted to the part's units", () => {
  expect(
    words(
      undefined,
      { value: 12.7, unit: "mm" },
      { value: 90, unit: "°" },
      { value: { diameter: 25.4, tipAngle: 118 } },
    ),
  ).toEqual(["0.5 in", "90°", "diameter: 1 in\ntip angle: 118°"]);
});

test("the values of a write conflict are shown as they were typed", () => {
  expect(words("params.diameter", { value: 0.5 }, { value: "12 mm" })).toEqual(["0.5 in", "12 mm"]);
  expect(words("params.tipAngle", { value: 118 }, { value: "removed" })).toEqual(["118°", "removed"]);
  expect(words("position.x", { value: { from: "base.left", distance: 2 } })).toEqual(["2 in from base.left"]);
});

test("two features with the same id show only what differs", () => {
  expect(words(null, { value: hole }, { value: { ...hole, params: { diameter: 9 } } })).toEqual([
    "Through hole\ndiameter: 8 in",
    "Through hole\ndiameter: 9 in",
  ]);
});

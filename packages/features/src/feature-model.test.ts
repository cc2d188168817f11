import { expect, test } from "vitest";
import { STANDARD_CLASSES } from "./class-declaration.ts";
import { paramOf } from "./feature-class.ts";
import { FeatureModel } from "./feature-model.ts";

function modelOf(...features) {
  const model = new FeatureModel("shop", STANDARD_CLASSES, { units: "mm", variables: new Map([["bit", 6]]) });
  model.update(new Map(features.map((feature) => [feature.id, feature])));
  return model;
}

const hole = (id, more) => ({ id, class: "blind_hole", params: { diameter: 5, depth: 10 }, ...more });
const stock = (id, shop) => ({ id, class: "stock", params: { width: 9, length: 9, height: 9 }, shop });

test("a change of variables solves only the features that may use one", () => {
  const model = modelOf(
    hole("plain", { tool: { diameter: "6 mm", name: "bit" }, thread: { size: "M6", depth: "1/4 in" } }),
    stock("plainStock", { wall: "0.8 mm", extraDrills: ["1/8 in"] }),
    hole("size", { params: { diameter: "bit", depth: 10 } }),
    hole("tool", { tool: { diameter: "bit" } }),
    hole("thread", { thread: { size: "M6", depth: "bit + 1" } }),
    hole("borrowed", { tool: { diameter: "size.diameter" } }),
    stock("drills", { extraDrills: [3, "bit"] }),
  );
  const solved = model.update(new Map(), true).map(({ id }) => id);
  expect(solved).toEqual(["size", "tool", "thread", "borrowed", "drills"]);
});

test("a missing parameter is an error, and never zero", () => {
  const { placement } = modelOf(hole("h")).get("h").instances[0];
  expect(paramOf(placement, "diameter")).toBe(5);
  expect(() => paramOf(placement, "width")).toThrow('No parameter "width" among: diameter, depth');
});

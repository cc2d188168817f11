// Turned steps, grooves, keyways and contours from a click, and the dimensions that are drawn on the new shapes.
import { expect, test } from "vitest";
import { add, block, find, findingsOf, load, throughHole } from "../../../../test/support/parts.ts";
import { SAMPLES } from "../../../../test/support/samples.ts";

const D = "design";
const BAR = { id: "base", class: "cylinder", params: { diameter: 40, height: 100 } };

function click(engine, cls, face, point, id = "new") {
  const feature = engine.queries.propose(D, { id, class: cls, spot: { face, point } });
  engine.apply([add(D, feature)]);
  expect(findingsOf(engine)).toEqual([]);
  return feature;
}

test("a step runs from the nearer end to the click, and a groove goes on its journal", async () => {
  const engine = await load([BAR]);
  expect(click(engine, "turned_step", "base.side", [0, -20, 30.2], "step")).toEqual({
    id: "step",
    class: "turned_step",
    params: { diameter: 30, length: 30 },
    attach: { top: "base.bottom" },
    constraints: { centre: { type: "coaxial", to: "base.side" } },
  });
  expect(click(engine, "groove", "step.side", [15, 0, 9.4])).toMatchObject({
    params: { diameter: 26.8, width: 3 },
    constraints: { centre: { to: "step.side" }, fromEnd: { to: "base.bottom", value: 8 } },
  });
});

test("a keyway has the standard size for its bore, points at the click and goes as far through", async () => {
  const engine = await load([block(60, 60, 20), throughHole("h", 25, 30, 30)]);
  expect(click(engine, "keyway", "h.side", [17.52, 30.7, 6])).toMatchObject({
    params: { width: 8, depth: 3.3 },
    attach: { top: "base.top", bottom: "base.bottom" },
  });
  expect(find(engine, D, "new").bounds).toEqual({ min: [14.2, 26, 0], max: [30, 34, 20] });
  expect(click(engine, "groove", "h.side", [42.5, 30, 14], "ring").params.diameter).toBeGreaterThan(25);

  const blind = await load([
    BAR,
    { id: "h", class: "blind_hole", params: { diameter: 20, depth: 25 }, at: { origin: [0, 0, 100] } },
  ]);
  expect(click(blind, "keyway", "h.side", [0, 10, 80])).toMatchObject({
    params: { width: 6, length: 20 },
    attach: { top: "base.top" },
  });
});

test("a step goes on the axis of a hexagon, wherever its end is clicked", async () => {
  const engine = await load([]);
  engine.apply([add(D, engine.queries.propose(D, { id: "base", class: "hex_bar" }))]);
  click(engine, "turned_step", "base.top", [11, 17, 20]);
  expect(find(engine, D, "new").bounds.min[0]).toBeCloseTo(-find(engine, D, "new").bounds.max[0], 6);
});

test("a click on the wrong kind of face says which is needed", async () => {
  const engine = await load([BAR]);
  const place = (cls, face) => () =>
    engine.queries.propose(D, { id: "new", class: cls, spot: { face, point: [20, 0, 100] } });
  expect(place("groove", "base.top")).toThrow("Choose a round face");
  expect(place("keyway", "base.side")).toThrow("goes in a bore");
  expect(place("contour", "base.side")).toThrow("starts from a flat face");
});

test.each([
  "hex_bar",
  "tube",
  "rectangular_tube",
  "boss, drafted",
  "through_hole, chamfered",
  "stepped_hole",
  "t_slot",
  "dovetail_slot",
  "keyway",
  "contour",
  "turned_step",
  "groove",
  "face_groove",
])("each size of the sample %s has a line and a handle", async (title) => {
  const { features } = SAMPLES.find((sample) => sample.title === title);
  const [{ dimensions }] = (await load(features)).queries.preview(D, features.slice(-1));
  const draggable = dimensions.filter(({ pull }) => Math.hypot(...pull) > 1e-3).map(({ key }) => key);
  expect(draggable).toEqual(
    expect.arrayContaining(Object.keys(features.at(-1).params).map((name) => `params.${name}`)),
  );
});

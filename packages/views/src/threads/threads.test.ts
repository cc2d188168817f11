import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Engine } from "@manyview/engine";
import { WORLD } from "@manyview/geometry";
import { expect, test } from "vitest";
import { imported } from "../../../../test/support/foreign.ts";
import { set } from "../../../../test/support/parts.ts";
import { Solids } from "../../../features/src/solids.ts";
import { helicalFacesOf } from "./helical-faces.ts";
import { modelledThreadsOf } from "./recognise.ts";

const [D, M] = ["design", "manufacturing"];

// These few solids are done before optimising the WebAssembly would pay.
setFlagsFromString("--liftoff-only");

const read = (name) => imported(readFileSync(`test/files/threads/${name}.stpZ`));

/** Opening must keep the shape, and explain all of it. */
async function opened(name, ...views) {
  const engine = await Engine.load((await read(name)).part);
  const volume = engine.volume(D);
  for (const view of views) {
    expect(engine.open(view)).toMatchObject({ valid: true, consistent: true });
    expect(engine.volume(view) / volume).toBeCloseTo(1, 4);
    expect(engine.report().views[view].unexplainedVolume).toBe(0);
  }
  return engine;
}

const summary = (engine, view) =>
  engine
    .report()
    .views[view].features.map(({ class: cls, params, thread }) =>
      [cls, Number(params.diameter?.toFixed(3)), thread?.callout, thread?.depth].filter(Boolean).join(" "),
    )
    .sort();

test("a helix in a hole is its thread, is tapped on the sheet, and moves with the hole", async () => {
  // Three holes of one size would be a pattern. The first is threaded, from below, and has a cross hole.
  const engine = await opened("plate", M, D);
  for (const view of [M, D])
    expect(summary(engine, view).filter((each) => !/^(stock|block|\w+_hole 1)$/.test(each))).toEqual([
      "inside_thread_form",
      "through_hole 4.917",
      "through_hole 4.917",
      "through_hole 4.917 M6-LH 2.5",
    ]);

  const { setups, unplanned, stock } = engine.plan(M);
  const lines = setups.flatMap(({ features }) => features);
  const [line, ...others] = lines.filter(({ thread }) => thread);
  expect([line.tool.name, line.furtherTools[0].name, others, unplanned]).toEqual(["Ø5 drill", "Ø6 tap M6-LH", [], []]);
  expect(lines.reduce((left, { volume }) => left - volume, stock.volume)).toBeCloseTo(engine.volume(M), 1);

  const form = (view) => engine.report().views[view].features.find((each) => each.class === "inside_thread_form");
  const before = form(D).bounds.min[0];
  const moved = engine.apply([set(M, line.feature, { position: null, at: { origin: [1, 0, 0] } })]);
  expect(moved).toMatchObject({ valid: true, consistent: true });
  for (const view of [M, D]) expect(form(view).bounds.min[0]).toBeCloseTo(before + 1, 1);
});

test("a helix on a chamfered stud is its thread, is listed once, and outlasts an edit", async () => {
  const engine = await opened("stud", D, M);
  expect(summary(engine, D)).toEqual(["block", "boss 4 M4 1.8", "chamfer", "outside_thread_form"]);
  const listed = { unplanned: [], outsideThreads: [{ callout: "M4", pitch: 0.7, setup: "+Z" }] };
  expect(engine.plan(M)).toMatchObject(listed);

  expect(engine.apply([set(D, "base", { params: { width: 12 } })])).toMatchObject({ valid: true, consistent: true });
  expect(engine.report().views[M].unexplainedVolume).toBe(0);
  expect(engine.plan(M)).toMatchObject(listed);
});

test("a tilted bar with a ridge that was added to its core, and a flat, has one thread", async () => {
  const engine = await opened("ridge", M);
  expect(summary(engine, M)).toEqual(["facing", "outside_thread_form", "round_stock 6 M6 3.2"]);
});

async function meshOf(name) {
  const { id, solid } = await read(name);
  return { kind: "mesh", frame: WORLD, solid: new Solids({ [id]: solid }).get(id) };
}

test("the starts and the flanks of a lead screw are measured", async () => {
  const near = (value) => expect.closeTo(value, 1);
  expect(modelledThreadsOf(await meshOf("lead-screw"))).toMatchObject([
    {
      side: "outside",
      hand: "right",
      starts: 2,
      pitch: near(2),
      flankAngle: near(30),
      majorDiameter: near(8),
      minorDiameter: near(6),
    },
  ]);
});

test("a shallow oil groove is no thread", async () => {
  const mesh = await meshOf("oil-groove");
  expect(helicalFacesOf(mesh.solid)).toMatchObject([{ lead: expect.closeTo(5, 2) }]);
  expect(modelledThreadsOf(mesh)).toEqual([]);
});

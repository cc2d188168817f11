import { expect, test } from "vitest";
import { plate } from "../support/plate.ts";
import { eventually, serverForFile, setHole } from "../support/server.ts";

const { server } = serverForFile();

async function team() {
  const part = await server.plate();
  const member = async (role, name) => {
    const client = await part.join(role, name);
    const post = async (route, body) => {
      const response = await server.request("POST", `${part.path}/${route}`, { token: client.token, body });
      return { status: response.status, ...response.body };
    };
    return { ...client, ops: (body) => post("ops", body), undo: () => post("undo"), redo: () => post("redo") };
  };
  const diameter = async () => (await part.params("manufacturing", "through_hole"))?.diameter;
  return {
    ...part,
    diameter,
    designer: await member("design", "Design"),
    planner: await member("manufacturing", "Shop"),
  };
}

const setCounterpart = (patch) => [{ op: "set", view: "manufacturing", feature: "hole_1", ...patch }];
const movePocket = (distance) => [{ op: "set", view: "design", feature: "pocket", position: { x: { distance } } }];
const refusal = (error) => ({ status: 409, error: expect.stringContaining(error) });

test("undo and redo walk through one's own edits, live or by operations, also after a restart", async () => {
  const { designer, planner, diameter, params, history } = await team();
  designer.find("design", "through_hole").set("params.diameter", 9);
  await eventually(diameter).toBe(9);
  await designer.ops(setHole({ diameter: 10 }));
  await planner.ops([{ op: "set", view: "manufacturing", feature: "pocket_1", params: { depth: 12 } }]);

  const values = [{ key: "params.diameter", before: 10, after: 9 }];
  expect(await designer.undo()).toMatchObject({ consistent: true, effects: [{ view: "manufacturing", values }] });
  expect((await history())[0]).toMatchObject({ action: "undo", reverts: 6, view: "design", changes: [{ values }] });
  await server.stop();
  await server.start();
  const walk = [];
  for (const step of ["undo", "undo", "redo", "redo", "redo", "undo"])
    walk.push([(await designer[step]()).status, await diameter()]);
  expect(walk).toEqual([
    [200, 8],
    [409, 8],
    [200, 9],
    [200, 10],
    [409, 10],
    [200, 9],
  ]);
  expect(await params("design", "pocket")).toMatchObject({ depth: 12 });

  await designer.ops(movePocket(60));
  expect(await designer.redo()).toEqual(refusal("You have nothing to redo."));
});

test("overlapping requests undo one edit each", async () => {
  const { designer, diameter } = await team();
  for (const size of [9, 10, 11]) await designer.ops(setHole({ diameter: size }));
  await Promise.all([designer.undo(), designer.undo()]);
  expect(await diameter()).toBe(9);
});

test("a list of operations is undone as one, and a removed feature's counterpart returns with its note", async () => {
  const { path, designer, planner } = await team();
  await planner.ops(setCounterpart({ note: "Ream" }));
  const byId = async () => {
    const { variables, views } = await server.api("GET", path);
    return [
      variables,
      Object.values(views).map(({ features }) => features.toSorted((a, b) => a.id.localeCompare(b.id))),
    ];
  };
  const before = await byId();
  const [, hole] = plate().views.design.features;
  await designer.ops([
    { op: "remove", view: "design", feature: "hole" },
    { op: "variable", name: "edge", value: 92 },
    {
      op: "add",
      view: "design",
      feature: { ...hole, id: "second", position: { ...hole.position, x: { from: "base.left", distance: "edge" } } },
    },
  ]);
  expect(await byId()).not.toEqual(before);
  await designer.undo();
  expect(await byId()).toEqual(before);
});

test("an edit that a colleague has since removed or changed is not undone, and the next undo skips it", async () => {
  const { designer, planner, diameter, params, history } = await team();
  await designer.ops([{ op: "set", view: "design", feature: "base", params: { height: 25 } }]);
  await designer.ops(setHole({ diameter: 9 }));
  await designer.ops(movePocket(60));
  await planner.ops([{ op: "remove", view: "manufacturing", feature: "pocket_1" }]);
  await planner.ops(setCounterpart({ params: { diameter: 12 } }));

  expect(await designer.undo()).toEqual(refusal('Cannot undo: Shop has since removed "pocket" in design.'));
  expect(await designer.undo()).toEqual(refusal('Shop has since changed the diameter of "hole" in design.'));
  expect((await history())[0]).toMatchObject({ action: "undo", reverts: 6, changes: [], effects: [] });
  expect(await designer.redo()).toEqual(refusal("nothing to redo"));
  expect((await designer.undo()).status).toBe(200);
  expect([await params("design", "block"), await params("design", "pocket"), await diameter()]).toEqual([
    expect.objectContaining({ height: 20 }),
    undefined,
    12,
  ]);
});

test("an addition is not undone if a colleague has written a note on the feature", async () => {
  const { path, designer } = await team();
  const boss = { id: "boss", class: "boss", params: { diameter: 6, height: 4 }, at: { origin: [10, 10, 20] } };
  await designer.ops([{ op: "add", view: "design", feature: boss }]);
  await server.api("POST", `${path}/ops`, [{ op: "set", view: "design", feature: "boss", note: "Datum" }]);
  expect(await designer.undo()).toEqual(refusal('Administrator has since changed the note of "boss" in design.'));
});

test("a change that a lock forbids is a request, which its author can withdraw and only the designer can grant", async () => {
  const { designer, planner, params } = await team();
  await designer.ops([{ op: "set", view: "design", feature: "hole", locked: ["diameter"] }]);
  const request = async () => (await planner.ops(setCounterpart({ params: { diameter: 12 } }))).conflicts[0].id;
  const keep = (conflict, side) => [{ op: "resolve", conflict, keep: side }];

  await request();
  expect(await planner.undo()).toMatchObject({ consistent: true, conflicts: [] });
  expect(await planner.ops(keep(await request(), "design"))).toMatchObject({ consistent: true, conflicts: [] });
  expect(await planner.undo()).toEqual(refusal("a resolved conflict cannot be opened again"));

  const conflict = await request();
  expect(await planner.ops(keep(conflict, "manufacturing"))).toEqual({
    status: 403,
    error: "The manufacturing role cannot override a lock, formula or constraint of the design view.",
  });
  expect(await designer.ops(keep(conflict, "manufacturing"))).toMatchObject({
    effects: [{ view: "design", id: "hole" }],
  });
  expect(await params("design", "through_hole")).toMatchObject({ diameter: 12 });
});

import { once } from "node:events";
import { withDelta } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import { encodeMessage, WORKBENCH_MESSAGE } from "@manyview/part/protocol";
import { encode, writeAny } from "lib0/encoding";
import { expect, test } from "vitest";
import WebSocket from "ws";
import * as Y from "yjs";
import { encodeYjsMessage } from "../../apps/server/src/sync/messages.ts";
import { randomFrom } from "../simulation/random.ts";
import { copyOf, featureIn, updateOf } from "../support/replicas.ts";
import { ADMIN_TOKEN, eventually, serverForFile, setHole, sieve } from "../support/server.ts";

const { server } = serverForFile();

test("edits in each view reach the other, and all replicas end up as the server's part", async () => {
  const { path, join, history } = await server.plate();
  const [designer, planner] = [await join("design"), await join("manufacturing")];
  designer.find("design", "through_hole").set("params.diameter", 10);
  await eventually(() => planner.find("manufacturing", "through_hole").get("params.diameter")).toBe(10);
  planner.find("manufacturing", "pocket").set("params.depth", 12);
  await eventually(() => designer.find("design", "pocket").get("params.depth")).toBe(12);

  const part = await server.api("GET", path);
  for (const { doc } of [designer, planner]) await eventually(() => readDocument(doc)).toEqual(part);
  expect((await history()).slice(0, 2)).toMatchObject([
    { author: { name: "The manufacturing account" }, view: "manufacturing", consistent: true },
    { author: { name: "The design account" }, view: "design", consistent: true },
  ]);
});

test("each edit of a burst has its own entry, with the part as it was then", async () => {
  const { path, join, history } = await server.plate();
  const designer = await join("design");
  const diameters = [9, 10, 11, 12, 13, 14];
  for (const diameter of diameters) designer.find("design", "through_hole").set("params.diameter", diameter);
  await eventually(history).toHaveLength(2 + diameters.length);
  for (const [index, diameter] of diameters.entries()) {
    const { views } = await server.api("GET", `${path}/history/${4 + index}`);
    for (const { features } of Object.values(views))
      expect(features.find((feature) => feature.class === "through_hole").params.diameter).toBe(diameter);
  }
});

test("offline edits are merged, even when a new edit overtakes them on reconnecting", async () => {
  const { join, params } = await server.plate();
  const planner = await join("manufacturing");
  const pocket = planner.find("manufacturing", "pocket");
  planner.provider.disconnect();
  pocket.set("params.depth", 12);
  planner.provider.on("status", ({ status }) => status === "connected" && pocket.set("params.cornerRadius", 5));
  planner.provider.connect();
  await eventually(() => params("design", "pocket")).toMatchObject({ depth: 12, cornerRadius: 5 });
});

test("an offline edit of a feature that propagation removes is a conflict, also after a restart", async () => {
  const { path, join, params } = await server.plate();
  const planner = await join("manufacturing");
  planner.provider.disconnect();
  planner.find("manufacturing", "through_hole").set("note", "Ream to size");
  await server.api("POST", `${path}/ops`, [{ op: "remove", view: "design", feature: "hole" }]);
  await server.stop();
  await server.start();
  planner.provider.connect();
  const conflicts = async () => (await server.api("GET", `${path}/report`)).conflicts;
  const sides = [
    { view: "design", author: "Administrator", value: "removed" },
    { view: "manufacturing", author: "The manufacturing account", value: { note: "Ream to size" } },
  ];
  await eventually(conflicts).toMatchObject([{ sides }]);
  expect(await params("manufacturing", "through_hole")).toBeUndefined();

  await server.api("POST", `${path}/ops`, [
    { op: "resolve", conflict: (await conflicts())[0].id, keep: "manufacturing" },
  ]);
  expect(await params("design", "through_hole")).toMatchObject({ diameter: 8 });
  await eventually(() => planner.find("manufacturing", "through_hole")?.get("note")).toBe("Ream to size");
});

test("an offline removal that would remove a counterpart with a newer note is a conflict", async () => {
  const { path, join } = await server.plate();
  const designer = await join("design");
  designer.provider.disconnect();
  designer.doc.getMap("view:design").delete("hole");
  await server.api("POST", `${path}/ops`, [{ op: "set", view: "manufacturing", feature: "hole_1", note: "Ream" }]);
  designer.provider.connect();
  await eventually(async () => (await server.api("GET", `${path}/report`)).conflicts).toMatchObject([
    { sides: [{ value: "removed" }, { author: "Administrator", value: { note: "Ream" } }] },
  ]);
});

test("junk from a client becomes findings, and the part recovers when the junk is removed", async () => {
  const { path, join } = await server.plate();
  const designer = await join("design");
  const [features, hole] = [designer.doc.getMap("view:design"), designer.find("design", "through_hole")];
  const report = () => server.api("GET", `${path}/report`);
  features.set("number", 7);
  features.set("__proto__", new Y.Map([["class", ["pocket"]]]));
  hole.set("params.diameter", { size: Number.NaN });
  const flagged = async () => (await report()).views.design.findings.map((finding) => finding.features[0]);
  await eventually(flagged).toEqual(expect.arrayContaining(["number", "__proto__", "hole"]));
  const file = await server.api("GET", path);
  const { id: copy } = await server.api("POST", "/api/parts", file);
  expect([file.keepsUnreadable, await server.api("GET", `/api/parts/${copy}`)]).toEqual([true, file]);
  for (const id of ["number", "__proto__"]) features.delete(id);
  hole.set("params.diameter", 9);
  await eventually(report).toMatchObject({ valid: true, consistent: true });
  expect(await server.api("GET", path)).not.toHaveProperty("keepsUnreadable");
  expect(server.errors).toEqual([]);
});

test("an edit beyond a role ends that connection permanently, and reaches nobody", async () => {
  const { id, path, join } = await server.plate();
  const [planner, viewer, designer] = [await join("manufacturing"), await join("viewer"), await join("design")];
  const before = await server.api("GET", path);
  planner.find("design", "through_hole").set("params.diameter", 3);
  viewer.doc.getMap("view:design").delete("pocket");
  expect(await planner.closed).toEqual({ code: 4403, reason: "The manufacturing role cannot edit the design view." });
  expect(await viewer.closed).toEqual({ code: 4403, reason: "The viewer role cannot edit." });
  expect([await server.api("GET", path), readDocument(designer.doc)]).toEqual([before, before]);

  const [stranger, neighbour] = [
    server.connect(id, "unknown"),
    server.connect((await server.plate()).id, viewer.token),
  ];
  expect([(await stranger.closed).code, (await neighbour.closed).code]).toEqual([4401, 4404]);
  expect([stranger.doc.store.clients.size, neighbour.doc.store.clients.size]).toEqual([0, 0]);
});

test("a malformed message, or another site's page, loses only its own connection", async () => {
  const { id, path, join } = await server.plate();
  const viewer = await join("viewer");
  const address = `ws://127.0.0.1:${server.port}/sync/${id}?token=${ADMIN_TOKEN}`;
  for (const bytes of [
    [],
    [9],
    [0, 2, 200],
    [0, 2, 3, 1, 1, 5],
    [0, 0, 1, 9],
    [1, 2, 1, 1],
    [WORKBENCH_MESSAGE, 120],
  ]) {
    const socket = new WebSocket(address);
    await once(socket, "open");
    socket.send(Uint8Array.from(bytes));
    expect((await once(socket, "close"))[0]).toBe(4400);
  }
  expect((await once(new WebSocket(address, { origin: "http://127.0.0.1:1" }), "close"))[0]).toBe(4403);
  await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
  await eventually(() => viewer.find("design", "through_hole").get("params.diameter")).toBe(9);
});

test("damaged updates change nothing beyond their sender's role", { timeout: 0 }, async () => {
  const { id, path, join, history } = await server.plate();
  const { doc, token, provider } = await join("manufacturing");
  provider.destroy();
  const random = randomFrom(1);
  const tally = { stored: 0, refused: 0 };
  for (let count = 1; count <= 200 * Number(process.env.MANYVIEW_RUNS ?? 1); count++) {
    const client = Object.assign(copyOf(doc), { clientID: count });
    const update = updateOf(client, () => featureIn(client, "manufacturing", "hole_1").set("name", "A"));
    update[random.pick([...update.keys()])] ^= random.pick([1, 2, 4, 8, 16, 32, 64, 128]);
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}/sync/${id}?token=${token}`);
    await once(socket, "open");
    socket.send(encodeYjsMessage("missing", update));
    socket.send(encodeMessage({ type: "save", mark: 1 }));
    socket.on("message", ([type]) => type === WORKBENCH_MESSAGE && socket.close(1000));
    const [code] = await once(socket, "close");
    expect([1000, 4400, 4403]).toContain(code);
    tally[code === 1000 ? "stored" : "refused"]++;
  }
  expect(Math.min(tally.stored, tally.refused)).toBeGreaterThan(20);
  const edits = (await history()).filter(({ action }) => action === "edit");
  expect(new Set(edits.flatMap(({ changes }) => changes.map(({ view }) => view)))).toEqual(new Set(["manufacturing"]));
  expect(await server.api("GET", path)).toMatchObject({ name: "Plate", variables: { margin: 20 } });
  expect(server.errors).toEqual([]);
});

test("an update that would take a view past the limit on features is refused", async () => {
  const { doc, closed } = await (await server.plate()).join("design");
  doc.transact(() => {
    for (let count = 0; count < 20_000; count++) doc.getMap("view:design").set(`f${count}`, new Y.Map());
  });
  expect(await closed).toEqual({ code: 4413, reason: "The design view would be over the limit of 20000 features." });
});

test("presence is relayed under the true name, and ends with the connection", async () => {
  const { join } = await server.plate();
  const [designer, viewer] = [await join("design"), await join("viewer")];
  const seen = () => viewer.provider.awareness.getStates().get(designer.doc.clientID);
  designer.provider.awareness.setLocalState({ selected: "hole", account: { name: "The boss" } });
  await eventually(seen).toMatchObject({ selected: "hole", account: { name: "The design account", role: "design" } });
  designer.provider.shouldConnect = false;
  designer.provider.ws.terminate();
  await eventually(seen).toBeUndefined();
});

test.each([
  ["one client's connection breaks", (client) => client.provider.ws.terminate()],
  ["the server restarts", () => server.stop().then(() => server.start())],
])("presence comes back when %s", async (_, interrupt) => {
  const { join } = await server.plate();
  const clients = [await join("design"), await join("viewer")];
  const seen = () =>
    clients.map(({ provider }) => [...provider.awareness.getStates().values()].map(({ name }) => name).sort());
  for (const [index, { provider }] of clients.entries()) {
    provider.awareness.setLocalState({ name: index });
    // Otherwise each client would renew its state by itself after 15 seconds.
    clearInterval(provider.awareness._checkInterval);
  }
  const everyone = [
    [0, 1],
    [0, 1],
  ];
  await eventually(seen).toEqual(everyone);
  const dropped = new Promise((resolve) => clients[0].provider.once("connection-close", resolve));
  await Promise.all([interrupt(clients[0]), dropped]);
  await eventually(seen).toEqual(everyone);
});

test("a program that only writes needs no state vector", async () => {
  const { id, join, params } = await server.plate();
  const { doc, provider, token } = await join("design");
  provider.destroy();
  for (const [depth, closes] of [
    [9, false],
    [10, true],
  ]) {
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}/sync/${id}?token=${token}`);
    await once(socket, "message");
    socket.send(
      encodeYjsMessage(
        "update",
        updateOf(doc, () => featureIn(doc, "design", "pocket").set("params.depth", depth)),
      ),
    );
    if (closes) socket.close();
    await eventually(() => params("manufacturing", "pocket")).toMatchObject({ depth });
    socket.close();
  }
});

test("an edit over the size limit is refused once, and not sent again", async () => {
  const { path, join } = await server.plate();
  const { find, closed, provider } = await join("design");
  find("design", "pocket").set("note", "x".repeat(65 * 2 ** 20));
  expect(await closed).toEqual({ code: 4413, reason: "The edit is over the limit of 64 MB." });
  expect([provider.shouldConnect, await server.api("GET", `${path}/report`)]).toMatchObject([false, { valid: true }]);
});

test("a watching page is sent only the report's entries and the mesh chunks that an edit changed", async () => {
  const { id } = await server.api("POST", "/api/parts", sieve(200));
  const messages = await server.watch(id);
  const edit = [{ op: "set", view: "design", feature: "hole_77", params: { depth: 6 } }];
  const { effects: _, ...report } = await server.api("POST", `/api/parts/${id}/ops`, edit);
  await eventually(() => messages.slice(1)).toMatchObject([{ type: "following" }, { current: true }]);
  const [first, , second] = messages;
  const [before, after] = [first.delta.is, withDelta(first.delta.is, second.delta)];
  expect(after.report).toEqual(report);
  expect(first.chunks.map(({ id }) => id)).toEqual(before.meshes.design);
  expect(second.chunks.map(({ id }) => id)).toEqual(
    after.meshes.design.filter((id) => !before.meshes.design.includes(id)),
  );
  expect(second.chunks.length).toBeGreaterThan(0);
  const bytes = (message) => encode((encoder) => writeAny(encoder, message)).length;
  expect(bytes(second)).toBeLessThan(bytes(first) / 20);
  expect(JSON.stringify(second.delta)).not.toContain('"id":"hole_78"');
});

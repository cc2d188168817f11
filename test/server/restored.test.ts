// Clients that come back after the database has been put back to an earlier state.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readDocument } from "@manyview/part/document";
import { expect, onTestFinished, test } from "vitest";
import * as Y from "yjs";
import { createReplica, writeAsWorker } from "../../apps/server/src/replica.ts";
import { copyOf, featureIn } from "../support/replicas.ts";
import { scratchFolder, withEmptyDatabase } from "../support/scratch.ts";
import { eventually, saved, serverForTest, setHole, TestServer } from "../support/server.ts";

const REFUSAL = { code: 4409, reason: expect.stringContaining("restored from a backup") };

/** Enough edits to take the worker's clock past that of the lost ones. */
async function catchUp(server, path, feature) {
  for (const note of ["a", "b", "c", "d", "e", "f"])
    await server.api("POST", `${path}/ops`, [{ op: "set", view: "design", feature, note, name: note }]);
}

/** Each document is refused. Neither it nor the part changes. */
async function expectRefused(server, id, token, docs) {
  const state = () => Promise.all(["", "/history"].map((route) => server.api("GET", `/api/parts/${id}${route}`)));
  const before = await state();
  for (const doc of docs) {
    const own = readDocument(doc);
    const { closed, provider } = server.connect(id, token, doc);
    // This edit is sent even before the state vector.
    provider.once("status", () => doc.getMap("variables").set("late", 1));
    expect(await closed).toEqual(REFUSAL);
    expect(readDocument(doc)).toEqual({ ...own, variables: { ...own.variables, late: 1 } });
  }
  expect(await state()).toEqual(before);
}

test("a client with anything that the restored part lacks is refused, and one without is not", async () => {
  const [folder, earlier] = [await withEmptyDatabase(scratchFolder()), scratchFolder()];
  const original = await serverForTest({}, folder);
  const { id, path, join } = await original.plate();
  const { doc: offline, token, provider } = await join("design");
  provider.destroy();
  // A copy of the folder: the server is not told of this backup, nor of its restoring.
  await original.stop();
  cpSync(folder.path, earlier.path, { recursive: true });
  await original.start();

  const [watcher, editor] = [original.connect(id, token), original.connect(id, token)];
  await eventually(() => watcher.provider.synced && editor.provider.synced).toBe(true);
  const ahead = [];
  watcher.doc.on("update", () => ahead.push(copyOf(watcher.doc)));
  // The first copy has only a delete, which leaves no trace in a state vector. The worker has not answered it yet.
  editor.find("design", "pocket").delete("params.cornerRadius");
  await saved(editor);
  await original.api("POST", `${path}/ops`, setHole({ diameter: 10 }));
  await eventually(() => watcher.find("design", "through_hole").get("params.diameter")).toBe(10);
  ahead.push(copyOf(editor.doc));
  expect(ahead).toHaveLength(4);
  await original.close();

  const restored = await serverForTest({}, earlier);
  await expectRefused(restored, id, token, ahead.map(copyOf));
  await catchUp(restored, path, "pocket");
  await restored.stop();
  await restored.start();
  await expectRefused(restored, id, token, ahead.map(copyOf));

  featureIn(offline, "design", "hole").set("params.diameter", 12);
  const returning = restored.connect(id, token, offline);
  await eventually(() => returning.find("manufacturing", "through_hole").get("params.diameter")).toBe(12);
});

test("that also holds for the first release's clients, which have no stamps", async () => {
  const { partId } = JSON.parse(readFileSync("test/releases/1/known.json", "utf8"));
  const folder = await withEmptyDatabase(scratchFolder());
  const server = new TestServer(folder);
  onTestFinished(() => server.close().then(folder.remove));
  expect(await server.command("restore", join("test/releases/1/database.backup"))).toMatchObject({ status: 0 });
  await server.start();
  const level = createReplica([readFileSync("test/releases/1/document.yjs")]);
  const [id] = level.getMap("view:design").keys();
  const ahead = copyOf(level);
  writeAsWorker(ahead, () => featureIn(ahead, "design", id).set("class", "cylinder"));

  await expectRefused(server, partId, undefined, [copyOf(ahead)]);
  await catchUp(server, `/api/parts/${partId}`, id);
  await expectRefused(server, partId, undefined, [copyOf(ahead)]);
  const { doc } = server.connect(partId, undefined, copyOf(level));
  await eventually(() => featureIn(doc, "design", id).get("note")).toBe("f");
});

test("a client can neither write nor delete stamps", async () => {
  const server = await serverForTest();
  const { path, join } = await server.plate();
  const [writer, deleter, poser] = [await join("owner"), await join("owner"), await join("owner")];
  writer.doc.getText("stamps").insert(writer.doc.getText("stamps").length, ".");
  deleter.doc.getText("stamps").delete(0, 1);
  const posing = Object.assign(copyOf(poser.doc), { clientID: poser.doc.getText("stamps")._start.id.client });
  posing.getMap("variables").set("margin", 1);
  Y.applyUpdate(poser.doc, Y.encodeStateAsUpdate(posing));
  const codes = await Promise.all([writer, deleter, poser].map(async ({ closed }) => (await closed).code));
  expect([codes, (await server.api("GET", path)).variables]).toEqual([[4409, 4403, 4403], { margin: 20 }]);
});

// What users stored with each release must open, whole, in this one. The files under releases/ are never changed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { readDocument } from "@manyview/part/document";
import { describe, expect, onTestFinished, test } from "vitest";
import { Access, ADMINISTRATOR } from "../../apps/server/src/access.ts";
import { verify } from "../../apps/server/src/audit/verify.ts";
import { createReplica, readPastState } from "../../apps/server/src/replica.ts";
import { Engine } from "../../packages/library/src/index.ts";
import { storeOn } from "../../packages/store/src/pglite.ts";

const RELEASES = readdirSync("test/releases").filter((name) => /^\d+$/.test(name));

describe.each(RELEASES)("release %s", (release) => {
  const file = (name) => join("test/releases", release, name);
  const json = (name) => JSON.parse(readFileSync(file(name), "utf8"));
  const known = json("known.json");

  async function expectWhole(part) {
    const engine = await Engine.load(part);
    const { conflicts, views } = engine.report();
    expect(engine.part().views).toEqual(json("shared.part.json").views);
    expect(views.design.volume / known.volume).toBeCloseTo(1, 4);
    expect(conflicts.map(({ sides }) => sides.map(({ author, value }) => [author, value]))).toEqual(known.conflicts);
    const [{ id, sides }] = conflicts;
    expect(engine.apply([{ op: "resolve", conflict: id, keep: sides[1].id }])).toMatchObject({
      valid: true,
      consistent: true,
    });
  }

  test("its part files", async () => {
    await expectWhole(readFileSync(file("shared.part.json")));
    const imported = await Engine.load(readFileSync(file("imported.part.json")));
    expect(imported.report().views.design.volume / known.importedVolume).toBeCloseTo(1, 3);
  });

  test("its Yjs document", () => expectWhole(readDocument(createReplica([readFileSync(file("document.yjs"))]))));

  test.each([
    [
      "dump",
      async (client) => {
        await client.exec(`${readFileSync(file("database.sql"), "utf8")}; reset all`);
        return storeOn(client);
      },
    ],
    [
      "backup",
      async (client) => {
        const store = await storeOn(client);
        await store.restore(file("database.backup"));
        return store;
      },
    ],
  ])("its database's %s", async (_, open) => {
    const store = await open(await PGlite.create());
    onTestFinished(() => store.close());
    const access = new Access(store);
    const { partId, role } = await access.member(await access.authenticate(known.token), known.partId);
    expect([role, (await store.listParts(ADMINISTRATOR)).length]).toEqual(["manufacturing", 2]);
    expect(await verify(store, partId)).toEqual(known.audit);
    expect(readPastState({ updates: await store.updatesAt(partId, known.audit.entries) }).views).toEqual(
      json("shared.part.json").views,
    );
  });
});

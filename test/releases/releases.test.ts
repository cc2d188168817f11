// What users stored with each release must open, whole, in this one. The files under releases/ are never changed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { readDocument } from "@manyview/part/document";
import postgres from "postgres";
import { describe, expect, onTestFinished, test } from "vitest";
import { Access, ADMINISTRATOR } from "../../apps/server/src/access.ts";
import { verify } from "../../apps/server/src/audit/verify.ts";
import { createReplica, readPastState } from "../../apps/server/src/replica.ts";
import { Engine } from "../../packages/library/src/index.ts";
import { storeOn } from "../../packages/store/src/pglite.ts";
import { openPostgres } from "../../packages/store/src/postgres.ts";
import { hasPostgres, scratchDatabase } from "../support/scratch.ts";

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
    if (!known.importedVolume) return;
    const imported = await Engine.load(readFileSync(file("imported.part.json")));
    expect(imported.report().views.design.volume / known.importedVolume).toBeCloseTo(1, 3);
  });

  test("its Yjs document", () => expectWhole(readDocument(createReplica([readFileSync(file("document.yjs"))]))));

  async function openOnPglite(dump) {
    const client = await PGlite.create();
    if (dump) await client.exec(`${dump}; reset all`);
    return storeOn(client);
  }

  async function openOnPostgres(dump) {
    const { url, remove } = await scratchDatabase();
    onTestFinished(remove);
    const sql = postgres(url, { max: 1 });
    await sql.unsafe(dump ?? "select").finally(() => sql.end());
    return openPostgres(url);
  }

  const databases = [["PGlite", openOnPglite], ...(hasPostgres() ? [["PostgreSQL", openOnPostgres]] : [])];

  test.each(databases.flatMap((database) => ["dump", "backup"].map((form) => [form, ...database])))(
    "its database's %s, on %s",
    async (form, _, open) => {
      const store = await open(form === "dump" ? readFileSync(file("database.sql"), "utf8") : undefined);
      onTestFinished(() => store.close());
      if (form === "backup") await store.restore(file("database.backup"));
      const access = new Access(store);
      const account = await access.authenticate(known.token);
      const { partId, role } = await access.member(account, known.partId);
      const idsOf = (parts) => parts.map(({ id }) => id);
      expect({
        guest: account.guest,
        waiting: (await store.listWaiting(account, false))[0].waiting,
        archived: idsOf(await store.listWaiting(ADMINISTRATOR, true)),
        deleted: idsOf(await store.listDeletedParts()),
      }).toMatchObject({
        guest: true,
        waiting: known.waiting ?? { conflicts: 1 },
        archived: known.archived ?? [],
        deleted: known.deleted ?? [],
      });
      expect([role, (await store.listParts(ADMINISTRATOR)).length]).toEqual(["manufacturing", 2]);
      expect(await verify(store, partId)).toEqual(known.audit);
      expect(readPastState({ updates: await store.updatesAt(partId, known.audit.entries) }).views).toEqual(
        json("shared.part.json").views,
      );
    },
  );
});

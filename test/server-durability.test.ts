import { join } from "node:path";
import { encodeMessage, WORKBENCH_MESSAGE } from "@manyview/part/protocol";
import { readAny } from "lib0/decoding";
import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { openPglite } from "../packages/store/src/pglite.ts";
import { openPostgres } from "../packages/store/src/postgres.ts";
import { featureIn, updateOf } from "./support/replicas.ts";
import { hasPostgres, scratchDatabase, scratchFolder } from "./support/scratch.ts";
import { eventually, setHole, TestServer } from "./support/server.ts";

const databases = [
  { name: "PGlite", runs: true, scratch: scratchFolder, open: ({ path }) => openPglite(join(path, "database")) },
  { name: "PostgreSQL", runs: hasPostgres(), scratch: scratchDatabase, open: ({ url }) => openPostgres(url) },
];

/** Resolves when the server confirms that everything the client has sent is stored. */
function saved({ provider }) {
  return new Promise((resolve) => {
    provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) => resolve(readAny(decoder));
    provider.ws.send(encodeMessage({ type: "save", mark: 1 }));
  });
}

for (const database of databases)
  describe.runIf(database.runs)(`on ${database.name}`, () => {
    let place = null;
    let server = null;

    beforeAll(async () => {
      place = await database.scratch();
      server = await new TestServer(place).start();
    });
    afterAll(() => server.close().then(place.remove));

    test("a killed server has lost nothing that it acknowledged, and its links still work", async () => {
      const { path, join, params, history } = await server.plate();
      const { parts } = await server.api("GET", "/api/parts");
      const designer = await join("design");
      await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
      for (const depth of [9, 10, 11]) designer.find("design", "pocket").set("params.depth", depth);
      await saved(designer);
      // Otherwise the client would make good any loss when it reconnects.
      designer.provider.destroy();
      await server.stop("SIGKILL");
      await server.start();

      expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 9 });
      expect(await params("manufacturing", "pocket")).toMatchObject({ depth: 11 });
      expect((await history()).slice(0, 4).map(({ changes }) => changes[0].values[0].after)).toEqual([11, 10, 9, 9]);
      expect((await server.request("GET", path, { token: designer.token })).status).toBe(200);
      expect((await server.api("GET", "/api/parts")).parts.map(({ id }) => id)).toEqual(parts.map(({ id }) => id));
    });

    test("an edit that was stored but not yet answered is followed after a restart", async () => {
      const { id, join, params, history } = await server.plate();
      const { doc, provider, token } = await join("design");
      const { body: author } = await server.request("GET", "/api/me", { token });
      provider.destroy();
      expect(await server.stop()).toBe(0);

      const store = await database.open(place);
      const update = updateOf(doc, () => featureIn(doc, "design", "hole").set("params.diameter", 12));
      const time = new Date("2025-01-02T03:04:05Z");
      await store.append(id, [{ seq: (await store.readLog(id)).length + 1, time, author, basis: null, update }]);
      await store.close();
      await server.start();

      expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 12 });
      const [entry, ...earlier] = await history();
      expect(entry).toMatchObject({ time: time.toISOString(), author: { name: author.name }, consistent: true });
      expect(earlier).toHaveLength(2);
    });

    if (database.name === "PostgreSQL")
      test("what cannot be committed is shown to nobody, and arrives once the database takes it", async () => {
        const { path, join, params } = await server.plate();
        const [designer, viewer] = [await join("design"), await join("viewer")];
        const diameterSeen = () => viewer.find("design", "through_hole").get("params.diameter");
        const sql = postgres(place.url);
        onTestFinished(() => sql.end());
        await sql`alter table updates add constraint refuses_all check (false) not valid`;

        const dropped = new Promise((resolve) => viewer.provider.once("connection-close", resolve));
        designer.find("design", "through_hole").set("params.diameter", 10);
        expect((await dropped).code).toBe(1013);
        const deepen = [{ op: "set", view: "design", feature: "pocket", params: { depth: 9 } }];
        expect((await server.request("POST", `${path}/ops`, { body: deepen })).status).toBe(503);
        expect(diameterSeen()).toBe(8);

        await sql`alter table updates drop constraint refuses_all`;
        await eventually(diameterSeen).toBe(10);
        expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 10 });
        expect(await params("design", "pocket")).toMatchObject({ depth: 8 });
      });
  });

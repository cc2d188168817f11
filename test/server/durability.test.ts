import { join } from "node:path";
import postgres from "postgres";
import { expect, onTestFinished, test } from "vitest";
import { openPglite } from "../../packages/store/src/pglite.ts";
import { openPostgres } from "../../packages/store/src/postgres.ts";
import { featureIn, updateOf } from "../support/replicas.ts";
import { eventually, onEachDatabase, saved, setHole } from "../support/server.ts";

/** PGlite gets fewer kills, because it takes twice as long to restart. */
const KILLS = { PGlite: 10, PostgreSQL: 15 };

/** A part gains hundreds of edits meanwhile. One part for a long run would make every start slower than the last. */
const KILLS_PER_PART = 5;

const open = ({ path, url }) => (url ? openPostgres(url) : openPglite(join(path, "database")));

onEachDatabase((site) => {
  test("no acknowledged edit is lost, however often the server is killed while it writes", { timeout: 0 }, async () => {
    const { server } = site;
    const kills = KILLS[site.name] * Number(process.env.MANYVIEW_RUNS ?? 1);
    const parts = [];
    for (let kill = 0; kill < kills; kill++) {
      if (kill % KILLS_PER_PART === 0) parts.push({ ...(await server.plate()), acknowledged: [] });
      const { id, path, acknowledged } = parts.at(-1);
      const client = server.connect(id);
      await eventually(() => client.provider.synced).toBe(true);
      const write = async (method, store) => {
        for (let count = 0; client.provider.shouldConnect; count++) {
          await store(`${method}_${kill}_${count}`);
          acknowledged.push(`${method}_${kill}_${count}`);
        }
      };
      void write("live", (name) => client.doc.getMap("variables").set(name, 1) && saved(client)).catch(() => {});
      void write("ops", (name) => server.api("POST", `${path}/ops`, [{ op: "variable", name, value: 1 }])).catch(
        () => {},
      );
      await eventually(() => acknowledged).toContain(`ops_${kill}_${kill % 3}`);
      await server.stop("SIGKILL");
      // Otherwise the client would resend any lost edit when it reconnects.
      server.disconnectAll();
      await server.start();
    }
    for (const { path, acknowledged } of parts) {
      const { variables } = await server.api("GET", path);
      expect(acknowledged.filter((name) => !(name in variables))).toEqual([]);
    }
    const all = parts.flatMap(({ acknowledged }) => acknowledged);
    expect(all.filter((name) => name.startsWith("live")).length).toBeGreaterThan(kills);
    await server.stop();
    const audit = await server.command("audit", "verify", parts.at(-1).id);
    await server.start();
    expect(audit).toEqual({ status: 0, text: expect.stringContaining("all correct") });
    console.log(`${site.name}: ${kills} kills, and all ${all.length} acknowledged edits are there.`);
  });

  test("a killed server has lost nothing that it acknowledged, and its links still work", async () => {
    const { server } = site;
    const { path, join, params, history } = await server.plate();
    const { parts } = await server.api("GET", "/api/parts");
    const designer = await join("design");
    await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
    for (const depth of [9, 10, 11]) designer.find("design", "pocket").set("params.depth", depth);
    await saved(designer);
    // Otherwise the client would resend any lost edit when it reconnects.
    designer.provider.destroy();
    await server.stop("SIGKILL");
    await server.start();

    expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 9 });
    expect(await params("manufacturing", "pocket")).toMatchObject({ depth: 11 });
    expect((await history()).slice(0, 4).map(({ changes }) => changes[0].values[0].after)).toEqual([11, 10, 9, 9]);
    expect((await server.request("GET", path, { token: designer.token })).status).toBe(200);
    expect((await server.api("GET", "/api/parts")).parts.map(({ id }) => id)).toEqual(parts.map(({ id }) => id));
  });

  test("an edit that was stored but not yet answered is propagated after a restart", async () => {
    const { server, place } = site;
    const { id, join, params, history } = await server.plate();
    const { doc, provider, token } = await join("design");
    const { body: author } = await server.request("GET", "/api/me", { token });
    provider.destroy();
    expect(await server.stop()).toBe(0);

    const store = await open(place);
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

  if (site.name === "PostgreSQL")
    test("what cannot be committed is shown to nobody, and arrives once the database takes it", async () => {
      const { server, place } = site;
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

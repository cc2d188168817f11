// A PostgreSQL that is set up badly, or that fails.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import postgres from "postgres";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasPostgres, scratchDatabase, scratchFolder } from "../support/scratch.ts";
import { eventually, serverForTest, setHole, TestServer } from "../support/server.ts";

/** Stands between the server and its database. A silenced connection stays open, but nothing passes any more. */
async function relayTo(place) {
  const target = new URL(place.url);
  const sockets = new Set();
  let isSilent = false;
  const relay = createServer({ allowHalfOpen: true }, (near) => {
    sockets.add(near.on("error", () => {}));
    if (isSilent) return;
    const far = connect(Number(target.port), target.hostname).on("error", () => {});
    sockets.add(far);
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    relay.close();
    for (const socket of sockets) socket.destroy();
  });
  return {
    ...place,
    url: Object.assign(new URL(target), { host: `127.0.0.1:${relay.address().port}` }).href,
    silence({ newOnesToo }) {
      isSilent = newOnesToo;
      for (const socket of sockets) socket.unpipe().pause();
    },
  };
}

describe.runIf(hasPostgres())("on PostgreSQL", () => {
  test("after a failover the server is unhealthy, gives up on its old connections, and loses nothing", async () => {
    const relay = await relayTo(await scratchDatabase());
    const server = await serverForTest({}, relay);
    const { path, join } = await server.plate();
    const [designer, viewer] = [await join("design"), await join("viewer")];
    const health = async () => (await server.request("GET", "/healthz")).status;

    relay.silence({ newOnesToo: false });
    designer.find("design", "pocket").set("params.depth", 9);
    await eventually(health).toBe(503);
    await eventually(() => viewer.find("manufacturing", "pocket").get("params.depth")).toBe(9);
    await eventually(health).toBe(200);
    await eventually(() => server.request("POST", `${path}/ops`, { body: setHole({ diameter: 9 }) })).toMatchObject({
      status: 200,
    });
  });

  test("after a failover to a replica that was behind, the part is as the replica has it", async () => {
    const place = await scratchDatabase();
    const server = await serverForTest({}, place);
    const { id, path, join, params } = await server.plate();
    const viewer = await join("viewer");
    await server.api("POST", `${path}/ops`, setHole({ diameter: 10 }));
    await eventually(() => viewer.find("design", "through_hole").get("params.diameter")).toBe(10);
    const sql = postgres(place.url, { max: 1 });
    const last = `where part_id = '${id}' and seq = 4`;
    await sql
      .unsafe(
        `set session_replication_role = replica; delete from history ${last}; delete from updates ${last}; update parts set entries = 3 where id = '${id}'`,
      )
      .finally(() => sql.end());

    const deepen = () =>
      server.request("POST", `${path}/ops`, {
        body: [{ op: "set", view: "design", feature: "pocket", params: { depth: 9 } }],
      });
    expect([(await deepen()).status, (await viewer.closed).code, (await deepen()).status]).toEqual([503, 4409, 200]);
    expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 8 });
    expect(await server.command("audit", "verify", id)).toMatchObject({ status: 0 });
  });

  test("while the database is silent, requests fail with the cause and the server can be stopped", async () => {
    const relay = await relayTo(await scratchDatabase());
    const server = await serverForTest({}, { ...relay, url: `${relay.url}?query_timeout=3` });
    const { path, join } = await server.plate();
    const designer = await join("design");

    relay.silence({ newOnesToo: true });
    designer.find("design", "pocket").set("params.depth", 9);
    const [health, report] = await Promise.all(
      ["/healthz", `${path}/report`].map((route) => server.request("GET", route)),
    );
    expect([health.status, report.status, report.body.error]).toEqual([
      503,
      503,
      expect.stringContaining("database cannot be reached"),
    ]);
    expect(await server.stop()).toBe(0);
  });

  test("a database that cannot hold all text is refused, but its parts can be moved out", async () => {
    const [place, folder] = [await scratchDatabase("LATIN1"), scratchFolder()];
    onTestFinished(() => place.remove().then(folder.remove));
    const [server, file] = [new TestServer(place), join(folder.path, "backup")];
    await expect(server.start()).rejects.toThrow(/Status 2: .*its encoding is LATIN1.*ENCODING 'UTF8'/);
    expect(await server.command("backup", file)).toMatchObject({ status: 0 });
    expect(await server.command("restore", file)).toEqual({ status: 2, text: expect.stringContaining("LATIN1") });
  });

  test("a database without an encoding holds all text", async () => {
    const server = await serverForTest({}, await scratchDatabase("SQL_ASCII"));
    const { id, path, history } = await server.plate();
    await server.api("POST", `${path}/ops`, [{ op: "set", view: "design", feature: "hole", name: "⌀12 H7 🔩" }]);
    expect((await history())[0].changes[0].values[0].after).toBe("⌀12 H7 🔩");
    expect(await server.command("audit", "verify", id)).toMatchObject({ status: 0 });
  });
});

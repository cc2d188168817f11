// Two nodes on a PostgreSQL of their own, which these tests stop and start.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { readDocument } from "@manyview/part/document";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { available, freePort, scratchFolder } from "../support/scratch.ts";
import { eventually, saved, setHole, TestServer } from "../support/server.ts";

const INSTALLED = "/usr/lib/postgresql";
const [version] = existsSync(INSTALLED)
  ? readdirSync(INSTALLED).filter((name) => existsSync(`${INSTALLED}/${name}/bin/initdb`))
  : [];

async function createPostgres() {
  const { path, remove } = scratchFolder();
  const port = await freePort();
  // It refuses to run as root.
  const asUser = process.getuid() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  if (asUser.length > 0) execFileSync("chown", ["postgres", path]);
  const run = (tool, ...args) => {
    const [command, ...rest] = [...asUser, `${INSTALLED}/${version}/bin/${tool}`, "-D", `${path}/data`, ...args];
    execFileSync(command, rest, { cwd: path, stdio: "ignore" });
  };
  run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    start: () => run("pg_ctl", "start", "-w", "-l", `${path}/log`, "-o", `-h 127.0.0.1 -p ${port} -k ${path}`),
    crash: () => run("pg_ctl", "stop", "-m", "immediate"),
    remove,
  };
}

describe.runIf(available(version, `The tests of several nodes did not run: ${INSTALLED} has no PostgreSQL.`))(
  "with two nodes",
  () => {
    let database = null;
    let nodes = [];

    beforeAll(async () => {
      database = await createPostgres();
      database.start();
      nodes = [new TestServer(database), new TestServer(database)];
      await Promise.all(nodes.map((node) => node.start()));
    });
    afterEach(() => {
      for (const node of nodes) node.disconnectAll();
    });
    afterAll(async () => {
      await Promise.all(nodes.map((node) => node.close()));
      database.crash();
      database.remove();
    });

    /** A part that the first node holds, with a designer on that node and a planner on the other. */
    async function team() {
      const [holder, other] = nodes;
      const part = await holder.plate();
      const designer = await part.join("design");
      const invite = await other.api("POST", `${part.path}/invites`, { name: "Planner", role: "manufacturing" });
      const planner = { ...other.connect(part.id, invite.token), invite };
      await eventually(() => planner.provider.synced).toBe(true);
      const setDepth = (depth) => planner.find("manufacturing", "pocket").set("params.depth", depth);
      const setDiameter = (diameter) => designer.find("design", "through_hole").set("params.diameter", diameter);
      const converged = async (diameter, depth) => {
        await eventually(() => planner.find("manufacturing", "through_hole").get("params.diameter")).toBe(diameter);
        await eventually(() => designer.find("design", "pocket").get("params.depth")).toBe(depth);
        // Both edits have propagated, so the holder's part is final. A client may still lack the answer to the other's
        // edit.
        const stored = async (node) => (await node.request("GET", part.path)).body;
        for (const node of nodes) await eventually(() => stored(node)).toHaveProperty("views");
        const final = await stored(other);
        expect(await stored(holder)).toEqual(final);
        for (const { doc } of [designer, planner]) await eventually(() => readDocument(doc)).toEqual(final);
      };
      return { ...part, holder, other, designer, planner, setDepth, setDiameter, converged };
    }

    test("clients on both work on one part, and a token revoked on one ends its connection on the other", async () => {
      const { other, path, designer, setDepth, setDiameter, converged, params } = await team();
      setDiameter(10);
      setDepth(12);
      await converged(10, 12);
      await other.api("POST", `${path}/ops`, setHole({ diameter: 11 }));
      expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 11 });
      await other.api("DELETE", `/api/accounts/${designer.invite.account.id}/tokens/${designer.invite.id}`);
      expect((await designer.closed).code).toBe(4401);
    });

    test.each([
      ["is killed", (node) => node.stop("SIGKILL"), (node) => node.start()],
      ["freezes", (node) => node.signal("SIGSTOP"), (node) => node.signal("SIGCONT")],
    ])("when the part's node %s, the other takes over and nothing is lost", async (_, fail, recover) => {
      const { holder, other, path, planner, setDepth, setDiameter, converged } = await team();
      await holder.api("POST", `${path}/ops`, [{ op: "variable", name: "acknowledged", value: 1 }]);
      setDepth(9);
      await fail(holder);
      setDepth(12);
      setDiameter(10);
      await eventually(() => planner.find("design", "pocket").get("params.depth")).toBe(12);
      expect((await other.api("GET", path)).variables.acknowledged).toBe(1);
      await recover(holder);
      await converged(10, 12);
    });

    test("while the database is down nothing is acknowledged, and afterwards all catch up", async () => {
      const { other, id, path, planner, setDepth, setDiameter, converged } = await team();
      setDepth(9);
      await saved(planner);
      database.crash();
      setDiameter(10);
      expect((await other.request("GET", "/healthz")).status).toBe(503);
      expect(
        (await other.request("POST", `${path}/ops`, { body: setHole({ diameter: 3 }) })).status,
      ).toBeGreaterThanOrEqual(500);
      expect(planner.find("design", "through_hole").get("params.diameter")).toBe(8);
      database.start();
      await converged(10, 9);
      expect(await other.command("audit", "verify", id)).toMatchObject({ status: 0 });
    });
  },
);

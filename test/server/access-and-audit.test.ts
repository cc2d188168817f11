// Expiry and revocation of access, the audit trail, and backups.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import postgres from "postgres";
import { expect, onTestFinished, test } from "vitest";
import { applyUpdate } from "yjs";
import { copyOf, featureIn, updateOf } from "../support/replicas.ts";
import { scratchDatabase, scratchFolder } from "../support/scratch.ts";
import { eventually, onEachDatabase, saved, setHole, TestServer } from "../support/server.ts";

const movePocket = (distance) => [{ op: "set", view: "design", feature: "pocket", position: { x: { distance } } }];
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** The server must have stopped. */
async function runSql({ path, url }, statements) {
  const client = url ? postgres(url, { max: 1 }) : await PGlite.create(join(path, "database"));
  try {
    for (const statement of statements) await (url ? client.unsafe(statement) : client.exec(statement));
  } finally {
    await (url ? client.end() : client.close());
  }
}

onEachDatabase((site) => {
  test("revoking a token ends its connections, but not those of the account's other tokens", async () => {
    const { server } = site;
    const { id, path, join } = await server.plate();
    const designer = await join("design");
    const as = (token, method, route, body) =>
      server.request(method, `/api/accounts/me/tokens${route}`, { token, body });
    const { body: second } = await as(designer.token, "POST", "", { label: "CAM script" });
    const script = server.connect(id, second.token);
    await eventually(() => script.provider.synced).toBe(true);

    const { body } = await as(second.token, "DELETE", `/${designer.invite.id}`);
    expect(body.tokens).toMatchObject([{ id: second.id, label: "CAM script" }]);
    expect((await designer.closed).code).toBe(4401);
    expect((await server.request("GET", path, { token: designer.token })).status).toBe(401);
    expect(await saved(script)).toEqual({ type: "saved", mark: 1 });
  });

  test("a token that expires ends its connections, and cannot create a token that expires later", async () => {
    const { server } = site;
    const { id, path } = await server.plate();
    const invite = (expires, token) =>
      server.request("POST", `${path}/invites`, { token, body: { name: "Guest", role: "owner", expires } });
    const { body: guest } = await invite("2200-01-01");
    for (const wanted of [undefined, "2300-01-01"])
      expect((await invite(wanted, guest.token)).body.expires).toBe(guest.expires);

    const { body: brief } = await invite(new Date(Date.now() + 2000));
    expect(await server.connect(id, brief.token).closed).toMatchObject({
      code: 4401,
      reason: expect.stringContaining("expired"),
    });
  });

  test("a change of role reaches open connections, and is in the history", async () => {
    const { server } = site;
    const { path, join, entries, params } = await server.plate();
    const [demoted, removed] = [await join("design", "Demoted"), await join("design", "Removed")];
    await server.api("PUT", `${path}/members/${demoted.invite.account.id}`, { role: "viewer" });
    const { members } = await server.api("DELETE", `${path}/members/${removed.invite.account.id}`);
    for (const client of [demoted, removed]) client.find("design", "pocket").set("params.depth", 3);

    expect([(await demoted.closed).code, (await removed.closed).code]).toEqual([4403, 4404]);
    expect([members, await params("design", "pocket")]).toMatchObject([
      [{ name: "Demoted", role: "viewer" }],
      { depth: 8 },
    ]);
    expect((await entries("action=role&limit=2")).map(({ changes }) => changes[0])).toMatchObject([
      { account: { name: "Removed" }, before: "design", after: null },
      { account: { name: "Demoted" }, before: "design", after: "viewer" },
    ]);
  });

  test("nobody writes under a colleague's client id", async () => {
    const { join, params } = await site.server.plate();
    const [first, second] = [await join("design"), await join("design")];
    first.find("design", "pocket").set("params.depth", 9);
    await eventually(() => second.find("design", "pocket").get("params.depth")).toBe(9);
    const posing = Object.assign(copyOf(second.doc), { clientID: first.doc.clientID });
    applyUpdate(
      second.doc,
      updateOf(posing, (doc) => featureIn(doc, "design", "pocket").set("params.depth", 3)),
    );
    expect(await second.closed).toMatchObject({
      code: 4403,
      reason: expect.stringContaining("belongs to another account"),
    });
    expect(await params("design", "pocket")).toMatchObject({ depth: 9 });
  });

  test("one request tells when the views were inconsistent, why, and for how long", async () => {
    const { server } = site;
    const { path, entries } = await server.plate();
    for (const distance of [95, 96, 60, 95]) await server.api("POST", `${path}/ops`, movePocket(distance));
    const { inconsistencies } = await server.api("GET", `${path}/inconsistencies`);
    const finding = { view: "design", kind: "transmutation", features: expect.arrayContaining(["pocket"]) };
    expect(inconsistencies).toMatchObject([
      { began: { seq: 3, findings: { raised: [finding] } }, ended: { seq: 5, findings: { cleared: [finding] } } },
      { began: { seq: 6 }, ended: null },
    ]);
    const [{ began, ended, seconds }] = inconsistencies;
    // The pocket is gone from x = 50 to 80, and new from 80 to the block's end at 100. Six corners are round.
    const corner = 16 - 4 * Math.PI;
    expect(began.inconsistentVolume).toBeCloseTo(8 * (50 * 24 - 6 * corner), 0);
    expect(ended.inconsistentVolume).toBe(0);
    expect(seconds).toBe((Date.parse(ended.time) - Date.parse(began.time)) / 1000);
    expect(await entries("feature=pocket&verdict=invalid&before=6")).toMatchObject([
      { seq: 4, findings: { raised: [] } },
      { seq: 3 },
    ]);
  });

  test("warnings are recorded as they come and go", async () => {
    const { server } = site;
    const { path, entries } = await server.plate();
    for (const distance of [65, "margin"])
      await server.api("POST", `${path}/ops`, [
        { op: "set", view: "design", feature: "pocket", params: { depth: 20 }, class: "passage" },
        { op: "set", view: "design", feature: "hole", position: { x: { distance } } },
      ]);
    const warning = expect.objectContaining({ view: "design", kind: "absorption", severity: "warning" });
    expect((await entries("limit=2")).map(({ findings }) => findings)).toMatchObject([
      { cleared: expect.arrayContaining([warning]) },
      { raised: expect.arrayContaining([warning]) },
    ]);
  });

  test("the history tells who resolved a conflict", async () => {
    const { server } = site;
    const { path, join, history } = await server.plate();
    const counterpart = { op: "set", view: "manufacturing", feature: "hole_1", params: { diameter: 12 } };
    const {
      conflicts: [{ id }],
    } = await server.api("POST", `${path}/ops`, [...setHole({ diameter: 10 }), counterpart]);
    const { token } = await join("design", "Design office");
    await server.request("POST", `${path}/ops`, { token, body: [{ op: "resolve", conflict: id, keep: "design" }] });
    expect((await history()).slice(0, 2)).toMatchObject([
      { action: "resolve", author: { name: "Design office" }, conflicts: { cleared: [{ id }] } },
      { conflicts: { raised: [{ id }] } },
    ]);
  });

  test("a named version is compared with the present and restored, and that can be undone", async () => {
    const { server } = site;
    const { path, history } = await server.plate();
    const released = await server.api("GET", path);
    await server.api("POST", `${path}/history/2/name`, { name: "Rev A" });
    await server.api("POST", `${path}/ops`, [
      ...setHole({ diameter: 10 }),
      { op: "remove", view: "design", feature: "pocket" },
    ]);
    await server.api("POST", `${path}/ops`, [{ op: "variable", name: "margin", value: 25 }]);
    const edited = await server.api("GET", path);
    const difference = async (from, to) =>
      (await server.api("GET", `${path}/difference?from=${from}&to=${to}`)).changes;

    expect((await server.api("GET", `${path}/versions`)).versions).toMatchObject([{ name: "Rev A", seq: 2 }]);
    expect((await difference(2, 5)).slice(0, 3)).toMatchObject([
      { kind: "variable", before: 20, after: 25 },
      { id: "hole", values: [{ before: 8, after: 10 }] },
      { id: "pocket", action: "removed" },
    ]);
    expect(await server.api("POST", `${path}/history/2/restore`)).toMatchObject({ consistent: true, conflicts: [] });
    expect([(await history())[0].action, await difference(2, 6)]).toEqual(["restore", []]);
    expect((await server.api("GET", path)).variables).toEqual(released.variables);
    await server.api("POST", `${path}/undo`);
    expect((await server.api("GET", path)).views).toEqual(edited.views);
  });

  test("the exported history can be checked by itself, and holds no formula for a spreadsheet", async () => {
    const { server } = site;
    const { path, join } = await server.plate();
    const { token } = await join("viewer", '=HYPERLINK("x"),\u2028\0');
    await server.request("POST", `${path}/comments`, { token, body: { text: "Too thin?", feature: "pocket" } });
    const exported = await server.api("GET", `${path}/audit/json`);
    const hashes = exported.map(({ hash: _, ...entry }, index) =>
      sha256((exported[index - 1]?.hash ?? "") + JSON.stringify(entry)),
    );
    expect([exported.length, hashes]).toEqual([4, exported.map(({ hash }) => hash)]);
    const rows = (await (await server.download(`${path}/audit/csv?action=comment`)).text()).split("\r\n");
    expect(rows).toEqual([
      expect.stringMatching(/^"seq","time","author.name"/),
      expect.stringMatching(/^4,"[^"]+","'=HYPERLINK\(""x""\),.*Too thin/s),
      "",
    ]);
  });

  test("a backup carries everything to another database, where a lost link is replaced", async () => {
    const { server, name } = site;
    const [folder, target] = [
      scratchFolder(),
      await (process.env.MANYVIEW_TEST_POSTGRES ? scratchDatabase() : scratchFolder()),
    ];
    const [copy, file, cut] = [
      new TestServer(target),
      join(folder.path, "all.backup"),
      join(folder.path, "cut.backup"),
    ];
    onTestFinished(() => copy.close().then(target.remove).then(folder.remove));
    const { path, join: invite } = await server.plate();
    const { token } = await invite("design", "Line\u2028break\n\0");
    const state = (from) =>
      Promise.all(["/api/parts", path, `${path}/audit/json`].map((route) => from.request("GET", route, { token })));
    const before = await state(server);
    if (name === "PGlite") await server.stop();
    expect(await server.command("backup", file)).toMatchObject({ status: 0 });
    if (name === "PGlite") await server.start();

    writeFileSync(cut, readFileSync(file).subarray(0, -9));
    expect(await copy.command("restore", cut)).toEqual({ status: 2, text: expect.stringContaining("damaged") });
    expect(await copy.command("restore", file)).toMatchObject({ status: 0 });
    expect(await copy.command("restore", file)).toEqual({ status: 2, text: expect.stringContaining("not empty") });
    const { text } = await copy.command("admin-link");
    await copy.start();
    expect(await state(copy)).toEqual(before);
    const statusOf = async (link) =>
      (await copy.request("GET", "/api/me", { token: link.trim().split("=")[1] })).status;
    expect([await statusOf(server.signInUrl), await statusOf(text)]).toEqual([401, 200]);
  });

  test("verifying passes every part so far, and names the first entry that was tampered with", async () => {
    const { server, place } = site;
    const parts = [];
    for (let count = 0; count < 4; count++) {
      const part = await server.plate();
      for (const distance of [60, 95]) await server.api("POST", `${part.path}/ops`, movePocket(distance));
      parts.push({ id: part.id, entries: await part.entries() });
    }
    await server.stop();
    const [reworded, relogged, shortened, reforged] = parts;
    const [{ hash: _, ...last }, previous] = reforged.entries;
    const forged = sha256(previous.hash + JSON.stringify({ ...last, valid: true }));
    const at = ({ id }, seq) => `where part_id = '${id}' and seq = ${seq}`;
    const tampering = [
      `update history set author_name = '"Someone else"' ${at(reworded, 3)}`,
      `update updates set data = '\\x0000' ${at(relogged, 2)}`,
      `delete from history ${at(shortened, 4)}`,
      `update history set valid = true, hash = '${forged}' ${at(reforged, 4)}`,
    ];
    await expect(runSql(place, tampering)).rejects.toThrow("append-only");
    await runSql(place, ["set session_replication_role = replica", ...tampering]);

    const { status, text } = await server.command("audit", "verify");
    expect([
      status,
      text
        .trim()
        .split("\n")
        .filter((line) => !line.includes("all correct")),
    ]).toEqual([
      1,
      [
        `${reworded.id} "Plate": entry 3 does not match its hash`,
        `${relogged.id} "Plate": entry 2 does not match its edits in the log`,
        `${shortened.id} "Plate": entry 4 is missing`,
        expect.stringMatching(/entry 4 says that the part was valid .* but it was invalid.* this very release/),
      ],
    ]);
  });
});

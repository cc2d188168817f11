import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { plate } from "../support/plate.ts";
import { scratchFolder } from "../support/scratch.ts";
import { ADMIN_TOKEN, eventually, serverForFile, setHole, sieve, TestServer } from "../support/server.ts";

const { server, folder } = serverForFile();

test("a part comes back as it was sent, whatever is in its name", async () => {
  const part = { ...plate(), name: 'Nul \0, <b>"quotes"</b>\r\n and 🔩' };
  const { id } = await server.api("POST", "/api/parts", part);
  expect(await server.api("GET", `/api/parts/${id}`)).toEqual(part);
  expect((await server.api("GET", "/api/parts")).parts.at(-1)).toMatchObject({ id, name: part.name, valid: true });
});

test("the history says who changed what and with which effects, and gives the part at each entry", async () => {
  const { path, join, history } = await server.plate();
  const { token } = await join("design", "Design \0 office");
  const { body: report } = await server.request("POST", `${path}/ops`, { token, body: setHole({ diameter: 10 }) });
  const entries = await history();
  const values = [{ key: "params.diameter", before: 8, after: 10 }];
  expect(entries).toMatchObject([
    {
      seq: 4,
      author: { name: "Design \0 office" },
      view: "design",
      changes: [{ view: "design", id: "hole", action: "changed", values }],
      effects: [{ view: "manufacturing", action: "changed", values }],
      valid: true,
      consistent: true,
    },
    { seq: 2, action: "open", view: "manufacturing", author: { name: "Administrator" } },
    { seq: 1, action: "create" },
  ]);
  expect(report.effects).toEqual(entries[0].effects);
  expect(await server.api("GET", `${path}/history/1`)).toEqual(plate());
  expect(await server.api("GET", `${path}/history/4`)).toEqual(await server.api("GET", path));
  expect(await server.api("GET", `${path}/history?limit=1&before=3`)).toEqual({ entries: [entries[1]], next: 2 });
});

test("an edit that makes a view invalid is kept, and the history shows from when until when", async () => {
  const { path, history } = await server.plate();
  const move = (distance) => [{ op: "set", view: "design", feature: "pocket", position: { x: { distance } } }];
  for (const distance of [95, 60]) await server.api("POST", `${path}/ops`, move(distance));
  expect((await history()).map(({ valid, consistent }) => [valid, consistent]).slice(0, 3)).toEqual([
    [true, true],
    [false, false],
    [true, true],
  ]);
});

test("a part's library survives a restart, and only an owner works in a view that it declares", async () => {
  const library = JSON.parse(readFileSync(new URL("../../examples/gearbox.library.json", import.meta.url), "utf8"));
  const [view] = Object.keys(library.views).filter((name) => !["design", "manufacturing"].includes(name));
  const { id } = await server.api("POST", "/api/parts", { ...plate(), library });
  const path = `/api/parts/${id}`;
  const { token } = await server.api("POST", `${path}/invites`, { name: "Design office", role: "design" });
  expect((await server.request("POST", `${path}/views/${view}`, { token })).status).toBe(403);
  await server.api("POST", `${path}/views/${view}`);
  await server.stop();
  await server.start();

  expect(await server.api("GET", `${path}/catalogue`)).toHaveProperty(view);
  expect(await server.api("GET", "/api/catalogue")).not.toHaveProperty(view);
  const { effects } = await server.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
  expect(effects).toMatchObject([{ view, values: [{ after: 9 }] }]);
  for (const route of ["", "/history/1"]) expect((await server.api("GET", path + route)).library).toEqual(library);
});

describe("a request is refused with its cause, and changes nothing:", () => {
  const misspelt = plate();
  misspelt.views.design.features[1].params = { diametre: 8 };
  const halfGood = [...setHole({ diameter: 9 }), { op: "remove", view: "design", feature: "nothing" }];
  let part = null;
  beforeAll(async () => {
    part = await server.plate();
  });

  test.each([
    ["an unknown parameter", "POST", "/api/parts", misspelt, 400, /"hole".*diametre/],
    ["a cut-off file", "POST", "/api/parts", JSON.stringify(plate()).slice(0, 90), 400, /cut off/],
    ["no body", "POST", "/api/parts", undefined, 400, /is empty/],
    ["another format", "POST", "/api/parts", Buffer.from("V5_CFV2\0"), 400, /is a CATIA V5 file.*as STEP/],
    ["a cut-off STEP file", "POST", "/api/parts", "ISO-10303-21;\nHEADER;", 400, /STEP/],
    ["an unknown unit", "POST", "/api/parts?units=ell", plate(), 400, /key "units"/],
    ["an unknown format", "GET", "PART/export/dwg", undefined, 400, /one of: step/],
    ["the export of a view that is not open", "GET", "PART/export/stl?view=paint", undefined, 400, /"paint"/],
    ["nothing to cancel", "POST", "PART/views/design/cancel", undefined, 409, /not being opened/],
    ["operations of which one is wrong", "POST", "PART/ops", halfGood, 400, /"nothing"/],
    ["an unknown view", "POST", "PART/views/manufactoring", undefined, 400, /manufactoring/],
    ["too many features", "POST", "/api/parts", sieve(20_000), 413, /limit of 20000 features/],
    [
      "operations that add too many",
      "POST",
      "PART/ops",
      sieve(20_000).views.design.features.map((feature) => ({ op: "add", view: "design", feature })),
      413,
      /limit of 20000/,
    ],
    ["too large a body", "POST", "/api/parts", new Uint8Array(65 * 2 ** 20), 413, /limit of 64 MB/],
    [
      "too long an expression",
      "POST",
      "PART/ops",
      [{ op: "variable", name: "a", value: `${"(".repeat(999)}1` }],
      400,
      /500 characters/,
    ],
    ["a misspelt filter", "GET", "PART/history?autor=me", undefined, 400, /Did you mean "author"/],
    ["an invalid time", "GET", "PART/history?since=yesterday", undefined, 400, /key "since".*such as/],
    [
      "an expiry in the past",
      "POST",
      "PART/invites",
      { name: "A", role: "viewer", expires: "2020-01-01" },
      400,
      /in the past/,
    ],
    ["an unknown role", "POST", "PART/invites", { name: "A", role: "boss" }, 400, /key "role"/],
    ["a page size that is not a number", "GET", "PART/history?limit=all", undefined, 400, /key "limit"/],
    ["an entry that does not exist", "GET", "PART/history/99", undefined, 404, /no entry 99/],
    ["an id with a NUL in it", "GET", "/api/parts/a%00b", undefined, 404, /no such part/],
    ["an id that cannot be decoded", "GET", "/api/parts/%ff", undefined, 400, /decode/],
    ["an unknown route", "GET", "/api/nothing", undefined, 404, /no route GET/],
  ])("%s", async (_, method, path, body, status, message) => {
    const state = () => Promise.all([server.api("GET", "/api/parts"), server.api("GET", part.path), part.history()]);
    const before = await state();
    const response = await server.request(method, path.replace("PART", part.path), { body });
    expect(response).toEqual({ status, body: { error: expect.stringMatching(message) } });
    expect(await state()).toEqual(before);
  });
});

test("each route answers only those who may use it", async () => {
  const { path, join } = await server.plate();
  const tokens = [null, "unknown", (await (await server.plate()).join("owner")).token];
  for (const role of ["viewer", "manufacturing", "design", "owner"]) tokens.push((await join(role)).token);
  const statuses = (method, route, body) =>
    Promise.all(tokens.map(async (token) => (await server.request(method, route, { token, body })).status));

  for (const route of [
    "",
    "/report",
    "/catalogue",
    "/history",
    "/history/1",
    "/members",
    "/versions",
    "/inconsistencies",
    "/audit/json",
  ])
    expect(await statuses("GET", path + route)).toEqual([401, 401, 404, 200, 200, 200, 200]);
  expect(await statuses("POST", `${path}/ops`, setHole({ diameter: 9 }))).toEqual([401, 401, 404, 403, 403, 200, 200]);
  expect(await statuses("POST", `${path}/views/manufacturing`)).toEqual([401, 401, 404, 403, 200, 403, 200]);
  expect(await statuses("POST", `${path}/redo`)).toEqual([401, 401, 404, 403, 409, 409, 409]);
  const invite = { name: "A", role: "owner" };
  expect(await statuses("POST", `${path}/invites`, invite)).toEqual([401, 401, 404, 403, 403, 403, 201]);
  expect(await statuses("POST", `${path}/comments`, { text: "A" })).toEqual([401, 401, 404, 201, 201, 201, 201]);
  expect(await statuses("POST", `${path}/history/1/name`, { name: "A" })).toEqual([401, 401, 404, 403, 201, 201, 201]);
  expect(await statuses("POST", `${path}/history/2/restore`)).toEqual([401, 401, 404, 403, 403, 403, 200]);
  expect(await statuses("DELETE", `${path}/members/${randomUUID()}`)).toEqual([401, 401, 404, 403, 403, 403, 404]);
  for (const route of ["/metrics", `/api/accounts/${randomUUID()}/tokens`])
    expect(await statuses("GET", route)).toEqual([401, 401, 403, 403, 403, 403, 403]);
  expect(await statuses("POST", "/api/parts", plate())).toEqual([401, 401, 403, 403, 403, 403, 403]);
});

test("the API describes itself, and none of the routes that it lists answers without a token", async () => {
  const { paths } = await server.api("GET", "/api/openapi.json");
  const invite = paths["/api/parts/{id}/invites"].post.requestBody.content["application/json"].schema;
  expect(invite).toMatchObject({
    required: ["name", "role"],
    properties: { role: { enum: expect.arrayContaining(["viewer"]) } },
  });
  for (const [path, operations] of Object.entries(paths))
    for (const [method, { parameters }] of Object.entries(operations)) {
      const named = parameters.filter((each) => each.in === "path").map(({ name }) => `{${name}}`);
      expect(named).toEqual(path.match(/{\w+}/g) ?? []);
      expect((await server.request(method.toUpperCase(), path, { token: null })).status).toBe(401);
    }
});

test("the metrics count connections, commits and requests", async () => {
  await (await server.plate()).join("viewer");
  const lines = [
    /^manyview_connections 1$/m,
    /^manyview_commit_seconds_count [1-9]/m,
    /route="POST \/parts",status="201"/,
  ];
  for (const line of lines) await eventually(async () => (await server.download("/metrics")).text()).toMatch(line);
});

test("another site's page can neither call the API nor frame the workbench", async () => {
  const from = async (origin) => (await server.request("GET", "/api/parts", { headers: { origin } })).status;
  expect([await from(server.url), await from("http://127.0.0.1:1"), await from("null")]).toEqual([200, 403, 403]);
  const policy = (await fetch(server.url)).headers.get("content-security-policy");
  expect(policy).toMatch(/default-src 'self';.*frame-ancestors 'none'/);
});

test("no token is written to the data folder or the log", async () => {
  const { token } = await (await server.plate()).join("viewer", "A name to look for");
  const files = readdirSync(folder.path, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const contents = [server.log, ...files.map(({ parentPath, name }) => readFileSync(join(parentPath, name)))];
  const isWritten = (text) => contents.some((content) => content.includes(text));
  expect(isWritten("A name to look for")).toBe(true);
  expect([token, ADMIN_TOKEN, server.signInUrl.split("=")[1]].filter(isWritten)).toEqual([]);
});

test("a server that cannot start says why", async () => {
  const other = scratchFolder();
  const onSamePort = Object.assign(new TestServer(other), { port: server.port });
  await expect(onSamePort.start().finally(other.remove)).rejects.toThrow(/Status 2: .*the port is in use/);
  await expect(new TestServer(folder).start()).rejects.toThrow(/Status 2: .*in use by another Manyview server/);
  const underFile = { path: join(folder.path, "database", "PG_VERSION", "data") };
  await expect(new TestServer(underFile).start()).rejects.toThrow(/Status 2: .*Cannot keep data in the folder/);
  const nowhere = new TestServer({ url: `postgres://user:secret@127.0.0.1:${onSamePort.port}/parts` });
  await server.stop();
  await expect(nowhere.start()).rejects.toThrow(/Status 2: .*Cannot use the database "parts"/);
  expect(nowhere.log).not.toContain("secret");
  await server.start();
});

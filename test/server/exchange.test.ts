import { expect, test, vi } from "vitest";
import * as Y from "yjs";
import { createCancelFlag, watchOpening } from "../../apps/server/src/modelling/opening.ts";
import { plate } from "../support/plate.ts";
import { eventually, serverForFile, setHole, sieve } from "../support/server.ts";

const { server } = serverForFile();

const bytesAt = async (path) => new Uint8Array(await (await server.download(path)).arrayBuffer());
const volumeOf = async (id) => (await server.api("GET", `/api/parts/${id}/report`)).views.design.volume;

test("an exported STEP file is imported, and its solid is kept outside the document through a restart", async () => {
  const source = await server.plate();
  const step = await bytesAt(`${source.path}/export/step`);
  const { id, notes } = await server.api("POST", "/api/parts?name=Bought%20in", step);
  const path = `/api/parts/${id}`;
  const part = await server.api("GET", path);
  expect([part.name, notes, Object.keys(part.solids).length]).toEqual(["Bought in", [], 1]);
  const copy = await server.api("POST", "/api/parts", part);
  await server.stop();
  await server.start();

  for (const route of [path, `${path}/history/1`, `/api/parts/${copy.id}`])
    expect(await server.api("GET", route)).toEqual(part);
  expect((await volumeOf(copy.id)) / (await volumeOf(source.id))).toBeCloseTo(1, 2);
  const { doc, provider } = server.connect(id);
  await eventually(() => provider.synced).toBe(true);
  expect(Y.encodeStateAsUpdate(doc).length).toBeLessThan(1000);
  expect(await server.api("POST", `${path}/views/manufacturing`)).toMatchObject({ consistent: true });
});

test("an STL file is read in the units that are asked for, with a note if they seem wrong", async () => {
  const { id, path } = await server.plate();
  const stl = await bytesAt(`${path}/export/stl?view=manufacturing`);
  const large = await server.api("POST", "/api/parts?units=cm", stl);
  expect((await volumeOf(large.id)) / (await volumeOf(id)) / 1000).toBeCloseTo(1, 2);
  expect((await server.api("POST", "/api/parts?units=ft", stl)).notes).toEqual([expect.stringContaining("mm")]);
});

test.each([
  ["3mf", "PK"],
  ["glb", "glTF"],
])("a %s file is named after the part, whatever is in that name", async (format, magic) => {
  const { id } = await server.api("POST", "/api/parts", { ...plate(), name: '../"a"\r\nSet-Cookie: \ud800' });
  const response = await server.download(`/api/parts/${id}/export/${format}`);
  expect(response.headers.get("content-disposition")).toBe(`attachment; filename="_a_Set-Cookie_ _.${format}"`);
  expect((await response.text()).slice(0, magic.length)).toBe(magic);
});

test("the setup sheet comes as JSON, CSV and a page, and asking for it opens no view", async () => {
  const { id } = await server.api("POST", "/api/parts", { ...plate(), name: "<b>Plate</b>" });
  const path = `/api/parts/${id}`;
  const before = await server.api("GET", path);
  const { setups } = await server.api("GET", `${path}/plan/json`);
  expect(setups.map(({ name }) => name)).toEqual(["+Z"]);
  const [table, page] = await Promise.all(["csv", "html"].map((format) => server.download(`${path}/plan/${format}`)));
  expect(table.headers.get("content-disposition")).toBe("attachment; filename=_b_Plate_b_.csv");
  expect(await table.text()).toContain(setups[0].features[0].tool.name);
  expect(page.headers.get("content-security-policy")).toContain("default-src 'none'");
  expect(await page.text()).toMatch(/<h1>&#60;b&#62;Plate.*data:image\/png/s);
  expect(await server.api("GET", path)).toEqual(before);
  for (const wrong of ["pdf", "json?view=design", "json?view=casting"])
    expect((await server.request("GET", `${path}/plan/${wrong}`)).status).toBe(400);
});

test("opening a view reports its progress, delays no other part, and leaves no trace if it is cancelled", async () => {
  const other = await server.plate();
  const { id } = await server.api("POST", "/api/parts", sieve());
  const path = `/api/parts/${id}`;
  const [before, messages] = [await server.api("GET", path), await server.watch(id)];
  const progress = () => messages.filter(({ type }) => type === "opening").map((message) => message.progress);

  const opening = server.request("POST", `${path}/views/manufacturing`);
  await eventually(() => progress()[0]).toEqual({ stage: expect.any(String), done: expect.any(Number) });
  await server.api("POST", `${other.path}/ops`, setHole({ diameter: 9 }));
  await server.api("POST", `${path}/views/manufacturing/cancel`);
  expect(await opening).toEqual({ status: 409, body: { error: expect.stringContaining("cancelled") } });
  await eventually(() => progress().at(-1)).toBeNull();
  expect(await server.api("GET", path)).toEqual(before);
  expect((await server.api("GET", `${path}/history`)).entries).toHaveLength(1);
});

test("opening a view is stopped at the time limit", ({ onTestFinished }) => {
  const watch = watchOpening("design", createCancelFlag(), () => {});
  vi.setSystemTime(Date.now() + 301_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(() => watch({ stage: "Looking", done: 0.5 })).toThrow("time limit of 300 seconds");
});

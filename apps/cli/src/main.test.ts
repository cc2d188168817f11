import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { block, partOf, set, throughHole } from "../../../test/support/parts.ts";

const folder = mkdtempSync(join(tmpdir(), "manyview-"));
afterAll(() => rmSync(folder, { recursive: true }));

const manyview = (args, input) =>
  spawnSync(process.execPath, [resolve("apps/cli/bin/manyview.js"), ...args], { cwd: folder, encoding: "utf8", input });

function file(name, data) {
  writeFileSync(join(folder, name), typeof data === "string" ? data : JSON.stringify(data));
  return name;
}

test("a part is opened, edited and checked, as text and as JSON", () => {
  const opened = manyview([
    "open",
    resolve("examples/bracket.part.json"),
    "--view",
    "manufacturing",
    "--out",
    "both.json",
  ]);
  expect([opened.status, opened.stdout]).toEqual([
    0,
    expect.stringMatching(/pocket_1 +pocket +width 40, length 36, depth 8, cornerRadius 5\n/),
  ]);
  const edited = manyview(
    ["edit", "both.json", "--ops", "-", "--out", "both.json"],
    JSON.stringify([set("design", "bore", { params: { diameter: 14 } })]),
  );
  expect(edited.stdout).toMatch(
    /manufacturing: hole_\d params.diameter 12 → 14\n\nSensor bracket: valid, consistent \(9 cells\)/,
  );
  const { views } = JSON.parse(manyview(["check", "both.json", "--json"]).stdout);
  expect(views.manufacturing.features.filter(({ params }) => params.diameter === 14)).toHaveLength(1);
});

test("an edit's report says what it caused", () => {
  manyview([
    "open",
    file("plate.json", partOf([block(40, 30, 10), throughHole("h", 6, 10, 10)])),
    "--view",
    "manufacturing",
    "--out",
    "plate.json",
  ]);
  const { effects } = JSON.parse(
    manyview(
      ["edit", "plate.json", "--ops", "-", "--json"],
      JSON.stringify([set("design", "h", { params: { diameter: 7 } })]),
    ).stdout,
  );
  expect(effects).toMatchObject([
    { view: "manufacturing", id: "hole_1", values: [{ key: "params.diameter", before: 6, after: 7 }] },
  ]);
});

test("an invalid part exits with 1, and is still written", () => {
  const ops = file("ops.json", [set("design", "h", { class: "blind_hole" })]);
  const { status, stdout } = manyview([
    "edit",
    file("p.json", partOf([block(40, 30, 10), throughHole("h", 6, 10, 10)])),
    "--ops",
    ops,
    "--out",
    "invalid.json",
  ]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining('error (transmutation): Blind hole "h" has become a through hole'),
  ]);
  expect(readFileSync(join(folder, "invalid.json"), "utf8")).toContain("blind_hole");
});

test("a library from a file opens its view", () => {
  const { stdout } = manyview([
    "open",
    resolve("examples/gear-plate.part.json"),
    "--library",
    resolve("examples/gearbox.library.json"),
    "--view",
    "assembly",
    "--out",
    "fitted.json",
  ]);
  expect(stdout).toMatch(/keyseat_1 +keyseat/);
  expect(manyview(["check", "fitted.json"]).status).toBe(0);
});

test("a part is exported as STEP, and opened from that file", () => {
  const plate = file("drilled.json", partOf([block(40, 30, 10), throughHole("h", 6, 10, 10)]));
  expect(manyview(["export", plate, "--out", "pièce.STP"]).status).toBe(0);
  const points = file("points.json", [
    [13, 10, 5],
    [99, 0, 0],
  ]);
  const { stdout, stderr } = manyview(["open", "pièce.STP", "--view", "manufacturing", "--pick", points, "--json"]);
  expect([JSON.parse(stdout).picks, stderr]).toMatchObject([
    [{ class: "through_hole", walls: 1 }, { class: null }],
    "",
  ]);
});

test("an STL file takes units, and notes about it go to standard error", () => {
  manyview(["export", file("cube.json", partOf([block(1, 1, 1)])), "--out", "cube.stl"]);
  expect(manyview(["check", "cube.stl"]).stderr).toMatch(/^manyview: cube.stl: .*very small.*--units in for 25.4 mm/);
  const { stdout, stderr } = manyview(["check", "cube.stl", "--units", "cm", "--json"]);
  expect([JSON.parse(stdout).views.design.volume, stderr]).toEqual([expect.closeTo(1000, 1), ""]);
});

test("an interrupted command writes nothing", async () => {
  // The note about --solid shows that the work has begun, and the pattern keeps it going.
  const holes = { ...throughHole("h", 2, 5, 5), pattern: { count: [30, 30], pitch: [5, 5] } };
  const args = ["export", file("sieve.json", partOf([block(160, 160, 5), holes])), "--solid", "1", "--out", "no.step"];
  const child = spawn(process.execPath, [resolve("apps/cli/bin/manyview.js"), ...args], { cwd: folder });
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect([(await once(child, "exit"))[0], readdirSync(folder).filter((name) => name.startsWith("no."))]).toEqual([
    130,
    [],
  ]);
});

test.each([
  [
    () => [
      "open",
      resolve("examples/bracket.part.json"),
      "--view",
      "design",
      "--time-limit",
      "0.001",
      "--out",
      "never.json",
    ],
    "the time limit of 0.001 s",
  ],
  [() => ["export", resolve("examples/bracket.part.json"), "--out", "never.stpe"], 'Did you mean "step"?'],
  [() => ["check", file("wrong.step", "text")], "wrong.step: The format of this file is not known."],
  [() => ["check", file("drawing.json", "%PDF-1.7")], "drawing.json: This is a PDF document."],
  [() => ["check", file("any.stl", ""), "--units", "yd"], "--units takes one of um, mm, cm, m, in, ft"],
  [
    () => ["open", resolve("examples/bracket.part.json"), "--view", "design", "--pick", file("at.json", [[1, 2]])],
    "at.json: Point number 1 is not three numbers",
  ],
  [
    () => ["check", file("bad.json", partOf([{ ...block(1, 1, 1), class: "blok" }]))],
    'bad.json: Feature "base" in the design view, key "class": this view has no class "blok". Did you mean "block"?',
  ],
  [
    () => ["check", file("bad.json", partOf([block(1, "1,250", 1)]))],
    'Feature "base" in the design view, key "params.length": "1,250" is ambiguous',
  ],
  [() => ["check", "absent.json"], "Cannot read absent.json: there is no such file"],
  [() => ["open", resolve("examples/bracket.part.json")], "required option '--view <name>'"],
  [
    () => ["open", resolve("examples/bracket.part.json"), "--view", "manufacturing", "--out", "no/such.json"],
    "Cannot write no/such.json",
  ],
  [
    () => [
      "edit",
      resolve("examples/bracket.part.json"),
      "--ops",
      file("ops.json", [set("design", "bor", {})]),
      "--out",
      "never.json",
    ],
    'no feature "bor". Did you mean "bore"?',
  ],
  [() => ["serve", "--port", "x"], "A port is a number"],
  [() => ["chek"], "unknown command"],
])("bad input exits with 2 and says why: %#", (args, message) => {
  expect(manyview([...args()])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect([existsSync(join(folder, "never.json")), readdirSync(folder).filter((name) => name.endsWith(".tmp"))]).toEqual(
    [false, []],
  );
});

test("a name cannot send commands to the terminal", () => {
  const { stdout } = manyview(["check", file("odd.json", partOf([block(1, 1, 1)], { name: "\u001b[2Jx" }))]);
  expect(stdout).toContain("\uFFFD[2Jx: valid");
});

test("check --fix applies the fixes that keep the shape, and writes only where it is told to", () => {
  const deep = { id: "h", class: "blind_hole", params: { diameter: 6, depth: 14 }, at: { origin: [10, 10, 10] } };
  const broken = file("broken.json", partOf([block(40, 30, 10), deep]));
  const before = manyview(["check", broken, "--json"]);
  const fixed = manyview(["check", broken, "--fix", "--out", "fixed.json", "--json"]);
  const [{ design }, { design: was }] = [fixed, before].map(({ stdout }) => JSON.parse(stdout).views);
  expect([before.status, fixed.status, design.volume]).toEqual([1, 0, was.volume]);
  expect(design.features[1]).toMatchObject({ class: "through_hole", params: { depth: 10 } });
  expect([manyview(["check", broken]).status, manyview(["check", "fixed.json"]).status]).toEqual([1, 0]);
});

test("plan gives the setup sheet, by a standard profile or by a team's", () => {
  const part = file("edge.json", partOf([block(40, 30, 10), throughHole("h", 6, 4, 15)]));
  const flags = (...more) => JSON.parse(manyview(["plan", part, "--json", ...more]).stdout).setups[0].features[0].flags;
  const thin = (limit) => [expect.stringContaining(`wall of 1 mm to the outside. The minimum is ${limit} mm`)];
  expect(flags()).toEqual([]);
  expect(flags("--shop", "plastic")).toEqual(thin(1.5));
  expect(flags("--shop", file("ours.json", { format: "manyview-shop", wall: 2 }))).toEqual(thin(2));
  expect(manyview(["plan", part, "--out", "sheet.csv"]).stdout).toContain("Ø6 drill");
  expect(readFileSync(join(folder, "sheet.csv"), "utf8")).toContain("through_hole");
  const wrong = manyview(["plan", part, "--out", "sheet.pdf"]);
  expect([wrong.status, wrong.stderr]).toEqual([2, expect.stringContaining("csv")]);
});

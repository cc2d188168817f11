// Runs what the docs show: their commands, their scripts and their files, on a server like the one that they describe.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { catalogue } from "@manyview/engine";
import { FINDING_KINDS, INTENT_KINDS, parseOperations } from "@manyview/part";
import { afterAll, expect, test } from "vitest";
import { Engine } from "../../packages/library/src/index.ts";
import { scratchFolder } from "../support/scratch.ts";
import { ADMIN_TOKEN, TestServer } from "../support/server.ts";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const textOf = (page) => readFileSync(page, "utf8");
const blocksIn = (language) =>
  PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, kind, code]) => (kind === language ? code : [])),
  );

const folder = scratchFolder();
const server = new TestServer({ path: join(folder.path, "parts") });
afterAll(() => server.close().then(folder.remove));

test("commands and scripts run without a failure", async () => {
  mkdirSync(join(folder.path, "node_modules"));
  symlinkSync(resolve("examples"), join(folder.path, "examples"));
  for (const name of ["manyview", "ws", "yjs", "y-websocket"])
    symlinkSync(resolve(name === "manyview" ? "." : `node_modules/${name}`), join(folder.path, "node_modules", name));
  await server.start();
  const [, PART] = /parts\/([^#]+)/.exec(server.signInUrl);
  const PATH = resolve("node_modules/.bin") + delimiter + process.env.PATH;
  const env = { ...process.env, PATH, PART, SERVER: server.url, MANYVIEW_TOKEN: ADMIN_TOKEN, DATABASE_URL: "" };
  const run = (command) => promisify(execFile)("sh", ["-c", command], { cwd: folder.path, env });

  // npm's and Docker's commands install, serve or measure. `.ci/run` has those that it can run.
  const commands = blocksIn("sh")
    .flatMap((code) => code.replaceAll("\\\n", " ").replaceAll("npx manyview", "manyview").split("\n"))
    .filter((line) => /^(manyview (?!serve)|curl|echo)/.test(line));
  const [administration, others] = [true, false].map((wanted) =>
    commands.filter((line) => line.includes("--data ") === wanted),
  );
  for (const command of others) await run(command);
  const printed = [];
  for (const script of blocksIn("js")) {
    writeFileSync(join(folder.path, "script.mjs"), script);
    printed.push((await run("node script.mjs")).stdout);
  }
  const { entries } = await server.api("GET", `/api/parts/${PART}/history?feature=bore`);
  await server.stop();
  for (const command of administration) await run(command);

  expect([others.length > 10, administration.length > 3]).toEqual([true, true]);
  expect(printed).toEqual([expect.stringMatching(/^true [1-9]\d* [\d.]+\n$/), "true\n", ""]);
  expect(entries.map(({ changes }) => changes[0].values[0].after)).toEqual([16, 14]);
});

test("files and operations can be read", async () => {
  const kinds = new Set();
  for (const data of blocksIn("json").map((code) => JSON.parse(code))) {
    if (Array.isArray(data)) parseOperations(data);
    else if (data.format === "manyview-library") expect(catalogue(data)).toHaveProperty("assembly");
    else if (data.format === "manyview-part") expect((await Engine.load(data)).report().valid).toBe(true);
    kinds.add(Array.isArray(data) ? "operations" : data.format);
  }
  expect([...kinds]).toEqual(expect.arrayContaining(["operations", "manyview-library", "manyview-part"]));
});

test("every link leads somewhere", () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("every standard class, kind of finding and kind of intent is in the manual", () => {
  const missing = (names, ...pages) =>
    names.filter((name) => !pages.some((page) => textOf(page).includes(`\`${name}\``)));
  const classes = Object.values(catalogue()).flatMap((view) => view.map(({ name }) => name));
  expect(missing(classes, "docs/classes.md")).toEqual([]);
  expect(missing(Object.keys(FINDING_KINDS), "docs/findings.md", "docs/shop.md")).toEqual([]);
  expect(missing(INTENT_KINDS, "docs/intents.md")).toEqual([]);
});

test("every dependency is listed under its licence", () => {
  const rows = textOf("docs/licences.md").split("\n");
  for (const name of Object.keys(JSON.parse(textOf("package.json")).dependencies))
    expect(
      rows.find((row) => row.includes(`\`${name}\``)),
      name,
    ).toContain(JSON.parse(textOf(`node_modules/${name}/package.json`)).license);
});

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";

/** Each may import only from those that it lists. */
const LAYERS = {
  "packages/part": [],
  "packages/geometry": [],
  "packages/cellular": ["geometry"],
  "packages/features": ["geometry", "part"],
  "packages/validity": ["cellular", "features", "geometry", "part"],
  "packages/views": ["cellular", "features", "geometry", "part", "validity"],
  "packages/exchange": ["geometry", "part"],
  "packages/planning": ["cellular", "features", "geometry", "part", "validity", "views"],
  "packages/engine": ["cellular", "exchange", "features", "geometry", "part", "planning", "validity", "views"],
  "packages/library": ["engine", "part"],
  "packages/store": ["part"],
  "apps/server": ["engine", "part", "store"],
  "apps/cli": ["engine", "part", "server"],
  "apps/web": ["part"],
};

/** Libraries that only some may know of. */
const CONFINED = {
  "manifold-3d": ["packages/geometry"],
  replicad: [],
  "replicad-opencascadejs": ["packages/exchange"],
  yjs: ["packages/part", "packages/library", "apps/server", "apps/web"],
  express: ["apps/server"],
  "drizzle-orm": ["packages/store"],
  postgres: ["packages/store"],
};

const workspaces = ["apps", "packages"].flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`));

const sourcesOf = (workspace) =>
  readdirSync(join(workspace, "src"), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file) && !file.includes(".test."))
    .map((file) => join(workspace, "src", file))
    .map((file) => ({
      file,
      imports: [...readFileSync(file, "utf8").matchAll(/^(?:import|export) [^;]*?from "([^"]+)"/gms)].map(
        ([, from]) => ({ from }),
      ),
    }));

test("every workspace has its layer", () => expect(workspaces.sort()).toEqual(Object.keys(LAYERS).sort()));

test.each(workspaces)("%s imports only what lies below it", (workspace) => {
  const imports = sourcesOf(workspace).flatMap(({ file, imports }) => imports.map(({ from }) => ({ file, from })));
  const astray = imports.filter(({ file, from }) => {
    const [, own] = /^@manyview\/([^/]+)/.exec(from) ?? [];
    if (own) return !LAYERS[workspace].includes(own);
    if (from.startsWith("."))
      return /\.tsx?$/.test(from) && relative(workspace, join(dirname(file), from)).startsWith("..");
    return CONFINED[from.split("/")[0]]?.includes(workspace) === false;
  });
  expect(imports.length).toBeGreaterThan(0);
  expect(astray).toEqual([]);
});

test("no files import each other in a circle, not even for types", () => {
  const graph = new Map(
    workspaces
      .flatMap(sourcesOf)
      .map(({ file, imports }) => [
        file,
        imports.filter(({ from }) => from.startsWith(".")).map(({ from }) => join(dirname(file), from)),
      ]),
  );
  for (let size = Infinity; graph.size < size; ) {
    size = graph.size;
    for (const [file, imports] of graph) if (!imports.some((other) => graph.has(other))) graph.delete(file);
  }
  expect([...graph.keys()]).toEqual([]);
});

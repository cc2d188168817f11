// Writes the library's types to dist/types. Its code is bundled with the command's, so that the two share it.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = "../../dist/types";
rmSync(folder, { recursive: true, force: true });
execSync("tsc -p tsconfig.json", { stdio: "inherit" });

// The exported types speak only of `part`, which is not installed under its own name.
for (const name of readdirSync(folder))
  if (!["library", "part"].includes(name)) rmSync(join(folder, name), { recursive: true });
for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
  const text = readFileSync(join(folder, file), "utf8")
    .replace(/"@manyview\/part(?:\/(\w+))?"/g, (_, entry = "index") => `"../../part/src/${entry}.ts"`)
    .replace(/("\.[^"]+)\.ts"/g, '$1.js"');
  writeFileSync(join(folder, file), text);
}

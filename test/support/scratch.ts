// Folders and PostgreSQL databases for tests. Each comes with a function that removes it.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import postgres from "postgres";

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "manyview-test-"));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** A port of the loopback interface, for a program that cannot choose one itself. */
export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

const MODULES = fileURLToPath(new URL("../../node_modules", import.meta.url));

/** Gives a folder an empty embedded database. Making one is most of a server's first start, so tests copy one. */
export async function withEmptyDatabase(folder) {
  const { version } = JSON.parse(readFileSync(join(MODULES, "@electric-sql/pglite/package.json"), "utf8"));
  const template = join(MODULES, ".cache", `pglite-${version}`);
  if (!existsSync(template)) {
    const temporary = `${template}-${randomUUID()}`;
    mkdirSync(temporary, { recursive: true });
    await (await PGlite.create(temporary)).close();
    try {
      renameSync(temporary, template);
    } catch (error) {
      // Another test file may have made it meanwhile.
      if (!existsSync(template)) throw error;
      rmSync(temporary, { recursive: true });
    }
  }
  cpSync(template, join(folder.path, "database"), { recursive: true });
  return folder;
}

/** Whether tests that need an outside program can run. If it is missing, this prints the notice, or throws in CI. */
export function available(found, notice) {
  if (found) return true;
  if (process.env.CI) throw new Error(notice);
  process.stderr.write(`\n${notice}\n`);
  return false;
}

const SERVER = process.env.MANYVIEW_TEST_POSTGRES;

export const hasPostgres = () =>
  available(SERVER, "The PostgreSQL tests did not run: set MANYVIEW_TEST_POSTGRES to the URL of a scratch server.");

async function administer(statement) {
  const sql = postgres(SERVER, { onnotice: false });
  await sql.unsafe(statement).finally(() => sql.end());
}

export async function scratchDatabase(encoding = "UTF8") {
  const name = `manyview_${randomUUID().replaceAll("-", "")}`;
  await administer(`create database ${name} encoding '${encoding}' locale 'C' template template0`);
  return {
    url: Object.assign(new URL(SERVER), { pathname: `/${name}` }).href,
    remove: () => administer(`drop database ${name} with (force)`),
  };
}

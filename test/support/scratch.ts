// Folders and PostgreSQL databases for tests. Each comes with a function that removes it.
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import postgres from "postgres";

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "manyview-test-"));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** Whether tests that need something can run. Its absence is a notice, and in CI a failure. */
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

export async function scratchDatabase() {
  const name = `manyview_${randomUUID().replaceAll("-", "")}`;
  await administer(`create database ${name}`);
  return {
    url: Object.assign(new URL(SERVER), { pathname: `/${name}` }).href,
    remove: () => administer(`drop database ${name} with (force)`),
  };
}

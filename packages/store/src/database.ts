// What the two drivers have in common.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";

export type Database = PgDatabase<PgQueryResultHKT>;

/** A statement takes at most 65,535 parameters. */
const ROWS_PER_INSERT = 1000;

export async function insertAll<Row>(rows: Row[], insert: (rows: Row[]) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await insert(rows.slice(start, start + ROWS_PER_INSERT));
}

/** Searches upwards for the migrations folder, because this file's depth differs between the source and the bundle. */
export function migrationsFolder(from: URL = new URL(".", import.meta.url)): string {
  if (existsSync(new URL("migrations/meta", from))) return fileURLToPath(new URL("migrations", from));
  const parent = new URL("..", from);
  if (parent.href === from.href) throw new Error("The migrations folder is missing from this installation.");
  return migrationsFolder(parent);
}

/** The driver's message. Drizzle wraps it in an error that quotes the whole query. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  return error.cause instanceof Error ? reasonOf(error.cause) : error.message;
}

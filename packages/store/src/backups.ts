// A backup is gzipped text: a header line, one line for each row (the table's name, then JSON), and an end line. The
// database itself converts rows to and from JSON, so both drivers use the same format.
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { getTableName, type SQL, sql } from "drizzle-orm";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { type Database, migrationsFolder, reasonOf } from "./database.ts";
import {
  accounts,
  deletedParts,
  history,
  members,
  parts,
  readMarks,
  snapshots,
  tokens,
  unconfirmedRanges,
  updates,
} from "./schema.ts";
import type { Backups } from "./store.ts";

/** In restore order: a table's foreign keys refer only to the tables before it. */
const TABLES: string[] = [
  accounts,
  tokens,
  parts,
  members,
  updates,
  history,
  snapshots,
  unconfirmedRanges,
  readMarks,
  deletedParts,
].map(getTableName);
const MAGIC = "manyview-backup";
const END = "end";
/** Rows are written and read in batches, so that a large database is never in memory all at once. */
const BATCH_CHARACTERS = 2 ** 20;
const ROWS_PER_FETCH = 100;

const migrationCount = (): number => readMigrationFiles({ migrationsFolder: migrationsFolder() }).length;

async function rowsOf(db: Database, query: SQL): Promise<{ json: string }[]> {
  const result = (await db.execute(query)) as { json: string }[] | { rows: { json: string }[] };
  return Array.isArray(result) ? result : result.rows;
}

async function* dump(tx: Database): AsyncGenerator<string> {
  yield `${MAGIC} ${migrationCount()}\n`;
  for (const table of TABLES) {
    await tx.execute(sql`declare dump cursor for select row_to_json(t)::text as json from ${sql.identifier(table)} t`);
    const fetch = (): ReturnType<typeof rowsOf> => rowsOf(tx, sql.raw(`fetch ${ROWS_PER_FETCH} from dump`));
    for (let rows = await fetch(); rows.length > 0; rows = await fetch())
      for (const { json } of rows) yield `${table} ${json}\n`;
    await tx.execute(sql`close dump`);
  }
  yield `${END}\n`;
}

/** Splits only at line feeds. Node's readline also splits at U+2028, which JSON may contain. */
async function* linesOf(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of chunks) {
    const lines = chunk.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

async function fill(tx: Database, lines: AsyncGenerator<string>): Promise<void> {
  const [magic, version] = String((await lines.next()).value).split(" ");
  if (magic !== MAGIC) throw new Error("it is not a Manyview backup");
  if (Number(version) > migrationCount()) throw new Error("it was made by a newer version of Manyview");
  let batch = { table: "", rows: "" };
  for await (const line of lines) {
    const [table = ""] = line.split(" ", 1);
    if (batch.rows && (table !== batch.table || batch.rows.length > BATCH_CHARACTERS)) {
      const [name, json] = [sql.identifier(batch.table), `[${batch.rows.slice(1)}]`];
      // Columns that are newer than the backup take their defaults.
      const columns = sql.join(Object.keys(JSON.parse(json)[0]).map(sql.identifier), sql`, `);
      await tx.execute(
        sql`insert into ${name} (${columns}) select ${columns} from json_populate_recordset(null::${name}, ${json}::text::json)`,
      );
      batch.rows = "";
    }
    if (table !== END && !TABLES.includes(table)) throw new Error("it is damaged");
    batch = { table, rows: `${batch.rows},${line.slice(table.length)}` };
  }
  if (batch.table !== END) throw new Error("its end is missing");
}

/** Throws only the driver's message, without the query and its rows. */
function rethrowReason(error: unknown): never {
  throw new Error(reasonOf(error));
}

export function backups(db: Database): Backups {
  return {
    async backUp(path) {
      // A temporary file is written first, so that a failure does not destroy an older backup with the same name.
      const temporary = `${path}.${process.pid}.new`;
      const write = async (tx: Database): Promise<number> => {
        await pipeline(dump(tx), createGzip(), createWriteStream(temporary, { mode: 0o600, flush: true }));
        await rename(temporary, path);
        return tx.$count(parts);
      };
      return db
        .transaction(write, { isolationLevel: "repeatable read", accessMode: "read only" })
        .catch(rethrowReason)
        .finally(() => rm(temporary, { force: true }));
    },

    async restore(path) {
      const read = async (tx: Database): Promise<number> => {
        if ((await tx.$count(accounts)) > 0)
          throw new Error("the database is not empty. Use a new database, on which no server has run");
        const text = createGunzip().setEncoding("utf8");
        createReadStream(path)
          .on("error", (error) => text.destroy(error))
          .pipe(text);
        await fill(tx, linesOf(text)).catch((error) => {
          throw /^Z_/.test(error.code)
            ? new Error(`it is not a Manyview backup, or it is damaged (${error.message})`)
            : error;
        });
        return tx.$count(parts);
      };
      return db.transaction(read).catch(rethrowReason);
    },
  };
}

// The store on a PostgreSQL server.
import { InputError } from "@manyview/part";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { accountQueries } from "./account-queries.ts";
import { migrationsFolder, reasonOf } from "./database.ts";
import { doubtQueries } from "./doubt-queries.ts";
import { logQueries } from "./log-queries.ts";
import type { Store } from "./store.ts";

function connect(url: string): postgres.Sql {
  try {
    if (/^postgres(ql)?:\/\//.test(url)) return postgres(url, { connect_timeout: 10, onnotice: false });
  } catch {
    // The driver's message would quote the address, password and all.
  }
  throw new InputError("The database address is not of the form postgres://user:password@host:5432/database.");
}

export async function openPostgres(url: string): Promise<Store> {
  const client = connect(url);
  const db = drizzle(client);
  const close = (): Promise<void> => client.end({ timeout: 5 });
  try {
    await migrate(db, { migrationsFolder: migrationsFolder() });
  } catch (error) {
    await close();
    const { host, port, database } = client.options;
    throw new InputError(`Cannot use the database "${database}" at ${host}:${port}: ${reasonOf(error)}.`);
  }
  return { ...accountQueries(db), ...logQueries(db), ...doubtQueries(db), close };
}

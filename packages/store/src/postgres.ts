// The store on a PostgreSQL server.
import { InputError } from "@manyview/part";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { REVOCATIONS } from "./account-queries.ts";
import { migrationsFolder, reasonOf } from "./database.ts";
import { leaseQueries } from "./lease-queries.ts";
import { queriesOn } from "./queries.ts";
import type { SharedStore } from "./store.ts";

function connect(url: string): postgres.Sql {
  try {
    if (/^postgres(ql)?:\/\//.test(url)) return postgres(url, { connect_timeout: 10, onnotice: false });
  } catch {
    // The driver's message would quote the address, password and all.
  }
  throw new InputError("The database address is not of the form postgres://user:password@host:5432/database.");
}

export async function openPostgres(url: string): Promise<SharedStore> {
  const client = connect(url);
  const db = drizzle(client);
  const close = (): Promise<void> => client.end({ timeout: 5 });
  try {
    // Nodes that start together take turns.
    await client.begin(async (turn) => {
      await turn`select pg_advisory_xact_lock(hashtext('manyview migrations'))`;
      await migrate(db, { migrationsFolder: migrationsFolder() });
    });
  } catch (error) {
    await close();
    const { host, port, database } = client.options;
    throw new InputError(`Cannot use the database "${database}" at ${host}:${port}: ${reasonOf(error)}.`);
  }
  const onRevocation: SharedStore["onRevocation"] = async (listener) =>
    void (await client.listen(REVOCATIONS, listener));
  return { ...queriesOn(db), ...leaseQueries(db), onRevocation, close };
}

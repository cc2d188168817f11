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

/** A wrong address gives an error soon, and does not look like a hang. */
const CONNECT_TIMEOUT_SECONDS = 10;
/** On closing, running queries get this long to finish. */
const CLOSE_TIMEOUT_SECONDS = 5;

function connect(url: string): postgres.Sql {
  try {
    if (/^postgres(ql)?:\/\//.test(url))
      return postgres(url, { connect_timeout: CONNECT_TIMEOUT_SECONDS, onnotice: false });
  } catch {
    // The driver's message would quote the address, including the password.
  }
  throw new InputError("The database address is not of the form postgres://user:password@host:5432/database.");
}

export async function openPostgres(url: string): Promise<SharedStore> {
  const client = connect(url);
  const db = drizzle(client);
  const close = (): Promise<void> => client.end({ timeout: CLOSE_TIMEOUT_SECONDS });
  try {
    // Nodes that start together migrate one at a time.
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

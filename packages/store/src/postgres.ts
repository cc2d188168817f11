// The store on a PostgreSQL server.
import { InputError } from "@manyview/part";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { REVOCATIONS } from "./account-queries.ts";
import { migrationsFolder, reasonOf } from "./database.ts";
import { withWatchedCalls } from "./health.ts";
import { leaseQueries } from "./lease-queries.ts";
import { queriesOn } from "./queries.ts";
import type { SharedStore } from "./store.ts";

/** A wrong address gives an error soon, and does not look like a hang. */
const CONNECT_TIMEOUT_SECONDS = 10;
/** On closing, running queries get this long to finish. */
const CLOSE_TIMEOUT_SECONDS = 1;

/**
 * In seconds. After a failover, the old connections never answer. A query gives up on one, and waits a little longer
 * for an answer to its cancellation. By then the idle connections, which are just as dead, have been closed.
 */
const SERVING_TIMEOUTS = { query_timeout: 10, cancel_timeout: 2, idle_timeout: 10 };

/** With SQL_ASCII, PostgreSQL stores the bytes that it is sent. Other encodings lack characters such as ⌀. */
const SAFE_ENCODINGS = ["UTF8", "SQL_ASCII"];

/** A server must not wait long. Restoring and reading, as for a backup, may. Only reading works in any encoding. */
export type Purpose = "serve" | "restore" | "read";

function connect(url: string, defaults: Record<string, number> = {}): postgres.Sql {
  // The driver prefers its options to the parameters of the address.
  const unset = Object.entries(defaults).filter(([name]) => !new RegExp(`[?&]${name}=`).test(url));
  try {
    if (/^postgres(ql)?:\/\//.test(url))
      return postgres(url, { ...Object.fromEntries(unset), connect_timeout: CONNECT_TIMEOUT_SECONDS, onnotice: false });
  } catch {
    // The driver's message would quote the address, including the password.
  }
  throw new InputError("The database address is not of the form postgres://user:password@host:5432/database.");
}

async function checkEncoding(client: postgres.Sql): Promise<void> {
  const [{ encoding } = {}] = await client`select current_setting('server_encoding') as encoding`;
  if (!SAFE_ENCODINGS.includes(encoding))
    throw new Error(
      `its encoding is ${encoding}, which cannot hold all text. Create a database with ENCODING 'UTF8'. To move parts there, use "manyview backup" and "manyview restore"`,
    );
}

/** Has connections of its own, because a migration may take longer than a query of a running server. */
async function prepare(url: string, purpose: Purpose): Promise<void> {
  const client = connect(url);
  try {
    if (purpose !== "read") await checkEncoding(client);
    // Nodes that start together migrate one at a time.
    await client.begin(async (turn) => {
      await turn`select pg_advisory_xact_lock(hashtext('manyview migrations'))`;
      await migrate(drizzle(client), { migrationsFolder: migrationsFolder() });
    });
  } catch (error) {
    const { host, port, database } = client.options;
    throw new InputError(`Cannot use the database "${database}" at ${host}:${port}: ${reasonOf(error)}.`);
  } finally {
    await client.end({ timeout: CLOSE_TIMEOUT_SECONDS });
  }
}

export async function openPostgres(url: string, purpose: Purpose = "serve"): Promise<SharedStore> {
  await prepare(url, purpose);
  const client = connect(url, purpose === "serve" ? SERVING_TIMEOUTS : {});
  const db = drizzle(client);
  return {
    ...withWatchedCalls({ ...queriesOn(db), ...leaseQueries(db) }),
    onRevocation: async (listener) => void (await client.listen(REVOCATIONS, listener)),
    close: () => client.end({ timeout: CLOSE_TIMEOUT_SECONDS }),
  };
}

// PGlite is one PostgreSQL process, without the checkpointer and without autovacuum. This does their work.
import type { PGlite } from "@electric-sql/pglite";

/** Maintenance is due when the write-ahead log has grown by this much. A start after a crash replays that part. */
export const CHECKPOINT_MEGABYTES = 16;

/** These bound how many old log files a checkpoint keeps for reuse. */
export const WAL_SETTINGS = [
  `min_wal_size=${2 * CHECKPOINT_MEGABYTES}MB`,
  `max_wal_size=${4 * CHECKPOINT_MEGABYTES}MB`,
];

const CHECK_EVERY_MS = 1000;

async function maintain(client: PGlite): Promise<void> {
  const { rows } = await client.query<{ due: boolean }>(
    "select pg_current_wal_insert_lsn() - redo_lsn > $1 as due from pg_control_checkpoint()",
    [CHECKPOINT_MEGABYTES * 2 ** 20],
  );
  if (!rows[0]?.due) return;
  // Vacuum skips the pages that have not changed, so its cost follows the new log and not the size of the database.
  await client.query("vacuum");
  await client.query("checkpoint");
}

/** Returns a function that stops it. A failure is not caught: a database that cannot write must end the server. */
export function startMaintenance(client: PGlite): () => Promise<void> {
  let running = Promise.resolve();
  const timer = setInterval(() => {
    running = running.then(() => maintain(client));
  }, CHECK_EVERY_MS).unref();
  return () => {
    clearInterval(timer);
    return running;
  };
}

// The store on PGlite, with fsync added. By default PGlite leaves commits in the operating system's cache.
import { closeSync, existsSync, fsyncSync, openSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { PGlite, types } from "@electric-sql/pglite";
import { NodeFS } from "@electric-sql/pglite/nodefs";
import { drizzle } from "drizzle-orm/pglite";
import { migrate } from "drizzle-orm/pglite/migrator";
import { migrationsFolder } from "./database.ts";
import { startMaintenance, WAL_SETTINGS } from "./pglite-maintenance.ts";
import { queriesOn } from "./queries.ts";
import type { Store } from "./store.ts";

/** The part of Emscripten's NODEFS that is needed to give it an `fsync`. */
interface HostFileSystem {
  stream_ops: { fsync?(stream: { nfd?: number; node: unknown }): number };
  realPath(node: unknown): string;
  tryFSOperation(operation: () => void): void;
}

function syncPath(path: string): void {
  // Windows cannot sync a folder, nor a file that is open only for reading.
  if (process.platform === "win32") return;
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function addFsync(host: HostFileSystem): void {
  host.stream_ops.fsync = ({ nfd, node }) => {
    host.tryFSOperation(() => (nfd === undefined ? syncPath(host.realPath(node)) : fsyncSync(nfd)));
    return 0;
  };
}

class SyncingFileSystem extends NodeFS {
  override async init(...args: Parameters<NodeFS["init"]>): ReturnType<NodeFS["init"]> {
    const { emscriptenOpts } = await super.init(...args);
    emscriptenOpts.preRun?.push((module) => addFsync(module.NODEFS as unknown as HostFileSystem));
    return { emscriptenOpts };
  }
}

/**
 * Builds the database in a temporary folder and renames that, so that an interrupted first start leaves no partial
 * database.
 */
async function create(folder: string): Promise<void> {
  const temporary = `${folder}.new`;
  rmSync(temporary, { recursive: true, force: true });
  await (await PGlite.create(temporary)).close();
  for (const name of ["", ...readdirSync(temporary, { recursive: true, encoding: "utf8" })])
    syncPath(join(temporary, name));
  renameSync(temporary, folder);
  syncPath(dirname(folder));
}

/** PGlite's own conversion between bytes and hexadecimal text takes half a second for each megabyte. */
const FAST_BYTES = {
  serializers: { [types.BYTEA]: (bytes: Uint8Array) => `\\x${Buffer.from(bytes).toString("hex")}` },
  parsers: { [types.BYTEA]: (text: string) => Buffer.from(text.slice("\\x".length), "hex") },
};

/** Blocks its thread during every query. The caller must hold the lock on the folder. */
export async function openPglite(folder: string): Promise<Store> {
  if (!existsSync(folder)) await create(folder);
  // -F turns fsync off, and fdatasync, the default method, does nothing in Emscripten.
  const settings = ["wal_sync_method=fsync", ...WAL_SETTINGS].flatMap((setting) => ["-c", setting]);
  const startParams = [...PGlite.defaultStartParams.filter((flag) => flag !== "-F"), ...settings];
  const client = await PGlite.create({ fs: new SyncingFileSystem(folder), startParams, ...FAST_BYTES });
  const [store, stopMaintenance] = [await storeOn(client), startMaintenance(client)];
  return { ...store, close: () => stopMaintenance().then(store.close) };
}

export async function storeOn(client: PGlite): Promise<Store> {
  const db = drizzle(client);
  await migrate(db, { migrationsFolder: migrationsFolder() });
  return { ...queriesOn(db), close: () => client.close() };
}

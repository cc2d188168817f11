// Locks a data folder, because two PGlite instances in one folder lose rows. The lock is a listening socket in the
// folder. After a crash it refuses connections, so a stale lock is always recognised.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, readdir, realpath, rm, symlink } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@manyview/part";

type Unlock = () => Promise<void>;

/** In bytes. The path of a Unix socket is limited to 104 bytes on macOS and 108 on Linux. */
const MAX_SOCKET_PATH = 100;
const LOCK_NAME = /^lock-[0-9a-f]{8}$/;

const inUse = (folder: string): InputError =>
  new InputError(`The folder ${folder} is in use by another Manyview server. Stop it, or choose another folder.`);

const codeOf = (error: unknown): unknown => (error instanceof Error && "code" in error ? error.code : undefined);

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).listen(path);
  await once(server, "listening");
  return server.unref();
}

async function isHeld(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    return codeOf(error) !== "ECONNREFUSED" && codeOf(error) !== "ENOENT";
  } finally {
    socket.destroy();
  }
}

/** Listens before looking for other locks. So if two processes start together, at least one sees the other. */
async function lockWithSocket(folder: string, shortPath: string, name: string): Promise<Unlock> {
  const server = await listen(join(shortPath, name));
  const unlock = async (): Promise<void> => {
    server.close();
    await rm(join(folder, name), { force: true });
  };
  for (const other of await readdir(folder)) {
    if (other === name || !LOCK_NAME.test(other)) continue;
    if (await isHeld(join(shortPath, other))) {
      await unlock();
      throw inUse(folder);
    }
    await rm(join(folder, other), { force: true });
  }
  return unlock;
}

async function lockWithPipe(folder: string): Promise<Unlock> {
  const digest = createHash("sha256").update(await realpath(folder));
  const server = await listen(`\\\\.\\pipe\\manyview-${digest.digest("hex")}`).catch((error) => {
    throw codeOf(error) === "EADDRINUSE" ? inUse(folder) : error;
  });
  return async () => void server.close();
}

/** Takes an absolute path. Throws an InputError if the folder is in use. */
export async function lockFolder(folder: string): Promise<Unlock> {
  if (process.platform === "win32") return lockWithPipe(folder);
  const name = `lock-${randomBytes(4).toString("hex")}`;
  if (Buffer.byteLength(join(folder, name)) <= MAX_SOCKET_PATH) return lockWithSocket(folder, folder, name);
  const scratch = await mkdtemp(join(tmpdir(), "manyview-"));
  try {
    await symlink(folder, join(scratch, "data"));
    return await lockWithSocket(folder, join(scratch, "data"), name);
  } finally {
    await rm(scratch, { recursive: true });
  }
}

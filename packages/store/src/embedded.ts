// The embedded store: PGlite in a locked folder. It has its own thread, because its queries block.
import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError } from "@manyview/part";
import { createBirpc } from "birpc";
import { reasonOf } from "./database.ts";
import { lockFolder } from "./folder-lock.ts";
import type { Store } from "./store.ts";

async function startThread(folder: string, unlock: () => Promise<void>): Promise<Store> {
  const worker = new Worker(new URL("./pglite-worker.js", import.meta.url), { workerData: join(folder, "database") });
  await once(worker, "message");
  const remote = createBirpc<Store>(
    {},
    {
      post: (message) => worker.postMessage(message),
      on: (listener) => void worker.on("message", listener),
      timeout: -1,
    },
  );
  // There is no "error" listener on purpose. If this thread crashes, the process cannot work and should end.
  const close = async (): Promise<void> => {
    await remote.close();
    remote.$close();
    await worker.terminate();
    await unlock();
  };
  return new Proxy(remote, { get: (target, method) => (method === "close" ? close : Reflect.get(target, method)) });
}

export async function openEmbedded(dataDir: string): Promise<Store> {
  const folder = resolve(dataDir);
  let unlock: (() => Promise<void>) | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    unlock = await lockFolder(folder);
    return await startThread(folder, unlock);
  } catch (error) {
    await unlock?.();
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot keep data in the folder ${folder}: ${reasonOf(error)}.`);
  }
}

// The thread of the embedded database.
import { parentPort, workerData } from "node:worker_threads";
import { createBirpc } from "birpc";
import { openPglite } from "./pglite.ts";

const store = await openPglite(workerData);
parentPort?.postMessage("ready");
createBirpc(store, {
  post: (message) => parentPort?.postMessage(message),
  on: (listener) => parentPort?.on("message", listener),
});

import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "@manyview/part";
import type { Message } from "./job.ts";
import { perform } from "./modelling.ts";

const tell = (message: Message): void => parentPort?.postMessage(message);

try {
  tell({ kind: "done", ...(await perform(workerData, tell)) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  tell({ kind: "refused", text: error.message });
}

import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "@manyview/part";
import type { Message } from "./job.ts";
import { runJob } from "./modelling.ts";

const send = (message: Message): void => parentPort?.postMessage(message);

try {
  send({ kind: "done", ...(await runJob(workerData, send)) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  send({ kind: "refused", text: error.message });
}

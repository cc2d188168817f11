// The thread of one part's reconciler.
import { parentPort } from "node:worker_threads";
import { answerCalls } from "./engine-port.ts";

if (parentPort) answerCalls(parentPort);

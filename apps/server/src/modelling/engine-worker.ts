// The thread of one part's reconciler.
import { getPriority, setPriority } from "node:os";
import { parentPort } from "node:worker_threads";
import { answerCalls } from "./engine-port.ts";

// Committing and delivering edits goes before following them. Only on Linux is a priority one thread's own.
if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 5));

if (parentPort) answerCalls(parentPort);

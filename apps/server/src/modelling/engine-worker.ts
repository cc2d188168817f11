// The thread of one part's reconciler.
import { getPriority, setPriority } from "node:os";
import { parentPort } from "node:worker_threads";
import { answerCalls } from "./engine-port.ts";

/** The worker runs at a lower priority, so that modelling does not delay the commit and delivery of edits. */
const EXTRA_NICENESS = 5;
/** The lowest priority that Linux has. */
const MAX_NICENESS = 19;

// Only on Linux does this change one thread, and not the whole process.
if (process.platform === "linux") setPriority(Math.min(MAX_NICENESS, getPriority() + EXTRA_NICENESS));

if (parentPort) answerCalls(parentPort);

// The thread of one part's reconciler. It takes calls strictly one after another.
import { parentPort } from "node:worker_threads";
import { createBirpc } from "birpc";
import { Refusal } from "../refusal.ts";
import type { MainSide, Reply, WorkerSide } from "./engine-thread.ts";
import { Reconciler } from "./reconciler.ts";

const reconciler = new Reconciler((answer) => void main.answer.asEvent(answer));

async function reply(method: keyof Reconciler, args: unknown[]): Promise<Reply> {
  try {
    return { value: await Reflect.apply(reconciler[method], reconciler, args) };
  } catch (error) {
    if (error instanceof Refusal) return { status: error.status, message: error.message };
    throw error;
  }
}

// Once rejected, the queue stays so: nothing more may be written from a replica that has gone wrong.
let queue: Promise<Reply> = Promise.resolve({ value: undefined });

const main = createBirpc<MainSide, WorkerSide>(
  {
    call(method, args) {
      queue = queue.then(() => reply(method, args));
      return queue;
    },
  },
  { post: (message) => parentPort?.postMessage(message), on: (listener) => void parentPort?.on("message", listener) },
);

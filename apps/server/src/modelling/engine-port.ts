// The worker's side of the channel to the main thread. It runs calls strictly one after another.
import type { MessagePort } from "node:worker_threads";
import { createBirpc } from "birpc";
import { type Reply, replyOf } from "../request-error.ts";
import type { MainSide, WorkerSide } from "./engine-thread.ts";
import { Reconciler } from "./reconciler.ts";

export function answerCalls(port: Pick<MessagePort, "on" | "postMessage">): void {
  const reconciler = new Reconciler(
    (answer) => void main.answer.asEvent(answer),
    (view, progress) => void main.progress.asEvent(view, progress),
  );

  // A rejected queue stays rejected: after an unexpected error the replica may be wrong, so it must write nothing more.
  let queue: Promise<Reply> = Promise.resolve({ value: undefined });

  const main = createBirpc<MainSide, WorkerSide>(
    {
      call(method, args) {
        queue = queue.then(() => replyOf(() => Reflect.apply(reconciler[method], reconciler, args)));
        return queue;
      },
    },
    { post: (message) => port.postMessage(message), on: (listener) => void port.on("message", listener) },
  );
}

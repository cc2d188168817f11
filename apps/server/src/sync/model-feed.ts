// Sends the report and meshes to the pages that watch a part. A burst of edits shares one evaluation.
import { setTimeout as sleep } from "node:timers/promises";
import { encodeMessage, type ServerMessage } from "@manyview/part/protocol";
import type { Model } from "../modelling/reconciler.ts";
import type { Peer } from "./peer.ts";

interface Watch {
  view: string;
  /** The chunks of the last mesh sent. */
  known: Set<string>;
}

type Evaluate = (known: Map<string, Set<string>>) => Promise<Model>;

/** Between evaluations, so that the engine's time goes to edits first. */
const PAUSE_MS = 40;

/** For each watched view, the chunks that all of its watchers have. */
function knownToAll(watches: Watch[]): Map<string, Set<string>> {
  const shared = new Map<string, Set<string>>();
  for (const { view, known } of watches)
    shared.set(view, new Set([...(shared.get(view) ?? known)].filter((id) => known.has(id))));
  return shared;
}

export class ModelFeed {
  readonly #evaluate: Evaluate;
  readonly #watches = new Map<Peer, Watch>();
  #edits = 0;
  #due = false;
  #running = false;

  constructor(evaluate: Evaluate) {
    this.#evaluate = evaluate;
  }

  watch(peer: Peer, view: string): void {
    this.#watches.set(peer, { view, known: new Set() });
    void this.#run();
  }

  leave(peer: Peer): void {
    this.#watches.delete(peer);
  }

  /** To be called once the worker has been handed something that may change the part. */
  invalidate(): void {
    this.#edits++;
    this.announce({ type: "following" });
    void this.#run();
  }

  announce(message: ServerMessage): void {
    for (const peer of this.#watches.keys()) peer.send(encodeMessage(message));
  }

  async #run(): Promise<void> {
    this.#due = true;
    if (this.#running) return;
    this.#running = true;
    while (this.#due && this.#watches.size > 0) {
      this.#due = false;
      await this.#publish();
      await sleep(PAUSE_MS);
    }
    this.#running = false;
  }

  async #publish(): Promise<void> {
    const [watches, edits] = [new Map(this.#watches), this.#edits];
    try {
      const { report, meshes } = await this.#evaluate(knownToAll([...watches.values()]));
      for (const [peer, watch] of watches) {
        const mesh = meshes.get(watch.view);
        if (!mesh || this.#watches.get(peer) !== watch) continue;
        const lacking = { ids: mesh.ids, chunks: mesh.chunks.filter(({ id }) => !watch.known.has(id)) };
        peer.send(
          encodeMessage({ type: "model", current: edits === this.#edits, report, view: watch.view, mesh: lacking }),
        );
        watch.known = new Set(mesh.ids);
      }
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      for (const peer of watches.keys()) peer.send(encodeMessage({ type: "failed", message }));
    }
  }
}

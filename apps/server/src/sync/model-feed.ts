// Sends the report and meshes to the pages that watch a part. A burst of edits shares one evaluation.
import { setTimeout as sleep } from "node:timers/promises";
import { deltaBetween } from "@manyview/part";
import { encodeMessage, type Model, type ServerMessage } from "@manyview/part/protocol";
import { setIfUndefined } from "lib0/map";
import type { Evaluation } from "../modelling/reconciler.ts";
import type { Peer } from "./peer.ts";

/** Leaves out the chunks with `known` ids. */
type Evaluate = (known: Set<string>) => Promise<Evaluation>;

/** The pause between evaluations. It leaves the engine free to handle edits first. */
const PAUSE_MS = 40;

const chunksOf = (model: Model | undefined): Set<string> => new Set(Object.values(model?.meshes ?? {}).flat());

export class ModelFeed {
  readonly #evaluate: Evaluate;
  /** Each watching peer, with the last model that it was sent. */
  readonly #watchers = new Map<Peer, Model | undefined>();
  #edits = 0;
  #due = false;
  #running = false;

  constructor(evaluate: Evaluate) {
    this.#evaluate = evaluate;
  }

  watch(peer: Peer): void {
    if (!this.#watchers.has(peer)) this.#watchers.set(peer, undefined);
    void this.#run();
  }

  leave(peer: Peer): void {
    this.#watchers.delete(peer);
  }

  /** Call this after giving the worker anything that may change the part. */
  invalidate(): void {
    this.#edits++;
    this.announce({ type: "following" });
    void this.#run();
  }

  announce(message: ServerMessage): void {
    for (const peer of this.#watchers.keys()) peer.send(encodeMessage(message));
  }

  async #run(): Promise<void> {
    this.#due = true;
    if (this.#running) return;
    this.#running = true;
    while (this.#due && this.#watchers.size > 0) {
      this.#due = false;
      await this.#publish();
      await sleep(PAUSE_MS);
    }
    this.#running = false;
  }

  async #publish(): Promise<void> {
    const [watchers, edits] = [new Map(this.#watchers), this.#edits];
    const [first = [], ...others] = [...new Set(watchers.values())].map(chunksOf);
    try {
      const { chunks, ...model } = await this.#evaluate(
        new Set([...first].filter((id) => others.every((known) => known.has(id)))),
      );
      const messageAfter = (last: Model | undefined): Uint8Array => {
        const known = chunksOf(last);
        const lacking = chunks.filter(({ id }) => !known.has(id));
        const current = edits === this.#edits;
        return encodeMessage({ type: "model", current, delta: deltaBetween(last, model), chunks: lacking });
      };
      const messages = new Map<Model | undefined, Uint8Array>();
      for (const [peer, last] of watchers) {
        if (!this.#watchers.has(peer)) continue;
        peer.send(setIfUndefined(messages, last, () => messageAfter(last)));
        this.#watchers.set(peer, model);
      }
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      for (const peer of watchers.keys()) peer.send(encodeMessage({ type: "failed", message }));
    }
  }
}

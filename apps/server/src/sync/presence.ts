// Relays Yjs awareness, which is never stored. The sender also gets its own state back, because the y-websocket client
// takes a silent connection for dead.
import {
  Awareness,
  applyAwarenessUpdate,
  encodeAwarenessUpdate,
  modifyAwarenessUpdate,
  removeAwarenessStates,
} from "y-protocols/awareness";
import { Doc } from "yjs";
import { RequestError } from "../request-error.ts";
import { encodeYjsMessage } from "./messages.ts";
import type { Peer } from "./peer.ts";

/** Every awareness update is sent on to all clients. A selection and a camera need far less than this. */
const MAX_BYTES = 2 ** 20;

type AwarenessChange = Record<"added" | "updated" | "removed", number[]>;

export class Presence {
  readonly #awareness = new Awareness(new Doc());
  /** The connection from which each awareness client last sent an update. */
  readonly #connections = new Map<number, unknown>();

  constructor(broadcast: (message: Uint8Array) => void) {
    this.#awareness.setLocalState(null);
    this.#awareness.on("update", ({ added, updated, removed }: AwarenessChange, peer: unknown) => {
      for (const client of [...added, ...updated]) this.#connections.set(client, peer);
      for (const client of removed) this.#connections.delete(client);
      broadcast(this.#encode([...added, ...updated, ...removed]));
    });
  }

  join(peer: Peer): void {
    if (this.#connections.size > 0) peer.send(this.#encode([...this.#connections.keys()]));
  }

  receive(peer: Peer, update: Uint8Array): void {
    if (update.length > MAX_BYTES) throw new RequestError(400, "An awareness update is over the limit of 1 MB.");
    // The server sets the account, so that a client cannot appear as someone else.
    const { author, role } = peer.member;
    const withAccount = modifyAwarenessUpdate(update, (state) => state && { ...state, account: { ...author, role } });
    applyAwarenessUpdate(this.#awareness, withAccount, peer);
  }

  leave(peer: Peer): void {
    const clients = [...this.#connections].filter(([, connection]) => connection === peer).map(([client]) => client);
    removeAwarenessStates(this.#awareness, clients, null);
  }

  close(): void {
    this.#awareness.destroy();
  }

  #encode(clients: number[]): Uint8Array {
    return encodeYjsMessage("awareness", encodeAwarenessUpdate(this.#awareness, clients));
  }
}

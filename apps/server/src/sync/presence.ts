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
import { encodeYjsMessage } from "./messages.ts";
import type { Peer } from "./peer.ts";

/** Clients that reconnect within this time share one renewal of everybody's state. */
const RENEWAL_DELAY_MS = 250;

type AwarenessChange = Record<"added" | "updated" | "removed", number[]>;

/**
 * A client that is told that it has left sends its state again, with a higher clock. The clock matters after a
 * reconnect: everyone has dropped the states of those whom they lost, and ignores a state whose clock they have seen.
 */
function askToRenew(peer: Peer, ownState: Uint8Array): void {
  peer.send(
    encodeYjsMessage(
      "awareness",
      modifyAwarenessUpdate(ownState, () => null),
    ),
  );
}

export class Presence {
  readonly #awareness = new Awareness(new Doc());
  /** The connection from which each awareness client last sent an update. */
  readonly #connections = new Map<number, Peer>();
  /** The peers that have reconnected, and have not yet sent their state. */
  readonly #returning = new WeakSet<Peer>();
  #renewal: NodeJS.Timeout | undefined;

  constructor(broadcast: (message: Uint8Array) => void) {
    this.#awareness.setLocalState(null);
    this.#awareness.on("update", ({ added, updated, removed }: AwarenessChange, peer: Peer) => {
      for (const client of [...added, ...updated]) this.#connections.set(client, peer);
      for (const client of removed) this.#connections.delete(client);
      broadcast(this.#encode([...added, ...updated, ...removed]));
    });
  }

  join(peer: Peer): void {
    if (this.#connections.size > 0) peer.send(this.#encode([...this.#connections.keys()]));
  }

  /** Call this for a peer that has been connected before, perhaps to another server. */
  rejoin(peer: Peer): void {
    this.#returning.add(peer);
    this.#renewal ??= setTimeout(() => {
      this.#renewal = undefined;
      for (const [client, own] of this.#connections) askToRenew(own, encodeAwarenessUpdate(this.#awareness, [client]));
    }, RENEWAL_DELAY_MS).unref();
  }

  receive(peer: Peer, update: Uint8Array): void {
    // The server sets the account, so that a client cannot appear as someone else.
    const { author, role } = peer.member;
    const withAccount = modifyAwarenessUpdate(update, (state) => state && { ...state, account: { ...author, role } });
    applyAwarenessUpdate(this.#awareness, withAccount, peer);
    if (this.#returning.delete(peer)) askToRenew(peer, update);
  }

  leave(peer: Peer): void {
    const clients = [...this.#connections].filter(([, connection]) => connection === peer).map(([client]) => client);
    removeAwarenessStates(this.#awareness, clients, null);
  }

  close(): void {
    clearTimeout(this.#renewal);
    this.#awareness.destroy();
  }

  #encode(clients: number[]): Uint8Array {
    return encodeYjsMessage("awareness", encodeAwarenessUpdate(this.#awareness, clients));
  }
}

// Detects a client that has updates which the log lacks, as after the database was restored from a backup. Yjs cannot
// tell: the worker gives the ids of the lost writes to new ones, and a lost edit looks like the client's own.
//
// So the server sends a stamp with every update: one character of a text in the document. Each session stamps under a
// new, random Yjs client id, so no stamp's id is ever used again. A client that has a stamp which the server lacks
// sends it along with its edits, and `writeSetOf` refuses that.
import { randomInt } from "node:crypto";
import { ROOTS } from "@manyview/part/document";
import type { LogRecord } from "@manyview/store";
import * as Y from "yjs";
import { WORKER_CLIENT, writeAs } from "../replica.ts";
import { covers, type StateVector, workerClock } from "../state-vectors.ts";
import { AheadError } from "../write-set.ts";

/** Yjs client ids have 32 bits. */
const CLIENT_IDS = 2 ** 32;

export class Stamps {
  readonly #doc: Y.Doc;
  #client: number | undefined;
  /** The worker's clock at the end of the records that the first release wrote, which have no stamps. */
  unstampedClock: number;

  constructor(doc: Y.Doc, unstampedClock = 0) {
    this.#doc = doc;
    this.unstampedClock = unstampedClock;
  }

  /** The Yjs client under which this session stamps. */
  get client(): number {
    while (this.#client === undefined) {
      const candidate = randomInt(WORKER_CLIENT + 1, CLIENT_IDS);
      if (!this.#doc.store.clients.has(candidate)) this.#client = candidate;
    }
    return this.#client;
  }

  /** Adds a record's stamp to the document, and returns it as an update. The log holds only the stamp's client. */
  track({ stamp, update }: LogRecord): Uint8Array | undefined {
    const text = this.#doc.getText(ROOTS.stamps);
    if (stamp !== undefined) return writeAs(this.#doc, stamp, () => text.insert(text.length, "."));
    if (text.length === 0)
      this.unstampedClock = Math.max(this.unstampedClock, Y.parseUpdateMeta(update).to.get(WORKER_CLIENT) ?? 0);
    return undefined;
  }

  /** Throws an AheadError if the state vector shows it. This also catches a client that is ahead without any stamp. */
  check(held: StateVector): void {
    const first = this.#doc.getText(ROOTS.stamps)._start;
    const known = first && covers(held, first.id) ? workerClock(this.#doc) : this.unstampedClock;
    if ((held.get(WORKER_CLIENT) ?? 0) > known) throw new AheadError();
  }
}

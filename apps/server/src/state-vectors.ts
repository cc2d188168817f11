// A state vector says, for each Yjs client, how many of that client's writes a replica has.
import { ROOTS } from "@manyview/part/document";
import type { CausalContext } from "@manyview/store";
import * as Y from "yjs";
import { WORKER_CLIENT } from "./replica.ts";

export type StateVector = Map<number, number>;

export const stateVectorOf = (doc: Y.Doc): StateVector => Y.decodeStateVector(Y.encodeStateVector(doc));

/** The worker writes after every change, so its clock tells how far along the log a replica is. */
export const workerClock = (doc: Y.Doc): number => Y.getState(doc.store, WORKER_CLIENT);

export const covers = (vector: StateVector, { client, clock }: Y.ID): boolean => clock < (vector.get(client) ?? 0);

/** Raises each clock of `vector`, in place, to at least that of `to`. */
export function advance(vector: StateVector, to: StateVector): StateVector {
  for (const [client, clock] of to) if (clock > (vector.get(client) ?? 0)) vector.set(client, clock);
  return vector;
}

/** The writes that both vectors cover. */
export const intersect = (a: StateVector, b: StateVector): StateVector =>
  new Map([...a].map(([client, clock]) => [client, Math.min(clock, b.get(client) ?? 0)]));

/**
 * Leaves out the clients of which the vector has every write. The worker is always listed, because it may write more
 * before it reads the result. The server's stamps never are, because they are no part of the part.
 */
export function compactVector(doc: Y.Doc, vector: StateVector): CausalContext["seen"] {
  const stamps = doc.getText(ROOTS.stamps);
  return [...doc.store.clients]
    .filter(([, [first]]) => !(first instanceof Y.Item && first.parent === stamps))
    .map(([client]): [number, number] => [client, vector.get(client) ?? 0])
    .filter(([client, clock]) => client === WORKER_CLIENT || clock < Y.getState(doc.store, client));
}

/** Whether a write is missing from a result of `compactVector`. */
export const isUnseen = (compact: CausalContext["seen"] | undefined, id: Y.ID): boolean =>
  compact?.some(([client, clock]) => client === id.client && id.clock >= clock) ?? false;

// State vectors: for each Yjs client, how many of its writes someone has.
import type { Sight } from "@manyview/store";
import * as Y from "yjs";
import { WORKER_CLIENT } from "./replica.ts";

export type Vector = Map<number, number>;

export const vectorOf = (doc: Y.Doc): Vector => Y.decodeStateVector(Y.encodeStateVector(doc));

/** The worker writes after every change, so its clock tells how far along the log a replica is. */
export const workerClock = (doc: Y.Doc): number => Y.getState(doc.store, WORKER_CLIENT);

export const covers = (vector: Vector, { client, clock }: Y.ID): boolean => clock < (vector.get(client) ?? 0);

export function raise(vector: Vector, to: Vector): Vector {
  for (const [client, clock] of to) if (clock > (vector.get(client) ?? 0)) vector.set(client, clock);
  return vector;
}

export const common = (a: Vector, b: Vector): Vector =>
  new Map([...a].map(([client, clock]) => [client, Math.min(clock, b.get(client) ?? 0)]));

/** A vector's short form. It always lists the worker, which may write more before it reads this. */
export function horizonOf(doc: Y.Doc, vector: Vector): Sight["seen"] {
  return [...doc.store.clients.keys()]
    .map((client): [number, number] => [client, vector.get(client) ?? 0])
    .filter(([client, clock]) => client === WORKER_CLIENT || clock < Y.getState(doc.store, client));
}

export const isBeyond = (horizon: Sight["seen"] | undefined, id: Y.ID): boolean =>
  horizon?.some(([client, clock]) => client === id.client && id.clock >= clock) ?? false;

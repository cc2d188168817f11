// A part's worker with the real engine, and clients whose updates reach it only when a test sends them.
import { readDocument } from "@manyview/part/document";
import { expect } from "vitest";
import * as Y from "yjs";
import { Reconciler } from "../../apps/server/src/modelling/reconciler.ts";
import { createReplica } from "../../apps/server/src/replica.ts";
import { compactVector, stateVectorOf } from "../../apps/server/src/state-vectors.ts";
import { plate } from "./plate.ts";
import { featureIn } from "./replicas.ts";

export const owner = { author: { id: "Owner", name: "Owner" }, role: "owner" };

/** Holds the plate with both views open. */
export async function startWorker() {
  const records = [];
  const append = (record) => records[records.push({ ...record, seq: records.length + 1 }) - 1];
  const stored = () => createReplica(records.map(({ update }) => update));
  let reconciler = new Reconciler(append);
  await reconciler.create(plate(), { ...owner.author, administrator: true });
  await reconciler.open("manufacturing", owner.author);

  function client(name, clientID, { gc = true, account = name } = {}) {
    const doc = Object.assign(new Y.Doc({ gc }), { clientID });
    const receive = () => Y.applyUpdate(doc, Y.encodeStateAsUpdate(stored()));
    receive();
    return {
      doc,
      receive,
      set: (view, id, key, value) => featureIn(doc, view, id).set(key, value),
      remove: (view, id) => doc.getMap(`view:${view}`).delete(id),
      /** Sends what a connecting client would: every write that the server lacks, and every delete. */
      send(update = Y.encodeStateAsUpdate(doc, Y.encodeStateVector(stored()))) {
        const [author, seen] = [{ id: account, name }, compactVector(stored(), stateVectorOf(doc))];
        return reconciler.accept(
          append({ time: new Date(), author, basis: null, update, context: { seen, heard: seen } }),
        );
      },
    };
  }

  const conflicts = async () => (await reconciler.report()).conflicts;
  return {
    client,
    conflicts,
    entries: () => records.flatMap(({ entry }) => entry ?? []),
    apply: (operations) => reconciler.apply(operations, owner),
    reconciler: () => reconciler,
    records,
    feature: (view, id) => readDocument(stored()).views[view].features.find((feature) => feature.id === id),
    part: () => readDocument(stored()),
    /** Each conflict's sides, as their view, author and value. */
    sides: async () =>
      (await conflicts()).map(({ sides }) => sides.map(({ view, author, value }) => [view, author, value])),
    async keep(index) {
      const [{ id, sides }] = await conflicts();
      await reconciler.apply([{ op: "resolve", conflict: id, keep: sides[index].id }], owner);
      expect(await reconciler.report()).toMatchObject({ consistent: true, conflicts: [] });
    },
    async restart() {
      reconciler = new Reconciler(append);
      await reconciler.load([...records]);
    },
  };
}

/** @module-tag slow */
// No accepted edit may leave a part that cannot be read, exported or restored, whatever its keys and values are.
import { checkPart, Engine, exportPart } from "@manyview/engine";
import { equalJson, formatPart, InputError, readPart } from "@manyview/part";
import { readDocument, writeValue } from "@manyview/part/document";
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import * as Y from "yjs";
import { featureIn } from "../../../../test/support/replicas.ts";
import { owner, startWorker } from "../../../../test/support/worker.ts";
import { log } from "../log.ts";
import { authoriseUpdate } from "../permissions.ts";
import { createReplica } from "../replica.ts";
import { RequestError } from "../request-error.ts";

const RUNS = 20 * Number(process.env.MANYVIEW_RUNS ?? 1);
const SETTINGS = { numRuns: RUNS, seed: Number(process.env.MANYVIEW_SEED ?? 1), endOnFailure: true };

const ODD_WORDS = [
  ...["constructor", "__proto__", "prototype", "toString", "toJSON", "valueOf", "hasOwnProperty", "length", "then"],
  ...["", " ", ".", "a.b", "a\nb", "\0", "\u2028", "\ufeffa", "⌀12 H7", "🔩", "\ud800", "0", "id", "next", "data"],
  "manyview:json",
];
const word = fc.constantFrom(...ODD_WORDS);
const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(word, fc.constantFrom(null, true, 0, -1.5, 2 ** 53, 1e308, 5e-324, '{"a":1}')),
    fc.array(tie("json"), { maxLength: 3 }),
    { weight: 2, arbitrary: fc.array(fc.tuple(word, tie("json")), { maxLength: 3 }).map(Object.fromEntries) },
  ),
}));

const text = (value) => JSON.stringify(value);
const designOf = ({ views }) => Object.fromEntries(views.design.features.map((feature) => [feature.id, feature]));
const asBody = (operations) => new TextEncoder().encode(text(operations));
const refusal = (error) => {
  if (!(error instanceof InputError || (error instanceof RequestError && error.status < 500))) throw error;
};

let failures = null;
beforeAll(() => {
  failures = vi.spyOn(log, "error");
});

/** The worker and every replica have the same part, also after a restart, and every past state can be restored. */
async function expectSound(worker) {
  const own = async () => readPart((await worker.reconciler().partFile()).text);
  const part = await own();
  const conflicts = await worker.conflicts();
  checkPart(part);
  expect(equalJson({ ...part, keepsUnreadable: undefined }, worker.part())).toBe(true);
  await worker.restart();
  expect([await own(), (await worker.conflicts()).map(({ id }) => id)]).toEqual([part, conflicts.map(({ id }) => id)]);
  const engine = await Engine.load(part);
  expect(engine.part().keepsUnreadable).toBe(part.keepsUnreadable);
  expect((await exportPart(engine, "stl")).length).toBeGreaterThan(0);

  const answers = worker.records.filter(({ entry }) => entry).map(({ seq }) => seq);
  const pastAt = (seq) => readDocument(createReplica(worker.records.slice(0, seq).map(({ update }) => update)));
  for (const { id, sides } of conflicts)
    await worker.apply([{ op: "resolve", conflict: id, keep: sides.at(-1).id }]).catch(refusal);
  for (const seq of [answers.at(-1), answers[1]]) {
    await worker.reconciler().restore(pastAt(seq), seq, owner.author);
    expect(equalJson(designOf(worker.part()), designOf(pastAt(seq)))).toBe(true);
  }
  expect(failures.mock.calls.map(([{ err }]) => err.stack)).toEqual([]);
}

test("`data` keeps any JSON, through operations, conflicts, the log and the part file", async () => {
  const key = word.filter((each) => each !== "\ud800");
  await fc.assert(
    fc.asyncProperty(key, json, json, async (name, first, late) => {
      const worker = await startWorker();
      const client = worker.client("Designer", 200, { gc: false });
      // In a list, a merge patch leaves the value alone.
      await worker.apply(asBody([{ op: "set", view: "design", feature: "hole", data: { [name]: [first] } }]));
      const stored = () => text(readPart(formatPart(worker.part())).views.design.features[1].data);
      expect(stored()).toBe(text({ [name]: [first] }));

      const claim = { constructor: late };
      writeValue(client.doc, "design", "hole", `data.${name}`, claim);
      await client.send();
      expect(text((await Engine.load(readPart(formatPart(worker.part())))).conflicts()[0].sides[1].value)).toBe(
        text(claim),
      );
      await worker.restart();
      await worker.keep(1);
      expect(stored()).toBe(text({ [name]: claim }));
      await expectSound(worker);
    }),
    SETTINGS,
  );
}, 0);

test("whatever two clients and a script write across each other, the part stays sound", async () => {
  const KEYS = ["class", "name", "note", "data", "params", "params.depth", "at.origin", "locked", "thread", "intents"];
  const key = fc.oneof(
    fc.constantFrom(...KEYS),
    word,
    word.map((each) => `data.${each}`),
    word.map((each) => `params.${each}`),
  );
  const value = fc.oneof(
    { weight: 6, arbitrary: json },
    fc.constantFrom(undefined, Number.NaN, 5n, new Uint8Array(2), nested(32), { "manyview:json": text(nested(60)) }),
  );
  const view = fc.constantFrom("design", "manufacturing");
  const featureOf = (doc, name) => featureIn(doc, name, name === "design" ? "hole" : "hole_1");
  const step = fc.record({
    by: fc.integer({ min: 0, max: 2 }),
    what: fc.constantFrom("value", "value", "value", "map", "feature", "plain feature", "variable", "name"),
    view,
    id: word,
    value,
  });
  let accepted = 0;

  await fc.assert(
    fc.asyncProperty(key, fc.array(step, { minLength: 2, maxLength: 6 }), async (key, steps) => {
      const worker = await startWorker();
      const clients = [100, 200].map((id) => worker.client(`Client ${id}`, id, { gc: id === 100 }));
      for (const { by, what, view, id, value } of steps) {
        const client = clients[by];
        if (!client) {
          const values = { [key]: typeof value === "bigint" ? 0 : value };
          const operation =
            what === "value"
              ? { op: "set", view: "design", feature: "hole", data: values }
              : {
                  op: "add",
                  view: "design",
                  feature: {
                    id,
                    class: "boss",
                    params: { diameter: 5, height: 5 },
                    attach: { bottom: "base.top" },
                    data: values,
                  },
                };
          await worker.apply(asBody([operation])).then(() => accepted++, refusal);
          continue;
        }
        // A standard client can store such an object only inside another.
        const storable =
          value?.constructor === undefined || !Object.hasOwn(Object(value), "constructor") ? value : { value };
        const { doc } = client;
        if (what === "value") featureOf(doc, view)?.set?.(key, storable);
        else if (what === "map") featureOf(doc, view)?.set?.(key, new Y.Map([[id, storable]]));
        else if (what === "feature")
          doc.getMap(`view:${view}`).set(
            id,
            new Y.Map([
              ["class", "boss"],
              [key, storable],
            ]),
          );
        else if (what === "plain feature") doc.getMap(`view:${view}`).set(id, storable);
        else if (what === "variable") doc.getMap("variables").set(id, storable);
        else doc.getMap("properties").set("name", storable);
        const stored = createReplica(worker.records.map(({ update }) => update));
        try {
          const { update } = authoriseUpdate(stored, "owner", Y.encodeStateAsUpdate(doc));
          await client.send(update);
          accepted++;
        } catch (error) {
          if (!(error instanceof RequestError && /nested/.test(error.message))) throw error;
        }
      }
      await expectSound(worker);
    }),
    { ...SETTINGS, numRuns: 2 * RUNS },
  );
  expect(accepted).toBeGreaterThan(4 * RUNS);
}, 0);

test("a key that Yjs would alter is refused", async () => {
  const worker = await startWorker();
  const operations = [{ op: "set", view: "design", feature: "hole", data: { "a\ud800": 1 } }];
  await expect(worker.apply(operations)).rejects.toThrow('"data.a\\ud800" cannot be an id or a key');
});

test("a merge patch treats `data` as RFC 7396 says", async () => {
  const worker = await startWorker();
  const patch = async (data) => {
    await worker.apply([{ op: "set", view: "design", feature: "hole", data }]);
    return worker.feature("design", "hole").data;
  };
  expect(await patch({ list: [{ x: null }], a: { b: 1, c: null } })).toEqual({ list: [{ x: null }], a: { b: 1 } });
  expect(await patch({ list: null, a: { b: null } })).toEqual({ a: {} });
  expect(await patch({ a: null })).toBeUndefined();
});

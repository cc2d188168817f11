import { readDocument, writeDocument } from "@manyview/part/document";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as Y from "yjs";
import { plate } from "../../../test/support/plate.ts";
import { copyOf, featureIn, updateOf } from "../../../test/support/replicas.ts";
import { authoriseOperations, authoriseUpdate } from "./permissions.ts";
import { createReplica, WORKER_CLIENT, writeAsWorker } from "./replica.ts";
import { RequestError } from "./request-error.ts";
import { MissingDependencyError } from "./write-set.ts";

function setUp() {
  const part = { ...plate(), ledger: { record: 1 } };
  part.views.manufacturing = { features: [{ id: "stock", class: "stock", params: { height: 20 } }] };
  const worker = createReplica();
  const server = createReplica([writeAsWorker(worker, () => writeDocument(worker, part))]);
  return { server, client: copyOf(server) };
}

const hole = (doc) => featureIn(doc, "design", "hole");
const stock = (doc) => featureIn(doc, "manufacturing", "stock");

function accepts(role, edit) {
  const { server, client } = setUp();
  try {
    return !authoriseUpdate(server, role, updateOf(client, edit)).isEmpty;
  } catch (error) {
    if (error.status === 403) return false;
    throw error;
  }
}

test.each([
  ["overwrite a design value", (doc) => hole(doc).set("params.diameter", 9), ["owner", "design"]],
  ["add a design value", (doc) => hole(doc).set("note", "ream"), ["owner", "design"]],
  ["delete a design value", (doc) => hole(doc).delete("params.diameter"), ["owner", "design"]],
  ["remove a design feature", (doc) => doc.getMap("view:design").delete("hole"), ["owner", "design"]],
  [
    "add a feature",
    (doc) => doc.getMap("view:manufacturing").set("f", new Y.Map([["class", "step"]])),
    ["owner", "manufacturing"],
  ],
  ["edit both views at once", (doc) => [hole(doc).set("note", "a"), stock(doc).set("note", "b")], ["owner"]],
  ["set a variable", (doc) => doc.getMap("variables").set("margin", 5), ["owner", "design"]],
  ["rename the part", (doc) => doc.getMap("properties").set("name", "Other"), ["owner"]],
  ["write the ledger", (doc) => doc.getMap("ledger").set("record", 2), []],
  ["delete from the ledger", (doc) => doc.getMap("ledger").delete("record"), []],
  ["reorder features", (doc) => doc.getMap("order").set("design.hole", 99), []],
  ["change the units", (doc) => doc.getMap("header").set("units", "in"), []],
  ["give the part a library", (doc) => doc.getMap("header").set("library", "{}"), []],
  ["write an attribution", (doc) => doc.getMap("signatures").set('["design","hole"]', []), []],
  ["list a view as open", (doc) => doc.getMap("views").set("assembly", 2), []],
  ["write to a view that is not open", (doc) => doc.getMap("view:assembly").set("f", new Y.Map()), []],
  ["write to an unknown root", (doc) => doc.getMap("other").set("a", 1), []],
])("who may %s", (_, edit, roles) => {
  expect(["owner", "design", "manufacturing", "viewer"].filter((role) => accepts(role, edit))).toEqual(roles);
});

test("a viewer who reconnects repeats old deletes, which changes nothing and is allowed", () => {
  const { server, client } = setUp();
  Y.applyUpdate(
    server,
    updateOf(client, (doc) => doc.getMap("view:design").delete("hole")),
  );
  expect(authoriseUpdate(server, "viewer", Y.encodeStateAsUpdate(copyOf(server))).isEmpty).toBe(true);
});

test("a write to a removed feature is authorised by the view that it was in", () => {
  const { server, client } = setUp();
  Y.applyUpdate(
    server,
    updateOf(copyOf(server), (doc) => doc.getMap("view:design").delete("hole")),
  );
  const late = updateOf(client, (doc) => hole(doc).set("params.diameter", 9));
  expect(() => authoriseUpdate(server, "manufacturing", late)).toThrow("cannot edit the design view");
});

test("edits that build on each other across clients are accepted in one update", () => {
  const { server, client } = setUp();
  client.clientID = 1;
  client.getMap("view:design").set("rib", new Y.Map([["class", "rib"]]));
  const later = Object.assign(copyOf(client), { clientID: 2 });
  featureIn(later, "design", "rib").set("class", "boss");
  Y.applyUpdate(server, authoriseUpdate(server, "design", Y.encodeStateAsUpdate(later)).update);
  expect(readDocument(server)).toEqual(readDocument(later));
});

describe("even an owner cannot send", () => {
  const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);

  test.each([
    ["a list", (doc) => hole(doc).set("note", Y.Array.from([1])), "only maps and plain values"],
    ["a subdocument", (doc) => hole(doc).set("note", new Y.Doc()), "only maps and plain values"],
    ["a value nested too deeply", (doc) => hole(doc).set("note", nested(40)), "nested more than 32 levels"],
  ])("%s", (_, edit, message) => {
    const { server, client } = setUp();
    expect(() => authoriseUpdate(server, "owner", updateOf(client, edit))).toThrow(message);
  });

  test("an update under the worker's client id", () => {
    const { server, client } = setUp();
    client.clientID = WORKER_CLIENT;
    const update = updateOf(client, (doc) => hole(doc).set("note", "a"));
    expect(() => authoriseUpdate(server, "owner", update)).toThrow("is reserved for the server");
  });

  test("an update that skips one, builds on an unsent one, or deletes one", () => {
    const { server, client } = setUp();
    hole(client).set("note", "unsent");
    for (const update of [
      updateOf(copyOf(client), (doc) => hole(doc).set("note", "b")),
      updateOf(copyOf(client), (doc) => hole(doc).delete("note")),
      updateOf(client, (doc) => hole(doc).set("name", "a")),
    ])
      expect(() => authoriseUpdate(server, "owner", update)).toThrow(MissingDependencyError);
  });
});

test("a damaged update is refused, or applies whole and only within the sender's view", { tags: ["slow"] }, () => {
  const { server, client } = setUp();
  const state = Y.encodeStateAsUpdate(server);
  client.clientID = 7;
  const intact = updateOf(client, (doc) => {
    stock(doc).set("params.height", 25);
    doc.getMap("view:manufacturing").set("step", new Y.Map([["class", "step"]]));
  });
  const others = (doc) => ({ ...readDocument(doc), views: readDocument(doc).views.design });
  const damage = fc.array(fc.tuple(fc.nat(intact.length - 1), fc.nat(255)), { minLength: 1, maxLength: 2 });
  const tally = { applied: 0, refused: 0 };
  const check = (bytes, cut) => {
    const damaged = intact.slice(0, cut ?? undefined);
    for (const [index, byte] of bytes) damaged[index] = byte;
    const doc = createReplica([state]);
    let update: Uint8Array | undefined;
    try {
      const authorised = authoriseUpdate(doc, "manufacturing", damaged);
      if (!authorised.isEmpty) update = authorised.update;
    } catch (error) {
      expect(error).toBeInstanceOf(RequestError);
    }
    tally[update ? "applied" : "refused"]++;
    if (update) expect(others(createReplica([state, update]))).toEqual(others(server));
    else expect(Buffer.compare(Y.encodeStateAsUpdate(doc), state)).toBe(0);
  };
  fc.assert(fc.property(damage, fc.oneof(fc.constant(null), fc.nat(intact.length)), check), {
    numRuns: 10_000,
    seed: 1,
  });
  expect(Math.min(tally.applied, tally.refused)).toBeGreaterThan(100);
});

test("operations need the same roles, and a conflict is resolved only from one of its views", () => {
  const conflicts = () => [{ id: "c1", sides: [{ view: "design" }, { view: "design" }] }];
  const attempt = (role, operation) => () => authoriseOperations(role, [operation], conflicts);
  const resolve = { op: "resolve", conflict: "c1", keep: "a" };
  expect(attempt("design", resolve)).not.toThrow();
  expect(attempt("manufacturing", resolve)).toThrow("cannot resolve a conflict between other views");
  expect(attempt("manufacturing", { op: "variable", name: "a", value: 1 })).toThrow("cannot edit variables");
  expect(attempt("design", { op: "remove", view: "manufacturing", feature: "a" })).toThrow("the manufacturing view");
  expect(attempt("viewer", resolve)).toThrow("The viewer role cannot edit.");
});

test.each([
  ["an edit against an edit", false, "manufacturing", ["owner", "design", "manufacturing"]],
  ["a guard against an edit", true, "design", ["owner", "design", "manufacturing"]],
  ["an edit against a guard, by its view", true, "manufacturing", ["owner", "design"]],
  ["an edit against a guard, by its id", true, "c1-2", ["owner", "design"]],
])("who may keep %s", (_, guards, keep, roles) => {
  const sides = [
    { id: "c1-1", view: "design", guards },
    { id: "c1-2", view: "manufacturing" },
  ];
  for (const role of ["owner", "design", "manufacturing", "viewer"]) {
    const attempt = () =>
      authoriseOperations(role, [{ op: "resolve", conflict: "c1", keep }], () => [{ id: "c1", sides }]);
    if (roles.includes(role)) expect(attempt).not.toThrow();
    else expect(attempt).toThrow(`The ${role} role cannot`);
  }
});

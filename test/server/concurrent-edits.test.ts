// Concurrent edits over real sockets, in cases where the update alone does not show what its author had seen.
import { describe, expect, test } from "vitest";
import { eventually, serverForFile, setHole } from "../support/server.ts";

const { server } = serverForFile();

const HOLES = { design: "hole", manufacturing: "hole_1" };
const note = (view) => [{ op: "set", view, feature: HOLES[view], note: "Ream" }];
const removeHole = ({ doc }) => doc.getMap("view:design").delete("hole");
const hasNote = (client, view) => eventually(() => client.find(view, "through_hole")?.get("note")).toBe("Ream");
const REMOVAL_AGAINST_NOTE = [
  { author: "Designer", value: "removed" },
  { author: "Administrator", value: expect.objectContaining({ note: "Ream" }) },
].map((side) => expect.objectContaining(side));

/** The client still receives messages, but nothing that it sends reaches the server. */
const stall = ({ provider }) => Object.assign(provider.ws, { send() {}, pong() {} });

/** Breaks the connection, without a close frame. */
async function cut({ provider }) {
  provider.shouldConnect = false;
  provider.ws.terminate();
  await eventually(() => provider.ws).toBeNull();
}

async function reconnect({ provider }) {
  provider.connect();
  await eventually(() => provider.synced).toBe(true);
}

/** Resolves once the server has read all that the client has sent, its pongs too. */
const roundTrip = ({ provider: { ws } }) => new Promise((resolve) => ws.once("pong", resolve).ping());

async function restart(signal) {
  await server.stop(signal);
  await server.start();
}

async function start() {
  const plate = await server.plate();
  const designer = await plate.join("design", "Designer", 1);
  const conflicts = async () => (await server.api("GET", `${plate.path}/report`)).conflicts;
  return {
    ...plate,
    designer,
    conflicts,
    apply: (operations) => server.api("POST", `${plate.path}/ops`, operations),
    sides: async () => (await conflicts()).flatMap(({ sides }) => sides),
    async expectRemoved() {
      await eventually(() => plate.params("manufacturing", "through_hole")).toBeUndefined();
      expect(await conflicts()).toEqual([]);
    },
  };
}

describe.each(["design", "manufacturing"])("a removal and a note in %s", (view) => {
  test("conflict if the note has not yet reached the remover", async () => {
    const { designer, apply, sides } = await start();
    designer.provider.ws.pause();
    await apply(note(view));
    removeHole(designer);
    await eventually(sides).toEqual(expect.arrayContaining(REMOVAL_AGAINST_NOTE));
    designer.provider.ws.resume();
  });

  test.each([
    ["keeps running", async () => {}],
    ["is killed", () => restart("SIGKILL")],
  ])(
    "conflict if the remover receives the note while the removal is unsent, and the server %s",
    async (_, meanwhile) => {
      const { designer, apply, sides } = await start();
      stall(designer);
      removeHole(designer);
      const received = new Promise((resolve) => designer.provider.ws.once("ping", resolve));
      await apply(note(view));
      await received;
      designer.provider.shouldConnect = false;
      await meanwhile();
      if (designer.provider.ws) await cut(designer);
      await reconnect(designer);
      expect(await sides()).toEqual(expect.arrayContaining(REMOVAL_AGAINST_NOTE));
    },
  );

  test.each([
    ["stays connected", async () => {}],
    ["disconnects cleanly", ({ provider }) => provider.disconnect()],
    ["loses the connection", cut],
    ["loses it to a restart", ({ provider }) => Object.assign(provider, { shouldConnect: false }) && restart()],
  ])("do not conflict if the remover sees the note first, and then %s", async (_, leave) => {
    const { designer, apply, expectRemoved } = await start();
    await apply(note(view));
    await hasNote(designer, view);
    // The first round trip brings the ping that follows the note, and the second shows that its pong has arrived.
    await roundTrip(designer);
    await roundTrip(designer);
    await leave(designer);
    removeHole(designer);
    await reconnect(designer);
    await expectRemoved();
  });
});

test("a client that disconnects cleanly needs no receipts", async () => {
  const { designer, apply, expectRemoved } = await start();
  const { ws } = designer.provider;
  ws.pong = () => {};
  await apply(note("design"));
  await hasNote(designer, "design");
  designer.provider.disconnect();
  await eventually(() => ws.readyState).toBe(ws.CLOSED);
  removeHole(designer);
  await reconnect(designer);
  await expectRemoved();
});

test("the range of a broken connection no longer applies once the client has caught up", async () => {
  const { designer, apply, conflicts, expectRemoved } = await start();
  stall(designer);
  await apply(note("design"));
  await hasNote(designer, "design");
  await cut(designer);
  await reconnect(designer);
  await conflicts();
  await roundTrip(designer);
  designer.provider.disconnect();
  removeHole(designer);
  await reconnect(designer);
  await expectRemoved();
});

test("a removal does not conflict with its author's own note, however soon it follows", async () => {
  const { join, expectRemoved } = await start();
  const owner = await join("owner");
  for (const view of Object.keys(HOLES)) owner.find(view, "through_hole").set("note", "Ream");
  removeHole(owner);
  await expectRemoved();
});

test.each([
  ["conflicts with a note that is written while it waits", false],
  ["does not conflict with a note that its author had seen", true],
])("a removal in an invalid view %s", async (_, isSeen) => {
  const { designer, apply, sides, params, expectRemoved } = await start();
  if (isSeen) await apply(note("manufacturing"));
  await roundTrip(designer);
  designer.find("design", "pocket").set("params.depth", -1);
  removeHole(designer);
  await eventually(() => params("design", "through_hole")).toBeUndefined();
  if (!isSeen) await apply(note("manufacturing"));
  await apply([{ op: "set", view: "design", feature: "pocket", params: { depth: 8 } }]);
  if (isSeen) await expectRemoved();
  else expect(await sides()).toEqual(REMOVAL_AGAINST_NOTE);
});

describe("a client that collects garbage", () => {
  /** The colleague has the higher client id, so Yjs lets their writes win. */
  async function startWithColleague() {
    const setup = await start();
    const colleague = await setup.join("design", "Colleague", 2);
    const widen = (client, diameter) => client.find("design", "through_hole").set("params.diameter", diameter);
    return { ...setup, colleague, widen };
  }
  const discard = (key) => ({ kind: "claim", view: "design", id: "hole", key, value: null, discarded: true });

  test("receives no concurrent write on reconnecting until its own value is stored", async () => {
    const { designer, colleague, widen, params, sides } = await startWithColleague();
    designer.provider.disconnect();
    widen(designer, 12);
    widen(colleague, 10);
    await eventually(() => params("design", "through_hole")).toMatchObject({ diameter: 10 });
    // Its state vector gets through, and the edits that should follow it do not.
    designer.provider.connect();
    const { ws } = designer.provider;
    await new Promise((resolve) => ws.once("open", resolve));
    stall(designer);
    await roundTrip(designer);
    await sides();
    await roundTrip(designer);
    await cut(designer);
    await reconnect(designer);
    expect(await sides()).toMatchObject([{ value: 10 }, { author: "Designer", value: 12 }]);
  });

  test("gets a history entry if it discards an unsent value that loses", async () => {
    const { designer, colleague, widen, params, conflicts, history } = await startWithColleague();
    stall(designer);
    widen(designer, 12);
    widen(colleague, 10);
    await eventually(() => designer.find("design", "through_hole").get("params.diameter")).toBe(10);
    await cut(designer);
    await reconnect(designer);
    expect([await conflicts(), await params("design", "through_hole")]).toMatchObject([[], { diameter: 10 }]);
    expect((await history())[0]).toMatchObject({ author: { name: "Designer" }, changes: [discard("params.diameter")] });
  });

  test("gets a history entry if it discards an unsent value along with its feature", async () => {
    const { designer, colleague, widen, history } = await startWithColleague();
    stall(designer);
    widen(designer, 12);
    removeHole(colleague);
    await eventually(() => designer.find("design", "through_hole")).toBeUndefined();
    await cut(designer);
    await reconnect(designer);
    const newest = async () => (await history())[0];
    await eventually(newest).toMatchObject({ author: { name: "Designer" }, changes: [discard(null)] });
  });

  test("has no discard recorded for a feature that it edited and removed itself", async () => {
    const { designer, widen, history, expectRemoved } = await startWithColleague();
    designer.provider.disconnect();
    widen(designer, 12);
    removeHole(designer);
    await reconnect(designer);
    await expectRemoved();
    expect((await history())[0].changes).toMatchObject([{ action: "removed" }]);
  });
});

describe("deleting a value that has been overwritten", () => {
  const round = [{ op: "set", view: "design", feature: "pocket", params: { cornerRadius: 5 } }];
  const sharpen = (client) => client.find("design", "pocket").delete("params.cornerRadius");
  const SIDES = [{ value: 5 }, { author: "Designer", value: "removed" }];

  test("is a conflict for a connected client, and the deletion can be kept", async () => {
    const { designer, apply, conflicts, sides, params } = await start();
    designer.provider.ws.pause();
    await apply(round);
    sharpen(designer);
    await eventually(sides).toMatchObject(SIDES);
    designer.provider.ws.resume();
    const [conflict] = await conflicts();
    await apply([{ op: "resolve", conflict: conflict.id, keep: conflict.sides[1].id }]);
    expect(await params("manufacturing", "pocket")).toMatchObject({ cornerRadius: 0 });
  });

  test("is a conflict for an offline client, also for a variable and after a restart", async () => {
    const { designer, apply, sides } = await start();
    designer.provider.disconnect();
    sharpen(designer);
    designer.doc.getMap("variables").delete("margin");
    await apply([...round, { op: "variable", name: "margin", value: 22 }]);
    await restart();
    await reconnect(designer);
    expect((await sides()).map(({ value }) => value).sort()).toEqual([22, 5, "removed", "removed"]);
  });

  test("is not confused with the old deletes that every returning client repeats", async () => {
    const { designer, apply, conflicts, history } = await start();
    await apply([
      { op: "set", view: "design", feature: "pocket", params: { cornerRadius: null } },
      ...setHole({ diameter: 9 }),
    ]);
    await roundTrip(designer);
    designer.provider.disconnect();
    await apply([...round, ...setHole({ diameter: 10 })]);
    await reconnect(designer);
    expect([await conflicts(), (await history()).length]).toEqual([[], 4]);
  });
});

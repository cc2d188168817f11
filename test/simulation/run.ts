// One seed: five people and a script work on a part while connections, the worker and the server fail.
import { Engine } from "@manyview/engine";
import { readDocument } from "@manyview/part/document";
import { expect, vi } from "vitest";
import { log } from "../../apps/server/src/log.ts";
import { createReplica } from "../../apps/server/src/replica.ts";
import { RequestError } from "../../apps/server/src/request-error.ts";
import { RECEIPT_DELAY_MS } from "../../apps/server/src/sync/unconfirmed-ranges.ts";
import { Oracle } from "./oracle.ts";
import { POCKETS, startingPart } from "./part.ts";
import { Person } from "./person.ts";
import { randomFrom } from "./random.ts";
import { isInjected, World } from "./world.ts";

/** Enough for edits to conflict and for restarts to happen, and few enough to debug a failing seed. */
const STEPS = 40;
/** Far more than a seed has conflicts. Reaching it means that resolving goes round in circles. */
const MAX_RESOLVE_ROUNDS = 50;
/** Far more than a seed makes, so one page holds the whole history. */
const MAX_ENTRIES = 1000;
const TEAM = [
  ["owner", "design"],
  ["design", "design"],
  ["design", "design"],
  ["manufacturing", "manufacturing"],
  ["manufacturing", "manufacturing"],
  ["design", "script"],
];

export const ACCOUNTS = TEAM.map(([role, view], index) => ({
  id: `00000000-0000-4000-8000-00000000000${index}`,
  name: `${view === "script" ? view : role} ${index}`,
  administrator: false,
}));

class Run {
  tally = {};
  #pockets = 2;
  #faults = [];

  constructor(store, seed) {
    this.store = store;
    this.random = randomFrom(seed);
    this.oracle = new Oracle();
    this.world = new World(store, this.random);
  }

  count(what, times = 1) {
    this.tally[what] = (this.tally[what] ?? 0) + times;
  }

  async begin() {
    const { world, random } = this;
    const authors = ACCOUNTS.map(({ id, name }) => ({ id, name }));
    this.partId = await world.create(startingPart(), authors[0]);
    const members = TEAM.map(([role], index) => ({ partId: this.partId, author: authors[index], role }));
    [this.owner, this.script] = [members[0], members.pop()];
    await this.ask((session) => session.open("manufacturing", this.owner));
    this.people = members.map(
      (member, index) =>
        new Person(this, member, TEAM[index][1], 10 * random.below(1000) + index + 1, random.below(2) === 0),
    );
    await world.drain();
  }

  ask(work) {
    return this.world.drain(this.world.request(this.partId, work));
  }

  /** Sends a request without waiting for it. A rejected request is expected, but an internal error is a fault. */
  send(work, done = () => {}, fail = () => {}) {
    this.world.request(this.partId, work).then(done, (error) => {
      fail(error);
      if (!(error instanceof RequestError) || error.status === 500) this.#faults.push(error);
      else this.count(`refusals ${error.status}`);
    });
  }

  async stored() {
    return createReplica((await this.store.readLog(this.partId)).map(({ update }) => update));
  }

  reconnect({ provider }) {
    if (provider.ws?.isStalled) provider.ws.cut();
    if (!provider.ws) provider.connect();
  }

  /** Makes an edit that does not reach the server, while its author still receives the edits of others. */
  stall(person) {
    person.provider.ws?.stall();
    this.random.pick([() => person.setDimension(), () => person.note(), () => person.remove()])();
  }

  resolve({ member }) {
    this.send(
      (session) => session.report(),
      ({ conflicts }) => {
        if (conflicts.length === 0) return;
        const conflict = this.random.pick(conflicts);
        const { id, sides } = conflict;
        const kept = this.random.pick(sides);
        const overrule = () =>
          sides.filter((side) => side !== kept).map((side) => this.oracle.overrules(conflict, side));
        const sendResolve = (session) => session.apply([{ op: "resolve", conflict: id, keep: kept.id }], member);
        // A request that fails with 503 may still have been applied.
        this.send(sendResolve, overrule, ({ status }) => status === 503 && overrule());
      },
    );
  }

  runScript() {
    const value = this.oracle.uniqueValue(3);
    const { author } = this.script;
    const write = this.oracle.wrote({
      author: author.name,
      view: "design",
      entity: "bore",
      key: "params.diameter",
      value,
    });
    const operations = [{ op: "set", view: "design", feature: "bore", params: { diameter: value } }];
    const fail = () => {
      write.outcome ??= "not acknowledged";
    };
    this.send((session) => session.apply(operations, this.script), undefined, fail);
  }

  async step() {
    const { world, random } = this;
    const person = random.pick(this.people);
    const { member, provider } = person;
    const [name, act] = random.weighted([
      [20, ["dimensions", () => person.setDimension()]],
      [6, ["moves", () => person.move()]],
      [8, ["notes", () => person.note()]],
      [4, ["locks", () => person.lock()]],
      [4, ["adds", () => this.#pockets < POCKETS && person.add(this.#pockets++)]],
      [3, ["removals", () => person.remove()]],
      [4, ["variables", () => person.setMargin()]],
      [2, ["renames", () => person.rename()]],
      [2, ["scripts", () => this.runScript()]],
      [7, ["resolves", () => this.resolve(person)]],
      [7, ["undos", () => this.send((session) => session.revert("undo", member))]],
      [4, ["redos", () => this.send((session) => session.revert("redo", member))]],
      [4, ["disconnects", () => provider.disconnect()]],
      [3, ["broken connections", () => provider.ws?.cut()]],
      [8, ["stalled connections", () => this.stall(person)]],
      [1, ["worker restarts", () => world.crashWorker()]],
      [1, ["server restarts", () => world.crashServer()]],
    ]);
    this.count(name);
    await act();
    if (random.below(8) === 0) vi.advanceTimersByTime(RECEIPT_DELAY_MS);
    for (const each of this.people) if (random.below(6) === 0) this.reconnect(each);
    for (let left = random.pick([0, 4, 20, 80]); left > 0 && (await world.deliver()); left--);
  }

  async quiesce() {
    await this.world.drain();
    for (const person of this.people) this.reconnect(person);
    await this.world.drain();
    expect(this.people.flatMap(({ refusal }) => refusal ?? [])).toEqual([]);
    expect(this.#faults).toEqual([]);
  }

  /**
   * Checks that all replicas agree, and that the report explains every inconsistent cell. Returns the part and the
   * report.
   */
  async checkState(engines) {
    const [part, report] = [
      JSON.parse((await this.ask((session) => session.partFile())).text),
      await this.ask((session) => session.report()),
    ];
    for (const person of this.people) expect(person.part, `the replica of ${person.member.author.name}`).toEqual(part);
    expect(readDocument(await this.stored()), "the replica from the log").toEqual(part);
    expect((await engines.mock.results.at(-1).value).part(), "the engine's part").toEqual(part);

    // A write conflict leaves the views consistent. Only a conflict that blocks propagation explains inconsistent
    // cells.
    const holding = report.conflicts.filter(({ id }) => `conflict/${id}` in part.ledger);
    const cells = new Set(holding.flatMap((conflict) => conflict.cells.map((cell) => JSON.stringify(cell))));
    if (report.valid) expect(cells.size, "the cells in conflicts").toBeGreaterThanOrEqual(report.inconsistentCells);
    return { part, report };
  }

  async checkHistory() {
    const { entries } = await this.store.readHistory(this.partId, { limit: MAX_ENTRIES });
    for (const entry of entries) {
      const { action, author, changes, reverts } = entry;
      if (action !== "edit" || author.id === this.script.author.id) this.oracle.requested(entry);
      if (reverts !== null) expect(entries.find(({ seq }) => seq === reverts).author).toEqual(author);
      this.count(`entries: ${action}${reverts !== null && changes.length === 0 ? " refused" : ""}`);
      for (const { view, key, discarded } of changes.filter(({ kind }) => kind === "claim"))
        this.count(
          discarded
            ? "discards reported"
            : `write conflicts: ${view === null ? "variable or name" : key === null ? "feature" : "value"}`,
        );
    }
    return entries;
  }

  /** Whatever has happened, resolving all conflicts must make valid views consistent. */
  async resolveAll(report) {
    let { conflicts, valid, consistent } = report;
    for (let round = 0; conflicts.length > 0; round++) {
      expect(round, "the rounds of resolving").toBeLessThan(MAX_RESOLVE_ROUNDS);
      const [{ id, sides }] = conflicts;
      const operations = [{ op: "resolve", conflict: id, keep: this.random.pick(sides).id }];
      ({ conflicts, valid, consistent } = await this.ask((session) => session.apply(operations, this.owner)));
    }
    if (valid) expect(consistent, "consistent once all conflicts are resolved").toBe(true);
    this.count(valid ? "ended consistent" : "ended invalid");
  }

  async end() {
    for (const { provider, doc } of this.people ?? []) {
      provider.destroy();
      doc.destroy();
    }
    await this.world.crashServer();
    vi.clearAllTimers();
  }
}

/** Throws if an invariant fails. Returns what was done, and the history. */
export async function simulate(store, seed) {
  const [engines, errors] = [vi.spyOn(Engine, "load"), vi.spyOn(log, "error").mockImplementation(() => {})];
  const run = new Run(store, seed);
  try {
    await run.begin();
    for (let step = 0; step < STEPS; step++) await run.step();
    await run.quiesce();
    const { part, report } = await run.checkState(engines);
    const history = await run.checkHistory();
    run.oracle.close(part, report.conflicts, history, await store.readLog(run.partId), await run.stored());
    expect(run.oracle.falseRemovals(history), "the removals that nobody made").toEqual([]);
    expect(
      run.oracle.writes.filter(({ outcome }) => outcome === "lost"),
      "the lost values",
    ).toEqual([]);
    for (const { outcome } of run.oracle.writes) run.count(`values: ${outcome}`);
    await run.resolveAll(report);
    await run.checkState(engines);
    const failures = errors.mock.calls.map(([{ err }]) => err).filter((error) => !isInjected(error));
    expect(
      failures.map(({ stack }) => stack),
      "the errors that the simulation did not cause",
    ).toEqual([]);
    return { tally: run.tally, history };
  } catch (error) {
    throw Object.assign(error, { message: `Seed ${seed}: ${error.message}`, partId: run.partId });
  } finally {
    await run.end();
    for (const spy of [engines, errors]) spy.mockRestore();
  }
}

import { randomBytes, randomUUID } from "node:crypto";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { hasPostgres, scratchDatabase, scratchFolder } from "../../../test/support/scratch.ts";
import { openPglite } from "./pglite.ts";
import { openPostgres } from "./postgres.ts";

const AWKWARD = "nul \0 quote ' \" lone \ud800 emoji 🔩";
const author = { id: randomUUID(), name: AWKWARD };
const administrator = { ...author, administrator: true };
const time = new Date("2025-03-30T01:30:00.123Z");

const edit = (seq) => ({ seq, time, author, basis: null, update: Uint8Array.of(seq % 256, 0, 255) });

function answer(seq, basis, entry = {}) {
  const verdict = { valid: true, consistent: true, inconsistentCells: 0, inconsistentVolume: 0 };
  const plain = { action: "edit", view: "design", changes: [], effects: [], partName: "123", ...verdict };
  return { ...edit(seq), basis, entry: { ...plain, ...entry } };
}

const drivers = [
  { name: "PGlite", runs: true, scratch: scratchFolder, open: ({ path }) => openPglite(join(path, "database")) },
  { name: "PostgreSQL", runs: hasPostgres(), scratch: scratchDatabase, open: ({ url }) => openPostgres(url) },
];

for (const driver of drivers)
  describe.runIf(driver.runs)(`on ${driver.name}`, () => {
    let place = null;
    let store = null;

    beforeAll(async () => {
      place = await driver.scratch();
      store = await driver.open(place);
      await store.addToken("first", administrator);
    });

    afterAll(async () => {
      await store.close();
      await place.remove();
    });

    async function newPart(...later) {
      const id = randomUUID();
      await store.append(id, [answer(1, 0), ...later]);
      return id;
    }

    test("the log comes back byte for byte, also after reopening", async () => {
      const offline = { ...edit(3), context: { seen: [[0, 255]], cleared: [{ root: "variables", keys: ["\u0000"] }] } };
      const id = await newPart(edit(2), offline);
      await store.close();
      store = await driver.open(place);
      expect(await store.readLog(id)).toStrictEqual([{ ...edit(1), basis: 0 }, edit(2), offline]);
    });

    test("a part's unconfirmed ranges are added, replaced and deleted", async () => {
      const [id, other] = [await newPart(), await newPart()];
      const [first, second] = [1, 2].map((clock) => ({
        id: randomUUID(),
        accountId: author.id,
        confirmed: [[0, clock]],
        endClock: null,
      }));
      await store.saveUnconfirmedRanges(id, [first, second], []);
      const ended = { ...first, confirmed: [[2 ** 32 - 1, 5]], endClock: 9 };
      await store.saveUnconfirmedRanges(id, [ended], [second.id]);
      expect([await store.readUnconfirmedRanges(id), await store.readUnconfirmedRanges(other)]).toEqual([[ended], []]);
    });

    test("user text is kept as it is", async () => {
      const changes = [{ kind: "name", before: "123", after: AWKWARD }];
      const id = await newPart(answer(2, 0, { changes, partName: AWKWARD, consistent: false }));
      const [newest] = (await store.readHistory(id, { limit: 1 })).entries;
      expect(newest).toMatchObject({ seq: 2, time: time.toISOString(), author, changes, consistent: false });
      expect(await store.listParts(administrator, id)).toEqual([
        {
          id,
          name: AWKWARD,
          role: "owner",
          changed: time.toISOString(),
          valid: true,
          consistent: false,
          archived: false,
        },
      ]);
    });

    test("a writer that has missed an update appends nothing", async () => {
      const id = await newPart(edit(2));
      await expect(store.append(id, [edit(2), answer(3, 2, { partName: "Lost" })])).rejects.toThrow();
      expect(await store.readLog(id)).toHaveLength(2);
      expect(await store.listParts(administrator, id)).toMatchObject([{ name: "123" }]);
      await store.append(id, [answer(3, 2)]);
      expect((await store.readHistory(id, { limit: 9 })).entries.map(({ seq }) => seq)).toEqual([2, 1]);
    });

    test("the part at an entry lacks the edits that the worker had not yet seen", async () => {
      const id = await newPart(edit(2), edit(3), answer(4, 2), answer(5, 3));
      const at = async (entry) => (await store.updatesAt(id, entry)).map(([seq]) => seq);
      expect([await at(1), await at(2), await at(3), await at(4)]).toEqual([[1], [1, 2, 4], [1, 2, 3, 4, 5], []]);
    });

    test("a commit may be larger than a statement, and its history comes in pages", async () => {
      const id = await newPart(...Array.from({ length: 5999 }, (_, index) => answer(index + 2, 0)));
      const first = await store.readHistory(id, { limit: 2 });
      expect([first.entries.map(({ seq }) => seq), first.next]).toEqual([[6000, 5999], 5999]);
      const last = await store.readHistory(id, { limit: 2, before: 3 });
      expect([last.entries.map(({ seq }) => seq), last.next]).toEqual([[2, 1], null]);
    });

    test("an author's entries are undone newest first, and redone until the next edit", async () => {
      const id = await newPart();
      const changes = [{ kind: "name", before: "a", after: "b" }];
      const next = async (who, reversal) => (await store.nextToRevert(id, who, reversal))?.seq;
      const steps = [
        [{ action: "edit" }, 2, undefined],
        [{ action: "undo", reverts: 2 }, 1, 3],
        [{ action: "redo", reverts: 3 }, 4, undefined],
        [{ action: "undo", reverts: 4 }, 1, 5],
        [{ action: "undo", reverts: 1, changes: [] }, undefined, 5],
        [{ action: "edit" }, 7, undefined],
      ];
      for (const [index, [entry, ...expected]] of steps.entries()) {
        await store.append(id, [answer(index + 2, 0, { changes, ...entry })]);
        expect([await next(author.id, "undo"), await next(author.id, "redo")]).toEqual(expected);
      }
      expect(await next(randomUUID(), "undo")).toBeUndefined();
    });

    test("the history is filtered, whatever is in a name or an id", async () => {
      const later = new Date("2025-04-01");
      const id = await newPart(answer(2, 0, { effects: [{ kind: "feature", id: `${AWKWARD}\\,{}` }], valid: false }), {
        ...answer(3, 0, { view: "manufacturing", consistent: false }),
        time: later,
      });
      const found = async (filter) =>
        (await store.readHistory(id, { ...filter, limit: 9 })).entries.map(({ seq }) => seq);
      const cases = [
        [{ feature: `${AWKWARD}\\,{}` }, [2]],
        [{ author: AWKWARD, view: "design" }, [2, 1]],
        [{ author: author.id, after: 1 }, [2, 3]],
        [{ author: "%" }, []],
        [{ since: later }, [3]],
        [{ until: later, verdict: "valid" }, [1]],
        [{ verdict: "inconsistent" }, [3]],
      ];
      for (const [filter, seqs] of cases) expect(await found(filter)).toEqual(seqs);
    });

    test("a snapshot is used instead of the log before it, and is never replaced by an older one", async () => {
      const id = await newPart(edit(2), answer(3, 2), edit(4), answer(5, 4));
      for (const seq of [3, 1]) await store.saveSnapshot(id, { seq, update: Uint8Array.of(100 + seq), metadata: "{}" });
      expect(await store.readSnapshot(id)).toMatchObject({ seq: 3, basis: 2, metadata: "{}" });
      const at = async (entry) => (await store.updatesAt(id, entry)).map(([seq]) => seq);
      expect([await at(1), await at(2), await at(3)]).toEqual([[1], [103], [103, 4, 5]]);
    });

    if (driver.name === "PostgreSQL")
      test("a lease can be taken only after it has expired, and its former holder then cannot commit", async () => {
        const id = await newPart();
        const first = await store.takeLease(id, "http://a", 600);
        expect(await store.takeLease(id, "http://b", 600)).toEqual(first);
        await store.append(id, [edit(2)], first.fence);
        expect(await store.extendLeases([first], -1)).toEqual([id]);
        const second = await store.takeLease(id, "http://b", 600);
        await expect(store.append(id, [edit(3)], first.fence)).rejects.toThrow("taken the part over");
        expect([await store.extendLeases([first], 600), await store.readLeases([id])]).toEqual([[], [second]]);
        await store.append(id, [edit(3)], second.fence);
      });

    test("an invited account sees its own part and no other", async () => {
      const [partId, other] = [await newPart(), await newPart()];
      const account = { id: randomUUID(), name: "Planner", administrator: false };
      await store.addToken("second", account);
      const changes = [{ kind: "role", account, before: null, after: "manufacturing" }];
      await store.append(partId, [{ ...edit(2), basis: 0, entry: { action: "role", view: null, changes } }]);
      expect(await store.accountOfToken("second")).toMatchObject({ ...account, guest: true, expires: null });
      expect(await store.accountOfToken("third")).toBeUndefined();
      expect(await store.listParts(account)).toMatchObject([{ id: partId, role: "manufacturing" }]);
      expect(await store.listParts(account, other)).toEqual([]);
    });

    if (driver.name === "PGlite")
      test("the folder stays small while a large snapshot is replaced again and again", async () => {
        const id = await newPart(...Array.from({ length: 40 }, (_, index) => answer(index + 2, 0)));
        const megabytesIn = (name) =>
          fs
            .readdirSync(join(place.path, "database", name), { recursive: true, withFileTypes: true })
            .reduce((sum, entry) => sum + fs.statSync(join(entry.parentPath, entry.name)).size / 2 ** 20, 0);
        const before = megabytesIn("base");
        await store.close();
        vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
        store = await driver.open(place);
        // 200 MB in all, which cannot be compressed.
        for (let seq = 1; seq <= 40; seq++) {
          await store.saveSnapshot(id, { seq, update: randomBytes(5 * 2 ** 20), metadata: "{}" });
          await vi.advanceTimersByTimeAsync(1000);
        }
        await store.ping();
        const [log, tables] = [megabytesIn("pg_wal"), megabytesIn("base") - before];
        await store.close();
        vi.useRealTimers();
        store = await driver.open(place);
        expect(log).toBeLessThan(81);
        expect(tables).toBeLessThan(50);
      });

    if (driver.name === "PGlite")
      test("a commit is synced to the disk before it returns", async () => {
        const id = await newPart();
        const fsync = vi.spyOn(fs, "fsyncSync");
        syncBuiltinESMExports();
        try {
          await store.append(id, [edit(2)]);
          expect(fsync).toHaveBeenCalled();
        } finally {
          fsync.mockRestore();
          syncBuiltinESMExports();
        }
      });
  });

test("a database address that cannot be read is refused without being quoted", async () => {
  await expect(openPostgres("mysql://user:secret@127.0.0.1/db")).rejects.toThrow(/^The database address is not of/);
});

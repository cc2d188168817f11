// Members and guests, signing in and out, archiving and deleting, and what waits for each person.
import { expect, test } from "vitest";
import { plate } from "../support/plate.ts";
import { eventually, onEachDatabase, setHole } from "../support/server.ts";

onEachDatabase((site) => {
  /** Requests with one token. */
  function as({ token, account }) {
    const request = (method, route, body) => site.server.request(method, route, { token, body });
    return {
      token,
      id: account?.id,
      status: async (...args) => (await request(...args)).status,
      api: async (...args) => (await request(...args)).body,
    };
  }
  const newMember = async (name) => as(await site.server.api("POST", "/api/accounts", { name }));
  const idsOf = async (person, query = "") => (await person.api("GET", `/api/parts${query}`)).parts.map(({ id }) => id);

  test("a member adds parts and owns them, and shares one with a colleague who is found by name", async () => {
    const [owner, colleague] = [await newMember("Design office"), await newMember("Atelier de précision")];
    const [first, second] = [
      await owner.api("POST", "/api/parts", plate()),
      await colleague.api("POST", "/api/parts", plate()),
    ];
    const path = `/api/parts/${first.id}`;
    await owner.api("POST", `${path}/invites`, { name: "Precision guest", role: "viewer" });
    expect(await colleague.status("GET", path)).toBe(404);

    const { accounts } = await owner.api("GET", "/api/accounts?name=PRECISION");
    expect(accounts).toEqual([
      { id: colleague.id, name: "Atelier de précision", administrator: false, guest: false, email: null },
    ]);
    await owner.api("PUT", `${path}/members/${colleague.id}`, { role: "manufacturing" });
    expect((await colleague.api("GET", "/api/parts")).parts).toMatchObject([
      { id: first.id, role: "manufacturing" },
      { id: second.id, role: "owner" },
    ]);
    expect(await owner.api("GET", `${path}/history?action=create`)).toMatchObject({
      entries: [{ author: { id: owner.id }, changes: [{ kind: "role", account: { id: owner.id }, after: "owner" }] }],
    });
  });

  test("a guest neither adds parts nor sees the members, until the administrator makes them a member", async () => {
    const { server } = site;
    const [{ path }, member] = [await server.plate(), await newMember("Member")];
    const guest = as(await server.api("POST", `${path}/invites`, { name: "Machine shop", role: "owner" }));
    const statuses = async () => [
      await guest.status("POST", "/api/parts", plate()),
      await guest.status("GET", "/api/accounts"),
    ];
    expect(await statuses()).toEqual([403, 403]);
    for (const person of [guest, member]) {
      expect(await person.status("PUT", `/api/accounts/${guest.id}`, { guest: false })).toBe(403);
      expect(await person.status("POST", "/api/accounts", { name: "A" })).toBe(403);
    }
    await server.api("PUT", `/api/accounts/${guest.id}`, { guest: false });
    expect(await statuses()).toEqual([201, 200]);
    await server.api("DELETE", `/api/accounts/${guest.id}/tokens`);
    expect(await statuses()).toEqual([401, 401]);
  });

  test("signing out ends a browser's token but not its link, and revoking the link ends both", async () => {
    const { server } = site;
    const { id, path } = await server.plate();
    const invite = await server.api("POST", `${path}/invites`, { name: "Shop", role: "viewer", expires: "2200-01-01" });
    const link = as(invite);
    const [first, second] = [
      as(await link.api("POST", "/api/me/sign-in")),
      as(await link.api("POST", "/api/me/sign-in")),
    ];
    const statuses = () => Promise.all([link, first, second].map((each) => each.status("GET", path)));
    const { provider, closed } = server.connect(id, first.token);
    await eventually(() => provider.synced).toBe(true);
    expect(await second.api("GET", "/api/me")).toMatchObject({ signedInBy: "link", expires: invite.expires });

    await first.api("POST", "/api/me/sign-out");
    expect([await statuses(), (await closed).code]).toEqual([[200, 401, 200], 4401]);
    expect(await server.api("DELETE", `/api/accounts/${link.id}/tokens/${invite.id}`)).toEqual({ tokens: [] });
    expect(await statuses()).toEqual([401, 401, 401]);
  });

  test("an archived part leaves the list and takes no change, also after a restart, until it is brought back", async () => {
    const { server } = site;
    const { id, path, join, history, params } = await server.plate();
    const client = await join("design");
    const designer = as(client);
    await designer.api("POST", `${path}/ops`, setHole({ diameter: 9 }));
    expect(await designer.status("PUT", `${path}/archived`, { archived: true })).toBe(403);
    for (const archived of [true, true]) await server.api("PUT", `${path}/archived`, { archived });
    await server.stop();
    await server.start();

    expect([await idsOf(designer), await idsOf(designer, "?archived=true")]).toEqual([[], [id]]);
    const changes = [
      ["/ops", setHole({ diameter: 3 })],
      ["/undo"],
      ["/redo"],
      ["/views/design"],
      ["/history/1/restore"],
      ["/comments", { text: "A" }],
      ["/history/1/name", { name: "A" }],
    ];
    for (const [route, body] of changes)
      expect(await server.request("POST", path + route, { body })).toEqual({
        status: 409,
        body: { error: expect.stringContaining("archived") },
      });
    await eventually(() => client.provider.synced).toBe(true);
    client.find("design", "pocket").set("params.depth", 3);
    expect(await client.closed).toMatchObject({ code: 4409, reason: expect.stringContaining("archived") });
    expect(await designer.api("GET", `${path}/summary`)).toMatchObject({ archived: true, role: "design" });

    await server.api("PUT", `${path}/archived`, { archived: false });
    await designer.api("POST", `${path}/undo`);
    expect([await idsOf(designer), await params("design", "through_hole")]).toMatchObject([[id], { diameter: 8 }]);
    expect((await history()).slice(0, 4).map(({ action }) => action)).toEqual(["undo", "archive", "archive", "edit"]);
  });

  test("the list shows each person the conflicts, change requests and comments that wait for them", async () => {
    const { server } = site;
    const { id, path, join, entries } = await server.plate();
    const people = [];
    for (const role of ["design", "manufacturing", "viewer"]) people.push(as(await join(role)));
    const [designer, planner] = people;
    const waiting = () =>
      Promise.all(
        people.map(async (person) => Object.values((await person.api("GET", "/api/parts")).parts[0].waiting)),
      );
    const widen = (diameter) => ({ op: "set", view: "manufacturing", feature: "hole_1", params: { diameter } });
    const keepDesign = ({ conflicts }) =>
      server.api("POST", `${path}/ops`, [{ op: "resolve", conflict: conflicts[0].id, keep: "design" }]);
    expect(await waiting()).toEqual([
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ]);

    const crossed = await server.api("POST", `${path}/ops`, [...setHole({ diameter: 10 }), widen(12)]);
    expect(await waiting()).toEqual([
      [1, 0, 0],
      [1, 0, 0],
      [0, 0, 0],
    ]);
    await keepDesign(crossed);
    await designer.api("POST", `${path}/ops`, [{ op: "set", view: "design", feature: "hole", locked: ["diameter"] }]);
    const request = await planner.api("POST", `${path}/ops`, [widen(11)]);
    await planner.api("POST", `${path}/comments`, { text: "We have no 10 mm reamer." });
    expect(await waiting()).toEqual([
      [0, 1, 1],
      [0, 0, 0],
      [0, 0, 1],
    ]);

    await keepDesign(request);
    const [{ seq }] = await entries();
    for (const mark of [seq + 100, 1]) await designer.api("PUT", `/api/parts/${id}/read`, { seq: mark });
    expect(await waiting()).toEqual([
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 1],
    ]);
    await planner.api("POST", `${path}/comments`, { text: "We will buy one." });
    expect(await waiting()).toEqual([
      [0, 0, 1],
      [0, 0, 0],
      [0, 0, 2],
    ]);
  });

  test("the administrator deletes an archived part, and only the record of that stays", async () => {
    const { server } = site;
    const [{ id, path, join, entries }, other] = [await server.plate(), await server.plate()];
    const client = await join("owner");
    const owner = as(client);
    await owner.api("PUT", `${path}/read`, { seq: 1 });
    expect((await server.request("DELETE", path)).status).toBe(409);
    await owner.api("PUT", `${path}/archived`, { archived: true });
    const [{ seq, hash }] = await entries();
    expect([await owner.status("DELETE", path), await owner.status("GET", "/api/deleted-parts")]).toEqual([403, 403]);

    await server.api("DELETE", path);
    expect([(await client.closed).code, (await server.request("GET", path)).status]).toEqual([4404, 404]);
    expect(await server.api("GET", "/api/deleted-parts")).toMatchObject({
      parts: [{ id, name: "Plate", author: { name: "Administrator" }, entries: seq, hash }],
    });
    expect([await other.history(), server.errors]).toMatchObject([{ length: 2 }, []]);
    await server.stop();
    const { status, text } = await server.command("audit", "verify");
    expect([status, text]).toEqual([0, expect.stringMatching(`${id} "Plate": deleted by Administrator at .* ${hash}`)]);
  });
});

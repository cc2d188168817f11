// One caller's heavy requests must not hold up anybody else.
import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { ADMIN_TOKEN, eventually, serverForFile, sieve } from "../support/server.ts";

const { server } = serverForFile();

const metric = async (name) =>
  Number(new RegExp(`^${name} (.+)$`, "m").exec(await (await server.download("/metrics")).text())[1]);

test("a role is checked before the body has arrived", async () => {
  const { path, join } = await server.plate();
  const { token } = await join("viewer");
  for (const route of [`${path}/ops`, `${path}/invites`, `${path}/history/1/name`, "/api/parts", "/api/accounts"]) {
    const headers = { authorization: `Bearer ${token}`, "content-length": 27 * 2 ** 20 };
    const unfinished = request(server.url + route, { method: "POST", headers });
    unfinished.write("[");
    expect([route, (await once(unfinished, "response"))[0].statusCode]).toEqual([route, 403]);
    unfinished.destroy();
  }
});

test("what the main thread would have to parse is small", async () => {
  const { path, join } = await server.plate();
  const large = "x".repeat(2 ** 21);
  const [viewer, talker] = [await join("viewer"), await join("viewer")];
  expect(await server.request("POST", `${path}/comments`, { token: viewer.token, body: { text: large } })).toEqual({
    status: 413,
    body: { error: "The body is over the limit of 1 MB." },
  });
  talker.provider.awareness.setLocalState({ large });
  expect(await talker.closed).toMatchObject({ code: 4400, reason: expect.stringContaining("limit of 1 MB") });
  // A list is not allowed in the document, but to find that out the update would have to be decoded.
  viewer.doc.getArray("list").push([large]);
  expect(await viewer.closed).toEqual({ code: 4403, reason: "The viewer role cannot edit." });
  expect(
    await server.api("POST", `${path}/ops`, [{ op: "set", view: "design", feature: "hole", note: large }]),
  ).toMatchObject({ valid: true });
});

test("long exports leave room for other parts, and end when their callers hang up", async () => {
  const [{ id }, other] = [await server.api("POST", "/api/parts", sieve(600)), await server.plate()];
  const caller = new AbortController();
  const options = { headers: { authorization: `Bearer ${ADMIN_TOKEN}` }, signal: caller.signal };
  const exports = [1, 2, 3, 4].map(() =>
    fetch(`${server.url}/api/parts/${id}/export/step`, options).then(
      () => "finished",
      () => "abandoned",
    ),
  );
  await eventually(() => metric("manyview_jobs")).toBe(4);
  await server.api("GET", `${other.path}/history/1`);
  await server.api("POST", `${other.path}/history/1/restore`);
  await server.api("POST", "/api/parts", sieve(1));

  caller.abort();
  expect(await Promise.all(exports)).toEqual(Array(4).fill("abandoned"));
  await eventually(() => metric("manyview_jobs_abandoned_total")).toBe(4);
  expect([await metric("manyview_jobs"), server.errors]).toEqual([0, []]);
});

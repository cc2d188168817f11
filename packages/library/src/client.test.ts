import { expect, onTestFinished, test } from "vitest";
import { eventually, serverForFile, setHole } from "../../../test/support/server.ts";
import { join } from "./client.ts";

const { server } = serverForFile();

async function joined(path, role) {
  const live = await join((await server.api("POST", `${path}/invites`, { name: "Script", role })).url);
  onTestFinished(() => live.close());
  return live;
}

test("a script edits a part, hears of what follows, and outlasts a restart", async () => {
  const { path, params } = await server.plate();
  const live = await joined(path, "design");
  const heard = [];
  live.watch(({ views }) => heard.push(views.manufacturing.features.find(({ id }) => id === "hole_1").params.diameter));
  expect(await live.apply(setHole({ diameter: 9 }))).toMatchObject({ consistent: true });
  await eventually(() => heard).toContain(9);
  expect(() => live.set("design", "hol", "name", "x")).toThrow('Did you mean "hole"?');

  await server.stop("SIGKILL");
  live.set("design", "hole", "params.diameter", 10);
  await Promise.all([live.saved(), server.start()]);
  expect(await params("manufacturing", "through_hole")).toMatchObject({ diameter: 10 });
});

test("a script is told what the server refuses", async () => {
  const { id, path } = await server.plate();
  await expect(join(`${server.url}/parts/${id}`, { token: "wrong" })).rejects.toThrow("does not know that token");
  await expect(join(server.url)).rejects.toThrow("is of the form");
  const live = await joined(path, "manufacturing");
  live.set("design", "hole", "params.diameter", 10);
  await expect(live.saved()).rejects.toThrow("cannot edit the design view");
  const designer = await joined(path, "design");
  designer.set("design", "hole", "note", "x".repeat(65 * 2 ** 20));
  await expect(designer.saved()).rejects.toThrow("over the limit of 64 MB");
});

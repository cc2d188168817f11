// From a designer's Yjs edit to its arrival in another client's manufacturing view, through the built server and its
// embedded database. Both the edit and the worker's answer are committed on the way.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Report } from "@manyview/part";
import { viewMap, writeValue } from "@manyview/part/document";
import { WebsocketProvider } from "y-websocket";
import { Doc, type Map as SharedMap } from "yjs";
import { partOf, shiftFor } from "./manyview.ts";
import { best, type Model } from "./models.ts";
import { replay } from "./peers.ts";
import { figure, median, ratio, table } from "./table.ts";

const ROUNDS = 160;
const SIZES = [100, 1000];
/** Only ends a run that would otherwise hang. */
const PATIENCE_MS = 60_000;

// It is CommonJS, which a bundle of modules cannot hold.
const WebSocketPolyfill = createRequire(import.meta.url)("ws");

interface Server {
  api<Result>(method: string, path: string, body?: object): Promise<Result>;
  connect(partId: string, role: string): Promise<Doc>;
}

async function withServer<Result>(use: (server: Server) => Promise<Result>): Promise<Result> {
  const [token, data] = [randomUUID(), mkdtempSync(join(tmpdir(), "manyview-bench-"))];
  const child = spawn(process.execPath, ["apps/cli/bin/manyview.js", "serve", "--port", "0", "--data", data], {
    env: { ...process.env, MANYVIEW_TOKEN: token, DATABASE_URL: undefined },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const providers: WebsocketProvider[] = [];
  try {
    let host: string | undefined;
    for await (const line of createInterface(child.stdout)) {
      host = /http:\/\/([^/\s]+)/.exec(line)?.[1];
      if (host) break;
    }
    if (!host) throw new Error("The server did not start.");

    const api: Server["api"] = async (method, path, body) => {
      const headers = { authorization: `Bearer ${token}` };
      const response = await fetch(`http://${host}/api${path}`, { method, headers, body: JSON.stringify(body) });
      if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
      return response.json();
    };
    const connect: Server["connect"] = async (partId, role) => {
      const invite = await api<{ token: string }>("POST", `/parts/${partId}/invites`, { name: role, role });
      const options = { WebSocketPolyfill, disableBc: true, params: { token: invite.token } };
      const provider = new WebsocketProvider(`ws://${host}/sync`, partId, new Doc(), options);
      providers.push(provider);
      await new Promise((resolve) => provider.once("sync", resolve));
      return provider.doc;
    };
    return await use({ api, connect });
  } finally {
    for (const provider of providers) {
      provider.destroy();
      provider.doc.destroy();
    }
    child.kill();
    await exited;
    rmSync(data, { recursive: true, force: true });
  }
}

function nextChange(map: SharedMap<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("The edit did not arrive in manufacturing.")), PATIENCE_MS);
    const arrive = (): void => {
      map.unobserve(arrive);
      clearTimeout(timer);
      resolve();
    };
    map.observe(arrive);
  });
}

/** Stores the model with both views open, and connects a client in each. */
async function share({ api, connect }: Server, model: Model) {
  const { id } = await api<{ id: string }>("POST", "/parts", partOf(model));
  const hole = model.history[model.middle].id;
  const opened = await api<Report>("POST", `/parts/${id}/views/manufacturing`);
  const counterpartId =
    opened.views.design.features.find((each) => each.id === hole)?.counterparts?.manufacturing[0] ?? "";
  const [designer, planner] = [await connect(id, "design"), await connect(id, "manufacturing")];
  const counterpart = viewMap(planner, "manufacturing").get(counterpartId) as SharedMap<unknown>;
  const distanceOf = (): number => (counterpart.get("position.x") as { distance: number }).distance;
  const start = distanceOf();
  return {
    volume: opened.views.design.volume,
    /** Gives the time in ms. */
    async move(by: number): Promise<number> {
      const { position } = model.shifted(by) as { position: { x: { from: string; distance: number } } };
      const [arrival, began] = [nextChange(counterpart), performance.now()];
      writeValue(designer, "design", hole, "position.x", position.x);
      await arrival;
      const time = performance.now() - began;
      // Manufacturing may measure from either end.
      if (Math.abs(Math.abs(distanceOf() - start) - Math.abs(by)) > 1e-6)
        throw new Error("The hole arrived elsewhere.");
      return time;
    },
    async check(): Promise<void> {
      const { valid, consistent, conflicts } = await api<Report>("GET", `/parts/${id}/report`);
      if (!valid || !consistent || conflicts.length > 0) throw new Error("The edits left the part in a bad state.");
    },
  };
}

export async function live(): Promise<void> {
  const { times, volume } = await withServer(async (server) => {
    const parts = [];
    for (const size of SIZES) parts.push(await share(server, best(size)));
    // The parts take turns, so that a slow spell of the machine falls on both alike. The first rounds only warm up.
    const all: number[][] = parts.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, part] of parts.entries()) all[index].push(await part.move(shiftFor(round)));
    for (const part of parts) await part.check();
    return { times: all.map((each) => median(each.slice(ROUNDS / 4))), volume: parts[0].volume };
  });

  const peer = await replay(best(SIZES[0]));
  const replays = [0, 1, 2].map((round) => peer.modify(shiftFor(round)));
  peer.close();
  if (replays.some((result) => Math.abs(result.volume / volume - 1) > 0.005))
    throw new Error(`OpenCascade did not come to ${volume} mm³`);
  const [[small, large], openCascade] = [times, median(replays.map(({ time }) => time))];
  table(
    "From a designer's move of the middle hole to its arrival in another client's manufacturing view",
    [
      "100 holes (ms)",
      "1,000 holes (ms)",
      "ratio of the times",
      "OpenCascade, 100 holes (ms)",
      "speed-up over OpenCascade",
    ],
    [[figure(small), figure(large), ratio(large / small), figure(openCascade), ratio(openCascade / small)]],
  );
}

// Many clients, many parts and many edits, through the built server on the loopback interface.
// node scripts/run.mjs test/bench/crowd.ts [crowd] [fleet] [age] [--brief]
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { viewMap, writeDocument, writeValue } from "@manyview/part/document";
import { WebsocketProvider } from "y-websocket";
import { Doc, type Map as SharedMap } from "yjs";
import { plate } from "../support/plate.ts";
import { figure, median, ratio, table } from "./table.ts";

const words = process.argv.slice(2);
const SIZES = words.includes("--brief")
  ? { rounds: 20, parts: 4, fleetRounds: 4, edits: 2000 }
  : { rounds: 300, parts: 50, fleetRounds: 12, edits: 100_000 };
const CROWD = 50;
const CLIENTS_PER_PART = 4;
const PAUSE_SECONDS = 4;
/** Only ends a run that would otherwise hang. */
const PATIENCE_MS = 120_000;

// It is CommonJS, which a bundle of modules cannot hold.
const WebSocketPolyfill = createRequire(import.meta.url)("ws");
const token = randomUUID();
const providers: WebsocketProvider[] = [];
const children = new Set<ChildProcess>();

const p99 = (times: number[]): number => times.toSorted((a, b) => a - b)[Math.floor(0.99 * times.length)];
const inTime = <Result>(work: Promise<Result>): Promise<Result> =>
  Promise.race([work, sleep(PATIENCE_MS, 0, { ref: false }).then(() => Promise.reject(new Error("No answer came.")))]);

/** Starts a server on a free port, and returns its host once it has printed its first line. */
async function launch(args: (port: string) => string[]): Promise<string> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String((probe.address() as AddressInfo).port);
  await once(probe.close(), "close");
  const env = { ...process.env, MANYVIEW_TOKEN: token, HOST: "127.0.0.1", PORT: port };
  const child = spawn(process.execPath, args(port), { env, stdio: ["ignore", "pipe", "inherit"] });
  children.add(child);
  await inTime(once(child.stdout, "data"));
  return `127.0.0.1:${port}`;
}

const launchManyview = (data: string): Promise<string> =>
  launch((port) => ["apps/cli/bin/manyview.js", "serve", "--port", port, "--data", data]);

async function stopAll(): Promise<void> {
  for (const provider of providers.splice(0)) {
    provider.destroy();
    provider.doc.destroy();
  }
  await Promise.all([...children].map((child) => child.kill() && once(child, "exit")));
  children.clear();
}

async function request(host: string, path: string, body?: object): Promise<Response> {
  const init = {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${token}` },
    body: JSON.stringify(body),
  };
  const response = await fetch(`http://${host}${path}`, init);
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

async function addPlate(host: string): Promise<string> {
  const { id } = await (await request(host, "/api/parts", plate())).json();
  await request(host, `/api/parts/${id}/views/manufacturing`, {});
  return id;
}

async function checkSound(host: string, id: string): Promise<void> {
  const { valid, consistent, conflicts } = await (await request(host, `/api/parts/${id}/report`)).json();
  if (!valid || !consistent || conflicts.length > 0) throw new Error("The edits left the part in a bad state.");
}

async function connect(host: string, id: string, count: number): Promise<Doc[]> {
  const docs = [];
  while (docs.length < count) {
    const provider = new WebsocketProvider(`ws://${host}/sync`, id, new Doc(), {
      WebSocketPolyfill,
      disableBc: true,
      params: { token },
    });
    providers.push(provider);
    await inTime(new Promise((resolve) => provider.once("sync", resolve)));
    docs.push(provider.doc);
  }
  return docs;
}

const diameterFor = (round: number): number => 6 + (round % 16) / 4 + 1 / 8;

/** The clients take turns to change a hole. Gives the ms until all the others have the new value. */
async function deliver(docs: Doc[], round: number): Promise<number> {
  const [writer, diameter] = [docs[round % docs.length], diameterFor(round)];
  const arrivals = docs.map((doc) => {
    const hole = viewMap(doc, "design").get("hole") as SharedMap<unknown>;
    return new Promise<void>((resolve) => {
      const look = (): void => {
        if (hole.get("params.diameter") !== diameter) return;
        hole.unobserve(look);
        resolve();
      };
      hole.observe(look);
    });
  });
  const began = performance.now();
  writeValue(writer, "design", "hole", "params.diameter", diameter);
  await inTime(Promise.all(arrivals));
  return performance.now() - began;
}

async function crowd(data: string): Promise<void> {
  const [host, reference] = [
    await launchManyview(data),
    await launch(() => ["node_modules/@y/websocket-server/src/server.js"]),
  ];
  const id = await addPlate(host);
  writeDocument((await connect(reference, id, 1))[0], plate());
  const groups = [await connect(host, id, CROWD), await connect(reference, id, CROWD)];
  const times: number[][] = [[], []];
  // The servers take turns, each after a pause in which the other's answer passes. The first rounds only warm up.
  for (let round = 0; round < SIZES.rounds; round++)
    for (const [index, docs] of groups.entries()) {
      await sleep(60);
      times[index].push(await deliver(docs, round));
    }
  await checkSound(host, id);
  const [own, peer] = times.map((each) => each.slice(SIZES.rounds / 4));
  table(
    `From an edit to its arrival at all of ${CROWD} clients on one part, in ms`,
    ["Manyview", "p99", "y-websocket server", "p99", "ratio of medians"],
    [[...[own, peer].flatMap((each) => [figure(median(each)), figure(p99(each))]), ratio(median(own) / median(peer))]],
  );
}

async function fleet(data: string): Promise<void> {
  const host = await launchManyview(data);
  const parts = [];
  while (parts.length < SIZES.parts) {
    const id = await addPlate(host);
    parts.push({ id, docs: await connect(host, id, CLIENTS_PER_PART) });
  }
  const times: number[] = [];
  await Promise.all(
    parts.map(async ({ docs }, index) => {
      await sleep((1000 * PAUSE_SECONDS * index) / parts.length);
      for (let round = 0; round < SIZES.fleetRounds; round++) {
        const [time] = await Promise.all([deliver(docs, round), sleep(1000 * PAUSE_SECONDS)]);
        if (round >= SIZES.fleetRounds / 4) times.push(time);
      }
    }),
  );
  for (const { id } of parts) await checkSound(host, id);
  const [, bytes] = /^process_resident_memory_bytes (\d+)/m.exec(await (await request(host, "/metrics")).text()) ?? [];
  table(
    `${CLIENTS_PER_PART * parts.length} clients on ${parts.length} parts, each part edited every ${PAUSE_SECONDS} s: delivery in ms`,
    ["median", "p99", "memory of the server"],
    [[figure(median(times)), figure(p99(times)), `${figure(Number(bytes) / 2 ** 20)} MB`]],
  );
}

async function age(data: string): Promise<void> {
  let host = await launchManyview(data);
  const ids = [];
  for (const edits of [100, SIZES.edits]) {
    const id = await addPlate(host);
    const [doc] = await connect(host, id, 1);
    for (let count = 1; count <= edits; count++) {
      // Names cost the modeller nothing, and the log as much as any value.
      writeValue(doc, "design", count % 2 ? "hole" : "pocket", "name", `Edit ${count}`);
      if (count % 100 > 0) continue;
      const isStored = async (): Promise<boolean> =>
        (await (await request(host, `/api/parts/${id}`)).text()).includes(`"Edit ${count}"`);
      while (!(await isStored())) await sleep(20);
    }
    ids.push(id);
  }
  const times: number[][] = [[], []];
  for (let round = 0; round < 3; round++) {
    await stopAll();
    host = await launchManyview(data);
    await addPlate(host);
    for (const [index, id] of ids.entries()) {
      const began = performance.now();
      await checkSound(host, id);
      times[index].push(performance.now() - began);
    }
  }
  const [young, old] = times.map(median);
  table(
    "The first report after a restart",
    ["after 100 edits (ms)", `after ${figure(SIZES.edits)} edits (ms)`, "ratio of the times"],
    [[figure(young), figure(old), ratio(old / young)]],
  );
}

// Each provider listens for the process's exit.
process.setMaxListeners(0);
const sections = Object.entries({ crowd, fleet, age });
const chosen = sections.filter(([name]) => words.includes(name));
for (const [, run] of chosen.length > 0 ? chosen : sections) {
  const data = mkdtempSync(join(tmpdir(), "manyview-bench-"));
  try {
    await run(data);
  } finally {
    await stopAll();
    rmSync(data, { recursive: true, force: true });
  }
}

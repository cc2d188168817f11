// The built server in its own process, and standard y-websocket clients for it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { encodeMessage, WORKBENCH_MESSAGE } from "@manyview/part/protocol";
import { readAny } from "lib0/decoding";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished } from "vitest";
import WebSocket from "ws";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";
import { plate } from "./plate.ts";
import { hasPostgres, scratchDatabase, scratchFolder, withEmptyDatabase } from "./scratch.ts";

const COMMAND = fileURLToPath(new URL("../../apps/cli/bin/manyview.js", import.meta.url));
export const ADMIN_TOKEN = "token-for-tests";

/** How long a test waits for a condition. It matters only for a test that would otherwise hang. */
export const PATIENCE_MS = Number(process.env.MANYVIEW_PATIENCE ?? 60_000);

/** Polls until an expectation holds. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 20 });

/** pino's number for the level "error". */
const ERROR_LEVEL = 50;

export class TestServer {
  port = 0;
  signInUrl = "";
  log = "";
  #place;
  #process;
  #providers = [];

  /** Takes a folder's `path` for the embedded database, or a PostgreSQL `url`. `settings` are environment variables. */
  constructor(place, settings = {}) {
    this.#place = place;
    this.settings = settings;
  }

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  /** The log records of level "error" or worse. */
  get errors() {
    const lines = this.log.split("\n").slice(0, -1);
    return lines
      .flatMap((line) => (line.startsWith("{") ? JSON.parse(line) : []))
      .filter(({ level }) => level >= ERROR_LEVEL);
  }

  /** Keeps its port across restarts. Rejects with what the server printed if it does not start. */
  async start() {
    const { path, url } = this.#place;
    const args = [COMMAND, "serve", "--port", String(this.port), ...(path ? ["--data", path] : [])];
    const child = spawn(process.execPath, args, {
      env: { ...process.env, MANYVIEW_TOKEN: ADMIN_TOKEN, DATABASE_URL: url, ...this.settings },
    });
    this.#process = child;
    child.stderr.on("data", (text) => {
      this.log += text;
    });
    const [, port, signInUrl] = await new Promise((resolve, reject) => {
      let printed = "";
      child.stdout.on("data", (text) => {
        printed += text;
        const found = /running at \S+:(\d+)\nSign in: (\S+)\n/.exec(printed);
        if (found) resolve(found);
      });
      child.on("close", (status) => reject(new Error(`Status ${status}: ${this.log}`)));
    });
    return Object.assign(this, { port: Number(port), signInUrl });
  }

  /** Runs another command on this server's database. */
  command(...args) {
    const { path, url } = this.#place;
    const env = { ...process.env, DATABASE_URL: url };
    return new Promise((resolve) =>
      execFile(
        process.execPath,
        [COMMAND, ...args, ...(path ? ["--data", path] : [])],
        { env },
        (error, stdout, stderr) => resolve({ status: error?.code ?? 0, text: stdout + stderr }),
      ),
    );
  }

  signal(name) {
    this.#process.kill(name);
  }

  /** Returns the exit status. */
  async stop(signal = "SIGTERM") {
    const child = this.#process;
    if (child?.kill(signal)) await once(child, "exit");
    return child?.exitCode;
  }

  disconnectAll() {
    for (const provider of this.#providers.splice(0)) provider.destroy();
  }

  async close() {
    this.disconnectAll();
    await this.stop("SIGKILL");
  }

  async request(method, path, { body, token = ADMIN_TOKEN, headers } = {}) {
    const response = await fetch(this.url + path, {
      method,
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
    });
    return { status: response.status, body: await response.json() };
  }

  async api(method, path, body) {
    const response = await this.request(method, path, { body });
    expect(response.body.error).toBeUndefined();
    return response.body;
  }

  connect(partId, token = ADMIN_TOKEN, doc = new Doc()) {
    const options = { WebSocketPolyfill: WebSocket, disableBc: true, params: { token } };
    const provider = new WebsocketProvider(`ws://127.0.0.1:${this.port}/sync`, partId, doc, options);
    this.#providers.push(provider);
    const closed = new Promise((resolve) => provider.on("closed", resolve));
    const find = (view, name) => [...doc.getMap(`view:${view}`).values()].find((map) => map.get?.("class") === name);
    return { doc, provider, closed, find, token };
  }

  /** A client that keeps the workbench's messages, as the page gets them. */
  async watch(partId) {
    const { provider } = this.connect(partId);
    const messages = [];
    provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) => messages.push(readAny(decoder));
    await eventually(() => provider.synced).toBe(true);
    provider.ws.send(encodeMessage({ type: "watch" }));
    await eventually(() => messages.length).toBeGreaterThan(0);
    return messages;
  }

  download(path) {
    return fetch(this.url + path, { headers: { authorization: `Bearer ${ADMIN_TOKEN}` } });
  }

  /** Stores the plate with both views open. */
  async plate() {
    const { id } = await this.api("POST", "/api/parts", plate());
    const path = `/api/parts/${id}`;
    await this.api("POST", `${path}/views/manufacturing`);
    const join = async (role, name = `The ${role} account`, clientID = undefined) => {
      const invite = await this.api("POST", `${path}/invites`, { name, role });
      const client = { ...this.connect(id, invite.token, Object.assign(new Doc(), clientID && { clientID })), invite };
      await eventually(() => client.provider.synced).toBe(true);
      return client;
    };
    const params = async (view, name) =>
      (await this.api("GET", `${path}/report`)).views[view].features.find((feature) => feature.class === name)?.params;
    const entries = async (query = "") => (await this.api("GET", `${path}/history?${query}`)).entries;
    const history = async () => (await entries()).filter(({ action }) => action !== "role");
    return { id, path, join, params, entries, history };
  }
}

/** A part whose manufacturing view takes a while to open. */
export function sieve(holes = 400) {
  const features = Array.from({ length: holes }, (_, index) => ({
    id: `hole_${index}`,
    class: "blind_hole",
    params: { diameter: 3 + index / holes, depth: 5 },
    at: { origin: [10 + 10 * (index % 40), 10 + 10 * Math.floor(index / 40), 20] },
  }));
  const base = { id: "base", class: "block", params: { width: 420, length: 420, height: 20 } };
  return { ...plate(), name: "Sieve", views: { design: { features: [base, ...features] } } };
}

/** Resolves when the server confirms that everything the client has sent is stored. */
export function saved({ provider }) {
  return new Promise((resolve) => {
    provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) => resolve(readAny(decoder));
    provider.ws.send(encodeMessage({ type: "save", mark: 1 }));
  });
}

export const setHole = (params) => [{ op: "set", view: "design", feature: "hole", params }];

/** A server for one test, on a new embedded database unless it is given a `place`. */
export async function serverForTest(settings = {}, place = undefined) {
  const own = place ?? (await withEmptyDatabase(scratchFolder()));
  const server = new TestServer(own, settings);
  onTestFinished(() => server.close().then(own.remove));
  return server.start();
}

/** One server for all the tests of a file. Each test's clients are gone before the next. */
export function serverForFile() {
  const folder = scratchFolder();
  const server = new TestServer(folder);
  beforeAll(() => withEmptyDatabase(folder).then(() => server.start()));
  afterEach(() => server.disconnectAll());
  afterAll(() => server.close().then(folder.remove));
  return { server, folder };
}

/** Declares tests once for each database. They get `{ name, place, server }`, filled in before the first runs. */
export function onEachDatabase(declare) {
  const databases = [
    ["PGlite", true, () => withEmptyDatabase(scratchFolder())],
    ["PostgreSQL", hasPostgres(), scratchDatabase],
  ];
  for (const [name, runs, scratch] of databases)
    describe.runIf(runs)(`on ${name}`, () => {
      const site = { name };
      beforeAll(async () => {
        site.place = await scratch();
        site.server = await new TestServer(site.place).start();
      });
      afterEach(() => site.server.disconnectAll());
      afterAll(() => site.server.close().then(site.place.remove));
      declare(site);
    });
}

// Starts and stops the whole server.

import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, type Part } from "@manyview/part";
import { openEmbedded, openPostgres, type Store } from "@manyview/store";
import { collectDefaultMetrics } from "prom-client";
import { Access, ADMINISTRATOR, signInLink } from "./access.ts";
import { Leases } from "./cluster/leases.ts";
import { createApp } from "./http/app.ts";
import { JobPool } from "./jobs/job-pool.ts";
import { Thumbnails } from "./jobs/thumbnails.ts";
import { RETRY_AFTER_SECONDS } from "./limits.ts";
import { startThread } from "./modelling/engine-thread.ts";
import { ConnectionAccess } from "./sync/connection-access.ts";
import { PartSessions } from "./sync/part-sessions.ts";
import { acceptSockets } from "./sync/sockets.ts";

export interface ServeOptions {
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** For the embedded database, which is used unless there is a `databaseUrl`. */
  dataDir: string;
  databaseUrl?: string;
  adminToken?: string;
  /** Where other nodes on the same PostgreSQL reach this one. */
  nodeUrl?: string;
  /** These parts are added if the database has none. */
  examples: Part[];
}

export interface RunningServer {
  url: string;
  /** Signs the administrator in, and shows the oldest part. */
  signInUrl: string;
  close(): Promise<void>;
}

/** How long a stopping server waits for running requests. Container runtimes usually kill it after ten seconds. */
const SHUTDOWN_GRACE_MS = 5000;

/** In log records. A snapshot writes the whole document, while this many records replay quickly at loading. */
const SNAPSHOT_EVERY = 500;

const LISTEN_ERRORS = new Map([
  ["EADDRINUSE", "the port is in use. Stop what is using it, or choose another port"],
  ["EACCES", "this user may not use that port. Choose one above 1023"],
  ["EADDRNOTAVAIL", "this machine has no such address"],
  ["ENOTFOUND", "there is no such host"],
]);

const isWildcard = (host: string): boolean => host === "0.0.0.0" || host === "::";

/** Returns the server's URL. */
async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${LISTEN_ERRORS.get(code) ?? message}.`);
  }
  const reachable = isWildcard(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return `http://${reachable}:${(server.address() as AddressInfo).port}`;
}

function nodeUrlOf({ nodeUrl, host }: ServeOptions, own: string): string {
  if (nodeUrl === undefined) return isWildcard(host) ? own.replace("localhost", hostname()) : own;
  if (/^http:\/\//.test(nodeUrl) && URL.canParse(nodeUrl)) return new URL(nodeUrl).origin;
  throw new InputError("The address of this node is not of the form http://host:port.");
}

const starting: RequestListener = (_request, response) => {
  response.writeHead(503, { "Content-Type": "application/json", "Retry-After": String(RETRY_AFTER_SECONDS) });
  response.end(JSON.stringify({ error: "The server is starting." }));
};

/** Returns the id of the oldest part. */
async function storeExamples(store: Store, sessions: PartSessions, examples: Part[]): Promise<string | undefined> {
  const ids = (await store.listParts(ADMINISTRATOR)).map(({ id }) => id);
  if (ids.length === 0) for (const example of examples) ids.push(await sessions.create(example, ADMINISTRATOR));
  return ids[0];
}

/** Throws an InputError if the port, the folder or the database cannot be used. */
export async function serve(options: ServeOptions): Promise<RunningServer> {
  // The port is taken first, so that a busy one is reported before the database's slow first start.
  const server = createServer(starting);
  const url = await listen(server, options.host, options.port);
  const stops: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;

  async function stop(): Promise<void> {
    const drained = new Promise((resolve) => server.close(resolve));
    await Promise.race([drained, sleep(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
    server.closeAllConnections();
    for (const step of stops.toReversed()) await step();
  }

  try {
    const shared = options.databaseUrl ? await openPostgres(options.databaseUrl) : undefined;
    const store = shared ?? (await openEmbedded(options.dataDir));
    stops.push(store.close);
    const leases = shared && new Leases(shared, nodeUrlOf(options, url));
    const sessions = new PartSessions({ store, startThread, snapshotEvery: SNAPSHOT_EVERY }, leases);
    const access = new Access(store, options.adminToken);
    const jobs = new JobPool();
    const thumbnails = new Thumbnails(store, jobs);
    const services = { store, access, sessions, connectionAccess: new ConnectionAccess(access), jobs, thumbnails };
    stops.push(
      () => leases?.close(),
      () => sessions.close(),
      () => jobs.close(),
    );
    await shared?.onRevocation((accountId) => void services.connectionAccess.recheck(accountId));
    const { token } = await access.issueToken(ADMINISTRATOR, "Printed at a start");
    const signInUrl = signInLink(url, await storeExamples(store, sessions, options.examples), token);
    const closeSockets = acceptSockets(server, services);
    server.off("request", starting).on("request", createApp(services));
    collectDefaultMetrics();
    const close = (): Promise<void> => {
      closeSockets();
      closing ??= stop();
      return closing;
    };
    return { url, signInUrl, close };
  } catch (error) {
    await stop();
    throw error;
  }
}

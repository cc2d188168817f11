// Starts and stops the whole server.

import type { RequestListener } from "node:http";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Part } from "@manyview/part";
import { openEmbedded, openPostgres, type Store } from "@manyview/store";
import { collectDefaultMetrics } from "prom-client";
import { Access, ADMINISTRATOR, signInLink } from "./access.ts";
import { Leases } from "./cluster/leases.ts";
import { createApp } from "./http/app.ts";
import { createHttpServer, isWildcard, listen } from "./http/http-server.ts";
import { JobPool } from "./jobs/job-pool.ts";
import { Thumbnails } from "./jobs/thumbnails.ts";
import { RETRY_AFTER_SECONDS } from "./limits.ts";
import { log } from "./log.ts";
import { startThread } from "./modelling/engine-thread.ts";
import type { Settings } from "./settings.ts";
import { SignOn } from "./sign-on.ts";
import { ConnectionAccess } from "./sync/connection-access.ts";
import { PartSessions } from "./sync/part-sessions.ts";
import { acceptSockets } from "./sync/sockets.ts";

export interface ServeOptions extends Settings {
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** For the embedded database, which is used unless there is a `databaseUrl`. */
  dataDir: string;
  /** These parts are added if the database has none. */
  examples: Part[];
}

export interface RunningServer {
  url: string;
  /** Signs the administrator in, and shows the oldest part. */
  signInUrl: string;
  close(): Promise<void>;
}

/**
 * How long a stopping server waits for running requests, and then for commits. Container runtimes usually kill it after
 * ten seconds.
 */
const REQUEST_GRACE_MS = 5000;
const COMMIT_GRACE_MS = 2000;

/** In log records. A snapshot writes the whole document, while this many records replay quickly at loading. */
const SNAPSHOT_EVERY = 500;

/** Returns false if `work` is not done in time. */
const isDoneWithin = (ms: number, work: Promise<unknown>): Promise<boolean> =>
  Promise.race([work.then(() => true), sleep(ms, false, { ref: false })]);

const nodeUrlOf = ({ nodeUrl, host }: ServeOptions, own: string): string =>
  nodeUrl ?? (isWildcard(host) ? own.replace("localhost", hostname()) : own);

async function closeSessions(sessions: PartSessions): Promise<void> {
  if (!(await isDoneWithin(COMMIT_GRACE_MS, sessions.close())))
    log.warn("The server stops although the database has not answered. Clients keep the edits that it did not confirm");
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
  const server = createHttpServer(starting);
  const url = await listen(server, options.host, options.port);
  const stops: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;

  async function stop(): Promise<void> {
    const drained = new Promise((resolve) => server.close(resolve));
    await isDoneWithin(REQUEST_GRACE_MS, drained);
    server.closeAllConnections();
    for (const step of stops.toReversed()) await step();
  }

  try {
    const shared = options.databaseUrl ? await openPostgres(options.databaseUrl) : undefined;
    const store = shared ?? (await openEmbedded(options.dataDir));
    stops.push(store.close);
    const leases = shared && new Leases(shared, nodeUrlOf(options, url));
    const sessions = new PartSessions({ store, startThread, snapshotEvery: SNAPSHOT_EVERY }, leases, options.maxParts);
    const access = new Access(store, options.adminToken);
    const jobs = new JobPool();
    const services = {
      store,
      access,
      sessions,
      jobs,
      connectionAccess: new ConnectionAccess(access),
      thumbnails: new Thumbnails(store, jobs),
      signOn: options.provider && new SignOn(options.provider),
      publicUrl: options.publicUrl,
    };
    stops.push(
      () => leases?.close(),
      () => closeSessions(sessions),
      () => jobs.close(),
    );
    await shared?.onRevocation((accountId) => void services.connectionAccess.recheck(accountId));
    const { token } = await access.issueToken(ADMINISTRATOR, { label: "Printed at a start", expires: null });
    const signInUrl = signInLink(
      options.publicUrl ?? url,
      await storeExamples(store, sessions, options.examples),
      token,
    );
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

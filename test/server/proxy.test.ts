// The server behind a proxy. One test runs Caddy with infra/Caddyfile, with TLS, in front of two nodes.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";
import { plate } from "../support/plate.ts";
import { featureIn } from "../support/replicas.ts";
import { available, freePort, hasPostgres, scratchDatabase, scratchFolder } from "../support/scratch.ts";
import { ADMIN_TOKEN, eventually, serverForTest, setHole } from "../support/server.ts";

const hasCaddy = () =>
  available(spawnSync("caddy", ["version"]).status === 0, "The test of the proxy did not run: put Caddy on PATH.");

/** Unlike `fetch`, this sends any header and takes a certificate authority. */
async function send(url, { body, headers, ...options } = {}) {
  const request = (url.startsWith("https") ? https : http).request(url, {
    method: body ? "POST" : "GET",
    headers: { authorization: `Bearer ${ADMIN_TOKEN}`, ...headers },
    ...options,
  });
  const [response] = await once(request.end(JSON.stringify(body)), "response");
  return { status: response.statusCode, headers: response.headers, body: await json(response).catch(() => undefined) };
}

/** Caddy runs as infra/Caddyfile says, but listens only on loopback, and adds no certificate to the machine. */
async function startCaddy(publicUrl, nodes) {
  const folder = scratchFolder();
  const env = {
    PATH: process.env.PATH,
    HOME: folder.path,
    MANYVIEW_SITE: publicUrl,
    MANYVIEW_NODES: nodes.map(({ port }) => `127.0.0.1:${port}`).join(" "),
  };
  const adapt = ["adapt", "--config", "infra/Caddyfile"];
  const config = JSON.parse(execFileSync("caddy", adapt, { env, stdio: "pipe" }).toString());
  const [site] = Object.values(config.apps.http.servers);
  Object.assign(site, {
    listen: [`127.0.0.1:${new URL(publicUrl).port}`],
    automatic_https: { disable_redirects: true },
  });
  config.apps.pki = { certificate_authorities: { local: { install_trust: false } } };
  const storage = { module: "file_system", root: folder.path };
  writeFileSync(join(folder.path, "caddy.json"), JSON.stringify({ ...config, admin: { disabled: true }, storage }));

  const child = spawn("caddy", ["run", "--config", join(folder.path, "caddy.json")], { env });
  const caddy = { log: "", config };
  child.stderr.on("data", (text) => {
    caddy.log += text;
  });
  onTestFinished(async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
    folder.remove();
  });
  const root = join(folder.path, "pki/authorities/local/root.crt");
  await eventually(() => existsSync(root) || caddy.log).toBe(true);
  return Object.assign(caddy, { tls: { ca: readFileSync(root), family: 4 } });
}

test("links have the public address, and a page from there may call the API whatever the Host header is", async () => {
  const origin = "https://parts.example.com";
  const server = await serverForTest({ MANYVIEW_PUBLIC_URL: origin });
  const { id, path } = await server.plate();
  const { body } = await server.request("POST", `${path}/invites`, { body: { name: "A", role: "viewer" } });
  expect([body.url, new URL(server.signInUrl).origin]).toEqual([`${origin}/parts/${id}#token=${body.token}`, origin]);
  const from = async (site) => (await server.request("GET", path, { headers: { origin: site } })).status;
  expect([await from(origin), await from("http://parts.example.com")]).toEqual([200, 403]);
});

test("a request that offers HTTP/2 is answered in HTTP/1.1", async () => {
  const server = await serverForTest();
  const headers = {
    connection: "Upgrade, HTTP2-Settings",
    upgrade: "h2c",
    "http2-settings": "AAMAAABkAAQCAAAAAAIAAAAA",
  };
  const { status, body } = await send(`${server.url}/api/parts`, { headers, body: plate() });
  expect([status, (await send(`${server.url}/api/parts/${body.id}`, { headers })).body]).toEqual([201, plate()]);
});

test.runIf(hasCaddy() && hasPostgres())("Caddy serves two nodes with TLS, and outlasts the loss of one", async () => {
  const [place, publicUrl] = [await scratchDatabase(), `https://localhost:${await freePort()}`];
  const settings = { MANYVIEW_PUBLIC_URL: publicUrl };
  const nodes = [await serverForTest(settings, place), await serverForTest(settings, { url: place.url })];
  const { id, path } = await nodes[0].plate();
  const caddy = await startCaddy(publicUrl, nodes);
  const call = (route, body) => send(publicUrl + route, { ...caddy.tls, body }).catch((error) => ({ error }));
  await eventually(() => call("/healthz")).toMatchObject({ status: 200 });

  const { body: invite } = await call(`${path}/invites`, { name: "Design office", role: "design" });
  expect(invite.url).toBe(`${publicUrl}/parts/${id}#token=${invite.token}`);
  const doc = new Doc();
  const WebSocketPolyfill = class extends WebSocket {
    constructor(url) {
      super(url, { ...caddy.tls, origin: publicUrl });
    }
  };
  const options = { WebSocketPolyfill, disableBc: true, params: { token: invite.token } };
  const provider = new WebsocketProvider(`${publicUrl.replace("https", "wss")}/sync`, id, doc, options);
  onTestFinished(() => provider.destroy());
  await eventually(() => provider.synced).toBe(true);
  // Caddy takes the nodes in turn, so half of these are relayed to the node that holds the part.
  for (const diameter of [9, 10, 11, 12]) expect((await call(`${path}/ops`, setHole({ diameter }))).status).toBe(200);
  await eventually(() => featureIn(doc, "manufacturing", "hole_1").get("params.diameter")).toBe(12);

  // The proxy must drop an idle connection before the node does. Caddy's configuration is in nanoseconds.
  const proxyWaits = Number(/"idle_timeout":(\d+)/.exec(JSON.stringify(caddy.config))[1]) / 1e9;
  const { headers } = await send(`${nodes[0].url}/healthz`);
  expect(Number(/timeout=(\d+)/.exec(headers["keep-alive"])[1])).toBeGreaterThan(proxyWaits);

  await nodes[0].stop("SIGKILL");
  featureIn(doc, "design", "pocket").set("params.depth", 9);
  await eventually(() => featureIn(doc, "manufacturing", "pocket_1").get("params.depth")).toBe(9);

  await nodes[1].stop("SIGKILL");
  await eventually(() => caddy.log).toContain('"logger":"http.log.error"');
  expect(caddy.log).not.toContain(invite.token);
});

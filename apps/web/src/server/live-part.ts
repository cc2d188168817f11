// The live state of a part: the shared document, the engine's report and meshes, and the connection.
import { type MeshChunk, type Part, type Progress, type Report, withDelta } from "@manyview/part";
import { readDocument, readOpenViews } from "@manyview/part/document";
import {
  type ClientMessage,
  decodeGraphics,
  encodeMessage,
  type Model,
  type PartSummary,
  type Role,
  type ServerMessage,
  WORKBENCH_MESSAGE,
} from "@manyview/part/protocol";
import { IndexeddbPersistence } from "y-indexeddb";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";
import { createStore } from "zustand";
import type { Api } from "./api.ts";
import { Presence } from "./presence.ts";

export interface LiveState {
  connection: "connecting" | "online" | "offline";
  role: Role;
  /** Why this account has lost access to the part, if it has. */
  ended?: string;
  /** An edit that the server refused, and the part as this page had it then. */
  refusedEdit?: { reason: string; part: Part };
  /** This page has made an edit that the server has not confirmed as stored. */
  unsaved: boolean;
  /** Unsaved edits are stored in IndexedDB, so they survive closing the page. */
  cached: boolean;
  /** The engine is still working, so the report and meshes may be older than the document. */
  following: boolean;
  /** Increases each time that the report and meshes are up to date again. */
  revision: number;
  /** Why the engine could not report on the current document. */
  failure?: string;
  /** The view that is being opened, by anyone. */
  opening?: { view: string; progress: Progress };
  part?: Part;
  report?: Report;
  meshes: Record<string, MeshChunk[]>;
}

/** The WebSocket close codes for a token or a part that no longer exists. Other codes refuse a single edit. */
const ACCESS_ENDED_CODES = [4401, 4404];

/** If the browser blocks storage, IndexedDB never answers. */
const CACHE_TIMEOUT_MS = 3000;

async function openCache(name: string, doc: Doc): Promise<IndexeddbPersistence | undefined> {
  const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, CACHE_TIMEOUT_MS));
  try {
    return await Promise.race([new IndexeddbPersistence(name, doc).whenSynced, timeout]);
  } catch {
    return undefined;
  }
}

export class LivePart {
  readonly id: string;
  readonly store;
  readonly presence = new Presence();
  readonly #api: Api;
  readonly #accountId: string;
  #provider: WebsocketProvider | undefined;
  #model: Model | undefined;
  #edits = 0;

  constructor({ id, role }: PartSummary, api: Api, accountId: string) {
    this.id = id;
    this.#api = api;
    this.#accountId = accountId;
    const initial = { unsaved: false, cached: false, following: true, revision: 0, meshes: {} };
    this.store = createStore<LiveState>(() => ({ connection: "connecting", role, ...initial }));
    // A socket takes half a minute to notice a lost network. Reconnect at once, since a server on localhost still
    // works.
    for (const event of ["offline", "online"]) addEventListener(event, () => this.#reconnect());
    void this.#connect();
  }

  /** Everything that `write` changes is one edit. */
  edit(write: (doc: Doc) => void): void {
    const doc = this.#provider?.doc;
    doc?.transact(() => write(doc), this);
  }

  /** Resolves once the server has stored this page's edits, and rejects if the connection ends first. */
  saved(): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = ({ connection, unsaved }: LiveState): void => {
        if (connection === "online" && unsaved) return;
        stop();
        if (connection === "online") resolve();
        else reject(new Error("This needs the server, which cannot be reached."));
      };
      const stop = this.store.subscribe(check);
      check(this.store.getState());
    });
  }

  async #connect(): Promise<void> {
    const update = this.store.setState;
    // If an unsent value loses to a colleague's, garbage collection would drop it before the server could report the
    // conflict.
    const doc = new Doc({ gc: false });
    doc.on("update", (_, origin) => {
      if (readOpenViews(doc).length > 0) update({ part: readDocument(doc) });
      if (origin !== this) return;
      update({ unsaved: true });
      this.#send({ type: "save", mark: ++this.#edits });
    });
    // Each account has its own cache, because the server accepts an edit only from its author.
    const cache = await openCache(`manyview ${this.id} ${this.#accountId}`, doc);
    const url = `${location.origin.replace(/^http/, "ws")}/sync`;
    // No BroadcastChannel: two windows may be different people, so every edit must go through the server's checks.
    const provider = new WebsocketProvider(url, this.id, doc, { params: { token: this.#api.token }, disableBc: true });
    this.#provider = provider;
    this.presence.bind(provider.awareness);
    update({ cached: cache !== undefined });
    provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) =>
      this.#receive(decodeGraphics(decoder) as ServerMessage);
    provider.on("sync", (synced) => synced && this.#resume(doc));
    provider.on("connection-close", () => update({ connection: "offline", opening: undefined }));
    provider.on("closed", async ({ code, reason }) => {
      if (ACCESS_ENDED_CODES.includes(code)) return update({ ended: reason });
      // Yjs cannot remove a refused update from a document, so the page starts again from the server's copy.
      const hasEdits = doc.store.clients.size > 0;
      update(hasEdits ? { refusedEdit: { reason, part: readDocument(doc) }, unsaved: false } : { ended: reason });
      provider.destroy();
      await cache?.clearData();
      doc.destroy();
      if (hasEdits) await this.#connect();
    });
  }

  #reconnect(): void {
    if (!this.#provider?.shouldConnect) return;
    this.#provider.disconnect();
    this.#provider.connect();
  }

  #resume(doc: Doc): void {
    this.store.setState({ connection: "online", following: true, part: readDocument(doc) });
    this.#send({ type: "save", mark: this.#edits });
    this.#send({ type: "watch" });
    // A change of role closes the connection, so read the role again after each reconnection.
    void this.#api.get<{ parts: PartSummary[] }>("/parts").then(
      ({ parts }) =>
        this.store.setState(({ role }) => ({ role: parts.find(({ id }) => id === this.id)?.role ?? role })),
      () => undefined,
    );
  }

  #send(message: ClientMessage): void {
    if (this.#provider?.synced) this.#provider.ws?.send(encodeMessage(message));
  }

  #receive(message: ServerMessage): void {
    const update = this.store.setState;
    if (message.type === "saved") update({ unsaved: message.mark < this.#edits });
    else if (message.type === "following") update({ following: true });
    else if (message.type === "opening") {
      const { view, progress } = message;
      update({ opening: progress ? { view, progress } : undefined });
    } else if (message.type === "failed") update({ following: false, failure: message.message });
    else update((state) => this.#withModel(state, message));
  }

  #withModel(state: LiveState, { current, delta, chunks }: ServerMessage & { type: "model" }): Partial<LiveState> {
    const [last, model] = [this.#model, withDelta(this.#model, delta) as Model];
    this.#model = model;
    const byId = new Map([...Object.values(state.meshes).flat(), ...chunks].map((chunk) => [chunk.id, chunk]));
    const meshes = Object.entries(model.meshes).map(([view, ids]) => [
      view,
      ids === last?.meshes[view] ? state.meshes[view] : ids.flatMap((id) => byId.get(id) ?? []),
    ]);
    return {
      following: !current,
      revision: state.revision + Number(current),
      failure: undefined,
      report: model.report,
      meshes: Object.fromEntries(meshes),
    };
  }
}

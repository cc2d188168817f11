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
  refusalOf,
  type ServerMessage,
  shouldReconnect,
  WORKBENCH_MESSAGE,
} from "@manyview/part/protocol";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";
import { createStore } from "zustand";
import type { Api } from "./api.ts";
import { OfflineCopy, type RefusedEdit } from "./offline-copy.ts";
import { Presence } from "./presence.ts";

export interface LiveState {
  connection: "connecting" | "online" | "offline";
  role: Role;
  archived: boolean;
  /** Why this account has lost access to the part, if it has. */
  ended?: string;
  /** It is kept in the offline copy until the user dismisses it. */
  refusedEdit?: RefusedEdit;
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

export class LivePart {
  readonly id: string;
  readonly store;
  readonly presence = new Presence();
  readonly #api: Api;
  readonly #accountId: string;
  #provider: WebsocketProvider | undefined;
  #copy: OfflineCopy | undefined;
  #model: Model | undefined;
  #edits = 0;

  constructor({ id, role, archived }: PartSummary, api: Api, accountId: string) {
    this.id = id;
    this.#api = api;
    this.#accountId = accountId;
    const initial = { unsaved: false, cached: false, following: true, revision: 0, meshes: {} };
    this.store = createStore<LiveState>(() => ({ connection: "connecting", role, archived, ...initial }));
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

  dismissRefusedEdit(): void {
    this.store.setState({ refusedEdit: undefined });
    void this.#copy?.keepRefusedEdit(undefined);
  }

  /** A failure means a lost connection, and this is called again after each reconnection. */
  readSummary(): void {
    this.#api.get<PartSummary>(`/parts/${this.id}/summary`).then(
      ({ role, archived }) => this.store.setState({ role, archived }),
      () => undefined,
    );
  }

  async #connect(justRefused?: RefusedEdit): Promise<void> {
    const update = this.store.setState;
    // If an unsent value loses to a colleague's, garbage collection would drop it before the server could report the
    // conflict.
    const doc = new Doc({ gc: false });
    doc.on("update", (_, origin) => {
      if (readOpenViews(doc).length > 0) update({ part: readDocument(doc) });
      if (origin !== this) return;
      this.#setUnsaved(true);
      this.#send({ type: "save", mark: ++this.#edits });
    });
    this.#copy = await OfflineCopy.open(this.id, this.#accountId, doc, () => {
      this.#copy = undefined;
      update({ cached: false });
    });
    if (justRefused) await this.#copy?.keepRefusedEdit(justRefused);
    else update({ refusedEdit: await this.#copy?.readRefusedEdit() });
    const url = `${location.origin.replace(/^http/, "ws")}/sync`;
    // No BroadcastChannel: two windows may be different people, so every edit must go through the server's checks.
    const options = { params: { token: this.#api.token }, disableBc: true, shouldReconnect };
    const provider = new WebsocketProvider(url, this.id, doc, options);
    this.#provider = provider;
    this.presence.bind(provider.awareness);
    update({ cached: this.#copy !== undefined });
    provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) =>
      this.#receive(decodeGraphics(decoder) as ServerMessage);
    provider.on("sync", (synced) => synced && this.#resume(doc));
    provider.on("connection-close", () => update({ connection: "offline", opening: undefined }));
    provider.on("closed", (event) => {
      const reason = refusalOf(event);
      if (ACCESS_ENDED_CODES.includes(event.code) || doc.store.clients.size === 0) update({ ended: reason });
      else void this.#startAgain(provider, { reason, part: readDocument(doc) });
    });
  }

  /** Yjs cannot remove a refused update from a document, so the page starts again from the server's copy. */
  async #startAgain(provider: WebsocketProvider, refusedEdit: RefusedEdit): Promise<void> {
    this.store.setState({ refusedEdit, unsaved: false });
    provider.destroy();
    await this.#copy?.clear();
    provider.doc.destroy();
    await this.#connect(refusedEdit);
  }

  #setUnsaved(unsaved: boolean): void {
    this.store.setState({ unsaved });
    this.#copy?.setUnsaved(unsaved);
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
    this.readSummary();
  }

  #send(message: ClientMessage): void {
    if (this.#provider?.synced) this.#provider.ws?.send(encodeMessage(message));
  }

  #receive(message: ServerMessage): void {
    const update = this.store.setState;
    if (message.type === "saved") this.#setUnsaved(message.mark < this.#edits);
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

// A part as it is on the server just now: the shared document, the engine's report and mesh, and the connection.
import type { Json, MeshChunk, Part, Progress, Report } from "@manyview/part";
import { readDocument, writeValue } from "@manyview/part/document";
import {
  type ClientMessage,
  encodeMessage,
  type ServerMessage,
  unpackChunk,
  WORKBENCH_MESSAGE,
} from "@manyview/part/protocol";
import { readAny } from "lib0/decoding";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";

export interface LiveState {
  connection: "connecting" | "online" | "offline";
  /** Why the server ended the connection for good. */
  refusal?: string;
  /** This page has made an edit that the server has not confirmed as stored. */
  unsaved: boolean;
  /** The report and mesh may be behind the document. */
  following: boolean;
  /** Why there is no report on the part as it stands. */
  failure?: string;
  /** The view that is being opened, by anyone. */
  opening?: { view: string; progress: Progress };
  part?: Part;
  report?: Report;
  mesh?: { view: string; chunks: MeshChunk[] };
}

/** A store for `useSyncExternalStore`. */
export class LivePart {
  readonly id: string;
  /** Collecting would forget an unsent value that loses to a colleague's, before the server could make it a conflict. */
  readonly #doc = new Doc({ gc: false });
  readonly #provider: WebsocketProvider;
  readonly #listeners = new Set<() => void>();
  #state: LiveState = { connection: "connecting", unsaved: false, following: true };
  #view: string | undefined;
  #edits = 0;

  constructor(id: string, token: string) {
    this.id = id;
    const url = `${location.origin.replace(/^http/, "ws")}/sync`;
    // Windows must not pass edits to each other behind the server's back: they may be different people.
    this.#provider = new WebsocketProvider(url, id, this.#doc, { params: { token }, disableBc: true });
    this.#provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) => this.#receive(readAny(decoder));
    this.#provider.on("sync", (synced) => synced && this.#resume());
    this.#provider.on("connection-close", () => this.#update({ connection: "offline", opening: undefined }));
    this.#provider.on("closed", ({ reason }) => this.#update({ refusal: reason }));
    this.#doc.on("update", (_, origin) => {
      this.#update({ part: readDocument(this.#doc) });
      if (origin === this.#provider) return;
      this.#update({ unsaved: true });
      this.#send({ type: "save", mark: ++this.#edits });
    });
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  readonly state = (): LiveState => this.#state;

  watch(view: string): void {
    this.#view = view;
    this.#send({ type: "watch", view });
  }

  setValue(view: string, feature: string, key: string, value: Json): void {
    writeValue(this.#doc, view, feature, key, value);
  }

  /** Resolves once the server has stored this page's edits, and rejects if the connection ends first. */
  saved(): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        const { connection, unsaved } = this.#state;
        if (connection === "online" && unsaved) return;
        stop();
        if (connection === "online") resolve();
        else reject(new Error("The server cannot be reached."));
      };
      const stop = this.subscribe(check);
      check();
    });
  }

  #resume(): void {
    this.#update({ connection: "online", following: true });
    this.#send({ type: "save", mark: this.#edits });
    if (this.#view !== undefined) this.watch(this.#view);
  }

  #send(message: ClientMessage): void {
    if (this.#provider.synced) this.#provider.ws?.send(encodeMessage(message));
  }

  #receive(message: ServerMessage): void {
    if (message.type === "saved") this.#update({ unsaved: message.mark < this.#edits });
    else if (message.type === "following") this.#update({ following: true });
    else if (message.type === "opening") {
      const { view, progress } = message;
      this.#update({ opening: progress ? { view, progress } : undefined });
    } else if (message.type === "failed") this.#update({ following: false, failure: message.message });
    else {
      const { current, report, view, mesh } = message;
      const held = [...(this.#state.mesh?.chunks ?? []), ...mesh.chunks.map(unpackChunk)];
      const byId = new Map(held.map((chunk) => [chunk.id, chunk]));
      const chunks = mesh.ids.flatMap((id) => byId.get(id) ?? []);
      this.#update({ following: !current, failure: undefined, report, mesh: { view, chunks } });
    }
  }

  #update(patch: Partial<LiveState>): void {
    this.#state = { ...this.#state, ...patch };
    for (const listener of this.#listeners) listener();
  }
}

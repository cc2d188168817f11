// For scripts that join a live part. All that is exported here is kept in every later release.
import { InputError, type Json, type Operation, type Part, type Report, suggest } from "@manyview/part";
import { readDocument, viewMap, writeValue } from "@manyview/part/document";
import {
  decodeGraphics,
  encodeMessage,
  refusalOf,
  type ServerMessage,
  shouldReconnect,
  WORKBENCH_MESSAGE,
} from "@manyview/part/protocol";
import NodeWebSocket from "ws";
import { WebsocketProvider } from "y-websocket";
import { Doc } from "yjs";

export interface LivePart {
  /** The shared document, for whatever the methods do not cover. */
  readonly doc: Doc;
  /** As this client has it now, without imported solids. */
  part(): Part;
  /** Writes one value, such as `params.depth`. Null removes it. While the connection is down, it waits. */
  set(view: string, feature: string, key: string, value: Json): void;
  /** Is called after each change, whoever made it. Returns a function that stops the calls. */
  watch(listener: (part: Part) => void): () => void;
  /** Resolves once the server has stored all that was written. Rejects if the server refuses it, or after `close`. */
  saved(): Promise<void>;
  /** Applies operations, all or none, and gives the report. */
  apply(operations: readonly Operation[]): Promise<Report>;
  /** It covers all that was written. */
  report(): Promise<Report>;
  /** What has not been saved is dropped. */
  close(): void;
}

function addressOf(link: string, given: string | undefined): { origin: string; id: string; token: string } {
  const url = URL.canParse(link) ? new URL(link) : undefined;
  const id = /^\/parts\/([^/]+)/.exec(url?.pathname ?? "")?.[1];
  if (!url || id === undefined) throw new InputError("A part's link is of the form http://HOST/parts/ID.");
  const token = given ?? new URLSearchParams(url.hash.slice(1)).get("token");
  if (!token) throw new InputError("The link has no token in it, and none was given.");
  return { origin: url.origin, id, token };
}

/** Takes an invite link, or a part's address and a token. Resolves once the part has arrived. */
export async function join(link: string, options: { token?: string } = {}): Promise<LivePart> {
  const { origin, id, token } = addressOf(link, options.token);

  async function request<Answer>(route: string, body?: object): Promise<Answer> {
    const init = {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    };
    const response = await fetch(`${origin}/api/parts/${id}${route}`, init).catch((cause) => {
      throw new Error(`${origin} cannot be reached.`, { cause });
    });
    const answer = await response.json().catch(() => ({}));
    if (response.ok) return answer as Answer;
    const { error = `The server answered with status ${response.status}.` } = answer as { error?: string };
    throw new (response.status === 400 ? InputError : Error)(error);
  }

  // A socket would try a wrong address for ever.
  await request("/members");
  // Collecting would forget an unsent value that loses to a colleague's, before the server could make it a conflict.
  const doc = new Doc({ gc: false });
  const provider = new WebsocketProvider(`${origin.replace(/^http/, "ws")}/sync`, id, doc, {
    params: { token },
    disableBc: true,
    shouldReconnect,
    WebSocketPolyfill: NodeWebSocket as never,
  });
  /** By their marks. */
  const waiting = new Map<number, { resolve(): void; reject(error: Error): void }>();
  let [mark, ending]: [number, Error | undefined] = [0, undefined];

  function askToSave(): void {
    if (provider.synced) provider.ws?.send(encodeMessage({ type: "save", mark }));
  }

  function saved(): Promise<void> {
    if (ending) return Promise.reject(ending);
    const promise = new Promise<void>((resolve, reject) => waiting.set(++mark, { resolve, reject }));
    askToSave();
    return promise;
  }

  function end(reason: string): void {
    ending ??= new Error(reason);
    for (const { reject } of waiting.values()) reject(ending);
    provider.destroy();
    doc.destroy();
  }

  provider.on("sync", askToSave);
  provider.on("closed", (event) => end(refusalOf(event)));
  provider.messageHandlers[WORKBENCH_MESSAGE] = (_, decoder) => {
    const message = decodeGraphics(decoder) as ServerMessage;
    for (const [own, { resolve }] of waiting)
      if (message.type === "saved" && own <= message.mark && waiting.delete(own)) resolve();
  };
  await saved();

  return {
    doc,
    part: () => readDocument(doc),
    set(view, feature, key, value) {
      const features = viewMap(doc, view);
      if (ending) throw ending;
      if (!features.has(feature))
        throw new InputError(`The ${view} view has no feature "${feature}".${suggest(feature, [...features.keys()])}`);
      writeValue(doc, view, feature, key, value);
    },
    watch(listener) {
      const tell = (): void => listener(readDocument(doc));
      doc.on("update", tell);
      return () => doc.off("update", tell);
    },
    saved,
    apply: (operations) => saved().then(() => request("/ops", operations)),
    report: () => saved().then(() => request("/report")),
    close: () => end("The part has been closed."),
  };
}

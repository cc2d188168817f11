// The services and stores of one open part, and the React hooks that read them.
import type { Catalogue, ClassDescription, Json, Operation, Part } from "@manyview/part";
import { type Caller, type HistoryEntry, mayEditView, type PartSummary, type Role } from "@manyview/part/protocol";
import { createContext, useContext } from "react";
import { useStore } from "zustand";
import { notificationFor } from "./history/wording.ts";
import { type Api, messageOf } from "./server/api.ts";
import { HistoryFeed } from "./server/history-feed.ts";
import { LivePart, type LiveState } from "./server/live-part.ts";
import { createUiStore, notify, select, type UiState, type UiStore } from "./ui-state.ts";
import { Camera } from "./viewport/camera.ts";

export class Session {
  readonly api: Api;
  readonly account: Caller;
  readonly catalogue: Catalogue;
  /** The prefix of the part's routes. */
  readonly path: string;
  readonly live: LivePart;
  readonly historyFeed: HistoryFeed;
  readonly ui: UiStore;
  readonly camera = new Camera();

  constructor(api: Api, account: Caller, summary: PartSummary, catalogue: Catalogue) {
    this.api = api;
    this.account = account;
    this.catalogue = catalogue;
    this.path = `/parts/${summary.id}`;
    this.live = new LivePart(summary, api, account.id);
    this.historyFeed = new HistoryFeed(api, this.live, (entry) => {
      if (entry.action === "archive") this.live.readSummary();
      this.#notifyOf(entry);
    });
    this.ui = createUiStore(Object.hasOwn(catalogue, summary.role) ? summary.role : "design");
    this.live.store.subscribe(({ part }, before) => {
      const [first] = Object.keys(part?.views ?? {});
      const isViewClosed = summary.role !== this.ui.getState().view && !part?.views[this.ui.getState().view];
      if (first !== undefined && !before.part && isViewClosed) select(this.ui, undefined, first);
    });
  }

  /** Queries the engine, after this page's edits have been saved. */
  async query<Result>(name: string, body: object): Promise<Result> {
    await this.live.saved();
    return this.api.postForGraphics(`${this.path}/page/${name}`, body);
  }

  /** Posts a request, after this page's edits have been saved. */
  async post<Result>(route: string, body?: object): Promise<Result> {
    await this.live.saved();
    return this.api.post(this.path + route, body);
  }

  apply(operations: Operation[]): Promise<unknown> {
    return this.post("/ops", operations);
  }

  /** Runs a command. If it fails, shows the error as a notification. */
  attempt(command: () => unknown): void {
    (async () => command())().catch((error) => notify(this.ui, messageOf(error), true));
  }

  readonly describe = (name: Json | undefined, view: string): ClassDescription | undefined =>
    [...(this.catalogue[view] ?? []), ...Object.values(this.catalogue).flat()].find((each) => each.name === name);

  #notifyOf(entry: HistoryEntry): void {
    const { role } = this.live.store.getState();
    const text = notificationFor(entry, Object.hasOwn(this.catalogue, role) ? role : this.ui.getState().view);
    if (text && entry.author.id !== this.account.id) notify(this.ui, text);
  }
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("This component belongs in a workbench.");
  return session;
}

export const useLive = <Slice>(slice: (state: LiveState) => Slice): Slice => useStore(useSession().live.store, slice);

export const useUi = <Slice>(slice: (state: UiState) => Slice): Slice => useStore(useSession().ui, slice);

/** For the components that are shown only once there is a part. */
export function usePart(): Part {
  const part = useLive((state) => state.part);
  if (!part) throw new Error("The part has not loaded.");
  return part;
}

/** The user's role as far as edits go: in an archived part, everyone is a viewer. */
export const useEditingRole = (): Role => useLive(({ role, archived }) => (archived ? "viewer" : role));

/** Why the user cannot edit a view now, or undefined if they can. */
export function readOnlyReason(
  { role, archived, ended }: LiveState,
  { mode }: Pick<UiState, "mode">,
  view: string,
): string | undefined {
  if (ended !== undefined) return "You no longer have access to this part.";
  if (archived) return "The part is archived.";
  if (mode.kind === "history") return "The 3D view shows an earlier state. This list shows the current part.";
  return mayEditView(role, view) ? undefined : `The ${role} role cannot edit the ${view} view.`;
}

export function useReadOnlyReason(view: string): string | undefined {
  const mode = useUi((state) => state.mode);
  return useLive((state) => readOnlyReason(state, { mode }, view));
}

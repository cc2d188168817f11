// Everything that the workbench of one part works with, and the hooks by which its components read it.
import type { Catalogue, ClassDescription, Json, Operation, Part } from "@manyview/part";
import { type Account, type HistoryEntry, mayEditView, type PartSummary } from "@manyview/part/protocol";
import { createContext, useContext } from "react";
import { useStore } from "zustand";
import { createDesk, type Desk, type DeskState, say, select } from "./desk.ts";
import { newsOf } from "./history/wording.ts";
import { type Api, messageOf } from "./server/api.ts";
import { Journal } from "./server/journal.ts";
import { LivePart, type LiveState } from "./server/live-part.ts";
import { Eye } from "./stage/eye.ts";

export class Session {
  readonly api: Api;
  readonly account: Account;
  readonly catalogue: Catalogue;
  /** Of the part's routes. */
  readonly path: string;
  readonly live: LivePart;
  readonly journal: Journal;
  readonly desk: Desk;
  readonly eye = new Eye();

  constructor(api: Api, account: Account, summary: PartSummary, catalogue: Catalogue) {
    this.api = api;
    this.account = account;
    this.catalogue = catalogue;
    this.path = `/parts/${summary.id}`;
    this.live = new LivePart(summary, api, account.id);
    this.journal = new Journal(api, this.live, (entry) => this.#announce(entry));
    this.desk = createDesk(Object.hasOwn(catalogue, summary.role) ? summary.role : "design");
    this.live.store.subscribe(({ part }, before) => {
      const [first] = Object.keys(part?.views ?? {});
      const isLost = summary.role !== this.desk.getState().view && !part?.views[this.desk.getState().view];
      if (first !== undefined && !before.part && isLost) select(this.desk, undefined, first);
    });
  }

  /** The engine's answer about the part with this page's edits. */
  async ask<Answer>(question: string, body: object): Promise<Answer> {
    await this.live.saved();
    return this.api.figures(`${this.path}/page/${question}`, body);
  }

  /** A request that builds on this page's edits, and so must wait for them. */
  async post<Answer>(route: string, body?: object): Promise<Answer> {
    await this.live.saved();
    return this.api.post(this.path + route, body);
  }

  apply(operations: Operation[]): Promise<unknown> {
    return this.post("/ops", operations);
  }

  /** Runs a command, and says why if it fails. */
  attempt(command: () => unknown): void {
    (async () => command())().catch((error) => say(this.desk, messageOf(error), true));
  }

  readonly describe = (name: Json | undefined, view: string): ClassDescription | undefined =>
    [...(this.catalogue[view] ?? []), ...Object.values(this.catalogue).flat()].find((each) => each.name === name);

  #announce(entry: HistoryEntry): void {
    const { role } = this.live.store.getState();
    const news = newsOf(entry, Object.hasOwn(this.catalogue, role) ? role : this.desk.getState().view);
    if (news && entry.author.id !== this.account.id) say(this.desk, news);
  }
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("This component belongs in a workbench.");
  return session;
}

export const useLive = <Slice>(slice: (state: LiveState) => Slice): Slice => useStore(useSession().live.store, slice);

export const useDesk = <Slice>(slice: (state: DeskState) => Slice): Slice => useStore(useSession().desk, slice);

/** For the components that are shown only once there is a part. */
export function usePart(): Part {
  const part = useLive((state) => state.part);
  if (!part) throw new Error("The part has not loaded.");
  return part;
}

/** Why this person cannot edit a view just now, if they cannot. */
export function barrier(
  { role, ended }: LiveState,
  { mode }: Pick<DeskState, "mode">,
  view: string,
): string | undefined {
  if (ended !== undefined) return "Your access has ended.";
  if (mode.kind === "moment") return "This is the present part. The stage shows its history.";
  return mayEditView(role, view) ? undefined : `The ${role} role cannot edit the ${view} view.`;
}

export function useBarrier(view: string): string | undefined {
  const mode = useDesk((state) => state.mode);
  return useLive((state) => barrier(state, { mode }, view));
}

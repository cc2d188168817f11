// The page of one part: views and features on the left, the part in the middle, checks, history and shop on the right.
import type { Catalogue } from "@manyview/part";
import type { Caller, PartSummary } from "@manyview/part/protocol";
import { Tabs } from "radix-ui";
import { type ReactNode, useEffect } from "react";
import { Checks, useProblemCount } from "./checks/checks.tsx";
import { History } from "./history/history.tsx";
import { ViewPanel } from "./modelling/view-panel.tsx";
import type { Api } from "./server/api.ts";
import { Session, SessionContext, useLive, useSession, useUi } from "./session.ts";
import { sharePresence } from "./share-presence.ts";
import { Shop } from "./shop/shop.tsx";
import { useShortcuts } from "./shortcuts.ts";
import { PartBar } from "./top-bar/part-bar.tsx";
import { MessagePage } from "./top-bar/top-bar.tsx";
import type { Panel } from "./ui-state.ts";
import { Viewport } from "./viewport/viewport.tsx";

function SidePanel({ panel }: { panel: Panel }): ReactNode {
  const { ui } = useSession();
  const problems = useProblemCount();
  return (
    <Tabs.Root asChild value={panel} onValueChange={(chosen) => ui.setState({ panel: chosen as Panel })}>
      <aside className="panel right" aria-label="Checks, history and shop">
        <Tabs.List aria-label="Panels">
          <Tabs.Trigger value="checks">Checks {problems > 0 && <span className="count">{problems}</span>}</Tabs.Trigger>
          <Tabs.Trigger value="history">History</Tabs.Trigger>
          <Tabs.Trigger value="shop">Shop</Tabs.Trigger>
        </Tabs.List>
        <Tabs.Content value="checks">
          <Checks />
        </Tabs.Content>
        <Tabs.Content value="history">
          <History />
        </Tabs.Content>
        <Tabs.Content value="shop">
          <Shop />
        </Tabs.Content>
      </aside>
    </Tabs.Root>
  );
}

function Workbench(): ReactNode {
  const name = useLive(({ part }) => part?.name);
  const ended = useLive((state) => state.ended);
  const atRisk = useLive(({ unsaved, cached }) => unsaved && !cached);
  const panel = useUi((state) => state.panel);
  useShortcuts();
  useEffect(() => {
    if (name !== undefined) document.title = `${name} · Manyview`;
  }, [name]);
  useEffect(() => {
    if (!atRisk) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [atRisk]);

  if (name === undefined) return <MessagePage>{ended ?? "Loading the part…"}</MessagePage>;
  return (
    <div className="workbench">
      <PartBar />
      <ViewPanel />
      <Viewport />
      {panel && <SidePanel panel={panel} />}
    </div>
  );
}

export function openWorkbench(api: Api, account: Caller, summary: PartSummary, catalogue: Catalogue): ReactNode {
  const session = new Session(api, account, summary, catalogue);
  sharePresence(session);
  return (
    <SessionContext value={session}>
      <Workbench />
    </SessionContext>
  );
}

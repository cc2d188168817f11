// The page of one part: views and features on the left, the part in the middle, checks, history and shop on the right.
import type { Catalogue } from "@manyview/part";
import type { Account, PartSummary } from "@manyview/part/protocol";
import { Tabs } from "radix-ui";
import { type ReactNode, useEffect } from "react";
import { Checks, useTroubleCount } from "./checks/checks.tsx";
import type { Panel } from "./desk.ts";
import { History } from "./history/history.tsx";
import { useKeys } from "./keys.ts";
import { ViewPanel } from "./modelling/view-panel.tsx";
import type { Api } from "./server/api.ts";
import { Session, SessionContext, useDesk, useLive, useSession } from "./session.ts";
import { Shop } from "./shop/shop.tsx";
import { Stage } from "./stage/stage.tsx";
import { keepCompany } from "./top/company.ts";
import { PartBar } from "./top/part-bar.tsx";
import { Waiting } from "./top/top-bar.tsx";

function SidePanel({ panel }: { panel: Panel }): ReactNode {
  const { desk } = useSession();
  const troubles = useTroubleCount();
  return (
    <Tabs.Root asChild value={panel} onValueChange={(chosen) => desk.setState({ panel: chosen as Panel })}>
      <aside className="panel right" aria-label="Checks, history and shop">
        <Tabs.List aria-label="Panels">
          <Tabs.Trigger value="checks">Checks {troubles > 0 && <span className="count">{troubles}</span>}</Tabs.Trigger>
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
  const panel = useDesk((state) => state.panel);
  useKeys();
  useEffect(() => {
    if (name !== undefined) document.title = `${name} · Manyview`;
  }, [name]);
  useEffect(() => {
    if (!atRisk) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [atRisk]);

  if (name === undefined) return <Waiting>{ended ?? "Loading the part…"}</Waiting>;
  return (
    <div className="workbench">
      <PartBar />
      <ViewPanel />
      <Stage />
      {panel && <SidePanel panel={panel} />}
    </div>
  );
}

export function openWorkbench(api: Api, account: Account, summary: PartSummary, catalogue: Catalogue): ReactNode {
  const session = new Session(api, account, summary, catalogue);
  keepCompany(session);
  return (
    <SessionContext value={session}>
      <Workbench />
    </SessionContext>
  );
}

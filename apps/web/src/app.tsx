// Signs in, and shows the list of parts or one part, as the address says.
import type { Catalogue } from "@manyview/part";
import type { PartSummary } from "@manyview/part/protocol";
import { type ReactNode, useEffect, useState } from "react";
import { messageOf } from "./api.ts";
import { LivePart } from "./live-part.ts";
import { PartList } from "./part-list.tsx";
import { signIn } from "./sign-in.ts";
import { TopBar } from "./top-bar.tsx";
import { Workbench } from "./workbench.tsx";

async function loadPage(): Promise<ReactNode> {
  const partId = /^\/parts\/([^/]+)/.exec(location.pathname)?.[1];
  const { api, account } = await signIn(partId);
  const { parts } = await api.get<{ parts: PartSummary[] }>("/parts");
  if (partId === undefined) return <PartList api={api} account={account} parts={parts} />;
  const role = parts.find(({ id }) => id === partId)?.role;
  if (!role) throw new Error("There is no such part, or you have not been invited to it.");
  const catalogue = await api.get<Catalogue>(`/parts/${partId}/catalogue`);
  return (
    <Workbench api={api} account={account} role={role} catalogue={catalogue} live={new LivePart(partId, api.token)} />
  );
}

function Message({ children }: { children: string }): ReactNode {
  return (
    <>
      <TopBar />
      <main className="sheet">
        <p role="status">{children}</p>
      </main>
    </>
  );
}

// Started once, outside React, because it opens the connection that lasts as long as the page.
const loading = loadPage().catch((error) => <Message>{messageOf(error)}</Message>);

export function App(): ReactNode {
  const [page, setPage] = useState<ReactNode>(<Message>Loading…</Message>);
  useEffect(() => void loading.then(setPage), []);
  return page;
}

// Signs in, and then shows the list of parts or one part, depending on the URL.
import type { Catalogue } from "@manyview/part";
import type { PartSummary } from "@manyview/part/protocol";
import { Tooltip } from "radix-ui";
import { type ReactNode, useEffect, useState } from "react";
import { PartList } from "./parts/part-list.tsx";
import { messageOf } from "./server/api.ts";
import { signIn } from "./server/sign-in.ts";
import { MessagePage } from "./top-bar/top-bar.tsx";

async function loadPage(): Promise<ReactNode> {
  const partId = /^\/parts\/([^/]+)/.exec(location.pathname)?.[1];
  const { api, account } = await signIn(partId);
  const { parts } = await api.get<{ parts: PartSummary[] }>("/parts");
  if (partId === undefined) return <PartList api={api} account={account} parts={parts} />;
  const summary = parts.find(({ id }) => id === partId);
  if (!summary) throw new Error("This part does not exist, or you have not been invited to it.");
  // Load all of the workbench's code before the first edit, so that none is missing if the connection is lost later.
  const [catalogue, { openWorkbench }] = await Promise.all([
    api.get<Catalogue>(`/parts/${partId}/catalogue`),
    import("./workbench.tsx"),
  ]);
  return openWorkbench(api, account, summary, catalogue);
}

// Started once, outside React, because it opens the connection that lasts as long as the page.
const loading = loadPage().catch((error) => <MessagePage>{messageOf(error)}</MessagePage>);

export function App(): ReactNode {
  const [page, setPage] = useState<ReactNode>(<MessagePage>Loading…</MessagePage>);
  useEffect(() => void loading.then(setPage), []);
  return <Tooltip.Provider delayDuration={400}>{page}</Tooltip.Provider>;
}

// Signs in, and then shows the list of parts or one part, depending on the URL.
import type { Catalogue } from "@manyview/part";
import type { PartSummary } from "@manyview/part/protocol";
import { Tooltip } from "radix-ui";
import { type ReactNode, useEffect, useState } from "react";
import { SignInPage } from "./accounts/sign-in-page.tsx";
import { PartList } from "./parts/part-list.tsx";
import { messageOf } from "./server/api.ts";
import { finishSignOn, offersSignOn, SIGN_ON_PATH, type SignedIn, signIn } from "./server/sign-in.ts";
import { MessagePage } from "./top-bar/top-bar.tsx";

const partIdInUrl = (): string | undefined => /^\/parts\/([^/]+)/.exec(location.pathname)?.[1];

async function trySigningIn(): Promise<{ signedIn?: SignedIn; error?: string }> {
  try {
    if (location.pathname === SIGN_ON_PATH) await finishSignOn();
    return { signedIn: await signIn(partIdInUrl()) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

async function loadPage(): Promise<ReactNode> {
  const { signedIn, error } = await trySigningIn();
  if (!signedIn) return <SignInPage hasSignOn={await offersSignOn()} error={error} />;
  const [{ api, account }, partId] = [signedIn, partIdInUrl()];
  if (partId === undefined) return <PartList api={api} account={account} />;
  // Load all of the workbench's code before the first edit, so that none is missing if the connection is lost later.
  const [summary, catalogue, { openWorkbench }] = await Promise.all([
    api.get<PartSummary>(`/parts/${partId}/summary`),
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

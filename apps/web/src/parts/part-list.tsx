import type { Account, PartSummary } from "@manyview/part/protocol";
import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Badge } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { formatTime } from "../format.ts";
import type { Api } from "../server/api.ts";
import { verdictStatus } from "../status.ts";
import { AccountMenu } from "../top-bar/account-menu.tsx";
import { TopBar } from "../top-bar/top-bar.tsx";
import { Importer } from "./importer.tsx";
import { NewPart } from "./new-part.tsx";

/** The picture is requested only when it scrolls into view. */
function Thumbnail({ api, id }: { api: Api; id: string }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const [source, setSource] = useState<string>();
  useEffect(() => {
    const observer = new IntersectionObserver(([entry]) => {
      if (!entry?.isIntersecting) return;
      observer.disconnect();
      // If the picture fails, the card still shows the part's name.
      api.file(`/parts/${id}/page/thumbnail`).then(
        (png) => setSource(URL.createObjectURL(png)),
        () => undefined,
      );
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [api, id]);
  return (
    <div className="thumbnail" ref={frame}>
      {source && <img src={source} alt="" />}
    </div>
  );
}

export function PartList({ api, account, parts }: { api: Api; account: Account; parts: PartSummary[] }): ReactNode {
  const [search, setSearch] = useState("");
  const [isStarting, setStarting] = useState(false);
  const shown = parts
    .filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => b.changed.localeCompare(a.changed));
  return (
    <>
      <TopBar>
        <span className="align-end" />
        <AccountMenu api={api} account={account} />
      </TopBar>
      <main className="page">
        <div className="row">
          <h1>Parts</h1>
          <input
            className="align-end"
            type="search"
            aria-label="Search"
            placeholder="Search"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
          {account.administrator && (
            <>
              <Importer api={api} hasButton />
              <Button variant="primary" onClick={() => setStarting(true)}>
                <Plus /> New part
              </Button>
            </>
          )}
        </div>
        <ul className="parts" aria-label="Parts">
          {shown.map((part) => (
            <li key={part.id}>
              <Thumbnail api={api} id={part.id} />
              <a href={`/parts/${part.id}`}>{part.name.trim() || "Untitled"}</a>
              <div className="space-between">
                <span className="muted">{formatTime(part.changed)}</span>
                <Badge status={verdictStatus(part)} />
              </div>
            </li>
          ))}
        </ul>
        <p className="muted">
          {shown.length === 0 && (search ? "No part has that in its name. " : "There are no parts yet. ")}
          {account.administrator && "Drop a STEP, STL or part file anywhere on this page to add it."}
        </p>
        {isStarting && <NewPart api={api} close={() => setStarting(false)} />}
      </main>
    </>
  );
}

import type { Account, ListedPart } from "@manyview/part/protocol";
import { Plus } from "lucide-react";
import { type ReactNode, useEffect, useReducer, useState } from "react";
import { AccountMenu } from "../accounts/account-menu.tsx";
import { Button } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Select } from "../controls/select.tsx";
import { useQuery } from "../controls/use-query.ts";
import type { Api } from "../server/api.ts";
import { TopBar } from "../top-bar/top-bar.tsx";
import { Importer } from "./importer.tsx";
import { NewPart } from "./new-part.tsx";
import { PartCard } from "./part-card.tsx";

const LISTS = [
  ["current", "Current parts"],
  ["waiting", "Waiting for me"],
  ["archived", "Archived parts"],
] as const;

const EMPTY: Record<string, string> = {
  current: "There are no parts yet.",
  waiting: "Nothing waits for you.",
  archived: "No part is archived.",
};

const isWaiting = ({ waiting }: ListedPart): boolean => Object.values(waiting).some((count) => count > 0);

export function PartList({ api, account }: { api: Api; account: Account }): ReactNode {
  const [search, setSearch] = useState("");
  const [list, setList] = useState("current");
  const [isStarting, setStarting] = useState(false);
  const [revision, refresh] = useReducer((count: number) => count + 1, 0);
  const archived = list === "archived";
  const { value, error } = useQuery(
    () => api.get<{ parts: ListedPart[] }>(`/parts?archived=${archived}`),
    [archived, revision],
  );
  // People leave this page open, and come back to see what is new.
  useEffect(() => {
    addEventListener("focus", refresh);
    return () => removeEventListener("focus", refresh);
  }, []);

  const shown = (value?.parts ?? [])
    .filter((part) => part.archived === archived && (list !== "waiting" || isWaiting(part)))
    .filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => Number(isWaiting(b)) - Number(isWaiting(a)) || b.changed.localeCompare(a.changed));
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
          <Select label="Show" value={list} options={LISTS} choose={setList} />
          {!account.guest && (
            <>
              <Importer api={api} hasButton />
              <Button variant="primary" onClick={() => setStarting(true)}>
                <Plus /> New part
              </Button>
            </>
          )}
        </div>
        <ErrorMessage>{error}</ErrorMessage>
        <ul className="parts" aria-label="Parts">
          {shown.map((part) => (
            <PartCard key={part.id} api={api} account={account} part={part} onGone={refresh} />
          ))}
        </ul>
        <p className="muted">
          {value && shown.length === 0 && `${search ? "No part has that in its name." : EMPTY[list]} `}
          {!account.guest && "Drop a STEP, STL, 3MF or part file anywhere on this page to add it."}
        </p>
        {isStarting && <NewPart api={api} close={() => setStarting(false)} />}
      </main>
    </>
  );
}

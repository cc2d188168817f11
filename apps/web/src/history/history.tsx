import {
  ACTIONS,
  type HistoryEntry,
  type HistoryPage,
  type Inconsistency,
  type Version,
} from "@manyview/part/protocol";
import { type ReactNode, useEffect, useState } from "react";
import { useStore } from "zustand";
import { Button } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { type Option, SelectField } from "../controls/select.tsx";
import { useQuery } from "../controls/use-query.ts";
import { useSession } from "../session.ts";
import { download } from "../top-bar/export-menu.tsx";
import { Comments } from "./comments.tsx";
import { EntryCard } from "./entry-card.tsx";
import { Timeline } from "./timeline.tsx";

type Filters = Partial<Record<"author" | "view" | "action" | "verdict" | "feature" | "since" | "until", string>>;

const PAGE_SIZE = 30;

/** Dates are in the user's time zone. Both the first and the last day are included. */
function queryOf({ since, until, ...rest }: Filters): URLSearchParams {
  const times = {
    since: since && new Date(`${since}T00:00`).toJSON(),
    until: until && new Date(`${until}T24:00`).toJSON(),
  };
  return new URLSearchParams(
    Object.entries({ ...rest, ...times }).flatMap(([key, value]) => (value?.trim() ? [[key, value.trim()]] : [])),
  );
}

export function History(): ReactNode {
  const session = useSession();
  const { api, path, historyFeed, catalogue, account } = session;
  const newest = useStore(historyFeed.store, (state) => state.newest);
  const [filters, setFilters] = useState<Filters>({});
  /** Where each page after the first begins. */
  const [pages, setPages] = useState<number[]>([]);
  const query = queryOf(filters);
  const lastComment = useStore(historyFeed.store, (state) => state.comments.at(-1)?.seq);
  useEffect(() => {
    // If this fails, the comments only stay marked as new.
    if (lastComment !== undefined) api.send("PUT", `${path}/read`, { seq: lastComment }).catch(() => undefined);
  }, [api, path, lastComment]);

  const page = useQuery(
    () =>
      api.get<HistoryPage>(
        `${path}/history?${query}&limit=${PAGE_SIZE}${pages.length > 0 ? `&before=${pages.at(-1)}` : ""}`,
      ),
    [String(query), pages, newest],
  );
  const { value: [inconsistencies, versions, members] = [] } = useQuery(
    () =>
      Promise.all([
        api.get<{ inconsistencies: Inconsistency[] }>(`${path}/inconsistencies`),
        api.get<{ versions: Version[] }>(`${path}/versions`),
        api.get<{ members: HistoryEntry["author"][] }>(`${path}/members`),
      ]),
    newest,
  );
  const { entries = [], next = null } = page.value ?? {};
  const authors = new Set(
    [account, ...(members?.members ?? []), ...entries.map(({ author }) => author)].map(({ name }) => name),
  );

  const filter = (key: keyof Filters) => (value: string) => {
    setFilters({ ...filters, [key]: value });
    setPages([]);
  };
  const choice = (key: keyof Filters, label: string, options: readonly Option[]): ReactNode => (
    <SelectField label={label} value={filters[key] ?? ""} options={[["", "Any"], ...options]} choose={filter(key)} />
  );

  return (
    <>
      {newest > 0 && (
        <Timeline
          newest={newest}
          inconsistencies={inconsistencies?.inconsistencies ?? []}
          versions={versions?.versions ?? []}
        />
      )}
      <Disclosure title="Filter and export" summary={query.size > 0 && `by ${[...query.keys()].join(", ")}`}>
        {choice(
          "author",
          "Author",
          [...new Set([...authors, filters.author || account.name])].map((name) => [name, name] as const),
        )}
        {choice("view", "View", Object.keys(catalogue))}
        {choice("action", "Action", ACTIONS)}
        {choice("verdict", "Verdict", ["consistent", "inconsistent", "valid", "invalid"])}
        <Input label="Feature" placeholder="Feature id" value={filters.feature ?? ""} change={filter("feature")} />
        <Input label="From" type="date" value={filters.since ?? ""} change={filter("since")} />
        <Input label="To" type="date" value={filters.until ?? ""} change={filter("until")} />
        <div className="row">
          {["csv", "json"].map((format) => (
            <Button key={format} onClick={() => download(session, `/audit/${format}?${query}`, ` history.${format}`)}>
              Export as {format.toUpperCase()}
            </Button>
          ))}
        </div>
      </Disclosure>
      <div className="stack bordered">
        <Comments />
        <ErrorMessage>{page.error}</ErrorMessage>
      </div>
      <ol className="cards" aria-label="History">
        {entries.map((entry) => (
          <EntryCard
            key={entry.seq}
            entry={entry}
            version={versions?.versions.findLast(({ seq }) => seq === entry.seq)?.name}
          />
        ))}
      </ol>
      {page.value && entries.length === 0 && <p className="empty">No entry matches.</p>}
      <div className="row padded">
        {pages.length > 0 && <Button onClick={() => setPages(pages.slice(0, -1))}>Newer</Button>}
        {next !== null && <Button onClick={() => setPages([...pages, next])}>Older</Button>}
      </div>
    </>
  );
}

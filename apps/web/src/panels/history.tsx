// Who changed what, what followed in the other views, and the verdict afterwards.
import type { HistoryEntry, HistoryPage, RecordedChange } from "@manyview/part/protocol";
import { type ReactNode, useEffect, useState } from "react";
import { type Api, messageOf } from "../api.ts";
import { Badge } from "../badge.tsx";
import { Problem } from "../problem.tsx";
import { verdictStatus } from "../status.ts";
import { useAction } from "../use-action.ts";
import { formatTime, formatValue, keyInWords, titleOf } from "../words.ts";
import { CommentBox } from "./comment-box.tsx";

interface Props {
  api: Api;
  path: string;
  partName: string;
  mayRestore: boolean;
  /** Changes whenever there may be new entries; undefined while more are on their way. */
  settled: object | undefined;
}

const PAGE = 30;
const MAX_LINES = 6;

function describe(change: RecordedChange): string[] {
  if (change.kind === "view") return [];
  if (change.kind === "role") return [`${change.account.name}: ${change.before ?? "none"} → ${change.after ?? "none"}`];
  if (change.kind === "comment") return [change.id === null ? change.text : `${change.id}: ${change.text}`];
  if (change.kind === "version") return [`Entry ${change.seq} is “${change.name}”`];
  if (change.kind === "source") return [`As after entry ${change.seq}`];
  if (change.kind === "claim") {
    const { id, key, value } = change;
    const subject = `${id ?? "Name"}${key === null ? "" : ` ${keyInWords(key)}`}`;
    if (change.discarded) return [`${subject}: an edit crossed another, and was discarded before it could be sent`];
    const what = value === null ? "removed" : change.view !== null && key === null ? "edited" : formatValue(value);
    return [`${subject}: ${what}, which became a conflict`];
  }
  if (change.kind !== "feature")
    return [
      `${change.kind === "name" ? "Name" : change.name}: ${formatValue(change.before)} → ${formatValue(change.after)}`,
    ];
  if (change.action !== "changed") return [`${titleOf(change.action)} ${change.id}`];
  return change.values.map(
    ({ key, before, after }) => `${change.id} ${keyInWords(key)}: ${formatValue(before)} → ${formatValue(after)}`,
  );
}

const HEADLINES = {
  create: "added the part",
  resolve: "settled a conflict",
  restore: "restored the part",
  role: "changed a role",
  comment: "commented",
  version: "named a version",
};

function headline({ action, view, changes }: HistoryEntry): string {
  if (action === "undo" || action === "redo")
    return changes.length === 0 ? `could not ${action} an edit` : `${action === "undo" ? "undid" : "redid"} an edit`;
  if (action !== "open" && action !== "edit") return HEADLINES[action];
  return `${action === "open" ? "opened" : "edited"} ${view === null ? "the part" : `the ${view} view`}`;
}

function Lines({ changes }: { changes: RecordedChange[] }): ReactNode {
  const lines = changes.flatMap(describe);
  const shown = lines.length > MAX_LINES + 1 ? lines.slice(0, MAX_LINES) : lines;
  return (
    <>
      <p className="lines">{shown.join("\n")}</p>
      {shown.length < lines.length && (
        <details>
          <summary>{lines.length - shown.length} more</summary>
          <p className="lines">{lines.slice(shown.length).join("\n")}</p>
        </details>
      )}
    </>
  );
}

function Effects({ effects }: { effects: RecordedChange[] }): ReactNode {
  const viewOf = (change: RecordedChange): string => ("view" in change && change.view) || "the part";
  return [...new Set(effects.map(viewOf))].map((view) => (
    <div key={view} className="effects">
      <span className="quiet">Then in {view}</span>
      <Lines changes={effects.filter((effect) => viewOf(effect) === view)} />
    </div>
  ));
}

/** Entries never change, so those already shown stay, unless more have come than one page bridges. */
function withNewest(shown: HistoryEntry[], newest: HistoryEntry[]): HistoryEntry[] {
  const older = shown.filter(({ seq }) => seq < (newest.at(-1)?.seq ?? 0));
  return older[0]?.seq === (newest.at(-1)?.seq ?? 0) - 1 ? [...newest, ...older] : newest;
}

export function History({ api, path, partName, mayRestore, settled }: Props): ReactNode {
  const [entries, setEntries] = useState<HistoryEntry[]>([]);
  const [error, setError] = useState<string>();
  const action = useAction();
  const oldest = entries.at(-1)?.seq ?? 1;

  useEffect(() => {
    if (!settled) return;
    let wanted = true;
    api.get<HistoryPage>(`${path}/history?limit=${PAGE}`).then(
      (page) => {
        if (!wanted) return;
        setEntries((shown) => withNewest(shown, page.entries));
        setError(undefined);
      },
      (failure) => wanted && setError(messageOf(failure)),
    );
    return () => {
      wanted = false;
    };
  }, [api, path, settled]);

  async function showOlder(): Promise<void> {
    const page = await api.get<HistoryPage>(`${path}/history?limit=${PAGE}&before=${oldest}`);
    setEntries((shown) => withNewest(page.entries, shown));
  }

  const download = (seq: number): void =>
    action.run(() => api.download(`${path}/history/${seq}`, `${partName} ${seq}.part.json`));

  return (
    <>
      <CommentBox send={(text) => api.post(`${path}/comments`, { text })} />
      <Problem>{error ?? action.error}</Problem>
      <ol className="cards" aria-label="History">
        {entries.map((entry) => (
          <li key={entry.seq}>
            <p>
              <strong>{entry.author.name}</strong> {headline(entry)}
            </p>
            <Lines changes={entry.changes} />
            <Effects effects={entry.effects} />
            <p className="lines fault">
              {[...entry.findings.raised, ...entry.conflicts.raised]
                .slice(0, MAX_LINES)
                .map(({ message }) => message)
                .join("\n")}
            </p>
            <div className="row">
              <Badge status={verdictStatus(entry)} />
              <time className="quiet" dateTime={entry.time} title={`Entry ${entry.seq}`}>
                {formatTime(entry.time)}
              </time>
            </div>
            <div className="row">
              <button
                type="button"
                className="link"
                title="Download the part as it stood then"
                onClick={() => download(entry.seq)}
              >
                Part file
              </button>
              {mayRestore && entry !== entries[0] && (
                <button
                  type="button"
                  className="link"
                  title="Make the part as it stood then, by a new edit"
                  onClick={() => action.run(() => api.post(`${path}/history/${entry.seq}/restore`))}
                >
                  Restore
                </button>
              )}
            </div>
          </li>
        ))}
      </ol>
      {oldest > 1 && (
        <div className="empty">
          <button type="button" className="button" disabled={action.busy} onClick={() => action.run(showOlder)}>
            Show older entries
          </button>
        </div>
      )}
    </>
  );
}

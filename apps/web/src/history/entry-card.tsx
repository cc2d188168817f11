// One history entry: who changed what, what changed in the other views as a result, and the verdict afterwards.
import type { HistoryEntry, RecordedChange } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { Badge, ToneIcon } from "../controls/badge.tsx";
import { formatTime, formatVolume } from "../format.ts";
import { usePart, useSession, useUi } from "../session.ts";
import { verdictStatus } from "../status.ts";
import { showEntry } from "./show-entry.ts";
import { headline, linesOf } from "./wording.ts";

const MAX_LINES = 5;

function Lines({ changes }: { changes: RecordedChange[] }): ReactNode {
  const lines = changes.flatMap(linesOf);
  const shown = lines.length > MAX_LINES + 1 ? lines.slice(0, MAX_LINES) : lines;
  return (
    <>
      <p className="multiline">{shown.join("\n")}</p>
      {shown.length < lines.length && (
        <details>
          <summary>{lines.length - shown.length} more</summary>
          <p className="multiline">{lines.slice(shown.length).join("\n")}</p>
        </details>
      )}
    </>
  );
}

function Effects({ effects }: { effects: RecordedChange[] }): ReactNode {
  const byView = Map.groupBy(effects, (change) => ("view" in change && change.view) || "the part");
  return [...byView].map(([view, own]) => (
    <div key={view} className="indented">
      <span className="muted">As a result, in {view}</span>
      <Lines changes={own} />
    </div>
  ));
}

/** The errors, warnings and conflicts that an entry raised, and how many it cleared. */
export function FindingChanges({ entry: { findings, conflicts } }: { entry: HistoryEntry }): ReactNode {
  const raised = [
    ...conflicts.raised.map(({ message }) => ({ message, severity: "warning" as const })),
    ...findings.raised.filter(({ severity }) => severity !== "info"),
  ];
  const cleared = conflicts.cleared.length + findings.cleared.filter(({ severity }) => severity !== "info").length;
  return (
    <>
      {raised.slice(0, MAX_LINES).map(({ message, severity }) => (
        <p key={message} className="with-icon">
          <ToneIcon tone={severity} label={severity} /> {message}
        </p>
      ))}
      {cleared > 0 && (
        <p className="with-icon">
          <ToneIcon tone="good" /> Solved {cleared === 1 ? "a problem" : `${cleared} problems`}
        </p>
      )}
    </>
  );
}

export function EntryCard({ entry, version }: { entry: HistoryEntry; version: string | undefined }): ReactNode {
  const { ui } = useSession();
  const { units } = usePart();
  const isShown = useUi(({ mode }) => mode.kind === "history" && mode.seq === entry.seq);
  const { seq, author, time, valid, consistent, inconsistentVolume } = entry;
  return (
    <li aria-current={isShown || undefined}>
      <button type="button" className="summary" title="Show the part as it was then" onClick={() => showEntry(ui, seq)}>
        <span>
          <strong>{author.name}</strong> {headline(entry)}
        </span>
        <span className="muted">
          Entry {seq} · <time dateTime={time}>{formatTime(time)}</time>
        </span>
      </button>
      <Lines changes={entry.changes} />
      <Effects effects={entry.effects} />
      <FindingChanges entry={entry} />
      <div className="row">
        {version && <span className="badge version">{version}</span>}
        {!(valid && consistent) && <Badge status={verdictStatus(entry)} />}
        {!consistent && <span className="muted">The views differ by {formatVolume(inconsistentVolume, units)}</span>}
      </div>
    </li>
  );
}

// The timeline of the whole history, with the periods in which the views disagreed and the named versions.
import type { Inconsistency, Version } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { formatDuration, formatTime } from "../format.ts";
import { useSession, useUi } from "../session.ts";
import { FindingChanges } from "./entry-card.tsx";
import { showEntry } from "./show-entry.ts";
import { headline, linesOf } from "./wording.ts";

/** Limits that keep the list short enough to read. The filter and the export give the rest. */
const MAX_DISAGREEMENTS = 100;
const MAX_CHANGES = 3;

interface Props {
  newest: number;
  inconsistencies: Inconsistency[];
  versions: Version[];
}

export function Timeline({ newest, inconsistencies, versions }: Props): ReactNode {
  const { ui } = useSession();
  const shown = useUi(({ mode }) => (mode.kind === "history" ? mode.seq : newest));
  const fraction = (entries: number): string => `${(100 * entries) / newest}%`;
  return (
    <>
      <div className="stack timeline">
        <div className="timeline-track">
          {inconsistencies.map(({ began, ended }) => (
            <span
              key={began.seq}
              className="inconsistent"
              style={{ left: fraction(began.seq - 1), width: fraction((ended?.seq ?? newest + 1) - began.seq) }}
            />
          ))}
          {versions.map(({ seq, name, time }) => (
            <span key={time + name} className="version-marker" style={{ left: fraction(seq - 0.5) }} />
          ))}
          <span className="timeline-cursor" style={{ left: fraction(shown - 0.5) }} />
          <input
            type="range"
            aria-label="Timeline"
            aria-valuetext={`Entry ${shown}`}
            min={1}
            max={newest}
            value={shown}
            onChange={({ target }) => showEntry(ui, target.valueAsNumber)}
          />
        </div>
        <p className="legend muted">
          <span className="swatch consistent" /> Consistent <span className="swatch inconsistent" /> Views disagreed
          <span className="align-end">{newest} entries</span>
        </p>
      </div>
      {inconsistencies.length > 0 && (
        <Disclosure title="When the views disagreed" summary={inconsistencies.length}>
          <ul className="cards" aria-label="Disagreements">
            {inconsistencies
              .toReversed()
              .slice(0, MAX_DISAGREEMENTS)
              .map(({ began, ended, seconds }) => (
                <li key={began.seq}>
                  <button
                    type="button"
                    className="summary"
                    title="Show the part as it was then"
                    onClick={() => showEntry(ui, began.seq)}
                  >
                    <span className="title">
                      <ToneIcon tone="warning" />
                      <strong>{formatTime(began.time)}</strong>
                      <span className="muted">for {formatDuration(seconds)}</span>
                    </span>
                    <span>
                      {began.author.name} {headline(began)}:{" "}
                      {began.changes.flatMap(linesOf).slice(0, MAX_CHANGES).join("; ")}
                    </span>
                  </button>
                  <FindingChanges entry={began} />
                  <p className="muted">
                    {ended
                      ? `Ended when ${ended.author.name} ${headline(ended)}, in entry ${ended.seq}.`
                      : "The views still disagree."}
                  </p>
                </li>
              ))}
          </ul>
        </Disclosure>
      )}
      {versions.length > 0 && (
        <Disclosure title="Named versions" summary={versions.length}>
          <ul className="cards" aria-label="Versions">
            {versions.toReversed().map(({ seq, name, time, author }) => (
              <li key={time + name}>
                <button type="button" className="summary" onClick={() => showEntry(ui, seq)}>
                  <strong>{name}</strong>
                  <span className="muted">
                    Entry {seq}, named by {author.name}
                  </span>
                </button>
              </li>
            ))}
          </ul>
        </Disclosure>
      )}
    </>
  );
}

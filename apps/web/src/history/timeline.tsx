// The whole history as a band, and each stretch of it in which the views disagreed.
import type { Inconsistency, Version } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { Fold } from "../controls/fold.tsx";
import { useDesk, useSession } from "../session.ts";
import { formatDuration, formatTime } from "../words.ts";
import { Aftermath } from "./entry-card.tsx";
import { showMoment } from "./moment.ts";
import { headline, linesOf } from "./wording.ts";

interface Props {
  newest: number;
  spells: Inconsistency[];
  versions: Version[];
}

export function Timeline({ newest, spells, versions }: Props): ReactNode {
  const { desk } = useSession();
  const shown = useDesk(({ mode }) => (mode.kind === "moment" ? mode.seq : newest));
  const share = (entries: number): string => `${(100 * entries) / newest}%`;
  return (
    <>
      <div className="rows timeline">
        <div className="band">
          {spells.map(({ began, ended }) => (
            <span
              key={began.seq}
              className="spell"
              style={{ left: share(began.seq - 1), width: share((ended?.seq ?? newest + 1) - began.seq) }}
            />
          ))}
          {versions.map(({ seq, name, time }) => (
            <span key={time + name} className="flag" style={{ left: share(seq - 0.5) }} />
          ))}
          <span className="needle" style={{ left: share(shown - 0.5) }} />
          <input
            type="range"
            aria-label="Timeline"
            aria-valuetext={`Entry ${shown}`}
            min={1}
            max={newest}
            value={shown}
            onChange={({ target }) => showMoment(desk, target.valueAsNumber)}
          />
        </div>
        <p className="legend quiet">
          <span className="swatch agreed" /> Consistent <span className="swatch spell" /> Views disagreed
          <span className="end">{newest} entries</span>
        </p>
      </div>
      {spells.length > 0 && (
        <Fold title="When the views disagreed" summary={spells.length}>
          <ul className="cards" aria-label="Disagreements">
            {spells
              .toReversed()
              .slice(0, 100)
              .map(({ began, ended, seconds }) => (
                <li key={began.seq}>
                  <button
                    type="button"
                    className="summary"
                    title="Show the part as it stood then"
                    onClick={() => showMoment(desk, began.seq)}
                  >
                    <span className="title">
                      <ToneIcon tone="warning" />
                      <strong>{formatTime(began.time)}</strong>
                      <span className="quiet">for {formatDuration(seconds)}</span>
                    </span>
                    <span>
                      {began.author.name} {headline(began)}: {began.changes.flatMap(linesOf).slice(0, 3).join("; ")}
                    </span>
                  </button>
                  <Aftermath entry={began} />
                  <p className="quiet">
                    {ended
                      ? `Ended when ${ended.author.name} ${headline(ended)}, in entry ${ended.seq}.`
                      : "It has not ended."}
                  </p>
                </li>
              ))}
          </ul>
        </Fold>
      )}
      {versions.length > 0 && (
        <Fold title="Named versions" summary={versions.length}>
          <ul className="cards" aria-label="Versions">
            {versions.toReversed().map(({ seq, name, time, author }) => (
              <li key={time + name}>
                <button type="button" className="summary" onClick={() => showMoment(desk, seq)}>
                  <strong>{name}</strong>
                  <span className="quiet">
                    Entry {seq}, named by {author.name}
                  </span>
                </button>
              </li>
            ))}
          </ul>
        </Fold>
      )}
    </>
  );
}

// One view's intents: those that people have confirmed, and those that are offered.
import { type Bond, featureOf, type IntentReport, type Operation } from "@manyview/part";
import type { ReactNode } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";
import { titleOf } from "../words.ts";

interface Props {
  intents: IntentReport[];
  view: string;
  editable: boolean;
  select(id: string): void;
  apply(operations: Operation[]): Promise<unknown>;
}

const MOST_LINKS = 8;

const RULINGS: [Bond, string][] = [
  ["loose", "Warn if broken"],
  ["tight", "Keep against other views"],
  ["dismissed", "Dismiss"],
];

export function Intents({ intents, view, editable, select, apply }: Props): ReactNode {
  const action = useAction();

  const item = ({ id, kind, features, message, bond, holds }: IntentReport): ReactNode => (
    <li key={id}>
      <div className="spread">
        <h3>{titleOf(kind)}</h3>
        {bond && <span className={`badge ${holds ? "info" : "warning"}`}>{holds ? titleOf(bond) : "Broken"}</span>}
      </div>
      <p>{message}</p>
      <div className="row">
        {[...new Set(features.map(featureOf))].slice(0, MOST_LINKS).map((feature) => (
          <button key={feature} type="button" className="link" onClick={() => select(feature)}>
            {feature}
          </button>
        ))}
      </div>
      <div className="row">
        {RULINGS.filter(([each]) => each !== bond).map(([each, label]) => (
          <button
            key={each}
            type="button"
            className="button"
            disabled={!editable || action.busy}
            onClick={() => action.run(() => apply([{ op: "intent", view, intent: id, bond: each }]))}
          >
            {label}
          </button>
        ))}
      </div>
    </li>
  );

  return (
    <>
      <Problem>{action.error}</Problem>
      <ul className="cards" aria-label="Intents">
        {intents.map(item)}
      </ul>
      <div className="empty">{intents.length === 0 && <p>No intents are offered in the {view} view.</p>}</div>
    </>
  );
}

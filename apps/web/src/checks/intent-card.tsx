import type { Bond, IntentReport } from "@manyview/part";
import type { ReactNode } from "react";
import { useBarrier } from "../session.ts";
import { titleOf } from "../words.ts";
import { Card, Remedy } from "./card.tsx";

const RULINGS: [Bond, string][] = [
  ["loose", "Warn if broken"],
  ["tight", "Hold it"],
  ["dismissed", "Dismiss"],
];

export function IntentCard({ view, intent }: { view: string; intent: IntentReport }): ReactNode {
  const { id, kind, features, message, bond, holds } = intent;
  const disabled = useBarrier(view) !== undefined;
  const tag = bond === undefined ? "" : !holds ? "Broken" : bond === "loose" ? "Watched" : "Held against other views";
  const tone = bond === undefined ? "info" : holds ? "good" : "warning";
  return (
    <Card
      tone={tone}
      title={titleOf(kind)}
      tag={tag}
      message={message}
      view={view}
      faces={features.map((feature) => ({ feature }))}
    >
      <div className="row">
        {RULINGS.filter(([each]) => each !== bond).map(([each, label]) => (
          <Remedy key={each} operations={[{ op: "intent", view, intent: id, bond: each }]} disabled={disabled}>
            {label}
          </Remedy>
        ))}
      </div>
    </Card>
  );
}

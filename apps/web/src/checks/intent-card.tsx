import type { Bond, IntentReport } from "@manyview/part";
import type { ReactNode } from "react";
import { titleOf } from "../format.ts";
import { useReadOnlyReason } from "../session.ts";
import { Card, OperationButton } from "./card.tsx";

const BOND_CHOICES: [Bond, string][] = [
  ["loose", "Warn if broken"],
  ["tight", "Lock it"],
  ["dismissed", "Dismiss"],
];

export function IntentCard({ view, intent }: { view: string; intent: IntentReport }): ReactNode {
  const { id, kind, features, message, bond, holds } = intent;
  const disabled = useReadOnlyReason(view) !== undefined;
  const tag =
    bond === undefined ? "" : !holds ? "Broken" : bond === "loose" ? "Warns if broken" : "Locked against other views";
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
        {BOND_CHOICES.filter(([each]) => each !== bond).map(([each, label]) => (
          <OperationButton key={each} operations={[{ op: "intent", view, intent: id, bond: each }]} disabled={disabled}>
            {label}
          </OperationButton>
        ))}
      </div>
    </Card>
  );
}

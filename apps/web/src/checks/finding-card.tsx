import type { Finding, FindingKind } from "@manyview/part";
import { mayEditView } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { titleOf } from "../format.ts";
import { useEditingRole } from "../session.ts";
import { Card, OperationButton } from "./card.tsx";

/** Titles for the kinds whose names come from the papers and would mean little to a machinist. */
const TITLES: Record<string, string> = {
  transmutation: "Feature type changed",
  closure: "Closed cavity",
  disconnection: "Part is in pieces",
  absorption: "Has no effect",
  "boundary-clearance": "Entrance blocked",
  "volume-clearance": "Space blocked",
  splitting: "Split face",
  geometric: "Size changed",
  unreadable: "Cannot be read",
  "likely-thread": "Likely thread",
  intent: "Broken intent",
} satisfies Partial<Record<FindingKind, string>>;

export function FindingCard({ view, finding }: { view: string; finding: Finding }): ReactNode {
  const role = useEditingRole();
  const { kind, severity, message, highlight, cells, fixes } = finding;
  const tag = `${titleOf(severity)} in ${finding.view ?? view}`;
  return (
    <Card
      tone={severity}
      title={TITLES[kind] ?? titleOf(kind)}
      tag={tag}
      message={message}
      view={view}
      faces={highlight}
      cells={cells}
    >
      <div className="fixes">
        {fixes.map(({ label, ops, keepsShape }) => (
          <OperationButton
            key={label}
            operations={ops}
            disabled={!ops.every((each) => mayEditView(role, "view" in each ? each.view : "design"))}
          >
            <span>
              {label} {keepsShape && <span className="muted">· same shape</span>}
            </span>
          </OperationButton>
        ))}
      </div>
    </Card>
  );
}

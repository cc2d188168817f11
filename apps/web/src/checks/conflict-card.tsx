import { type ConflictSide, isObject, type Operation, type Report, unflattenFeature } from "@manyview/part";
import { guardsAgainst, mayEditView, maySettle } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { useEditingRole, usePart, useSession, useUi } from "../session.ts";
import { Card, OperationButton } from "./card.tsx";
import { sideInWords } from "./sides.ts";

type Conflict = Report["conflicts"][number];

/** For a write conflict: the edit that keeping this side would make. */
function outcomeOf({ subject }: Conflict, { value }: ConflictSide): Operation[] {
  if (!subject?.view || subject.id === null) return [];
  const { view, id, key } = subject;
  if (key !== null) return [{ ...unflattenFeature(id, [[key, value]]), op: "set", view, feature: id }];
  return [isObject(value) ? { op: "add", view, feature: { ...value, id } } : { op: "remove", view, feature: id }];
}

export function ConflictCard({ conflict }: { conflict: Conflict }): ReactNode {
  const { describe } = useSession();
  const [part, role, view] = [usePart(), useEditingRole(), useUi((state) => state.view)];
  const placed = conflict.sides.filter(({ features }) => features.length > 0);
  const place = placed.find((side) => side.view === view) ?? placed[0];

  function side(each: ConflictSide): ReactNode {
    const needed = guardsAgainst(conflict, each).filter((guarded) => !mayEditView(role, guarded));
    const who = each.author ?? (each.guards ? "Current state" : "The other side");
    return (
      <section key={each.id} aria-label={`${who}, in ${each.view}`}>
        <p>
          <strong>{who}</strong>
          <span className="muted">in {each.view}</span>
        </p>
        <p className="multiline value">{sideInWords(conflict, each, part, describe)}</p>
        {needed.length > 0 && <p className="muted">Only the {needed.join(" and ")} role can choose this.</p>}
        <OperationButton
          operations={[{ op: "resolve", conflict: conflict.id, keep: each.id }]}
          outcome={outcomeOf(conflict, each)}
          disabled={!maySettle(role, conflict) || needed.length > 0}
        >
          Keep this
        </OperationButton>
      </section>
    );
  }

  return (
    <Card
      tone="warning"
      title="Conflict"
      tag="Needs a choice"
      message={conflict.message}
      view={place?.view ?? view}
      faces={place?.features.map((feature) => ({ feature })) ?? []}
      cells={conflict.cells}
    >
      <div className="sides">{conflict.sides.map(side)}</div>
    </Card>
  );
}

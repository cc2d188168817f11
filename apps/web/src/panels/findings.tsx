// The part's conflicts and one view's findings, with a button for each way to settle them.

import type { Conflict, ConflictSide, Finding, Operation, Part, Report } from "@manyview/part";
import { featureOf } from "@manyview/part";
import { guardsAgainst, mayEditView, maySettle, type Role } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";
import { titleOf } from "../words.ts";
import { type Describe, sideInWords } from "./sides.ts";

interface Props {
  part: Part;
  describe: Describe;
  report: Report;
  view: string;
  role: Role;
  select(id: string, view: string): void;
  apply(operations: Operation[]): Promise<unknown>;
}

const SEVERITIES = ["error", "warning", "info"];

export function Findings({ part, describe, report, view, role, select, apply }: Props): ReactNode {
  const action = useAction();
  const findings = (report.views[view]?.findings ?? []).toSorted(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
  const invalidViews = Object.entries(report.views)
    .filter(([name, other]) => name !== view && other.findings.some(({ severity }) => severity === "error"))
    .map(([name]) => name);

  const button = (label: string, operations: Operation[], allowed: boolean): ReactNode => (
    <button
      key={label}
      type="button"
      className="button"
      disabled={!allowed || action.busy}
      onClick={() => action.run(() => apply(operations))}
    >
      {label}
    </button>
  );

  const links = (features: string[], inView: string): ReactNode =>
    features.map((id) => (
      <button key={id} type="button" className="link" onClick={() => select(featureOf(id), inView)}>
        {id}
      </button>
    ));

  function sideItem(conflict: Conflict, side: ConflictSide): ReactNode {
    const needed = guardsAgainst(conflict, side).filter((guarded) => !mayEditView(role, guarded));
    const isSoleInView = conflict.sides.filter((other) => other.view === side.view).length === 1;
    const keep: Operation = { op: "resolve", conflict: conflict.id, keep: side.id };
    const allowed = maySettle(role, conflict) && needed.length === 0;
    return (
      <div key={side.id} className="side">
        <div className="row">
          <strong>{side.author ?? titleOf(side.view)}</strong>
          {links(side.features, side.view)}
        </div>
        <p className="lines">{sideInWords(conflict, side, part, describe)}</p>
        {button(isSoleInView ? `Keep the ${side.view} side` : "Keep this side", [keep], allowed)}
        {needed.length > 0 && <p className="quiet">Only the {needed.join(" and ")} role can grant this.</p>}
      </div>
    );
  }

  const conflictItem = (conflict: Conflict): ReactNode => (
    <li key={conflict.id}>
      <div className="spread">
        <h3>Conflict</h3>
        <span className="badge warning">Needs a choice</span>
      </div>
      <p>{conflict.message}</p>
      {conflict.sides.map((side) => sideItem(conflict, side))}
    </li>
  );

  const findingItem = ({ kind, severity, features, message, fixes }: Finding): ReactNode => (
    <li key={`${kind} ${features} ${message}`}>
      <div className="spread">
        <h3>{titleOf(kind)}</h3>
        <span className={`badge ${severity}`}>{titleOf(severity)}</span>
      </div>
      <p>{message}</p>
      <div className="row">{links(features, view)}</div>
      <div className="row">{fixes.map(({ label, ops }) => button(label, ops, mayEditView(role, view)))}</div>
    </li>
  );

  return (
    <>
      <Problem>{action.error}</Problem>
      <ul className="cards" aria-label="Findings">
        {report.conflicts.map(conflictItem)}
        {findings.map(findingItem)}
      </ul>
      <div className="empty">
        {findings.length + report.conflicts.length === 0 && <p>Nothing to report in the {view} view.</p>}
        {invalidViews.map((name) => (
          <p key={name}>The {name} view has an error. The other views follow it again once it is mended.</p>
        ))}
      </div>
    </>
  );
}

// The Checks panel: conflicts, findings and intents.
import type { Finding, Report } from "@manyview/part";
import { CircleCheck } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { useLive, useUi } from "../session.ts";
import { ConflictCard } from "./conflict-card.tsx";
import { FindingCard } from "./finding-card.tsx";
import { IntentCard } from "./intent-card.tsx";

const PAGE_SIZE = 40;

/** A view that is not open has no findings yet, so the first open view is shown instead. */
const shownIn = ({ views }: Report, view: string): string => (views[view] ? view : (Object.keys(views)[0] ?? view));

/** One view's findings, and the errors of the other views, because an error stops edits from being propagated. */
function findingsFor(report: Report, view: string): { view: string; finding: Finding }[] {
  const all = Object.entries(report.views).flatMap(([name, { findings }]) =>
    findings
      .filter((each) => name === view || (each.severity === "error" && !each.view))
      .map((finding) => ({ view: name, finding })),
  );
  return ["error", "warning", "info"].flatMap((severity) => all.filter(({ finding }) => finding.severity === severity));
}

export function useProblemCount(): number {
  const view = useUi((state) => state.view);
  return useLive(({ report }) => {
    const findings = report ? findingsFor(report, shownIn(report, view)) : [];
    return (report?.conflicts.length ?? 0) + findings.filter(({ finding }) => finding.severity !== "info").length;
  });
}

function Cards({ label, children }: { label: string; children: ReactNode[] }): ReactNode {
  const [count, setCount] = useState(PAGE_SIZE);
  return (
    <ul className="cards" aria-label={label}>
      {children.slice(0, count)}
      {children.length > count && (
        <li>
          <Button onClick={() => setCount(count + PAGE_SIZE)}>Show more ({children.length} in total)</Button>
        </li>
      )}
    </ul>
  );
}

export function Checks(): ReactNode {
  const report = useLive((state) => state.report);
  const chosen = useUi((state) => state.view);
  if (!report) return <p className="empty">The part has not been checked yet.</p>;
  const view = shownIn(report, chosen);
  const findings = findingsFor(report, view);
  const intents = report.views[view]?.intents ?? [];
  const cardsOf = (some: typeof findings): ReactNode[] =>
    some.map((each) => <FindingCard key={`${each.view} ${each.finding.features} ${each.finding.message}`} {...each} />);
  const intentCards = (confirmed: boolean): ReactNode[] =>
    intents
      .filter(({ bond }) => (bond !== undefined) === confirmed)
      .map((intent) => <IntentCard key={intent.id} view={view} intent={intent} />);
  const problems = [
    ...report.conflicts.map((conflict) => <ConflictCard key={conflict.id} conflict={conflict} />),
    ...cardsOf(findings.filter(({ finding }) => finding.severity !== "info")),
  ];
  const information = findings.filter(({ finding }) => finding.severity === "info");
  const sections: [string, ReactNode[], boolean][] = [
    ["Suggested threads", cardsOf(information.filter(({ finding }) => finding.kind === "likely-thread")), true],
    ["Information", cardsOf(information.filter(({ finding }) => finding.kind !== "likely-thread")), false],
    ["Confirmed intents", intentCards(true), true],
    ["Suggested intents", intentCards(false), false],
  ];
  return (
    <>
      {problems.length === 0 && (
        <p className="empty no-problems">
          <CircleCheck className="tone good" /> No errors or warnings in the {view} view.
        </p>
      )}
      <Cards label="Findings">{problems}</Cards>
      {sections.map(
        ([title, cards, open]) =>
          cards.length > 0 && (
            <Disclosure key={title} title={title} summary={cards.length} open={open}>
              <Cards label={title}>{cards}</Cards>
            </Disclosure>
          ),
      )}
    </>
  );
}

import type { StoredFeature, Units, ViewReport } from "@manyview/part";
import { featureOf } from "@manyview/part";
import { type ReactNode, useEffect, useRef } from "react";
import { formatSizes, formatValue, titleOf } from "../words.ts";

interface Props {
  features: StoredFeature[];
  report: ViewReport | undefined;
  units: Units;
  selected: string | undefined;
  select(id: string | undefined): void;
}

export function FeatureList({ features, report, units, selected, select }: Props): ReactNode {
  const reported = new Map(report?.features.map((feature) => [featureOf(feature.id), feature]));
  const errors = report?.findings.filter(({ severity }) => severity === "error") ?? [];
  const faulty = new Set(errors.map(({ features: [affected = ""] }) => featureOf(affected)));
  const list = useRef<HTMLUListElement>(null);

  // A feature may be selected in the viewport, or end up behind the form that its selection opens.
  useEffect(() => {
    if (selected !== undefined)
      list.current?.querySelector("[aria-pressed=true]")?.scrollIntoView({ block: "nearest" });
  }, [selected]);

  return (
    <ul className="features" aria-label="Features" ref={list}>
      {features.map(({ id, name, class: className }) => {
        const evaluated = reported.get(id);
        return (
          <li key={id}>
            <button
              type="button"
              aria-pressed={id === selected}
              onClick={() => select(id === selected ? undefined : id)}
            >
              <span className="name">{formatValue(name || id)}</span>
              <span className="class">{titleOf(formatValue(className ?? "no class"))}</span>
              {faulty.has(id) ? (
                <span className="sizes fault">Error</span>
              ) : className === "freeform" ? (
                <span className="sizes unexplained">Unexplained</span>
              ) : (
                <span className="sizes">{evaluated && formatSizes(evaluated, units)}</span>
              )}
            </button>
          </li>
        );
      })}
    </ul>
  );
}

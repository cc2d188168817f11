// What no feature class explains: an imported solid as it came, and what opening a view left over.
import type { ViewReport } from "@manyview/part";
import type { ReactNode } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";

interface Props {
  report: ViewReport;
  /** Absent for those who may not. */
  identify: (() => Promise<unknown>) | undefined;
}

const VOLUME = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 3 });

export const unexplainedIn = (report: ViewReport | undefined): string[] =>
  report?.features.filter((feature) => feature.class === "freeform").map(({ id }) => id) ?? [];

export function Unexplained({ report, identify }: Props): ReactNode {
  const identifying = useAction();
  if (report.features.some((feature) => feature.class === "imported_solid"))
    return (
      <div className="empty">
        <p>This is the solid as it was imported. It has no sizes to edit until its features are found.</p>
        {identify && (
          <button
            type="button"
            className="button primary"
            disabled={identifying.busy}
            onClick={() => identifying.run(identify)}
          >
            Find its features
          </button>
        )}
        <Problem>{identifying.error}</Problem>
      </div>
    );
  return (
    unexplainedIn(report).length > 0 && (
      <p className="empty unexplained">
        No feature class explains {VOLUME.format(report.unexplainedVolume)} mm³. It is shown in amber, and has no sizes
        to edit.
      </p>
    )
  );
}

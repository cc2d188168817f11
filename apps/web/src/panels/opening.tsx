import type { Progress } from "@manyview/part";
import type { ReactNode } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";

interface Props {
  view: string;
  progress: Progress;
  /** Absent for those who may not. */
  cancel: (() => Promise<unknown>) | undefined;
}

export function Opening({ view, progress, cancel }: Props): ReactNode {
  const cancelling = useAction();
  return (
    <div className="notice">
      <div className="spread">
        <p>
          <strong>Opening the {view} view</strong> <span className="quiet">{progress.stage}</span>
        </p>
        {cancel && (
          <button type="button" className="button" disabled={cancelling.busy} onClick={() => cancelling.run(cancel)}>
            Cancel
          </button>
        )}
      </div>
      <progress aria-label={`Opening the ${view} view`} value={progress.done} />
      <Problem>{cancelling.error}</Problem>
    </div>
  );
}

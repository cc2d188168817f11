import type { ReactNode } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";

interface Props {
  view: string;
  editable: boolean;
  open(): Promise<unknown>;
}

export function ClosedView({ view, editable, open }: Props): ReactNode {
  const opening = useAction();
  return (
    <div className="empty">
      <p>
        The {view} view is not open. Opening it finds its features in the part's shape, and from then on it follows
        every edit.
      </p>
      {editable ? (
        <button type="button" className="button primary" disabled={opening.busy} onClick={() => opening.run(open)}>
          {opening.busy ? "Finding features…" : `Open the ${view} view`}
        </button>
      ) : (
        <p>An owner, or someone with the {view} role, can open it.</p>
      )}
      <Problem>{opening.error}</Problem>
    </div>
  );
}

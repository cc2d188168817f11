// The left panel: one view's features, and the form of the selected feature.
import { Lock } from "lucide-react";
import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { useAction } from "../controls/use-action.ts";
import { formatVolume, titleOf } from "../format.ts";
import { useLive, usePart, useReadOnlyReason, useSession, useUi } from "../session.ts";
import { select } from "../ui-state.ts";
import { openView } from "./commands.ts";
import { FeatureForm } from "./feature-form.tsx";
import { FeatureList } from "./feature-list.tsx";
import { Variables } from "./variables.tsx";

/** Says what opening a view is for, and opens it. */
export function OpenViewPrompt({
  view,
  label,
  children,
}: {
  view: string;
  label: string;
  children: string;
}): ReactNode {
  const session = useSession();
  const action = useAction();
  const isOpening = useLive(({ opening }) => opening !== undefined) || action.busy;
  return (
    <div className="empty">
      <p>{children}</p>
      {useReadOnlyReason(view) === undefined ? (
        <Button variant="primary" disabled={isOpening} onClick={() => action.run(() => openView(session, view))}>
          {isOpening ? "Finding features…" : label}
        </Button>
      ) : (
        <p>An owner, or someone with the {view} role, can do that.</p>
      )}
      <ErrorMessage>{action.error}</ErrorMessage>
    </div>
  );
}

function OpenView({ view }: { view: string }): ReactNode {
  const { views, units } = usePart();
  const features = views[view]?.features ?? [];
  const chosen = useUi((state) => state.selected);
  const unexplained = useLive(({ report }) => report?.views[view]?.unexplainedVolume ?? 0);
  const readOnlyReason = useReadOnlyReason(view);
  const selected = features.find(({ id }) => id === chosen);
  return (
    <>
      {readOnlyReason && (
        <p className="banner">
          <Lock /> Read-only. {readOnlyReason}
        </p>
      )}
      {features.some((feature) => feature.class === "imported_solid") && (
        <OpenViewPrompt view={view} label="Find its features">
          This is the solid as it was imported. To edit its sizes, find its features first.
        </OpenViewPrompt>
      )}
      {unexplained > 0 && (
        <p className="banner">
          {formatVolume(unexplained, units)} could not be recognised as features. It is shown in yellow-orange, and has
          no sizes to edit.
        </p>
      )}
      <FeatureList view={view} features={features} />
      {selected ? <FeatureForm key={selected.id} view={view} feature={selected} /> : <Variables />}
    </>
  );
}

export function ViewPanel(): ReactNode {
  const { ui, catalogue } = useSession();
  const { views } = usePart();
  const view = useUi((state) => state.view);
  return (
    <Tabs.Root asChild value={view} onValueChange={(chosen) => select(ui, undefined, chosen)}>
      <aside className="panel left" aria-label="Views">
        <Tabs.List aria-label="Views">
          {Object.keys(catalogue).map((name) => (
            <Tabs.Trigger key={name} value={name}>
              {titleOf(name)}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Tabs.Content value={view} tabIndex={-1}>
          {views[view] ? (
            <OpenView key={view} view={view} />
          ) : (
            <OpenViewPrompt key={view} view={view} label={`Open the ${view} view`}>
              When you open this view, Manyview finds its features from the part's shape. After that, an edit in one
              view also changes the other views.
            </OpenViewPrompt>
          )}
        </Tabs.Content>
      </aside>
    </Tabs.Root>
  );
}

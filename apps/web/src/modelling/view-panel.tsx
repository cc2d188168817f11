// The left of the workbench: one view's features, and the form of the selected one.
import { Lock } from "lucide-react";
import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { Problem } from "../controls/problem.tsx";
import { useAction } from "../controls/use-action.ts";
import { select } from "../desk.ts";
import { useBarrier, useDesk, useLive, usePart, useSession } from "../session.ts";
import { formatVolume, titleOf } from "../words.ts";
import { openView } from "./commands.ts";
import { FeatureForm } from "./feature-form.tsx";
import { FeatureList } from "./feature-list.tsx";
import { Variables } from "./variables.tsx";

/** Says what opening a view is for, and opens it. */
export function Opener({ view, label, children }: { view: string; label: string; children: string }): ReactNode {
  const session = useSession();
  const action = useAction();
  const isOpening = useLive(({ opening }) => opening !== undefined) || action.busy;
  return (
    <div className="empty">
      <p>{children}</p>
      {useBarrier(view) === undefined ? (
        <Button look="primary" disabled={isOpening} onClick={() => action.run(() => openView(session, view))}>
          {isOpening ? "Finding features…" : label}
        </Button>
      ) : (
        <p>An owner, or someone with the {view} role, can do that.</p>
      )}
      <Problem>{action.error}</Problem>
    </div>
  );
}

function OpenView({ view }: { view: string }): ReactNode {
  const { views, units } = usePart();
  const features = views[view]?.features ?? [];
  const chosen = useDesk((state) => state.selected);
  const unexplained = useLive(({ report }) => report?.views[view]?.unexplainedVolume ?? 0);
  const barred = useBarrier(view);
  const selected = features.find(({ id }) => id === chosen);
  return (
    <>
      {barred && (
        <p className="strip">
          <Lock /> Read-only. {barred}
        </p>
      )}
      {features.some((feature) => feature.class === "imported_solid") && (
        <Opener view={view} label="Find its features">
          This is the solid as it was imported. It has no sizes to edit until its features are found.
        </Opener>
      )}
      {unexplained > 0 && (
        <p className="strip">No class explains {formatVolume(unexplained, units)}. It is amber, and has no sizes.</p>
      )}
      <FeatureList view={view} features={features} />
      {selected ? <FeatureForm key={selected.id} view={view} feature={selected} /> : <Variables />}
    </>
  );
}

export function ViewPanel(): ReactNode {
  const { desk, catalogue } = useSession();
  const { views } = usePart();
  const view = useDesk((state) => state.view);
  return (
    <Tabs.Root asChild value={view} onValueChange={(chosen) => select(desk, undefined, chosen)}>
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
            <Opener key={view} view={view} label={`Open the ${view} view`}>
              Opening this view finds its own features in the part's shape. From then on it follows every edit, and the
              other views follow it.
            </Opener>
          )}
        </Tabs.Content>
      </aside>
    </Tabs.Root>
  );
}

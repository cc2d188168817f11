// The page of one part: views and features on the left, the part in the middle, findings and history on the right.
import type { Catalogue, ClassDescription, Json, Operation } from "@manyview/part";
import { type Account, mayEditView, type Reversal, type Role } from "@manyview/part/protocol";
import * as Tabs from "@radix-ui/react-tabs";
import { lazy, type ReactNode, Suspense, useEffect, useMemo, useState, useSyncExternalStore } from "react";
import type { Api } from "./api.ts";
import { Badge } from "./badge.tsx";
import { ExportMenu, routeOf } from "./export-menu.tsx";
import type { LivePart } from "./live-part.ts";
import { ClosedView } from "./panels/closed-view.tsx";
import { FeatureForm } from "./panels/feature-form.tsx";
import { FeatureList } from "./panels/feature-list.tsx";
import { Findings } from "./panels/findings.tsx";
import { History } from "./panels/history.tsx";
import { Intents } from "./panels/intents.tsx";
import { Opening } from "./panels/opening.tsx";
import { Unexplained, unexplainedIn } from "./panels/unexplained.tsx";
import { Problem } from "./problem.tsx";
import { liveStatus } from "./status.ts";
import { TopBar } from "./top-bar.tsx";
import { UndoButtons } from "./undo-buttons.tsx";
import { useAction } from "./use-action.ts";
import { titleOf } from "./words.ts";

const NoViewport = (): ReactNode => (
  <p className="empty">The 3D view could not be loaded. Reload the page once your edits are saved.</p>
);

// If the server goes away before this arrives, the rest of the page must live on: it may hold unsent edits.
const Viewport = lazy(() => import("./viewport/viewport.tsx").catch(() => ({ default: NoViewport })));

interface Props {
  api: Api;
  account: Account;
  role: Role;
  catalogue: Catalogue;
  live: LivePart;
}

function useLeaveWarning(unsaved: boolean): void {
  useEffect(() => {
    if (!unsaved) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [unsaved]);
}

export function Workbench({ api, account, role, catalogue, live }: Props): ReactNode {
  const state = useSyncExternalStore(live.subscribe, live.state);
  const { part, report, mesh, refusal, opening } = state;
  const [chosenView, chooseView] = useState<string>();
  const [selection, setSelection] = useState<{ view: string; id: string }>();
  const download = useAction();
  const reversal = useAction();

  const path = `/parts/${live.id}`;
  const openViews = Object.keys(part?.views ?? {});
  const views = [...new Set([...Object.keys(catalogue), ...openViews])];
  const view = chosenView ?? (openViews.includes(role) ? role : openViews[0]) ?? views[0] ?? "";
  // Until a view is opened, the viewport and the findings are those of the view that it would be opened from.
  const shownView = openViews.includes(view) ? view : (openViews[0] ?? view);
  const features = part?.views[view]?.features;
  const viewReport = report?.views[view];
  const selected = selection?.view === view ? features?.find(({ id }) => id === selection.id) : undefined;
  const editable = mayEditView(role, view) && refusal === undefined;
  const unexplained = useMemo(() => new Set(unexplainedIn(report?.views[shownView])), [report, shownView]);
  const findingCount = (report?.conflicts.length ?? 0) + (report?.views[shownView]?.findings.length ?? 0);

  function select(id: string | undefined, inView = view): void {
    chooseView(inView);
    setSelection(id === undefined ? undefined : { view: inView, id });
  }

  // The server undoes the last edit that it has, so it must have them all.
  const revert = (which: Reversal): void => reversal.run(() => live.saved().then(() => api.post(`${path}/${which}`)));
  const open = (): Promise<unknown> => api.post(`${path}/views/${view}`);
  const apply = (operations: Operation[]): Promise<unknown> => api.post(`${path}/ops`, operations);
  const save = (format?: string): Promise<void> =>
    api.download(path + routeOf(format, shownView), `${part?.name}.${format ?? "part.json"}`);
  const describe = (name: Json | undefined, inView: string): ClassDescription | undefined =>
    [...(catalogue[inView] ?? []), ...Object.values(catalogue).flat()].find((each) => each.name === name);

  useEffect(() => live.watch(shownView), [live, shownView]);
  useEffect(() => {
    if (part) document.title = `${part.name} · Manyview`;
  }, [part]);
  useLeaveWarning(state.unsaved && refusal === undefined);

  return (
    <div className="workbench">
      <TopBar who={`${account.name} · ${role}`}>
        <h1>{part?.name}</h1>
        <output aria-label="Status">
          <Badge status={liveStatus(state)} />
        </output>
        {role !== "viewer" && <UndoButtons enabled={state.connection === "online"} revert={revert} />}
      </TopBar>

      <Tabs.Root className="panel left" value={view} onValueChange={chooseView}>
        <Tabs.List aria-label="Views">
          {views.map((name) => (
            <Tabs.Trigger key={name} value={name}>
              {titleOf(name)}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Tabs.Content value={view}>
          {part && !features && <ClosedView key={view} view={view} editable={editable} open={open} />}
          {viewReport && <Unexplained key={view} report={viewReport} identify={editable ? open : undefined} />}
          {part && features && (
            <FeatureList
              features={features}
              report={viewReport}
              units={part.units}
              selected={selected?.id}
              select={select}
            />
          )}
          {part && selected && (
            <FeatureForm
              key={`${view}.${selected.id}`}
              part={part}
              view={view}
              feature={selected}
              description={describe(selected.class, view)}
              report={viewReport}
              editable={editable}
              write={(key, value) => {
                reversal.dismiss();
                live.setValue(view, selected.id, key, value);
              }}
              select={select}
            />
          )}
        </Tabs.Content>
      </Tabs.Root>

      <main className="stage">
        <Suspense>
          {mesh && (
            <Viewport
              chunks={mesh.chunks}
              unexplained={unexplained}
              selected={mesh.view === view ? selected?.id : undefined}
              select={(id) => mesh.view === view && select(id)}
            />
          )}
        </Suspense>
        <div className="notices">
          {opening && (
            <Opening
              {...opening}
              cancel={
                mayEditView(role, opening.view) ? () => api.post(`${path}/views/${opening.view}/cancel`) : undefined
              }
            />
          )}
          <Problem>{refusal && `${refusal} Reload the page to go on from the saved part.`}</Problem>
          <Problem>{state.failure}</Problem>
          <Problem dismiss={download.dismiss}>{download.error}</Problem>
          <Problem dismiss={reversal.dismiss}>{reversal.error}</Problem>
        </div>
        <ExportMenu busy={download.busy} download={(format) => download.run(() => save(format))} />
      </main>

      <Tabs.Root className="panel right" defaultValue="findings">
        <Tabs.List aria-label="Checks and history">
          <Tabs.Trigger value="findings">
            Findings {findingCount > 0 && <span className="count">{findingCount}</span>}
          </Tabs.Trigger>
          <Tabs.Trigger value="intents">Intents</Tabs.Trigger>
          <Tabs.Trigger value="history">History</Tabs.Trigger>
        </Tabs.List>
        <Tabs.Content value="findings">
          {part && report && (
            <Findings
              part={part}
              describe={describe}
              report={report}
              view={shownView}
              role={role}
              select={select}
              apply={apply}
            />
          )}
        </Tabs.Content>
        <Tabs.Content value="intents">
          {report && (
            <Intents
              intents={report.views[shownView]?.intents ?? []}
              view={shownView}
              editable={mayEditView(role, shownView)}
              select={(id) => select(id, shownView)}
              apply={apply}
            />
          )}
        </Tabs.Content>
        <Tabs.Content value="history">
          <History
            mayRestore={role === "owner"}
            api={api}
            path={path}
            partName={part?.name ?? ""}
            settled={state.following ? undefined : state}
          />
        </Tabs.Content>
      </Tabs.Root>
    </div>
  );
}

// What the cards of conflicts, findings and intents share.
import {
  type CellReport,
  type Finding,
  featureOf,
  mergePatch,
  type Operation,
  type Part,
  type StoredFeature,
} from "@manyview/part";
import { type ReactNode, useEffect, useRef } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { useAction } from "../controls/use-action.ts";
import { messageOf } from "../server/api.ts";
import { usePart, useSession, useUi } from "../session.ts";
import type { Status } from "../status.ts";
import { notify, select, type UiState } from "../ui-state.ts";

interface Props {
  tone: Status["tone"];
  title: string;
  /** A short text beside the title. */
  tag: string;
  message: string;
  view: string;
  faces: Finding["highlight"];
  cells?: CellReport[];
  children: ReactNode;
}

/** Clicking the card's text highlights its faces and cells in the viewport. */
export function Card({ tone, title, tag, message, view, faces, cells = [], children }: Props): ReactNode {
  const { ui, live, camera } = useSession();
  const key = `${view} ${message}`;
  const isHighlighted = useUi(({ highlight }) => highlight?.key === key);

  useEffect(
    () => () => ui.setState(({ highlight }) => (highlight?.key === key ? { highlight: undefined } : {})),
    [ui, key],
  );

  function show(): void {
    const [first] = faces;
    select(ui, first && featureOf(first.feature), view);
    ui.setState({ highlight: { key, view, faces, cells } });
    const placed = live.store.getState().report?.views[view]?.features.find(({ id }) => id === first?.feature);
    const bounds = cells[0]?.bounds ?? placed?.bounds;
    if (bounds) camera.reveal(bounds);
  }

  return (
    <li aria-current={isHighlighted || undefined}>
      <button type="button" className="summary" title="Show this on the part" onClick={show}>
        <span className="title">
          <ToneIcon tone={tone} />
          <strong>{title}</strong>
          <span className="muted">{tag}</span>
        </span>
        <span>{message}</span>
      </button>
      {children}
    </li>
  );
}

/** The features that the operations would change or remove. Only the first view that they edit is previewed. */
function previewOf(operations: Operation[], { views }: Part): UiState["preview"] {
  const edits = operations.filter((each) => each.op === "add" || each.op === "set" || each.op === "remove");
  const view = edits[0]?.view;
  if (view === undefined) return undefined;
  const [changed, removed] = [new Map<string, StoredFeature>(), [] as StoredFeature[]];
  const current = (id: string): StoredFeature | undefined =>
    changed.get(id) ?? views[view]?.features.find((each) => each.id === id);
  for (const edit of edits.filter((each) => each.view === view)) {
    if (edit.op === "add") changed.set(edit.feature.id, edit.feature);
    else if (edit.op === "remove") removed.push(...[current(edit.feature) ?? []].flat());
    else {
      const { op: _, view: __, feature: id, ...patch } = edit;
      changed.set(id, { ...mergePatch(current(id) ?? {}, patch), id });
    }
  }
  return { view, features: [...changed.values()], removed };
}

interface OperationButtonProps {
  operations: Operation[];
  /** The edits to preview, if `operations` does not list them, as when it only resolves a conflict. */
  outcome?: Operation[];
  disabled: boolean;
  children: ReactNode;
}

/** A button that applies operations, and previews them while it is pointed at or has the focus. */
export function OperationButton({
  operations,
  outcome = operations,
  disabled,
  children,
}: OperationButtonProps): ReactNode {
  const session = useSession();
  const { ui } = session;
  const [part, action, shown] = [usePart(), useAction(), useRef<UiState["preview"]>(undefined)];

  function preview(): void {
    shown.current = previewOf(outcome, part);
    ui.setState({ preview: shown.current });
  }
  const end = (): void => ui.setState((state) => (state.preview === shown.current ? { preview: undefined } : {}));
  // The button disappears once its finding is fixed. No pointer-leave event follows, so end the preview on unmount.
  const ending = useRef(end);
  useEffect(() => ending.current, []);

  return (
    <Button
      disabled={disabled || action.busy}
      onPointerEnter={preview}
      onFocus={preview}
      onPointerLeave={end}
      onBlur={end}
      onClick={() =>
        action.run(() =>
          session
            .apply(operations)
            .catch((error) => notify(ui, messageOf(error), true))
            .finally(end),
        )
      }
    >
      {children}
    </Button>
  );
}

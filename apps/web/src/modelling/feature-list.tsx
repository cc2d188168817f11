// A view's features. The list is virtualised, so a thousand features render as fast as twenty.

import { asText, featureOf, type Severity, type StoredFeature } from "@manyview/part";
import { useVirtualizer } from "@tanstack/react-virtual";
import { MessageSquare } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useId, useMemo, useRef, useState } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { formatSizes, formatValue, titleOf } from "../format.ts";
import { useComments } from "../history/comments.tsx";
import { useLive, usePart, useSession, useUi } from "../session.ts";
import { Avatar, useColleagues } from "../top-bar/people.tsx";
import { select } from "../ui-state.ts";
import { Glyph } from "./glyph.tsx";
import { useNames } from "./names.ts";

const ROW_HEIGHT = 28;
/** A longer list gets a search box. */
const SEARCH_THRESHOLD = 15;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

export function FeatureList({ view, features }: { view: string; features: StoredFeature[] }): ReactNode {
  const { ui, describe } = useSession();
  const { units } = usePart();
  const selected = useUi((state) => state.selected);
  const report = useLive((state) => state.report?.views[view]);
  const [colleagues, comments, names] = [useColleagues(), useComments(view), useNames(view)];
  const [search, setSearch] = useState("");
  const [prefix, scroller] = [useId(), useRef<HTMLDivElement>(null)];

  const { instances, worstSeverity } = useMemo(() => {
    const problems = report?.findings.filter(({ severity }) => severity !== "info").toReversed() ?? [];
    const sorted = problems.sort((a, b) => Number(a.severity === "error") - Number(b.severity === "error"));
    return {
      instances: Map.groupBy(report?.features ?? [], ({ id }) => featureOf(id)),
      worstSeverity: new Map<string, Severity>(
        sorted.map(({ features: [id = ""], severity }) => [featureOf(id), severity]),
      ),
    };
  }, [report]);
  const words = search.trim().toLowerCase();
  const rows = features.filter((each) =>
    `${each.id} ${names.get(each.id) ?? ""} ${titleOf(asText(each.class))}`.toLowerCase().includes(words),
  );
  const current = rows.findIndex(({ id }) => id === selected);
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 6,
  });

  // Keep the selected row visible. It may have been selected in the viewport, or be covered when its form opens.
  useEffect(() => {
    const frame = requestAnimationFrame(() => current >= 0 && list.scrollToIndex(current));
    return () => cancelAnimationFrame(frame);
  }, [current, list]);

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    select(ui, rows[Math.max(0, Math.min(rows.length - 1, current + step))]?.id);
  }

  function row({ id, name, class: className }: StoredFeature, index: number): ReactNode {
    const [placed = [], severity] = [instances.get(id), worstSeverity.get(id)];
    const sizes = placed[0] && `${placed.length > 1 ? `${placed.length}× ` : ""}${formatSizes(placed[0], units)}`;
    return (
      // biome-ignore lint/a11y/useKeyWithClickEvents: the list handles the keyboard
      <div
        key={id}
        id={prefix + index}
        role="option"
        tabIndex={-1}
        aria-selected={id === selected}
        aria-setsize={rows.length}
        aria-posinset={index + 1}
        title={titleOf(formatValue(className))}
        style={{ top: index * ROW_HEIGHT }}
        onClick={() => {
          select(ui, id);
          scroller.current?.focus();
        }}
      >
        <Glyph description={describe(className, view)} />
        <span className="name">
          {id} <span className="muted">{formatValue(name || names.get(id) || "")}</span>
        </span>
        <span className="visually-hidden">{titleOf(formatValue(className))}</span>
        {severity && <ToneIcon tone={severity} label={titleOf(severity)} />}
        {comments.some((comment) => comment.feature === id) && (
          <MessageSquare role="img" aria-hidden={false} aria-label="Has comments" />
        )}
        {colleagues.map((each) => each.view === view && each.selected === id && <Avatar key={each.client} {...each} />)}
        <span className="sizes">
          {className === "freeform" ? "Not recognised" : placed[0]?.dormant ? "Dormant" : sizes}
        </span>
      </div>
    );
  }

  const shown = list.getVirtualItems().map(({ index }) => index);
  return (
    <>
      {(features.length > SEARCH_THRESHOLD || search) && (
        <input
          className="filter"
          type="search"
          aria-label="Find a feature"
          placeholder={`Search ${features.length} features`}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      )}
      {rows.length === 0 && <p className="empty">{search ? "No feature matches." : "Add a body to start from."}</p>}
      <div
        className="features"
        role="listbox"
        aria-label="Features"
        aria-activedescendant={shown.includes(current) ? prefix + current : undefined}
        tabIndex={0}
        ref={scroller}
        style={{ flexBasis: list.getTotalSize() + 8 }}
        onKeyDown={onKeyDown}
      >
        <div style={{ height: list.getTotalSize() }}>
          {shown.map((index) => rows[index] && row(rows[index], index))}
        </div>
      </div>
    </>
  );
}

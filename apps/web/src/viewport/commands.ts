// The commands of the viewport's toolbar.

import type { Session } from "../session.ts";
import { type FaceHit, MODELLING, type Mode, setMode } from "../ui-state.ts";

const INITIAL_MODES = {
  measure: { kind: "measure", hits: [] },
  cells: { kind: "cells", spread: 0.5, chosen: -1 },
  play: { kind: "play", count: 1, running: true },
} satisfies Record<string, Mode>;

export function toggleMode({ ui }: Session, kind: keyof typeof INITIAL_MODES): void {
  setMode(ui, ui.getState().mode.kind === kind ? MODELLING : INITIAL_MODES[kind]);
}

export function toggleSection({ ui }: Session): void {
  ui.setState(({ section }) => ({ section: section ? undefined : { axis: 1, fraction: 0.5, flipped: false } }));
}

/** Passes a clicked face to the mode that is waiting for one. */
export function submitHit({ ui }: Session, hit: FaceHit, view: string): unknown {
  const { mode, view: active } = ui.getState();
  if (mode.kind === "measure")
    return setMode(ui, { ...mode, hits: mode.hits.length === 1 ? [...mode.hits, hit] : [hit] });
  if (view !== active) throw new Error(`That face belongs to the ${view} view. Click a face in the ${active} view.`);
  return mode.kind === "pick" && mode.take(hit);
}

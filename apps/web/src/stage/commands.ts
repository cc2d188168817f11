// The tools of the stage.
import { enter, MODELLING, type Mode, type Touch } from "../desk.ts";
import type { Session } from "../session.ts";

const STARTS = {
  measure: { kind: "measure", touches: [] },
  cells: { kind: "cells", spread: 0.5, chosen: -1 },
  play: { kind: "play", count: 1, running: true },
} satisfies Record<string, Mode>;

export function toggleMode({ desk }: Session, kind: keyof typeof STARTS): void {
  enter(desk, desk.getState().mode.kind === kind ? MODELLING : STARTS[kind]);
}

export function toggleSection({ desk }: Session): void {
  desk.setState(({ section }) => ({ section: section ? undefined : { axis: 1, share: 0.5, flipped: false } }));
}

/** Hands a face to the tool that is waiting for one. */
export function takeTouch({ desk }: Session, touch: Touch, view: string): unknown {
  const { mode, view: active } = desk.getState();
  if (mode.kind === "measure")
    return enter(desk, { ...mode, touches: mode.touches.length === 1 ? [...mode.touches, touch] : [touch] });
  if (view !== active) throw new Error(`That face is the ${view} view's. Click one in the ${active} view.`);
  return mode.kind === "pick" && mode.take(touch);
}

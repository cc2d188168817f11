import { setMode, type UiStore } from "../ui-state.ts";

/** Puts the part as it stood at an entry on the stage. */
export function showEntry(ui: UiStore, seq: number): void {
  const { mode } = ui.getState();
  setMode(ui, { kind: "history", seq, against: mode.kind === "history" ? mode.against : "previous" });
}

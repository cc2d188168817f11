import { setMode, type UiStore } from "../ui-state.ts";

/** Shows the part in the viewport as it was at a history entry. */
export function showEntry(ui: UiStore, seq: number): void {
  const { mode } = ui.getState();
  setMode(ui, { kind: "history", seq, against: mode.kind === "history" ? mode.against : "previous" });
}

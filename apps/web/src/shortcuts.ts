// Keyboard shortcuts.
import { useEffect } from "react";
import { duplicateSelected, openPalette, removeSelected, undoOrRedo } from "./modelling/commands.ts";
import { type Session, useSession } from "./session.ts";
import { MODELLING, select, setMode } from "./ui-state.ts";
import { toggleMode, toggleSection } from "./viewport/commands.ts";

export const MODIFIER_KEY = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

/** Each press of Escape cancels one thing: following a colleague, then the mode, then the selection. */
function backOut({ ui }: Session): void {
  const { mode, followedClient } = ui.getState();
  if (followedClient !== undefined) ui.setState({ followedClient: undefined });
  else if (mode.kind !== "model") setMode(ui, MODELLING);
  else select(ui, undefined);
}

export const SHORTCUTS: { keys: string[]; does: string; run(session: Session): unknown }[] = [
  { keys: ["A"], does: "Add a feature", run: openPalette },
  { keys: [`${MODIFIER_KEY}+D`], does: "Duplicate the selected feature", run: duplicateSelected },
  { keys: ["Delete", "Backspace"], does: "Delete the selected feature", run: removeSelected },
  { keys: [`${MODIFIER_KEY}+Z`], does: "Undo your last edit", run: (session) => undoOrRedo(session, "undo") },
  {
    keys: [`${MODIFIER_KEY}+Shift+Z`, `${MODIFIER_KEY}+Y`],
    does: "Redo",
    run: (session) => undoOrRedo(session, "redo"),
  },
  { keys: ["F"], does: "Fit the part in the window", run: ({ camera }) => camera.fit() },
  { keys: ["S"], does: "Section", run: toggleSection },
  { keys: ["M"], does: "Measure", run: (session) => toggleMode(session, "measure") },
  {
    keys: ["B"],
    does: "Show two views side by side",
    run: ({ ui }) => ui.setState((now) => ({ sideBySide: !now.sideBySide })),
  },
  { keys: ["Escape"], does: "Close the tool, or clear the selection", run: backOut },
  { keys: ["?"], does: "Show this list", run: ({ ui }) => ui.setState({ dialog: "keys" }) },
];

function chordOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return ctrlKey || metaKey ? `${MODIFIER_KEY}+${shiftKey ? "Shift+" : ""}${name}` : name;
}

export function useShortcuts(): void {
  const session = useSession();
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const [chord, target] = [chordOf(event), event.target instanceof Element ? event.target : undefined];
      const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(chord));
      if (!shortcut || event.altKey || target?.closest("[role=dialog], [role=menu]")) return;
      // In a field, letters are text. A field with uncommitted text stops the other keys itself.
      const inField = target?.matches("input:not([type=range], [type=checkbox]), textarea, select");
      if (inField && !chord.startsWith(MODIFIER_KEY) && chord !== "Escape") return;
      event.preventDefault();
      // Ignore auto-repeat: a held key would run commands faster than anyone can see their results.
      if (!event.repeat) session.attempt(() => shortcut.run(session));
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [session]);
}

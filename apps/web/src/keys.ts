// The keyboard's commands.
import { useEffect } from "react";
import { enter, MODELLING, select } from "./desk.ts";
import { duplicateSelected, openPalette, removeSelected, revert } from "./modelling/commands.ts";
import { type Session, useSession } from "./session.ts";
import { toggleMode, toggleSection } from "./stage/commands.ts";

export const COMMAND = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

/** Backs out of one thing at a time. */
function backOut({ desk }: Session): void {
  const { mode, leader } = desk.getState();
  if (leader !== undefined) desk.setState({ leader: undefined });
  else if (mode.kind !== "model") enter(desk, MODELLING);
  else select(desk, undefined);
}

export const SHORTCUTS: { keys: string[]; does: string; run(session: Session): unknown }[] = [
  { keys: ["A"], does: "Add a feature", run: openPalette },
  { keys: [`${COMMAND}+D`], does: "Duplicate the selected feature", run: duplicateSelected },
  { keys: ["Delete", "Backspace"], does: "Delete it", run: removeSelected },
  { keys: [`${COMMAND}+Z`], does: "Undo your last edit", run: (session) => revert(session, "undo") },
  { keys: [`${COMMAND}+Shift+Z`, `${COMMAND}+Y`], does: "Redo it", run: (session) => revert(session, "redo") },
  { keys: ["F"], does: "Fit the part in the window", run: ({ eye }) => eye.fit() },
  { keys: ["S"], does: "Section", run: toggleSection },
  { keys: ["M"], does: "Measure", run: (session) => toggleMode(session, "measure") },
  {
    keys: ["B"],
    does: "Both views side by side",
    run: ({ desk }) => desk.setState((now) => ({ sideBySide: !now.sideBySide })),
  },
  { keys: ["Escape"], does: "Leave the tool, or select nothing", run: backOut },
  { keys: ["?"], does: "This list", run: ({ desk }) => desk.setState({ dialog: "keys" }) },
];

function chordOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return ctrlKey || metaKey ? `${COMMAND}+${shiftKey ? "Shift+" : ""}${name}` : name;
}

export function useKeys(): void {
  const session = useSession();
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const [chord, target] = [chordOf(event), event.target instanceof Element ? event.target : undefined];
      const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(chord));
      if (!shortcut || event.altKey || target?.closest("[role=dialog], [role=menu]")) return;
      // In a field, letters are text. One that is being typed in keeps the other keys to itself too.
      const inField = target?.matches("input:not([type=range], [type=checkbox]), textarea, select");
      if (inField && !chord.startsWith(COMMAND) && chord !== "Escape") return;
      event.preventDefault();
      // A key that is held would give commands faster than anyone can see what they do.
      if (!event.repeat) session.attempt(() => shortcut.run(session));
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [session]);
}

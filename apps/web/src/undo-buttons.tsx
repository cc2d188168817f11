// Undo and redo of one's own edits, by button and by the usual keys.
import type { Reversal } from "@manyview/part/protocol";
import { type ReactNode, useEffect } from "react";

interface Props {
  enabled: boolean;
  revert(reversal: Reversal): void;
}

const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl+";

function reversalFor({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): Reversal | undefined {
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  if (key.toLowerCase() === "z") return shiftKey ? "redo" : "undo";
  return key.toLowerCase() === "y" && ctrlKey ? "redo" : undefined;
}

export function UndoButtons({ enabled, revert }: Props): ReactNode {
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const reversal = reversalFor(event);
      if (!reversal) return;
      event.preventDefault();
      // A key that is held would send requests faster than anyone can see what they take back.
      if (!event.repeat) revert(reversal);
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [revert]);

  const button = (reversal: Reversal, label: string, title: string): ReactNode => (
    <button type="button" className="button" title={title} disabled={!enabled} onClick={() => revert(reversal)}>
      {label}
    </button>
  );

  return (
    <div className="row">
      {button("undo", "Undo", `Take back your last edit (${MODIFIER}Z)`)}
      {button("redo", "Redo", `Make the edit that you took back again (${MODIFIER}Shift+Z)`)}
    </div>
  );
}

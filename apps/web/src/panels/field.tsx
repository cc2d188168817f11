// A text field over a shared value. While someone types, it shows their draft, whatever happens to the value.
import { InputError, type Json } from "@manyview/part";
import { type KeyboardEvent, type ReactNode, useId, useState } from "react";

interface Props {
  label: string;
  /** The shared value, as text. */
  text: string;
  unit?: string;
  hint?: string;
  readOnly: boolean;
  /** Throws an InputError that says what is wrong with the text. */
  read(text: string): Json;
  write(value: Json): void;
}

export function Field({ label, text, unit, hint, readOnly, read, write }: Props): ReactNode {
  const id = useId();
  const [draft, setDraft] = useState<{ text: string; over: string; error?: string }>();

  function commit(): void {
    if (!draft) return;
    try {
      write(read(draft.text));
      setDraft(undefined);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      setDraft({ ...draft, error: error.message.replace(/(?<![.?])$/, ".") });
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === "Enter") commit();
    if (event.key === "Escape") setDraft(undefined);
    // While there is a draft, the undo keys are for its text and not for the part.
    if (draft) event.stopPropagation();
  }

  const overtaken = draft && draft.over !== text ? `Changed to ${text || "nothing"} while you were typing.` : undefined;
  const remark = draft?.error ?? overtaken ?? hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        value={draft?.text ?? text}
        readOnly={readOnly}
        autoComplete="off"
        spellCheck={false}
        aria-invalid={draft?.error !== undefined}
        aria-describedby={`${id}-remark`}
        onChange={({ target }) => setDraft({ text: target.value, over: draft?.over ?? text })}
        onKeyDown={onKeyDown}
        // Going to another window is not leaving the field: half a number must not reach the part.
        onBlur={() => document.hasFocus() && commit()}
      />
      <span className="unit">{unit}</span>
      <p id={`${id}-remark`} className={draft?.error ? "remark fault" : "remark"} aria-live="polite">
        {remark}
      </p>
    </div>
  );
}

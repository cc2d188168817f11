// A text field over a shared value. While someone types, it shows their draft, whatever happens to the value.
import { InputError, type Json } from "@manyview/part";
import { type KeyboardEvent, type ReactNode, useId, useState } from "react";
import { sentence } from "../words.ts";

export interface FieldProps {
  label: string;
  /** The label is only heard, and the field takes no more room than it needs. */
  bare?: boolean;
  /** The shared value, as text. */
  text: string;
  placeholder?: string;
  unit?: string;
  hint?: ReactNode;
  readOnly: boolean;
  /** Throws an InputError that says what is wrong with the text. */
  read(text: string): Json;
  write(value: Json): void;
  /** Is told of each draft that can be read, and without a value when there is none. */
  consider?(value?: Json): void;
  /** Makes it a field for one entry: it takes the focus, and says when that entry is made or given up. */
  done?(): void;
  /** A button at its end. */
  children?: ReactNode;
}

export const readText = (text: string): Json => text.trim() || null;

export function Field(props: FieldProps): ReactNode {
  const { label, bare, text, placeholder, unit, hint, readOnly, read, write, consider, done, children } = props;
  const id = useId();
  const [draft, setDraft] = useState<{ text: string; over: string; error?: string }>();

  function tryReading(typed: string): { value?: Json; error?: string } {
    try {
      return { value: read(typed) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { error: sentence(error.message) };
    }
  }

  function end(): void {
    setDraft(undefined);
    consider?.();
    done?.();
  }

  function commit(): void {
    if (draft) {
      const { value, error } = tryReading(draft.text);
      if (value === undefined) {
        setDraft({ ...draft, error });
        return;
      }
      write(value);
    }
    if (draft || done) end();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!draft && !done) return;
    if (event.key === "Enter") commit();
    if (event.key === "Escape") end();
    // While there is a draft, the undo keys are for its text and not for the part.
    event.stopPropagation();
  }

  const overtaken = draft && draft.over !== text ? `Changed to ${text || "nothing"} while you were typing.` : undefined;
  const error = draft?.error;
  return (
    <div className={bare ? "field bare" : "field"}>
      <label htmlFor={id} className={bare ? "unseen" : undefined}>
        {label}
      </label>
      <span className="entry">
        <input
          id={id}
          // biome-ignore lint/a11y/noAutofocus: it has just been asked for
          autoFocus={done !== undefined}
          value={draft?.text ?? text}
          placeholder={placeholder}
          readOnly={readOnly}
          autoComplete="off"
          spellCheck={false}
          aria-invalid={error !== undefined}
          aria-describedby={`${id}-remark`}
          onChange={({ target }) => {
            setDraft({ text: target.value, over: draft?.over ?? text });
            consider?.(tryReading(target.value).value);
          }}
          onFocus={({ target }) => draft || target.select()}
          onKeyDown={onKeyDown}
          // Going to another window is not leaving the field: half a number must not reach the part.
          onBlur={() => document.hasFocus() && commit()}
        />
        {unit && <span className="unit">{unit}</span>}
      </span>
      {children}
      <div id={`${id}-remark`} className={error ? "remark fault" : "remark"} aria-live="polite">
        {error ?? overtaken ?? hint}
      </div>
    </div>
  );
}

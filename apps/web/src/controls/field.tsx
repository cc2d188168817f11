// A text field for a shared value. While the user types, it keeps their text, even if someone else changes the value.
import { InputError, type Json } from "@manyview/part";
import { type KeyboardEvent, type ReactNode, useId, useState } from "react";
import { sentence } from "../format.ts";

export interface FieldProps {
  label: string;
  /** The label is only for screen readers, and takes no space. */
  hideLabel?: boolean;
  /** The shared value, as text. */
  text: string;
  placeholder?: string;
  unit?: string;
  hint?: ReactNode;
  readOnly: boolean;
  /** Throws an InputError that says what is wrong with the text. */
  read(text: string): Json;
  write(value: Json): void;
  /** Called with the value whenever the typed text is valid, and without a value when it is invalid or typing ends. */
  preview?(value?: Json): void;
  /** If given, the field takes the focus at once, and calls this when the input is committed or cancelled. */
  done?(): void;
  /** A button to the right of the input. */
  children?: ReactNode;
}

export const readText = (text: string): Json => text.trim() || null;

export function Field(props: FieldProps): ReactNode {
  const { label, hideLabel, text, placeholder, unit, hint, readOnly, read, write, preview, done, children } = props;
  const id = useId();
  const [pending, setPending] = useState<{ text: string; startedFrom: string; error?: string }>();

  function tryReading(typed: string): { value?: Json; error?: string } {
    try {
      return { value: read(typed) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { error: sentence(error.message) };
    }
  }

  function end(): void {
    setPending(undefined);
    preview?.();
    done?.();
  }

  function commit(): void {
    if (pending) {
      const { value, error } = tryReading(pending.text);
      if (value === undefined) {
        setPending({ ...pending, error });
        return;
      }
      write(value);
    }
    if (pending || done) end();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!pending && !done) return;
    if (event.key === "Enter") commit();
    if (event.key === "Escape") end();
    // While the user is typing, Ctrl+Z must undo their text and not an edit of the part.
    event.stopPropagation();
  }

  const changedMeanwhile =
    pending && pending.startedFrom !== text ? `Changed to ${text || "nothing"} while you were typing.` : undefined;
  const error = pending?.error;
  return (
    <div className={hideLabel ? "field no-label" : "field"}>
      <label htmlFor={id} className={hideLabel ? "visually-hidden" : undefined}>
        {label}
      </label>
      <span className="input-box">
        <input
          id={id}
          // biome-ignore lint/a11y/noAutofocus: the user has just clicked to edit this value
          autoFocus={done !== undefined}
          value={pending?.text ?? text}
          placeholder={placeholder}
          readOnly={readOnly}
          autoComplete="off"
          spellCheck={false}
          aria-invalid={error !== undefined}
          aria-describedby={`${id}-hint`}
          onChange={({ target }) => {
            setPending({ text: target.value, startedFrom: pending?.startedFrom ?? text });
            preview?.(tryReading(target.value).value);
          }}
          onFocus={({ target }) => pending || target.select()}
          onKeyDown={onKeyDown}
          // Switching to another window also blurs the field. That must not commit a half-typed number.
          onBlur={() => document.hasFocus() && commit()}
        />
        {unit && <span className="unit">{unit}</span>}
      </span>
      {children}
      <div id={`${id}-hint`} className={error ? "hint error-text" : "hint"} aria-live="polite">
        {error ?? changedMeanwhile ?? hint}
      </div>
    </div>
  );
}

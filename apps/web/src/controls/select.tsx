import { type ReactNode, useId } from "react";
import { titleOf } from "../format.ts";

export type Option = string | readonly [value: string, label: string];

interface Props {
  label: string;
  value: string;
  options: readonly Option[];
  disabled?: boolean;
  choose(value: string): void;
}

/** A native select. Its label is only for screen readers. */
export function Select({ label, value, options, disabled, choose, id }: Props & { id?: string }): ReactNode {
  return (
    <select
      id={id}
      aria-label={label}
      value={value}
      disabled={disabled}
      onChange={({ target }) => choose(target.value)}
    >
      {options
        .map((option) => (typeof option === "string" ? [option, titleOf(option)] : option))
        .map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
    </select>
  );
}

/** A select with a visible label, as a row of a form. */
export function SelectField(props: Props): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{props.label}</label>
      <Select id={id} {...props} />
    </div>
  );
}

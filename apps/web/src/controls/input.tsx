import { type ComponentProps, type ReactNode, useId } from "react";

interface Props extends Omit<ComponentProps<"input">, "onChange"> {
  label: string;
  change(text: string): void;
}

/** A labelled text input for local state. For a value of the shared document, use `Field`. */
export function Input({ label, change, ...props }: Props): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} autoComplete="off" onChange={({ target }) => change(target.value)} {...props} />
    </div>
  );
}

// The part's named values, which any size in any view can use.
import { InputError, type Json, parse, parseValue, variableNameSchema } from "@manyview/part";
import { ROOTS } from "@manyview/part/document";
import { X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Field } from "../controls/field.tsx";
import { useAction } from "../controls/use-action.ts";
import { usePart, useReadOnlyReason, useSession } from "../session.ts";
import { textOf } from "./fields.tsx";
import { readTypedValue } from "./typed-value.ts";

export function Variables(): ReactNode {
  const { live } = useSession();
  const part = usePart();
  const readOnly = useReadOnlyReason("design") !== undefined;
  const [typed, setTyped] = useState("");
  const action = useAction();
  const write = (name: string, value: Json): void => live.edit((doc) => doc.getMap(ROOTS.variables).set(name, value));

  function read(text: string): Json {
    const { measures, references } = parseValue(text);
    if (references.some(({ feature }) => feature !== undefined))
      throw new InputError("A variable cannot use a feature's size, because all views share the variable");
    return readTypedValue(text, { measure: measures.has("angle") ? "angle" : "length", kind: "distance" }, part, "");
  }

  const add = (): void =>
    action.run(async () => {
      const [, before, text] = /^([^=]+)=(.+)$/.exec(typed) ?? [];
      if (before === undefined || text === undefined)
        throw new InputError("Write a name and a value, such as wall = 4.");
      const name = parse(variableNameSchema, before.trim(), `"${before.trim()}"`);
      if (Object.hasOwn(part.variables, name)) throw new InputError(`The variable "${name}" already exists.`);
      write(name, read(text));
      setTyped("");
    });

  const variables = Object.entries(part.variables);
  if (readOnly && variables.length === 0) return null;
  return (
    <section className="form" aria-label="Variables">
      <header>
        <h2>Variables</h2>
        <span className="muted">for use in any size field</span>
      </header>
      <div className="stack">
        {variables.map(([name, value]) => (
          <Field
            key={name}
            label={name}
            text={textOf(value)}
            readOnly={readOnly}
            read={read}
            write={(next) => write(name, next)}
          >
            {!readOnly && <IconButton icon={X} label={`Remove ${name}`} onClick={() => write(name, null)} />}
          </Field>
        ))}
        {!readOnly && (
          <form className="inline" action={add}>
            <input
              aria-label="New variable"
              placeholder="name = value"
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
            />
            <Button type="submit">Add</Button>
          </form>
        )}
        <ErrorMessage>{action.error}</ErrorMessage>
      </div>
    </section>
  );
}

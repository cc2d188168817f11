import { InputError, PART_FORMAT, PART_VERSION, type Part, type Units } from "@manyview/part";
import { type ReactNode, useState } from "react";
import { Button } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { SelectField } from "../controls/select.tsx";
import { useAction } from "../controls/use-action.ts";
import { titleOf } from "../format.ts";
import { readTypedValue } from "../modelling/typed-value.ts";
import type { Api } from "../server/api.ts";

const EXAMPLES = Object.values(
  import.meta.glob<Part>("../../../../examples/*.part.json", { eager: true, import: "default" }),
);

/** The default sizes of each class of body, in mm and in inches. */
const BODIES: Record<string, Record<string, Record<Units, number>>> = {
  block: { width: { mm: 100, in: 4 }, length: { mm: 60, in: 2.5 }, height: { mm: 20, in: 0.75 } },
  cylinder: { diameter: { mm: 60, in: 2.5 }, height: { mm: 40, in: 1.5 } },
  hex_bar: { acrossFlats: { mm: 24, in: 1 }, height: { mm: 40, in: 1.5 } },
  tube: { diameter: { mm: 60, in: 2.5 }, bore: { mm: 40, in: 1.5 }, height: { mm: 40, in: 1.5 } },
  rectangular_tube: {
    width: { mm: 60, in: 3 },
    length: { mm: 40, in: 2 },
    height: { mm: 100, in: 4 },
    wall: { mm: 4, in: 0.125 },
  },
};

const STARTS = [
  ["block", "A block"],
  ["cylinder", "A round bar"],
  ["hex_bar", "A hexagonal bar"],
  ["tube", "A round tube"],
  ["rectangular_tube", "A rectangular tube"],
  ...EXAMPLES.map(({ name }) => [name, `Example: ${name}`] as const),
] as const;

export function NewPart({ api, close }: { api: Api; close(): void }): ReactNode {
  const [name, setName] = useState("");
  const [start, setStart] = useState("block");
  const [units, setUnits] = useState<Units>("mm");
  const [typed, setTyped] = useState<Record<string, string>>({});
  const action = useAction();
  const example = EXAMPLES.find((each) => each.name === start);
  const sizes = Object.entries(BODIES[start] ?? {}).map(
    ([key, usual]) => [key, typed[key] ?? String(usual[units])] as const,
  );

  function fromBody(): Part {
    const emptyPart: Part = {
      format: PART_FORMAT,
      version: PART_VERSION,
      name: "Untitled",
      units,
      variables: {},
      views: {},
    };
    const params = sizes.map(([key, text]) => {
      try {
        return [key, readTypedValue(text, { measure: "length", kind: "size" }, emptyPart, "design")];
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${titleOf(key)}: ${error.message}`) : error;
      }
    });
    return {
      ...emptyPart,
      views: { design: { features: [{ id: "base", class: start, params: Object.fromEntries(params) }] } },
    };
  }

  const create = (): void =>
    action.run(async () => {
      const part = example ?? fromBody();
      const { id } = await api.post<{ id: string }>("/parts", { ...part, name: name.trim() || part.name });
      location.assign(`/parts/${id}`);
    });

  return (
    <Dialog title="New part" about="Every size can be changed later." close={close}>
      <form className="stack" action={create}>
        <Input label="Name" placeholder={example?.name ?? "Untitled"} value={name} change={setName} />
        <SelectField label="Start from" value={start} options={STARTS} choose={setStart} />
        {!example && (
          <SelectField
            label="Units"
            value={units}
            options={[
              ["mm", "Millimetres"],
              ["in", "Inches"],
            ]}
            choose={(chosen) => setUnits(chosen as Units)}
          />
        )}
        {sizes.map(([key, text]) => (
          <Input key={key} label={titleOf(key)} value={text} change={(next) => setTyped({ ...typed, [key]: next })} />
        ))}
        <ErrorMessage>{action.error}</ErrorMessage>
        <Button type="submit" variant="primary" disabled={action.busy}>
          Create
        </Button>
      </form>
    </Dialog>
  );
}

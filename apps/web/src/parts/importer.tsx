// Adds a part from a file that is chosen, or dropped anywhere on the page.
import { Upload } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { FileButton } from "../controls/file-button.tsx";
import { Input } from "../controls/input.tsx";
import { SelectField } from "../controls/select.tsx";
import { useAction } from "../controls/use-action.ts";
import type { Api } from "../server/api.ts";

interface Added {
  id: string;
  notes: string[];
}

const UNITS = [
  ["mm", "Millimetres"],
  ["in", "Inches"],
  ["cm", "Centimetres"],
  ["m", "Metres"],
  ["ft", "Feet"],
  ["um", "Micrometres"],
] as const;

/** The longest name that the server accepts for a part. */
const MAX_NAME_LENGTH = 200;

/** If a file has several solids, the error names this flag of the command line. The page shows an input instead. */
const SOLID_FLAG = "--solid";

const isStl = ({ name }: File): boolean => /\.stl$/i.test(name);

function useDrop(take: (file: File) => void): void {
  useEffect(() => {
    const allow = (event: DragEvent): void => event.preventDefault();
    const drop = (event: DragEvent): void => {
      event.preventDefault();
      const file = event.dataTransfer?.files[0];
      if (file) take(file);
    };
    addEventListener("dragover", allow);
    addEventListener("drop", drop);
    return () => {
      removeEventListener("dragover", allow);
      removeEventListener("drop", drop);
    };
  }, [take]);
}

export function Importer({ api, hasButton = false }: { api: Api; hasButton?: boolean }): ReactNode {
  const upload = useAction();
  const [file, setFile] = useState<File>();
  const [units, setUnits] = useState("mm");
  const [solid, setSolid] = useState("");
  const [added, setAdded] = useState<Added>();

  function send(chosen: File, number: string): void {
    const name =
      chosen.name
        .replace(/\.[^.]*$/, "")
        .slice(0, MAX_NAME_LENGTH)
        .trim() || "Untitled";
    const query = new URLSearchParams({ name, ...(isStl(chosen) && { units }), ...(number && { solid: number }) });
    upload.run(async () => {
      const answer = await api.post<Added>(`/parts?${query}`, chosen);
      if (answer.notes.length > 0) setAdded(answer);
      else location.assign(`/parts/${answer.id}`);
    });
  }

  function take(chosen: File): void {
    if (upload.busy) return;
    setFile(chosen);
    setAdded(undefined);
    setSolid("");
    upload.dismiss();
    // An STL file has no units, so ask for them first.
    if (!isStl(chosen)) send(chosen, "");
  }
  useDrop(take);

  return (
    <>
      {hasButton && (
        <FileButton accept=".json,.step,.stp,.p21,.stpz,.stl,.3mf,.zip,.gz" take={take}>
          <Upload /> Import a file
        </FileButton>
      )}
      {file && (
        <Dialog title="Import" about={file.name} close={() => setFile(undefined)}>
          {added ? (
            <>
              <p className="multiline">{added.notes.join("\n")}</p>
              <a href={`/parts/${added.id}`}>Open the part</a>
            </>
          ) : (
            <form className="stack" action={() => send(file, solid)}>
              {isStl(file) && <SelectField label="Units" value={units} options={UNITS} choose={setUnits} />}
              <ErrorMessage>{upload.error?.replace(` with ${SOLID_FLAG} N`, " one")}</ErrorMessage>
              {(solid || upload.error?.includes(SOLID_FLAG)) && (
                <Input label="Solid number" type="number" min={1} value={solid} change={setSolid} />
              )}
              {upload.busy && <progress aria-label="Reading the file" />}
              <Button type="submit" variant="primary" disabled={upload.busy}>
                {upload.busy ? "Reading the file…" : "Import"}
              </Button>
            </form>
          )}
        </Dialog>
      )}
    </>
  );
}

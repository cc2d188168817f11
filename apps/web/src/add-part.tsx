// Adds a part from a file that is chosen, or dropped anywhere on the page.
import { type ReactNode, useEffect, useState } from "react";
import type { Api } from "./api.ts";
import { Problem } from "./problem.tsx";
import { useAction } from "./use-action.ts";

interface Added {
  id: string;
  notes: string[];
}

const UNITS = ["mm", "in", "cm", "m", "ft", "um"];

function useDrop(take: (file: File | undefined) => void): void {
  useEffect(() => {
    const allow = (event: DragEvent): void => event.preventDefault();
    const drop = (event: DragEvent): void => {
      event.preventDefault();
      take(event.dataTransfer?.files[0]);
    };
    addEventListener("dragover", allow);
    addEventListener("drop", drop);
    return () => {
      removeEventListener("dragover", allow);
      removeEventListener("drop", drop);
    };
  }, [take]);
}

export function AddPart({ api }: { api: Api }): ReactNode {
  const upload = useAction();
  const [units, setUnits] = useState("mm");
  const [solid, setSolid] = useState("");
  const [added, setAdded] = useState<Added>();

  function add(file: File | undefined): void {
    if (!file || upload.busy) return;
    const name =
      file.name
        .replace(/\.[^.]*$/, "")
        .slice(0, 200)
        .trim() || "Untitled";
    const query = new URLSearchParams({ name, ...(/\.stl$/i.test(file.name) && { units }), ...(solid && { solid }) });
    setAdded(undefined);
    upload.run(async () => {
      const answer = await api.post<Added>(`/parts?${query}`, file);
      if (answer.notes.length > 0) setAdded(answer);
      else location.assign(`/parts/${answer.id}`);
    });
  }
  useDrop(add);

  return (
    <>
      <div className="row drop">
        <label className="button primary">
          {upload.busy ? "Reading the file…" : "Add a part"}
          <input
            className="unseen"
            type="file"
            accept=".json,.step,.stp,.stl"
            disabled={upload.busy}
            onChange={({ target }) => {
              add(target.files?.[0]);
              target.value = "";
            }}
          />
        </label>
        <span className="quiet">or drop a STEP, STL or part file here.</span>
        <label className="end">
          STL units{" "}
          <select className="button" value={units} onChange={({ target }) => setUnits(target.value)}>
            {UNITS.map((unit) => (
              <option key={unit}>{unit}</option>
            ))}
          </select>
        </label>
        <label title="Which one to take from a file that holds several">
          Solid{" "}
          <input
            className="button"
            type="number"
            min={1}
            max={9999}
            value={solid}
            onChange={({ target }) => setSolid(target.value)}
          />
        </label>
      </div>
      <Problem>{upload.error}</Problem>
      {added && (
        <div className="notice" role="status">
          <p className="lines">{added.notes.join("\n")}</p>
          <a href={`/parts/${added.id}`}>Open the part</a>
        </div>
      )}
    </>
  );
}

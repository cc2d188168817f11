import type { ReactNode } from "react";

const FORMATS = ["step", "stl", "3mf", "glb"];

interface Props {
  busy: boolean;
  /** Without a format, it is the part file. */
  download(format?: string): void;
}

export function ExportMenu({ busy, download }: Props): ReactNode {
  return (
    <div className="row download">
      <select
        className="button"
        aria-label="Export"
        value=""
        disabled={busy}
        onChange={({ target }) => download(target.value)}
      >
        <option value="" hidden>
          {busy ? "Exporting…" : "Export"}
        </option>
        {FORMATS.map((format) => (
          <option key={format} value={format}>
            {format.toUpperCase()}
          </option>
        ))}
      </select>
      <button type="button" className="button" onClick={() => download()}>
        Download part file
      </button>
    </div>
  );
}

import type { ReactNode } from "react";

const SOLIDS = ["step", "stl", "3mf", "glb"];
const SHEETS = ["html", "csv"];

/** Where a download is, below its part. */
export function routeOf(format: string | undefined, view: string): string {
  if (format === undefined) return "";
  return SHEETS.includes(format) ? `/plan/${format}` : `/export/${format}?view=${view}`;
}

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
        {[...SOLIDS, ...SHEETS].map((format) => (
          <option key={format} value={format}>
            {SHEETS.includes(format) ? `Setup sheet (${format.toUpperCase()})` : format.toUpperCase()}
          </option>
        ))}
      </select>
      <button type="button" className="button" onClick={() => download()}>
        Download part file
      </button>
    </div>
  );
}

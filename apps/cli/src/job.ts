// Messages between the main thread and the modelling thread. Only the main thread reads and writes files.
import type { Progress } from "@manyview/part";
import type { InputFile } from "./files.ts";

export interface Settings {
  readonly json?: boolean;
  readonly fix?: boolean;
  readonly out?: string;
  readonly view?: string;
  readonly units?: string;
  readonly solid?: number;
}

export interface Job extends Settings {
  readonly command: "check" | "open" | "edit" | "export" | "plan";
  readonly file: InputFile;
  readonly library: InputFile | undefined;
  readonly ops: InputFile | undefined;
  readonly pick: InputFile | undefined;
  /** The name of a standard profile, or a file. */
  readonly shop: string | InputFile | undefined;
}

export interface Result {
  readonly report: string;
  readonly isValidAndConsistent: boolean;
  /** What to write to the `--out` file. */
  readonly content: string | Uint8Array | undefined;
}

/** A stage that cannot measure its progress has no `done`. */
export type Stage = Pick<Progress, "stage"> & Partial<Progress>;

export type StatusMessage = ({ kind: "progress" } & Stage) | { kind: "note"; text: string };

export type Message = StatusMessage | ({ kind: "done" } & Result) | { kind: "refused"; text: string };

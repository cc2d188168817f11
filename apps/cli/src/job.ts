// What the main thread and the modelling thread say to each other. Only the main one touches files.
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
  /** Valid and consistent. */
  readonly isValidAndConsistent: boolean;
  /** For `out`. */
  readonly content: string | Uint8Array | undefined;
}

/** A stage that cannot tell how far it has come has no `done`. */
export type Stage = Pick<Progress, "stage"> & Partial<Progress>;

export type StatusMessage = ({ kind: "progress" } & Stage) | { kind: "note"; text: string };

export type Message = StatusMessage | ({ kind: "done" } & Result) | { kind: "refused"; text: string };

// Reading and writing the user's files, with errors that say which file and why.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { CommandError } from "./command-error.ts";

const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EACCES", "permission denied"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "a part of the path is not a folder"],
  ["ENOSPC", "the disk is full"],
  ["ERR_FS_FILE_TOO_LARGE", "it is larger than 2 GB"],
  ["EROFS", "the file system is read-only"],
]);

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return REASONS.get(String((error as NodeJS.ErrnoException).code)) ?? error.message;
}

export interface InputFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** The path `-` is standard input. */
export function readFile(path: string): InputFile {
  try {
    return { path, bytes: readFileSync(path === "-" ? 0 : path) };
  } catch (error) {
    throw new CommandError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

/** Writes a temporary file and then renames it, so that a failure never leaves half a file. */
export function writeFile(path: string, content: string | Uint8Array): void {
  const temporary = `${path}.${process.pid}.tmp`;
  let written = false;
  try {
    writeFileSync(temporary, content, { flush: true });
    written = true;
    renameSync(temporary, path);
  } catch (error) {
    if (written || (error as NodeJS.ErrnoException).code === "ENOSPC") rmSync(temporary, { force: true });
    throw new CommandError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

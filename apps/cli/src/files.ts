// Reading and writing the user's files, with errors that say which file and why.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { InputError } from "@manyview/part";

const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EACCES", "permission denied"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "a part of the path is no folder"],
  ["ENOSPC", "the disk is full"],
  ["EROFS", "the file system is read-only"],
]);

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return REASONS.get(String((error as NodeJS.ErrnoException).code)) ?? error.message;
}

/** Reads a file with `read`. The path `-` is standard input. */
export function readFile<T>(path: string, read: (bytes: Uint8Array) => T): T {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path === "-" ? 0 : path);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
  return blaming(path, () => read(bytes));
}

/** Does some work on a file's content, and names the file in any complaint about it. */
export function blaming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

/** Writes beside the file and then renames, so that a failure never leaves half a file. */
export function writeFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  let written = false;
  try {
    writeFileSync(draft, text, { flush: true });
    written = true;
    renameSync(draft, path);
  } catch (error) {
    if (written || (error as NodeJS.ErrnoException).code === "ENOSPC") rmSync(draft, { force: true });
    throw new InputError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

// Unpacks zip and gzip files. A small file can unpack to gigabytes, so the output is limited while it is being made.
import { gunzipSync } from "node:zlib";
import { InputError } from "@manyview/part";
import type { FileEntry } from "@zip.js/zip.js";

/** For all that is unpacked from one file. A STEP file of this size already takes minutes to read. */
export const MAX_UNPACKED_MEGABYTES = 256;
const MAX_UNPACKED_BYTES = MAX_UNPACKED_MEGABYTES * 2 ** 20;

/** A slicer's project has a few files for each object. Listing a million would take minutes. */
const MAX_ENTRIES = 10_000;

const tooLarge = (): InputError =>
  new InputError(
    `The file unpacks to more than ${MAX_UNPACKED_MEGABYTES} MB, which is the limit. Export only the part that you need.`,
  );

const damaged = (error: unknown): InputError =>
  error instanceof InputError
    ? error
    : new InputError(
        `The compressed file is damaged or incomplete (${error instanceof Error ? error.message : String(error)}).`,
      );

export function gunzipped(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : damaged(error);
  }
}

/** Zip paths may use either slash, and 3MF ignores their case. */
const keyOf = (path: string): string => path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();

/** What macOS and Windows add to a folder. */
const SYSTEM_FILE = /^__MACOSX\/|(^|\/)(\.DS_Store|Thumbs\.db)$/;

export class Zip {
  readonly #entries: ReadonlyMap<string, FileEntry>;
  #unpacked = 0;

  private constructor(entries: readonly FileEntry[]) {
    this.#entries = new Map(entries.map((entry) => [keyOf(entry.filename), entry]));
  }

  static async open(bytes: Uint8Array): Promise<Zip> {
    const { Uint8ArrayReader, ZipReader } = await import("@zip.js/zip.js");
    // The copy is a plain array. The library relies on `slice` copying, and a Buffer's does not.
    const reader = new ZipReader(new Uint8ArrayReader(new Uint8Array(bytes)), { useWebWorkers: false });
    const entries: FileEntry[] = [];
    let listed = 0;
    try {
      for await (const entry of reader.getEntriesGenerator()) {
        if (++listed > MAX_ENTRIES)
          throw new InputError(`The zip archive holds more than ${MAX_ENTRIES} files. Unpack the one that you need.`);
        if (!entry.directory && !SYSTEM_FILE.test(entry.filename)) entries.push(entry);
      }
    } catch (error) {
      throw damaged(error);
    }
    return new Zip(entries);
  }

  get paths(): string[] {
    return [...this.#entries.values()].map(({ filename }) => filename);
  }

  has(path: string): boolean {
    return this.#entries.has(keyOf(path));
  }

  /** Checks the content against its checksum. */
  async read(path: string): Promise<Uint8Array> {
    const entry = this.#entries.get(keyOf(path));
    if (!entry) throw new InputError(`The compressed file is incomplete: "${path}" is missing from it.`);
    if (entry.encrypted) throw new InputError("The zip archive has a password. Unpack it, and import the file in it.");
    if (this.#unpacked + entry.uncompressedSize > MAX_UNPACKED_BYTES) throw tooLarge();
    const chunks: Uint8Array[] = [];
    // The stated size may be false, so the bytes are counted too.
    const write = (chunk: Uint8Array): void => {
      this.#unpacked += chunk.length;
      if (this.#unpacked > MAX_UNPACKED_BYTES) throw tooLarge();
      chunks.push(chunk);
    };
    await entry.getData(new WritableStream({ write }), { checkSignature: true }).catch((error: unknown) => {
      throw damaged(error);
    });
    return Buffer.concat(chunks);
  }
}

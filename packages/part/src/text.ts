// Text from bytes, however it was saved.

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** All the formats start with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark. */
export function encodingOf(bytes: Uint8Array): Encoding {
  const [first, second] = bytes;
  if (first === 0xfe || first === 0) return "utf-16be";
  if (first === 0xff || second === 0) return "utf-16le";
  try {
    // As a stream, since the bytes may be the start of a file and end within a character.
    new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

// As a stream here too: otherwise some versions of Node read Windows-1252 as Latin-1, and lose its quotes.
export const textOf = (bytes: Uint8Array, encoding = encodingOf(bytes)): string =>
  new TextDecoder(encoding).decode(bytes, { stream: true });

/** For files whose names and notes are kept, since no file says which code page it is in. */
export const encodingNotes = (bytes: Uint8Array): string[] =>
  encodingOf(bytes) === "windows-1252"
    ? ["It is not in UTF-8, and was read as Windows-1252. If its accents look wrong, save it as UTF-8."]
    : [];

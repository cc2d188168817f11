// Detects a file's format from its content, whatever its name and text encoding.
import { textOf } from "@manyview/part";
import { binaryRefusalOf, gltfRefusalOf, ifcRefusalOf, textRefusalOf } from "./other-formats.ts";

/** `json` is left to the reader of part files. Any other format comes with the message that refuses it. */
export type Format = "step" | "ascii-stl" | "binary-stl" | "zip" | "gzip" | "json" | { readonly refusal: string };

export const STL_HEADER = 84;
export const STL_RECORD = 50;

/** Enough to get past any comments at the top of a file. */
const HEAD_BYTES = 4096;

/** Four bytes of text, read as a count of triangles, always give at least this. */
const MIN_TEXT_AS_COUNT = 2 ** 24;

/** How many triangles are checked for plausible coordinates. */
const SAMPLED_TRIANGLES = 20;

/** Arbitrary bytes, read as floats, are often outside this range. Real coordinates are inside it, or zero. */
const [MIN_PLAUSIBLE, MAX_PLAUSIBLE] = [1e-30, 1e9];

/** A real mesh has some coordinate that is larger than this. A file full of zeros does not. */
const MIN_EXTENT = 1e-6;

/** The number of triangles that a binary STL file states, and the number that its length can hold. */
export function binaryCounts(bytes: Uint8Array): { stated: number; held: number } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const stated = bytes.length < STL_HEADER ? 0 : view.getUint32(STL_HEADER - 4, true);
  return { stated, held: (bytes.length - STL_HEADER) / STL_RECORD };
}

/** The nine coordinates of one triangle of a binary STL file. */
export function binaryTriangle(view: DataView, index: number): number[] {
  return Array.from({ length: 9 }, (_, i) => view.getFloat32(STL_HEADER + index * STL_RECORD + 12 + 4 * i, true));
}

/**
 * A binary STL file has no signature. If its length does not match its count, its first coordinates must be plausible.
 */
function looksLikeBinaryStl(bytes: Uint8Array): boolean {
  const { stated, held } = binaryCounts(bytes);
  if (stated >= MIN_TEXT_AS_COUNT || held < 1) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const numbers = Array.from({ length: Math.min(SAMPLED_TRIANGLES, Math.floor(held)) }, (_, i) =>
    binaryTriangle(view, i),
  ).flat();
  const sizes = numbers.map(Math.abs);
  return (
    sizes.every((size) => size < MAX_PLAUSIBLE && (size === 0 || size > MIN_PLAUSIBLE)) &&
    sizes.some((size) => size > MIN_EXTENT)
  );
}

const unless = (refusal: string | undefined, format: Format): Format => (refusal ? { refusal } : format);

function textFormatOf(bytes: Uint8Array): Format {
  const head = textOf(bytes.subarray(0, HEAD_BYTES)).replace(/\/\*.*?\*\//gs, "");
  if (head.trim() === "" && textOf(bytes).trim() === "") return { refusal: "The file is empty." };
  if (/^\s*solid(?![a-z])/i.test(head)) return "ascii-stl";
  if (/^\s*ISO-10303-21\s*;/i.test(head)) return unless(ifcRefusalOf(head), "step");
  // A damaged part file is left to its reader too, which says what is wrong with it.
  if (/^\s*([{[]|$)/.test(head) || head.includes('"manyview-')) return unless(gltfRefusalOf(bytes), "json");
  return { refusal: textRefusalOf(bytes) };
}

export function formatOf(bytes: Uint8Array): Format {
  const { stated, held } = binaryCounts(bytes);
  // The header of a binary STL file is free text, so it may look like anything.
  if (stated === held) return "binary-stl";
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (/^PK(\cC\cD|\cE\cF|\cG\cH)/.test(start)) return "zip";
  if (start.startsWith("\x1f\x8b")) return "gzip";
  const refusal = binaryRefusalOf(bytes);
  if (refusal) return { refusal };
  return looksLikeBinaryStl(bytes) ? "binary-stl" : textFormatOf(bytes);
}

/** Whether some bytes come from another program, and so are no part file. `readSolid` reads them, or says what they are. */
export const isCadFile = (bytes: Uint8Array): boolean => formatOf(bytes) !== "json";

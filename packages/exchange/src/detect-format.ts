// Detects a file's format from its content, whatever its name and text encoding.
import { textOf } from "@manyview/part";

export type Format = "step" | "ascii-stl" | "binary-stl";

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
  if (stated === held) return true;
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

export function formatOf(bytes: Uint8Array): Format | undefined {
  if (looksLikeBinaryStl(bytes)) return "binary-stl";
  const head = textOf(bytes.subarray(0, HEAD_BYTES)).replace(/\/\*.*?\*\//gs, "");
  if (/^\s*ISO-10303-21\s*;/i.test(head)) return "step";
  return /^\s*solid(?![a-z])/i.test(head) ? "ascii-stl" : undefined;
}

/** Whether some bytes are STEP or STL. It reads only their start. */
export const isCadFile = (bytes: Uint8Array): boolean => formatOf(bytes) !== undefined;

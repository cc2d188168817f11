// Tells what a file is by its content, whatever its name and however its text was saved.
import { textOf } from "@manyview/part";

export type Format = "step" | "ascii-stl" | "binary-stl";

export const STL_HEADER = 84;
export const STL_RECORD = 50;

/** Enough to get past any comments at the top of a file. */
const HEAD_BYTES = 4096;

/** The triangles that a binary STL file says it has, and those that it has room for. */
export function binaryCounts(bytes: Uint8Array): { stated: number; held: number } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const stated = bytes.length < STL_HEADER ? 0 : view.getUint32(STL_HEADER - 4, true);
  return { stated, held: (bytes.length - STL_HEADER) / STL_RECORD };
}

/** The nine coordinates of one triangle of a binary STL file. */
export function binaryTriangle(view: DataView, index: number): number[] {
  return Array.from({ length: 9 }, (_, i) => view.getFloat32(STL_HEADER + index * STL_RECORD + 12 + 4 * i, true));
}

/** A binary STL file has no signature. One of the wrong length is told from other data by numbers that make sense. */
function looksLikeBinaryStl(bytes: Uint8Array): boolean {
  const { stated, held } = binaryCounts(bytes);
  if (stated === held) return true;
  // Four characters of text would state more triangles than this.
  if (stated >= 2 ** 24 || held < 1) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const numbers = Array.from({ length: Math.min(20, Math.floor(held)) }, (_, i) => binaryTriangle(view, i)).flat();
  const sizes = numbers.map(Math.abs);
  return sizes.every((size) => size < 1e9 && (size === 0 || size > 1e-30)) && sizes.some((size) => size > 1e-6);
}

export function formatOf(bytes: Uint8Array): Format | undefined {
  if (looksLikeBinaryStl(bytes)) return "binary-stl";
  const head = textOf(bytes.subarray(0, HEAD_BYTES)).replace(/\/\*.*?\*\//gs, "");
  if (/^\s*ISO-10303-21\s*;/i.test(head)) return "step";
  return /^\s*solid(?![a-z])/i.test(head) ? "ascii-stl" : undefined;
}

/** Whether some bytes are STEP or STL. It reads only their start. */
export const isCadFile = (bytes: Uint8Array): boolean => formatOf(bytes) !== undefined;

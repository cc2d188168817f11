// The loose triangles of a mesh file, and how far its numbers can be trusted.
import { InputError, MAX_TRIANGLES } from "@manyview/part";

export interface TriangleSoup {
  /** Nine for each triangle. */
  readonly coordinates: readonly number[];
  /** The rounding error of a coordinate, in the same units. */
  readonly noise: number;
}

const NUMBER = /^[-+]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e[-+]?\d+)?$/i;

/** Fewer digits than this are no sign of rounding: the numbers may simply be round. */
const FEWEST_DIGITS = 5;

/** How many significant digits a number is printed with. Undefined if the text is not a finite number. */
export function digitsOf(text: string): number | undefined {
  const [valid, whole = "", fraction = ""] = NUMBER.exec(text) ?? [];
  return valid && Number.isFinite(Number(text)) ? (whole + fraction).replace(/^0+/, "").length : undefined;
}

export const largestOf = (coordinates: readonly number[]): number =>
  coordinates.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Half the step between neighbouring float32 numbers. */
export const floatNoise = (largest: number): number => 2 ** (Math.floor(Math.log2(largest)) - 24);

/** Of coordinates in a text file. They are usually printed from float32. */
export const printedNoise = (largest: number, digits: number): number =>
  0.5 * 10 ** (Math.floor(Math.log10(largest)) + 1 - Math.max(digits, FEWEST_DIGITS)) + floatNoise(largest);

export function checkTriangleCount(triangles: number, format: "STL" | "3MF" | "STEP"): void {
  if (triangles <= MAX_TRIANGLES) return;
  const exact = format === "STEP" ? "with exact faces" : "as STEP";
  throw new InputError(
    `The ${format} file has more than ${MAX_TRIANGLES} triangles. Export it with a coarser mesh, or ${exact}.`,
  );
}

// Parses the triangles of an STL file. Its normals are ignored, because many exporters write wrong ones.
import { InputError } from "@manyview/part";
import { binaryCounts, binaryTriangle } from "../detect-format.ts";
import { checkTriangleCount, digitsOf, floatNoise, largestOf, printedNoise, type TriangleSoup } from "./soup.ts";

const CUT_OFF = "The STL file is incomplete: its end is missing.";
/** "endsolid" must be within this many characters of the end. Only the solid's name may follow it. */
const TAIL_LENGTH = 1000;

function checkCount(triangles: number): void {
  if (triangles === 0) throw new InputError("The STL file contains no triangles.");
  checkTriangleCount(triangles, "STL");
}

export function parseBinary(bytes: Uint8Array): TriangleSoup {
  const { stated, held } = binaryCounts(bytes);
  if (stated > held) throw new InputError(`${CUT_OFF} It has ${Math.floor(held)} of its ${stated} triangles.`);
  // An exporter that streams its output may leave the count at 0.
  const triangles = stated === 0 ? Math.floor(held) : stated;
  checkCount(triangles);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const coordinates = Array.from({ length: triangles }, (_, index) => binaryTriangle(view, index)).flat();
  const bad = coordinates.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new InputError(`Triangle ${Math.floor(bad / 9) + 1} of the STL file has a coordinate that is not a number.`);
  return { coordinates, noise: floatNoise(largestOf(coordinates)) };
}

export function parseAscii(text: string): TriangleSoup {
  if (!/end\s?solid/i.test(text.slice(Math.max(0, text.trimEnd().length - TAIL_LENGTH)))) throw new InputError(CUT_OFF);
  const coordinates: number[] = [];
  let [digits, corners] = [0, 0];
  const faultAt = (index: number, fault: string): InputError =>
    new InputError(`Line ${text.slice(0, index).split(/\r\n?|\n/).length} of the STL file: ${fault}.`);

  // A solid's name runs to the end of its line or to its first facet, and may hold any word.
  const words = /solid(?:(?!facet\s+normal)[^\r\n])*|\bvertex((?:\s+\S+){0,3})|\bendfacet\b/gi;
  for (const { 0: word, 1: numbers, index } of text.matchAll(words)) {
    if (numbers === undefined) {
      if (corners !== (/^solid/i.test(word) ? 0 : 3)) throw faultAt(index, `a facet has ${corners} corners, not 3`);
      corners = 0;
      if (coordinates.length > 0) checkCount(coordinates.length / 9);
      continue;
    }
    const [x = "", y = "", z = ""] = numbers.trim().split(/\s+/);
    for (const given of [x, y, z]) {
      // STL has no lists and no thousands, so a comma can only be a decimal one.
      const number = given.replace(",", ".");
      const own = digitsOf(number);
      if (own === undefined) throw faultAt(index, `"${given.slice(0, 30)}" is not a number`);
      digits = Math.max(digits, own);
      coordinates.push(Number(number));
    }
    if (++corners > 3) throw faultAt(index, "a facet has more than 3 corners");
  }
  if (corners > 0) throw new InputError(CUT_OFF);
  checkCount(coordinates.length / 9);
  return { coordinates, noise: printedNoise(largestOf(coordinates), digits) };
}

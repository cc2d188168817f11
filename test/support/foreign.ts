// Writes test files as other systems would, and summarises the solid that is imported from one.
import { Engine, importPart } from "@manyview/engine";
import { parsePart } from "@manyview/part";

export const bytesOf = (text) => new TextEncoder().encode(text);

export async function imported(content, options = {}) {
  const bytes = typeof content === "string" ? bytesOf(content) : content;
  const { part, notes } = await importPart(bytes, { name: "part", ...options });
  const [[id, solid]] = Object.entries(parsePart(JSON.parse(JSON.stringify(part))).solids);
  const surfaces = (kind) => solid.faces.flatMap(({ surface }) => (surface?.kind === kind ? surface : []));
  const kinds = {};
  for (const { surface } of solid.faces) kinds[surface?.kind ?? "free"] = (kinds[surface?.kind ?? "free"] ?? 0) + 1;
  const volume = async () => (await Engine.load(part)).report().views.design.volume;
  return { part, id, solid, notes, kinds, surfaces, volume };
}

/** Functions that encode a text in each of the ways that editors save it. */
export const SAVINGS = {
  "a byte-order mark": (text) => bytesOf(`\uFEFF${text}`),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16, big end first and unmarked": (text) => Buffer.from(text, "utf16le").swap16(),
  "a legacy code page": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => bytesOf(text.replaceAll("\n", "\r\n")),
};

/** Triangles are lists of three points. */
export function binaryStl(triangles, header = "") {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(header);
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [i, triangle] of triangles.entries())
    for (const [j, value] of triangle.flat().entries()) bytes.writeFloatLE(value, 96 + 50 * i + 4 * j);
  return bytes;
}

export function asciiStl(triangles, print = (value) => value.toExponential(6)) {
  const facet = (corners) =>
    `facet normal 0 0 0\nouter loop\n${corners.map((at) => `vertex ${at.map(print).join(" ")}\n`).join("")}endloop\nendfacet\n`;
  return `solid pièce with a vertex\n${triangles.map(facet).join("")}endsolid\n`;
}

export const trianglesOfStl = (bytes) => {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return Array.from({ length: view.getUint32(80, true) }, (_, i) =>
    [0, 1, 2].map((corner) => [0, 1, 2].map((axis) => view.getFloat32(96 + 50 * i + 12 * corner + 4 * axis, true))),
  );
};

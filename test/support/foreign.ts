// Writes test files as other systems would, and summarises the solid that is imported from one.
import { Engine, importPart } from "@manyview/engine";
import { parsePart } from "@manyview/part";
import { zipSync } from "fflate";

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

/** Files are texts or bytes, by their paths. */
export const zipOf = (files, options = {}) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([path, data]) => [path, typeof data === "string" ? bytesOf(data) : data]),
    ),
    options,
  );

/** A box at the origin. Its triangles count the points from 0. */
export const boxMesh = (x, y, z) => ({
  points: [0, z].flatMap((height) => [
    [0, 0, height],
    [x, 0, height],
    [x, y, height],
    [0, y, height],
  ]),
  triangles: "021 032 456 467 015 054 126 165 237 276 304 347".split(" ").map((corners) => [...corners].map(Number)),
});

export const meshXml = ({ points, triangles }) => `<mesh>
<vertices>${points.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`).join("")}</vertices>
<triangles>${triangles.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`).join("")}</triangles>
</mesh>`;

/** A model file of a 3MF package. */
export const modelXml = (objects, items, attributes = "") => `<?xml version="1.0" encoding="UTF-8"?>
<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06" ${attributes}>
<resources>${objects}</resources>
<build>${items}</build>
</model>`;

/** A nested list as STEP writes it. */
export const stepList = (list, print = String) =>
  Array.isArray(list) ? `(${list.map((each) => stepList(each, print)).join()})` : print(list);

/** An AP242 file whose shape is the item #20. The points are #21, and `items` are the entities from #20 on. */
export const tessellatedStep = (
  points,
  items,
  unit = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
) => `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT('p','p','',(#3));
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT_DEFINITION_FORMATION('','',#2);
#5=PRODUCT_DEFINITION('','',#4,#6);
#6=PRODUCT_DEFINITION_CONTEXT('',#1,'design');
#7=PRODUCT_DEFINITION_SHAPE('','',#5);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);
#9=TESSELLATED_SHAPE_REPRESENTATION('',(#20),#10);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#12))REPRESENTATION_CONTEXT('',''));
#11=${unit};
#12=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#21=COORDINATES_LIST('',${points.length},${stepList(points, (value) => value.toFixed(6))});
${items}
ENDSEC;
END-ISO-10303-21;
`;

/** The same, for one solid of one face. */
export const tessellatedSolid = ({ points, triangles }, unit) =>
  tessellatedStep(
    points,
    `#20=TESSELLATED_SOLID('',(#22),$);#22=TRIANGULATED_FACE('',#21,${points.length},(),$,(),${stepList(triangles, (index) => index + 1)});`,
    unit,
  );

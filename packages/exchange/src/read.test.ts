import { gzipSync } from "node:zlib";
import { exportPart, Engine as Modeller } from "@manyview/engine";
import { boundsOf } from "@manyview/geometry";
import { formatPart } from "@manyview/part";
import { describe, expect, test } from "vitest";
import {
  binaryStl,
  boxMesh,
  bytesOf,
  imported,
  meshXml,
  modelXml,
  SAVINGS,
  tessellatedSolid,
  zipOf,
} from "../../../test/support/foreign.ts";
import { plate } from "../../../test/support/plate.ts";
import { Engine } from "../../library/src/index.ts";
import { MAX_UNPACKED_MEGABYTES } from "./archive.ts";
import { isCadFile } from "./detect-format.ts";

const box = boxMesh(10, 20, 30);
const STEP = tessellatedSolid(box);
const stl = (header) =>
  binaryStl(
    box.triangles.map((corners) => corners.map((index) => box.points[index])),
    header,
  );
const refusal = (message) => ({ name: "InputError", message: expect.stringContaining(message) });

/** Changes a field of the only entry of a zip file, in both of its headers. The offset is that in the first one. */
function withField(zip, offset, value) {
  const bytes = Buffer.from(zip);
  for (const at of [offset, bytes.lastIndexOf("PK\x01\x02") + offset + 2]) bytes.writeUInt32LE(value, at);
  return bytes;
}
const [FLAGS, SIZE] = [6, 22];

test.each([
  [
    "unpacks to more than 256 MB",
    () => Buffer.concat(Array(MAX_UNPACKED_MEGABYTES + 1).fill(gzipSync(Buffer.alloc(2 ** 20)))),
  ],
  ["unpacks to more than 256 MB", () => withField(zipOf({ "a.stp": STEP }), SIZE, 2 ** 31)],
  ["damaged or incomplete", () => withField(zipOf({ "a.stp": STEP }), SIZE, 100)],
  ["damaged or incomplete", () => gzipSync(STEP).subarray(0, 200)],
  ["damaged or incomplete", () => zipOf({ "a.stp": STEP }).subarray(0, 200)],
  [
    "damaged or incomplete",
    () =>
      Buffer.from(
        Buffer.from(zipOf({ "a.stp": STEP }, { level: 0 }))
          .toString("latin1")
          .replace("30.0", "31.0"),
        "latin1",
      ),
  ],
  ["has a password", () => withField(zipOf({ "a.stp": STEP }, { level: 0 }), FLAGS, 1)],
  ['several files: "a.stp", "b.stp". Unpack', () => zipOf({ "a.stp": STEP, "b.stp": STEP, "c.txt": "" })],
  ["is empty", () => zipOf({})],
  ["what it holds is not STEP", () => gzipSync(gzipSync(STEP))],
  ["what it holds is not STEP", () => zipOf({ "a.stl": stl() })],
  ["unpacked. This is a PDF", () => gzipSync("%PDF-1.4")],
])("a bad archive is refused: %s", async (message, make) => {
  await expect(imported(make())).rejects.toMatchObject(refusal(message));
});

const binary = (start) =>
  Buffer.concat([Buffer.from(start, "latin1"), Buffer.alloc(600, "\x01\x00\x80\x3f", "latin1")]);
const compound = (stream) =>
  Buffer.concat([binary("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), Buffer.from(stream, "utf16le")]);

test.each([
  ["an IGES file", `${"Made by a CAD system".padEnd(72)}S      1\n`],
  ["an IGES file", Buffer.from(`\uFEFF${" ".repeat(72)}S0000001\r\n`, "utf16le")],
  ["a Parasolid file", "**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz****\n**PARASOLID"],
  ["a SolidWorks file", binary("\x9a\x21\x7c\x03\0\0\0\x04\x11\x22\x33\x44\x14\0\x06\0\x08\0")],
  ["a SolidWorks file", compound("ISolidWorksInformation")],
  ["an Inventor file", compound("RSeStorage")],
  ["a program's own file", compound("Other")],
  ["a CATIA V5 file", binary("V5_CFV2\0")],
  ["a Creo file", binary("#UGC:2 PART 1 0\n")],
  ["an NX file", binary("SPLMSSTR")],
  ["a Fusion file", zipOf({ "Manifest.dat": "", "Properties.dat": "" })],
  ["a FreeCAD file", zipOf({ "Document.xml": "", "PartShape.brp": "" })],
  ["an office document", zipOf({ "_rels/.rels": "", "xl/workbook.xml": "" })],
  ["an ACIS file", "700 0 1 0 \n@4 Made"],
  ["an ACIS file", binary("ACIS BinaryFile")],
  ["a JT file", binary("Version 9.5 JT")],
  ["a Rhino file", binary("3D Geometry File Format       70")],
  ["a DWG drawing", binary("AC1032\0")],
  ["a DXF drawing", "999\r\nA comment\r\n  0\r\nSECTION\r\n  2\r\nHEADER"],
  ["an OBJ mesh", "# A comment\no Cube\nv 1.0 -1.0 2e-3\n"],
  ["a PLY mesh", binary("ply\nformat binary_little_endian 1.0\n")],
  ["a glTF mesh", '{ "meshes": [], "asset": { "version": "2.0" } }'],
  ["a GLB mesh", binary("glTF\x02\0\0\0")],
  ["an IFC building model", "ISO-10303-21;\nHEADER;FILE_SCHEMA(('IFC4'));"],
  ["a PDF document", binary("%PDF-1.7")],
  ["an image", binary("\x89PNG\r\n")],
  ["an image", binary("\xff\xd8\xff\xe0")],
  ["an SVG drawing", '<?xml version="1.0"?>\n<svg width="1">'],
  ["a 7-Zip archive", binary("7z\xbc\xaf\x27\x1c")],
  ["a RAR archive", binary("Rar!\x1a\x07")],
  ["a tar archive", binary(`${"a.stp".padEnd(257, "\0")}ustar\0`)],
  ["G-code", "%\nO1001\nN10 G90 G0 X1.5 Y2\n"],
  ["a web page", "<!DOCTYPE html>\n<html><body><svg></svg>"],
  ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\n"],
])("another format is named, with what to do: %s", async (what, content) => {
  const message = new RegExp(`^This is ${what}.* Manyview reads STEP, STL, 3MF and its own part files\\. \\w+`);
  await expect(Engine.load(content)).rejects.toThrow(message);
});

test("an unknown file is not blamed on JSON, but a damaged part file is", async () => {
  for (const content of ["Hello", Buffer.alloc(300, "\xfa\x01\xfb", "latin1")])
    await expect(Engine.load(content)).rejects.toMatchObject(refusal("The format of this file is not known."));
  await expect(Engine.load(`// Mine\n${formatPart(plate())}`)).rejects.toMatchObject(refusal("is not JSON"));
});

test("a readable file is not taken for the format that it mentions", async () => {
  expect((await imported(stl("%PDF-1.7"))).kinds).toEqual({ plane: 6 });
  expect(isCadFile(bytesOf(JSON.stringify({ ...plate(), data: { asset: {}, meshes: [] } })))).toBe(false);
});

describe("3MF", () => {
  const MAIN = "3D/3dmodel.model";
  const ITEM = '<item objectid="1"/>';
  const box = (id, attributes = "", mesh = boxMesh(10, 20, 30)) =>
    `<object id="${id}" ${attributes}>${meshXml(mesh)}</object>`;
  const group = (id, ...components) =>
    `<object id="${id}"><components>${components.map((each) => `<component ${each}/>`).join("")}</components></object>`;
  const packaged = (objects, items = ITEM, attributes = "", others = {}) =>
    zipOf({ [MAIN]: modelXml(objects, items, attributes), ...others });
  const boundsIn = ({ solid: { points } }) =>
    boundsOf(points.flatMap((_, at) => (at % 3 ? [] : [points.slice(at, at + 3)])));

  test("an exported part comes back with its surfaces", async () => {
    const engine = await Modeller.load(plate());
    const { surfaces, volume, notes } = await imported(await exportPart(engine, "3mf"));
    const { params } = engine.report().views.design.features.find(({ id }) => id === "hole");
    expect(surfaces("cylinder").map(({ radius }) => 2 * radius)).toContain(params.diameter);
    expect((await volume()) / engine.volume("design")).toBeCloseTo(1, 4);
    expect(notes).toEqual([]);
  });

  test.each([
    ["micron", 0.001, 1000],
    ["centimeter", 10, 1],
    ["inch", 25.4, 1],
    ["foot", 304.8, 1],
    ["meter", 1000, 1],
  ])("lengths in the unit %s are converted, in a transform too", async (unit, mm, size) => {
    const item = `<item objectid="1" transform="1 0 0 0 1 0 0 0 1 ${size} 0 0"/>`;
    const part = await imported(packaged(box(1, "", boxMesh(size, size, size)), item, `unit="${unit}"`));
    expect(boundsIn(part)).toEqual({ min: [size * mm, 0, 0], max: [2 * size * mm, size * mm, size * mm] });
  });

  test("a component is transformed before its item, and may be mirrored", async () => {
    const objects = box(2) + group(1, 'objectid="2" transform="-2 0 0 0 1 0 0 0 1 5 0 0"');
    const part = await imported(packaged(objects, '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 100 0 7"/>'));
    expect([boundsIn(part), part.notes]).toEqual([{ min: [80, -15, 7], max: [100, 5, 37] }, []]);
  });

  test("of several objects the user chooses one, and supports and unused objects do not count", async () => {
    const objects = box(1, 'name="Arm &amp; hand"') + box(2, "", boxMesh(2, 3, 4)) + box(3, 'type="support"') + box(4);
    const file = packaged(objects, `${ITEM}<item objectid="2"/><item objectid="3"/>`);
    await expect(imported(file)).rejects.toThrow(
      /2 solids.*\n {2}1: "Arm & hand", 10 × 20 × 30 mm, 6000 mm³\n {2}2: 2 × 3 × 4 mm, 24 mm³$/,
    );
    const { volume, notes } = await imported(file, { solid: 2 });
    expect(await volume()).toBeCloseTo(24, 2);
    expect(notes).toEqual([expect.stringContaining("Ignored 1 object")]);
  });

  const project = (subtype) =>
    zipOf({
      "_rels/.rels":
        '<Relationships><Relationship Target="/3D/Main.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
      "3D/main.model": modelXml(
        group(1, ...[1, 2].map((id) => `p:path="/3D/Objects/pi%C3%A8ce 1.model" objectid="${id}"`)),
        '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 128 128 0"/>',
        'requiredextensions="p"',
      ),
      "3D/Objects/pièce 1.model": modelXml(box(1) + box(2, "", boxMesh(50, 5, 5)), ""),
      "Metadata/model_settings.config": `<config><object id="1"><metadata key="name" value="Clip"/>
      <part id="1" subtype="normal_part"/><part id="2" subtype="${subtype}"/></object></config>`,
    });

  test("a slicer's project has its meshes in other model files, and not all are material", async () => {
    expect(boundsIn(await imported(project("modifier_part")))).toEqual({ min: [128, 128, 0], max: [138, 148, 30] });
    await expect(imported(project("normal_part"))).rejects.toThrow('2: "Clip", 50 × 5 × 5 mm');
    await expect(imported(project("negative_part"))).rejects.toThrow('a negative volume cuts "Clip"');
  });

  test("a modifier within an object's own mesh is no cavity", async () => {
    const [outer, inner] = [boxMesh(10, 20, 30), boxMesh(2, 2, 2)];
    const mesh = {
      points: [...outer.points, ...inner.points.map((point) => point.map((value) => value + 1))],
      triangles: [...outer.triangles, ...inner.triangles.map((corners) => corners.map((index) => index + 8))],
    };
    const config = `<config><object id="1"><volume firstid="0" lastid="11"/>
    <volume firstid="12" lastid="23"><metadata key="volume_type" value="ParameterModifier"/></volume></object></config>`;
    const { kinds } = await imported(
      packaged(box(1, "", mesh), ITEM, "", { "Metadata/Slic3r_PE_model.config": config }),
    );
    expect(kinds).toEqual({ plane: 6 });
  });

  test.each(Object.entries(SAVINGS))("a model with %s gives the same solid", async (_, save) => {
    const { id } = await imported(zipOf({ [MAIN]: save(modelXml(box(1, 'name="pièce"'), ITEM)) }));
    expect(id).toBe((await imported(packaged(box(1)))).id);
  });

  const doubling = Array.from({ length: 40 }, (_, i) =>
    group(i + 1, `objectid="${i + 2}"`, `objectid="${i + 2}"`),
  ).join("");

  test.each([
    ['object 1 of "3D/3dmodel.model" is missing', () => packaged(box(2))],
    ["contains itself", () => packaged(group(1, 'objectid="2"') + group(2, 'objectid="1"'))],
    ["places more than 10000 objects", () => packaged(doubling + box(41))],
    ['"3D/gone.model" is missing', () => packaged(group(1, 'objectid="1" p:path="/3D/gone.model"'))],
    ['line 4 of "3D/3dmodel.model", "1,5" is not a number', () => packaged(box(1).replace('x="10"', 'x="1,5"'))],
    ['names the vertex "8"', () => packaged(box(1).replace('v1="0"', 'v1="8"'))],
    ["has 3 numbers, not 12", () => packaged(box(1), '<item objectid="1" transform="1 2 3"/>')],
    ['"yard" is not a unit', () => packaged(box(1), ITEM, 'unit="yard"')],
    ['The mesh "Lid" is not closed', () => packaged(box(1, 'name="Lid"').replace(/<triangle .*?>/, ""))],
    ['needs the extension "urn:lattice"', () => packaged(box(1), ITEM, 'xmlns:b="urn:lattice" requiredextensions="b"')],
    ["the XML cannot be read", () => zipOf({ [MAIN]: modelXml(box(1), ITEM).slice(0, -8) })],
    ["the XML cannot be read", () => zipOf({ [MAIN]: '<!DOCTYPE model [<!ENTITY a "aa">]><model unit="&a;"/>' })],
    ["nested more than 64 levels", () => packaged("<a>".repeat(100))],
    ["a sliced print job", () => packaged("", "", "", { "Metadata/plate_1.gcode": "G28" })],
  ])("a bad package is refused: %s", async (message, make) => {
    await expect(imported(make())).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(message),
    });
  });
});

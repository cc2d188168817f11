import { gzipSync } from "node:zlib";
import { formatPart } from "@manyview/part";
import { expect, test } from "vitest";
import { binaryStl, boxMesh, bytesOf, imported, tessellatedSolid, zipOf } from "../../../test/support/foreign.ts";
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

test.each([
  ["gzip", gzipSync(STEP)],
  ["zip", zipOf({ "part.stp": STEP })],
  ["zip, under any name", Buffer.from(zipOf({ "ISO-10303.p21x": STEP, "__MACOSX/._a": "x" }))],
  ["zip, among other files", zipOf({ "read me.txt": "Hello", "cad/PART.STEP": STEP })],
])("a STEP file is read from %s", async (_, bytes) => {
  expect(isCadFile(bytes)).toBe(true);
  expect((await imported(bytes)).id).toBe((await imported(STEP)).id);
});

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

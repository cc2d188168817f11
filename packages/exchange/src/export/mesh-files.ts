// The mesh formats: STL, 3MF and GLB. The libraries for the last two are loaded when they are needed.
import { areaVector, norm, type Triangle, unit, type Vec3 } from "@manyview/geometry";
import { positionsOf } from "../boundary/boundary.ts";
import { STL_HEADER, STL_RECORD } from "../detect-format.ts";

export interface NamedMesh {
  readonly name: string;
  readonly points: readonly Vec3[];
  readonly triangles: readonly Triangle[];
}

/** Binary, in mm. */
export function stlOf({ points, triangles }: NamedMesh): Uint8Array {
  const bytes = new Uint8Array(STL_HEADER + STL_RECORD * triangles.length);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode("Manyview, in mm".padEnd(STL_HEADER - 4)));
  view.setUint32(STL_HEADER - 4, triangles.length, true);
  for (const [index, triangle] of triangles.entries()) {
    const corners = positionsOf(points, triangle);
    const area = areaVector(corners);
    for (const [at, value] of [norm(area) > 0 ? unit(area) : area, ...corners].flat().entries())
      view.setFloat32(STL_HEADER + STL_RECORD * index + 4 * at, value, true);
  }
  return bytes;
}

/** A nanometre. More decimals would only make a 3MF file larger. */
const DECIMALS = 6;

const XML = '<?xml version="1.0" encoding="UTF-8"?>';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const MANUFACTURING = "http://schemas.microsoft.com/3dmanufacturing";

const asAttribute = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export async function threeMfOf({ name, points, triangles }: NamedMesh): Promise<Uint8Array> {
  const { strToU8, zipSync } = await import("fflate");
  const vertices = points.map((point) => point.map((value) => Number(value.toFixed(DECIMALS))));
  const model = `${XML}
<model unit="millimeter" xmlns="${MANUFACTURING}/core/2015/02">
<resources><object id="1" type="model" name="${asAttribute(name)}"><mesh>
<vertices>${vertices.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`).join("\n")}</vertices>
<triangles>${triangles.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`).join("\n")}</triangles>
</mesh></object></resources>
<build><item objectid="1"/></build>
</model>`;
  const types = `${XML}
<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>`;
  const relationships = `${XML}
<Relationships xmlns="${PACKAGE}/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="${MANUFACTURING}/2013/01/3dmodel"/>
</Relationships>`;
  return zipSync({
    "[Content_Types].xml": strToU8(types),
    "_rels/.rels": strToU8(relationships),
    "3D/3dmodel.model": strToU8(model),
  });
}

/** In metres, with Y up. It has no normals, so that its triangles share their points: viewers then shade it flat. */
export async function glbOf({ name, points, triangles }: NamedMesh): Promise<Uint8Array> {
  const { Document, WebIO } = await import("@gltf-transform/core");
  const document = new Document();
  const buffer = document.createBuffer();
  const positions = Float32Array.from(points.flatMap(([x, y, z]) => [x / 1000, z / 1000, -y / 1000]));
  const primitive = document
    .createPrimitive()
    .setAttribute("POSITION", document.createAccessor("", buffer).setType("VEC3").setArray(positions))
    .setIndices(document.createAccessor("", buffer).setArray(Uint32Array.from(triangles.flat())))
    .setMaterial(document.createMaterial().setBaseColorFactor([0.6, 0.62, 0.65, 1]).setMetallicFactor(0));
  const node = document.createNode(name).setMesh(document.createMesh(name).addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new WebIO().writeBinary(document);
}

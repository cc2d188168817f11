// A view's mesh chunks as one geometry, so that draw calls do not grow with the part.

import type { MeshChunk } from "@manyview/part";
import { featureOf } from "@manyview/part";
import { BufferAttribute, BufferGeometry, Color } from "three";

export interface Surface {
  geometry: BufferGeometry;
  /** Six numbers for each stretch of a crisp edge. */
  edges: number[];
  /** The feature that each triangle shows. */
  owners: string[];
}

const METAL = new Color("#b9c2cc");
const UNEXPLAINED = new Color("#f0b04a");
const SELECTED = new Color("#4f9bff");

function joined(arrays: Float32Array[]): Float32Array {
  const all = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const array of arrays) {
    all.set(array, offset);
    offset += array.length;
  }
  return all;
}

export function surfaceOf(chunks: MeshChunk[]): Surface {
  const positions = joined(chunks.map((chunk) => chunk.positions));
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("normal", new BufferAttribute(joined(chunks.map((chunk) => chunk.normals)), 3))
    .setAttribute("color", new BufferAttribute(new Float32Array(positions.length), 3));
  geometry.computeBoundingSphere();
  const runs = chunks.flatMap((chunk) => chunk.faces);
  const owners = runs.flatMap(({ feature, triangles }) => Array<string>(triangles).fill(featureOf(feature)));
  return { geometry, edges: [...joined(chunks.map((chunk) => chunk.edges))], owners };
}

export function paint(
  { geometry, owners }: Surface,
  selected: string | undefined,
  unexplained: ReadonlySet<string>,
): void {
  const colours = geometry.getAttribute("color");
  for (let corner = 0; corner < colours.count; corner++) {
    const owner = owners[Math.floor(corner / 3)] ?? "";
    const { r, g, b } = owner === selected ? SELECTED : unexplained.has(owner) ? UNEXPLAINED : METAL;
    colours.setXYZ(corner, r, g, b);
  }
  colours.needsUpdate = true;
}

// Draws mesh chunks that share one appearance. They are merged into one geometry, so the number of draw calls does not
// grow with the part.
import type { MeshChunk } from "@manyview/part";
import { useThree } from "@react-three/fiber";
import { type ReactNode, useEffect, useMemo } from "react";
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DataTexture,
  DoubleSide,
  FrontSide,
  LinearFilter,
  type Plane,
  Vector3,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import { SectionCap } from "./section-cap.tsx";

export interface LayerSpec {
  name: string;
  /** Whether its name goes in the legend. */
  inLegend?: boolean;
  chunks: readonly MeshChunk[];
  colour: string;
  /**
   * A `tint` colours some faces of a solid layer. A `translucent` layer is hidden by what is in front of it, and an
   * `x-ray` layer is not. An `outline` is an x-ray of the edges only.
   */
  appearance: "solid" | "tint" | "translucent" | "x-ray" | "outline";
}

const EDGE = "#1d2530";

/**
 * A matcap texture: the brightness for each direction of the normal. It has a key light from the upper left and a weak
 * fill light.
 */
function shading(): DataTexture {
  const size = 64;
  const [key, fill] = [new Vector3(-0.55, 0.62, 0.56).normalize(), new Vector3(0.8, -0.1, 0.6).normalize()];
  const pixels = new Uint8Array(4 * size * size).map((_, index) => {
    const [x = 0, y = 0] = [(index >> 2) % size, Math.floor(index / 4 / size)].map(
      (each) => (2 * each) / (size - 1) - 1,
    );
    const normal = new Vector3(x, y, Math.sqrt(Math.max(0, 1 - x * x - y * y)));
    return index % 4 === 3
      ? 255
      : 255 * Math.min(1, 0.27 + 0.8 * Math.max(0, normal.dot(key)) + 0.07 * Math.max(0, normal.dot(fill)));
  });
  return Object.assign(new DataTexture(pixels, size, size), {
    magFilter: LinearFilter,
    minFilter: LinearFilter,
    needsUpdate: true,
  });
}

const SHADING = shading();

function joined(chunks: readonly MeshChunk[], key: "positions" | "normals" | "edges"): Float32Array {
  const all = new Float32Array(chunks.reduce((sum, chunk) => sum + chunk[key].length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    all.set(chunk[key], offset);
    offset += chunk[key].length;
  }
  return all;
}

export function Layer({
  chunks,
  colour,
  appearance,
  section,
  order,
}: LayerSpec & { section: Plane[]; order: number }): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  const [geometry, edges] = useMemo(
    () => [
      new BufferGeometry()
        .setAttribute("position", new BufferAttribute(joined(chunks, "positions"), 3))
        .setAttribute("normal", new BufferAttribute(joined(chunks, "normals"), 3)),
      new LineSegmentsGeometry().setPositions(joined(chunks, "edges")),
    ],
    [chunks],
  );
  const lines = useMemo(() => new LineSegments2(undefined, new LineMaterial()), []);
  useEffect(() => {
    invalidate();
    return () => {
      geometry.dispose();
      edges.dispose();
      invalidate();
    };
  }, [geometry, edges, invalidate]);

  const isTransparent = appearance !== "solid" && appearance !== "tint";
  const shared = {
    clippingPlanes: section,
    depthTest: appearance === "translucent" || !isTransparent,
    depthWrite: !isTransparent,
    transparent: isTransparent,
  };
  return (
    <>
      <mesh geometry={geometry} visible={appearance !== "outline"} renderOrder={order} frustumCulled={false}>
        {/* Back faces fill the pinholes where chunks meet. The offset draws edges and tints in front of faces. */}
        <meshMatcapMaterial
          {...shared}
          matcap={SHADING}
          color={colour}
          side={isTransparent ? FrontSide : DoubleSide}
          opacity={isTransparent ? 0.24 : 1}
          polygonOffset
          polygonOffsetFactor={appearance === "solid" ? 2 : 1.5}
          polygonOffsetUnits={appearance === "solid" ? 4 : 2}
        />
      </mesh>
      <primitive
        object={lines}
        geometry={edges}
        renderOrder={order}
        frustumCulled={false}
        visible={edges.instanceCount > 0}
      >
        <primitive
          object={lines.material}
          attach="material"
          {...shared}
          color={isTransparent ? new Color(colour).multiplyScalar(0.7) : EDGE}
          linewidth={1.4}
        />
      </primitive>
      {appearance === "solid" && section[0] && (
        <SectionCap geometry={geometry} plane={section[0]} colour={colour} order={order} />
      )}
    </>
  );
}

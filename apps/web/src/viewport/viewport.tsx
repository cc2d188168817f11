// The part in 3D. Clicking a face selects the feature that it belongs to.
import type { MeshChunk } from "@manyview/part";
import { GizmoHelper, GizmoViewport, Line } from "@react-three/drei";
import { Canvas, type ThreeEvent, useThree } from "@react-three/fiber";
import { type ReactNode, useEffect, useLayoutEffect, useMemo, useState } from "react";
import { DoubleSide } from "three";
import { CameraRig } from "./camera-rig.tsx";
import { paint, type Surface, surfaceOf } from "./surface.ts";

interface Marking {
  /** The features that no class explains. */
  unexplained: ReadonlySet<string>;
  selected: string | undefined;
  select(id: string | undefined): void;
}

/** A press that moves further than this, in pixels, is an orbit and not a click. */
const CLICK_SLACK = 3;

function Solid({ surface, unexplained, selected, select }: Marking & { surface: Surface }): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  useEffect(() => () => surface.geometry.dispose(), [surface]);
  useLayoutEffect(() => {
    paint(surface, selected, unexplained);
    invalidate();
  }, [surface, selected, unexplained, invalidate]);

  function pick(event: ThreeEvent<MouseEvent>): void {
    event.stopPropagation();
    if (event.delta <= CLICK_SLACK) select(surface.owners[event.faceIndex ?? -1]);
  }

  return (
    <>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: no DOM element; the feature list selects by keyboard */}
      <mesh geometry={surface.geometry} onClick={pick}>
        {/* Back faces fill the pinholes where chunks meet. The offset keeps faces behind their own edges. */}
        <meshPhongMaterial
          side={DoubleSide}
          vertexColors
          shininess={24}
          polygonOffset
          polygonOffsetFactor={1.5}
          polygonOffsetUnits={2}
        />
      </mesh>
      {surface.edges.length > 0 && <Line segments points={surface.edges} color="#222b36" lineWidth={1.25} />}
    </>
  );
}

function hasWebGl(): boolean {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

export default function Viewport({ chunks, ...marking }: Marking & { chunks: MeshChunk[] }): ReactNode {
  const surface = useMemo(() => surfaceOf(chunks), [chunks]);
  const [fitCount, setFitCount] = useState(0);
  const [canDraw] = useState(hasWebGl);
  if (!canDraw) return <p className="empty">This browser has no WebGL 2, so it cannot draw the part.</p>;
  return (
    <>
      <Canvas flat orthographic frameloop="demand" onPointerMissed={() => marking.select(undefined)}>
        <CameraRig bounds={surface.geometry.boundingSphere} fitCount={fitCount} />
        <Solid surface={surface} {...marking} />
        <GizmoHelper alignment="bottom-left" margin={[56, 56]}>
          <GizmoViewport
            disabled
            hideNegativeAxes
            axisColors={["#c4574e", "#4d9662", "#3f76c9"]}
            labelColor="#fff"
            scale={32}
          />
        </GizmoHelper>
      </Canvas>
      <button type="button" className="button fit" onClick={() => setFitCount(fitCount + 1)}>
        Fit
      </button>
    </>
  );
}

// The WebGL part of a pane.
import { OrbitControls } from "@react-three/drei";
import { Canvas, useThree } from "@react-three/fiber";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { MOUSE, type Plane } from "three";
import type { Camera } from "./camera.ts";
import { Layer, type LayerSpec } from "./layer.tsx";

interface Props {
  camera: Camera;
  layers: LayerSpec[];
  section: Plane | undefined;
  /** Called when the user moves the camera. */
  onCameraMove(): void;
}

const BUTTONS = { LEFT: MOUSE.ROTATE, MIDDLE: MOUSE.PAN, RIGHT: MOUSE.PAN };

function Orbit({ camera, onCameraMove }: Pick<Props, "camera" | "onCameraMove">): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  const [drag] = useState({ isActive: false });
  useEffect(() => camera.subscribe(() => invalidate()), [camera, invalidate]);
  return (
    <OrbitControls
      // All panes orbit the same target, so give the controls the camera's own vector and not a copy.
      ref={(controls) => void (controls && Object.assign(controls, { target: camera.target }))}
      enableDamping={false}
      zoomToCursor
      mouseButtons={BUTTONS}
      onStart={() => Object.assign(drag, { isActive: true })}
      onEnd={() => Object.assign(drag, { isActive: false })}
      onChange={() => {
        if (!drag.isActive) return;
        onCameraMove();
        camera.changed();
      }}
    />
  );
}

function hasWebGl(): boolean {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

const CAN_DRAW = hasWebGl();

export function PaneCanvas({ camera, layers, section, onCameraMove }: Props): ReactNode {
  const planes = useMemo(() => (section ? [section] : []), [section]);
  if (!CAN_DRAW) return <p className="empty">This browser has no WebGL 2, so it cannot draw the part.</p>;
  return (
    <Canvas
      flat
      frameloop="demand"
      camera={camera.orthographic}
      gl={{ stencil: true, localClippingEnabled: true }}
      resize={{ debounce: 0 }}
    >
      <Orbit camera={camera} onCameraMove={onCameraMove} />
      {layers.map(
        (layer, order) =>
          layer.chunks.length > 0 && <Layer key={layer.name} {...layer} section={planes} order={order} />,
      )}
    </Canvas>
  );
}

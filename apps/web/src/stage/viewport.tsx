// The WebGL part of a pane.
import { OrbitControls } from "@react-three/drei";
import { Canvas, useThree } from "@react-three/fiber";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { MOUSE, type Plane } from "three";
import type { Eye } from "./eye.ts";
import { Layer, type LayerSpec } from "./layer.tsx";

interface Props {
  eye: Eye;
  layers: LayerSpec[];
  section: Plane | undefined;
  /** A person has taken hold of the camera. */
  onSteer(): void;
}

const BUTTONS = { LEFT: MOUSE.ROTATE, MIDDLE: MOUSE.PAN, RIGHT: MOUSE.PAN };

function Orbit({ eye, onSteer }: Pick<Props, "eye" | "onSteer">): ReactNode {
  const invalidate = useThree((state) => state.invalidate);
  const [grip] = useState({ held: false });
  useEffect(() => eye.subscribe(() => invalidate()), [eye, invalidate]);
  return (
    <OrbitControls
      // All panes turn about one target, which is the eye's own object and not a copy.
      ref={(controls) => void (controls && Object.assign(controls, { target: eye.target }))}
      enableDamping={false}
      zoomToCursor
      mouseButtons={BUTTONS}
      onStart={() => Object.assign(grip, { held: true })}
      onEnd={() => Object.assign(grip, { held: false })}
      onChange={() => {
        if (!grip.held) return;
        onSteer();
        eye.changed();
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

export function Viewport({ eye, layers, section, onSteer }: Props): ReactNode {
  const planes = useMemo(() => (section ? [section] : []), [section]);
  if (!CAN_DRAW) return <p className="empty">This browser has no WebGL 2, so it cannot draw the part.</p>;
  return (
    <Canvas
      flat
      frameloop="demand"
      camera={eye.camera}
      gl={{ stencil: true, localClippingEnabled: true }}
      resize={{ debounce: 0 }}
    >
      <Orbit eye={eye} onSteer={onSteer} />
      {layers.map(
        (layer, order) =>
          layer.chunks.length > 0 && <Layer key={layer.name} {...layer} section={planes} order={order} />,
      )}
    </Canvas>
  );
}

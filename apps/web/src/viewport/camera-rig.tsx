// An orthographic camera that orbits the part with Z up, and carries its lights along.
import { OrbitControls, OrthographicCamera } from "@react-three/drei";
import { useThree } from "@react-three/fiber";
import { type ComponentRef, type ReactNode, useEffect, useRef, useState } from "react";
import { Object3D, type Sphere, Vector3 } from "three";

/** From the front, to the right and above. */
const HOME_DIRECTION = new Vector3(0.75, -1, 0.85).normalize();
/** The share of the viewport's shorter side that the part's bounding sphere takes. */
const FILL = 0.92;

interface Props {
  bounds: Sphere | null;
  /** The camera goes home when this changes. Edits alone never move it. */
  fitCount: number;
}

export function CameraRig({ bounds, fitCount }: Props): ReactNode {
  const { camera, size, invalidate } = useThree();
  const controls = useRef<ComponentRef<typeof OrbitControls>>(null);
  const fitted = useRef<{ camera: unknown; fitCount: number }>(null);
  const [lightTarget] = useState(() => new Object3D());

  useEffect(() => {
    if (!bounds || !(bounds.radius > 0) || !controls.current) return;
    if (fitted.current?.camera === camera && fitted.current.fitCount === fitCount) return;
    fitted.current = { camera, fitCount };
    camera.position.copy(bounds.center).addScaledVector(HOME_DIRECTION, 10 * bounds.radius);
    camera.near = -40 * bounds.radius;
    camera.far = 60 * bounds.radius;
    camera.zoom = (FILL * Math.min(size.width, size.height)) / (2 * bounds.radius);
    camera.updateProjectionMatrix();
    controls.current.target.copy(bounds.center);
    controls.current.update();
    invalidate();
  }, [bounds, camera, fitCount, invalidate, size]);

  return (
    <>
      <OrthographicCamera makeDefault up={[0, 0, 1]}>
        <primitive object={lightTarget} />
        <directionalLight position={[-0.55, 0.9, 1]} target={lightTarget} intensity={2} />
      </OrthographicCamera>
      <ambientLight intensity={1.25} />
      <OrbitControls ref={controls} makeDefault enableDamping={false} zoomToCursor />
    </>
  );
}

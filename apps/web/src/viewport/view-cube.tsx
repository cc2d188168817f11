// A cube that turns with the part. Its faces are real buttons, so the keyboard reaches them too.
import type { Point } from "@manyview/part";
import { House, Scan } from "lucide-react";
import type { ReactNode } from "react";
import { Matrix4, Vector3 } from "three";
import { IconButton } from "../controls/button.tsx";
import { HOME } from "./camera.ts";
import { useCamera } from "./use-camera.ts";

/** Each face's name, its normal, and the direction of its text. */
const FACES: [string, Point, Point][] = [
  ["Top", [0, 0, 1], [1, 0, 0]],
  ["Front", [0, -1, 0], [1, 0, 0]],
  ["Right", [1, 0, 0], [0, 1, 0]],
  ["Back", [0, 1, 0], [-1, 0, 0]],
  ["Left", [-1, 0, 0], [0, -1, 0]],
  ["Bottom", [0, 0, -1], [1, 0, 0]],
];

const HALF = 24;
/** In CSS, y points down. */
const FLIP = new Matrix4().makeScale(1, -1, 1);

export function ViewCube(): ReactNode {
  const camera = useCamera();
  const seen = new Matrix4().makeRotationFromQuaternion(camera.orthographic.quaternion).invert();
  return (
    <div className="view-cube">
      <div className="cube">
        {FACES.map(([name, facing, running]) => {
          const [z, x] = [new Vector3(...facing), new Vector3(...running)];
          const face = new Matrix4().makeBasis(x, z.clone().cross(x), z).setPosition(z.multiplyScalar(HALF));
          const { elements } = FLIP.clone().multiply(seen).multiply(face).multiply(FLIP);
          return (
            <button
              key={name}
              type="button"
              style={{ transform: `matrix3d(${elements.map((each) => each.toFixed(5))})` }}
              onClick={() => camera.lookFrom(facing)}
            >
              {name}
            </button>
          );
        })}
      </div>
      <div className="button-group">
        <IconButton icon={House} label="Home view" onClick={() => camera.lookFrom(HOME)} />
        <IconButton icon={Scan} label="Fit" keys="F" onClick={() => camera.fit()} />
      </div>
    </div>
  );
}

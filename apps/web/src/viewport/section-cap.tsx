// The hatched cut face of a section. Back faces increment the stencil buffer and front faces decrement it. The result
// is non-zero exactly where the section plane is inside material.
import { type ReactNode, useMemo } from "react";
import {
  AlwaysStencilFunc,
  BackSide,
  type BufferGeometry,
  Color,
  DecrementWrapStencilOp,
  DoubleSide,
  FrontSide,
  IncrementWrapStencilOp,
  NotEqualStencilFunc,
  type Plane,
  Quaternion,
  Sphere,
  Vector3,
  ZeroStencilOp,
} from "three";

const VERTEX = "void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }";
const FRAGMENT = `uniform vec3 colour;
void main() {
  float line = step(mod(gl_FragCoord.x - gl_FragCoord.y, 9.0), 1.5);
  gl_FragColor = vec4(colour * vec3(1.0, 0.8, 0.55) * mix(0.85, 0.3, line), 1.0);
  #include <colorspace_fragment>
}`;

const COUNTS = [
  [BackSide, IncrementWrapStencilOp],
  [FrontSide, DecrementWrapStencilOp],
] as const;

export function SectionCap({
  geometry,
  plane,
  colour,
  order,
}: {
  geometry: BufferGeometry;
  plane: Plane;
  colour: string;
  order: number;
}): ReactNode {
  const uniforms = useMemo(() => ({ colour: { value: new Color(colour) } }), [colour]);
  if (!geometry.boundingSphere) geometry.computeBoundingSphere();
  const { center, radius } = geometry.boundingSphere ?? new Sphere();
  return (
    <>
      {COUNTS.map(([side, count]) => (
        <mesh key={side} geometry={geometry} renderOrder={order + 0.1} frustumCulled={false}>
          <meshBasicMaterial
            side={side}
            clippingPlanes={[plane]}
            colorWrite={false}
            depthWrite={false}
            depthTest={false}
            stencilWrite
            stencilFunc={AlwaysStencilFunc}
            stencilZPass={count}
          />
        </mesh>
      ))}
      <mesh
        position={plane.projectPoint(center, new Vector3())}
        quaternion={new Quaternion().setFromUnitVectors(new Vector3(0, 0, 1), plane.normal)}
        scale={2 * radius}
        renderOrder={order + 0.2}
      >
        <planeGeometry />
        <shaderMaterial
          uniforms={uniforms}
          vertexShader={VERTEX}
          fragmentShader={FRAGMENT}
          side={DoubleSide}
          stencilWrite
          stencilFunc={NotEqualStencilFunc}
          stencilZFail={ZeroStencilOp}
          stencilZPass={ZeroStencilOp}
        />
      </mesh>
    </>
  );
}

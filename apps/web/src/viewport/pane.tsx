// One 3D pane: its layers, the elements drawn over them, and its pointer and keyboard handling.
import type { MeshChunk } from "@manyview/part";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useMemo, useRef } from "react";
import { Plane, Vector3 } from "three";
import { useSession, useUi } from "../session.ts";
import type { FaceHit, Section } from "../ui-state.ts";
import { boundsOf, raycast } from "./chunks.ts";
import type { LayerSpec } from "./layer.tsx";
import { PaneCanvas } from "./pane-canvas.tsx";

interface Props {
  label: string;
  /** What can be clicked, and what the camera fits. */
  subject: readonly MeshChunk[];
  layers: LayerSpec[];
  isActive?: boolean;
  hover?(hit: FaceHit | undefined): void;
  click?(hit: FaceHit | undefined): void;
  children?: ReactNode;
}

/** A press that moves further than this, in pixels, is an orbit and not a click. */
const CLICK_TOLERANCE_PX = 4;

/** In mm. Moves the section plane off faces that lie exactly in it, which would flicker. */
const SECTION_OFFSET = 1e-3;

/** How far one press of an arrow key pans, and how far it orbits in radians. */
const [PAN_STEP_PX, ORBIT_STEP] = [40, Math.PI / 12];

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

function planeOf({ axis, fraction, flipped }: Section, subject: readonly MeshChunk[]): Plane {
  const { min, max } = boundsOf(subject);
  // Unless flipped, the side that faces the home view is cut away.
  const normal = new Vector3().setComponent(axis, (axis === 1) === flipped ? -1 : 1);
  return new Plane().setFromNormalAndCoplanarPoint(
    normal,
    min.lerp(max, fraction).addScaledVector(normal, SECTION_OFFSET),
  );
}

export function Pane({ label, subject, layers, isActive, hover, click, children }: Props): ReactNode {
  const { camera, ui } = useSession();
  const cut = useUi((state) => state.section);
  const section = useMemo(() => cut && planeOf(cut, subject), [cut, subject]);
  const [surface, press] = [useRef<HTMLDivElement>(null), useRef<[number, number]>(undefined)];

  useEffect(() => {
    const observer = new ResizeObserver(
      ([entry]) => entry && camera.resize(entry.contentRect.width, entry.contentRect.height),
    );
    if (surface.current) observer.observe(surface.current);
    return () => observer.disconnect();
  }, [camera]);
  useEffect(() => {
    if (isActive !== false) camera.setSubject(boundsOf(subject));
  }, [camera, subject, isActive]);

  function under({ clientX, clientY, currentTarget }: PointerEvent): FaceHit | undefined {
    const { left, top } = currentTarget.getBoundingClientRect();
    return raycast(subject, camera.rayThrough(clientX - left, clientY - top), section);
  }

  function onCameraMove(): void {
    camera.stopFitting();
    if (ui.getState().followedClient !== undefined) ui.setState({ followedClient: undefined });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if ((!arrow && !zoom) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    onCameraMove();
    if (zoom) camera.zoomBy(zoom);
    else if (arrow && event.shiftKey) camera.pan(-PAN_STEP_PX * arrow[0], -PAN_STEP_PX * arrow[1]);
    else if (arrow) camera.orbit(-arrow[0] * ORBIT_STEP, -arrow[1] * ORBIT_STEP);
  }

  return (
    <section className="pane" aria-label={label} aria-current={isActive || undefined}>
      <div
        className="pointer-area"
        role="application"
        aria-label={`${label}, in 3D. The arrow keys rotate it.`}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
        tabIndex={0}
        ref={surface}
        onKeyDown={onKeyDown}
        onPointerDown={({ clientX, clientY, button }) => {
          press.current = button === 0 ? [clientX, clientY] : undefined;
        }}
        onPointerUp={(event) => {
          const [x = Infinity, y = 0] = press.current ?? [];
          press.current = undefined;
          if (Math.hypot(event.clientX - x, event.clientY - y) <= CLICK_TOLERANCE_PX) click?.(under(event));
        }}
        onPointerMove={(event) => event.buttons === 0 && hover?.(under(event))}
        onPointerLeave={() => hover?.(undefined)}
      >
        <PaneCanvas camera={camera} layers={layers} section={section} onCameraMove={onCameraMove} />
      </div>
      {children}
    </section>
  );
}

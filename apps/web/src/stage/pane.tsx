// One view of the part: its layers in 3D, what is drawn over them, and the pointer and keys that work on it.
import type { MeshChunk } from "@manyview/part";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useMemo, useRef } from "react";
import { Plane, Vector3 } from "three";
import type { Section, Touch } from "../desk.ts";
import { useDesk, useSession } from "../session.ts";
import { boundsOf, touched } from "./chunks.ts";
import type { LayerSpec } from "./layer.tsx";
import { Viewport } from "./viewport.tsx";

interface Props {
  label: string;
  /** What can be clicked, and what the camera fits. */
  subject: readonly MeshChunk[];
  layers: LayerSpec[];
  isActive?: boolean;
  hover?(touch: Touch | undefined): void;
  click?(touch: Touch | undefined): void;
  children?: ReactNode;
}

/** A press that moves further than this, in pixels, is an orbit and not a click. */
const CLICK_SLACK = 4;

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

function planeOf({ axis, share, flipped }: Section, subject: readonly MeshChunk[]): Plane {
  const { min, max } = boundsOf(subject);
  // The side toward the home view is taken away. The hair keeps the plane off faces that lie in the middle.
  const normal = new Vector3().setComponent(axis, (axis === 1) === flipped ? -1 : 1);
  return new Plane().setFromNormalAndCoplanarPoint(normal, min.lerp(max, share).addScaledVector(normal, 1e-3));
}

export function Pane({ label, subject, layers, isActive, hover, click, children }: Props): ReactNode {
  const { eye, desk } = useSession();
  const cut = useDesk((state) => state.section);
  const section = useMemo(() => cut && planeOf(cut, subject), [cut, subject]);
  const [surface, press] = [useRef<HTMLDivElement>(null), useRef<[number, number]>(undefined)];

  useEffect(() => {
    const observer = new ResizeObserver(
      ([entry]) => entry && eye.resize(entry.contentRect.width, entry.contentRect.height),
    );
    if (surface.current) observer.observe(surface.current);
    return () => observer.disconnect();
  }, [eye]);
  useEffect(() => {
    if (isActive !== false) eye.behold(boundsOf(subject));
  }, [eye, subject, isActive]);

  function under({ clientX, clientY, currentTarget }: PointerEvent): Touch | undefined {
    const { left, top } = currentTarget.getBoundingClientRect();
    return touched(subject, eye.rayThrough(clientX - left, clientY - top), section);
  }

  function onSteer(): void {
    eye.release();
    if (desk.getState().leader !== undefined) desk.setState({ leader: undefined });
  }

  function onKeyDown(event: KeyboardEvent): void {
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if ((!arrow && !zoom) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    onSteer();
    if (zoom) eye.magnify(zoom);
    else if (arrow && event.shiftKey) eye.pan(-40 * arrow[0], -40 * arrow[1]);
    else if (arrow) eye.orbit((-arrow[0] * Math.PI) / 12, (-arrow[1] * Math.PI) / 12);
  }

  return (
    <section className="pane" aria-label={label} aria-current={isActive || undefined}>
      <div
        className="surface"
        role="application"
        aria-label={`${label}, in 3D. Arrows turn it.`}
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
          if (Math.hypot(event.clientX - x, event.clientY - y) <= CLICK_SLACK) click?.(under(event));
        }}
        onPointerMove={(event) => event.buttons === 0 && hover?.(under(event))}
        onPointerLeave={() => hover?.(undefined)}
      >
        <Viewport eye={eye} layers={layers} section={section} onSteer={onSteer} />
      </div>
      {children}
    </section>
  );
}

// The selected feature's sizes and distances, on the model: click a number to type it, or drag its handle.
import {
  type DimensionLine,
  isObject,
  type Json,
  MILLIMETRES_PER,
  type Point,
  parseValue,
  type Sketch,
  type StoredFeature,
} from "@manyview/part";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from "react";
import { Vector2 } from "three";
import { type Editing, useEditing, type Values } from "../modelling/editing.ts";
import { ValueField } from "../modelling/fields.tsx";
import { formatLength, keyInWords } from "../words.ts";
import type { Eye } from "./eye.ts";
import { stepFor } from "./steps.ts";
import { useEye } from "./use-eye.ts";

/** In pixels. */
interface Layout {
  line: DimensionLine;
  from: Vector2;
  to: Vector2;
  /** From the model to the dimension line. */
  aside: Vector2;
  label: Vector2;
}

const OFFSETS = [28, 54, 80, 106];
const [LABEL_WIDTH, LABEL_HEIGHT] = [52, 22];

/** Each line stands off from the feature, as far as it must for its number and handle to be clear of the others. */
function layOut(eye: Eye, { dimensions, frame }: Sketch): Layout[] {
  const centre = eye.project(frame?.origin ?? [0, 0, 0]);
  const taken: Vector2[] = [];
  const isClear = (at: Vector2): boolean =>
    taken.every(({ x, y }) => Math.abs(x - at.x) > LABEL_WIDTH * 0.8 || Math.abs(y - at.y) > LABEL_HEIGHT);
  return dimensions.flatMap((line) => {
    const [from, to] = [eye.project(line.from), eye.project(line.to)];
    const [along, middle] = [to.clone().sub(from), from.clone().lerp(to, 0.5)];
    // Seen end on, it would be a dot.
    if (along.length() < Math.min(6, 0.1 * Math.abs(line.value) * eye.camera.zoom) + 1e-6) return [];
    const normal = new Vector2(along.y, -along.x).normalize();
    const outward = normal.dot(middle.clone().sub(centre));
    if (outward < -1 || (outward < 1 && normal.y > 0)) normal.negate();
    // A short line has no room for its number between its ends.
    const seat = along.length() > LABEL_WIDTH + 16 ? middle : from.clone().addScaledVector(along.normalize(), -22);
    const ways = OFFSETS.flatMap((offset) => [offset, -offset]).map((offset) => normal.clone().multiplyScalar(offset));
    const aside = ways.find((way) => isClear(seat.clone().add(way)) && isClear(to.clone().add(way))) ?? normal;
    const label = seat.clone().add(aside);
    taken.push(label, to.clone().add(aside));
    return { line, from, to, aside, label };
  });
}

/** A dimension's stored value, and the way to another. */
function accessOf({ get }: Editing, key: string): { value: Json | undefined; as(value: Json): Values } {
  const stored = get(key);
  return isObject(stored)
    ? { value: stored.distance, as: (distance) => ({ [key]: { ...stored, distance } }) }
    : { value: stored, as: (value) => ({ [key]: value }) };
}

function isFormula(value: Json | undefined): boolean {
  try {
    return typeof value === "string" && parseValue(value).references.length > 0;
  } catch {
    return false;
  }
}

const NUDGES: Record<string, number> = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

function Handle({ editing, layout: { line, to, aside } }: { editing: Editing; layout: Layout }): ReactNode {
  const eye = useEye();
  const drag = useRef<{ start: Vector2; pull: Vector2; was: number; now?: number }>(undefined);
  const unit = MILLIMETRES_PER[editing.part.units];
  const { as } = accessOf(editing, line.key);
  const step = stepFor(2 / eye.camera.zoom / unit, unit !== 1);

  function snapped(value: number): number {
    const rounded = Number((Math.round(value / step) * step).toFixed(6));
    return line.key.startsWith("params.") ? Math.max(step, rounded) : rounded;
  }

  function onPointerDown(event: PointerEvent): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    const pulled = line.to.map((each, axis) => each + (line.pull[axis] ?? 0) * unit) as unknown as Point;
    drag.current = {
      start: new Vector2(event.clientX, event.clientY),
      pull: eye.project(pulled).sub(to),
      was: line.value / unit,
    };
  }

  function onPointerMove({ clientX, clientY }: PointerEvent): void {
    if (!drag.current) return;
    const { start, pull, was } = drag.current;
    drag.current.now = snapped(was + new Vector2(clientX, clientY).sub(start).dot(pull) / pull.lengthSq());
    editing.consider(as(drag.current.now));
  }

  function finish(keep: boolean): void {
    const now = drag.current?.now;
    drag.current = undefined;
    if (keep && now !== undefined) editing.set(as(now));
    editing.consider();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const nudge = NUDGES[event.key];
    if (event.key === "Escape" && drag.current) event.stopPropagation();
    if (event.key === "Escape") finish(false);
    if (nudge === undefined) return;
    const { value } = accessOf(editing, line.key);
    editing.set(as(snapped((typeof value === "number" ? value : line.value / unit) + nudge * step)));
  }

  return (
    <div
      className="handle"
      role="slider"
      tabIndex={0}
      aria-label={`Drag the ${keyInWords(line.key)}`}
      aria-valuenow={Number(formatLength(line.value, editing.part.units))}
      style={{ left: to.x + aside.x, top: to.y + aside.y }}
      {...{ onPointerDown, onPointerMove, onKeyDown }}
      onPointerUp={() => finish(true)}
      onPointerCancel={() => finish(false)}
    />
  );
}

function Figure({ editing, layout: { line, label } }: { editing: Editing; layout: Layout }): ReactNode {
  const [isTyping, setTyping] = useState(false);
  const { value, as } = accessOf(editing, line.key);
  const [name, place] = [keyInWords(line.key), { left: label.x, top: label.y }];
  const isFixed = editing.readOnly || Math.hypot(...line.pull) < 1e-6;
  const text = `${/diameter$/i.test(line.key) ? "Ø" : ""}${formatLength(line.value, editing.part.units)}`;
  if (!isTyping)
    return (
      <button
        type="button"
        className="figure"
        style={place}
        disabled={isFixed}
        aria-label={`${name} ${text}`}
        title={name}
        onClick={() => setTyping(true)}
      >
        {isFormula(value) && <i>ƒ </i>}
        {text}
      </button>
    );
  return (
    <div className="figure typing" style={place}>
      <ValueField
        bare
        editing={editing}
        label={`New ${name}`}
        value={value}
        kind={line.key.startsWith("params.") ? "size" : "distance"}
        as={as}
        done={() => setTyping(false)}
      />
    </div>
  );
}

export function Dimensions({
  view,
  feature,
  sketch,
}: {
  view: string;
  feature: StoredFeature;
  sketch: Sketch;
}): ReactNode {
  const editing = useEditing(view, feature);
  const layouts = layOut(useEye(), sketch);
  const at = ({ x, y }: Vector2, by?: Vector2): string => `${x + (by?.x ?? 0)} ${y + (by?.y ?? 0)}`;
  // Dragging would overwrite a formula with a number.
  const isDraggable = ({ key, pull }: DimensionLine): boolean =>
    !editing.readOnly && Math.hypot(...pull) > 1e-6 && !isFormula(accessOf(editing, key).value);
  return (
    <>
      <svg className="overlay" aria-hidden="true">
        {layouts.map(({ line, from, to, aside, label }) => (
          <g key={line.key}>
            <path className="witness" d={`M${at(from)}L${at(from, aside)}M${at(to)}L${at(to, aside)}`} />
            <path d={`M${at(label)}L${at(from, aside)}L${at(to, aside)}`} />
          </g>
        ))}
      </svg>
      {layouts.map((layout) => (
        <Figure key={layout.line.key} editing={editing} layout={layout} />
      ))}
      {layouts.map(
        (layout) => isDraggable(layout.line) && <Handle key={layout.line.key} editing={editing} layout={layout} />,
      )}
    </>
  );
}

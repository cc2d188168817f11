// The selected feature's dimensions, drawn on the part. The user clicks a number to type it, or drags its handle.

import {
  type DimensionLine,
  isObject,
  type Json,
  type Measure,
  MILLIMETRES_PER,
  type Preview,
  parseValue,
  type StoredFeature,
} from "@manyview/part";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from "react";
import { Vector2, Vector3 } from "three";
import { formatLength, keyInWords, roundForStorage, symbolOf } from "../format.ts";
import { type Editing, useEditing, type Values } from "../modelling/editing.ts";
import { ValueField } from "../modelling/fields.tsx";
import { type Layout, layOut } from "./dimension-layout.ts";
import { snapStep } from "./snapping.ts";
import { useCamera } from "./use-camera.ts";

/** A dimension whose `pull` is shorter than this is derived from other values, and cannot be edited. */
const MIN_PULL = 1e-6;
/** Dragging snaps to the smallest round step that is at least this long on the screen. */
const MIN_SNAP_PX = 2;
/** In degrees. */
const ANGLE_STEP = 0.5;

/** A dimension's stored value, and a function that turns a new value into the keys to write. */
function accessorOf({ get }: Editing, key: string): { value: Json | undefined; as(value: Json): Values } {
  const stored = get(key);
  const field = key.startsWith("constraints.") ? "value" : "distance";
  return isObject(stored)
    ? { value: stored[field], as: (value) => ({ [key]: { ...stored, [field]: value } }) }
    : { value: stored, as: (value) => ({ [key]: value }) };
}

/** How a dimension's value is shown. `unit` is the size of the unit in which it is stored, in mm or degrees. */
function readingOf(
  { description, part }: Editing,
  { key, value }: DimensionLine,
): { measure: Measure; unit: number; number: string } {
  const measure = description?.params.find(({ name }) => key === `params.${name}`)?.measure ?? "length";
  return measure === "angle"
    ? { measure, unit: 1, number: formatLength(value, "mm") }
    : { measure, unit: MILLIMETRES_PER[part.units], number: formatLength(value, part.units) };
}

const nameOf = ({ key }: DimensionLine): string => keyInWords(key.replace(/^constraints\./, "distance."));

function isFormula(value: Json | undefined): boolean {
  try {
    return typeof value === "string" && parseValue(value).references.length > 0;
  } catch {
    return false;
  }
}

const NUDGES: Record<string, number> = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

function Handle({ editing, layout: { line, to, handle } }: { editing: Editing; layout: Layout }): ReactNode {
  const camera = useCamera();
  const drag = useRef<{ start: Vector2; pull: Vector2; was: number; now?: number }>(undefined);
  const { measure, unit, number } = readingOf(editing, line);
  const { as } = accessorOf(editing, line.key);
  const step = measure === "angle" ? ANGLE_STEP : snapStep(MIN_SNAP_PX / camera.zoom / unit, unit !== 1);

  function snapped(value: number): number {
    const rounded = roundForStorage(Math.round(value / step) * step);
    return line.key.startsWith("params.") ? Math.max(step, rounded) : rounded;
  }

  function onPointerDown(event: PointerEvent): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    const pulled = new Vector3(...line.to).addScaledVector(new Vector3(...line.pull), unit).toArray();
    drag.current = {
      start: new Vector2(event.clientX, event.clientY),
      pull: camera.project(pulled).sub(to),
      was: line.value / unit,
    };
  }

  function onPointerMove({ clientX, clientY }: PointerEvent): void {
    if (!drag.current) return;
    const { start, pull, was } = drag.current;
    drag.current.now = snapped(was + new Vector2(clientX, clientY).sub(start).dot(pull) / pull.lengthSq());
    editing.preview(as(drag.current.now));
  }

  function finish(keep: boolean): void {
    const now = drag.current?.now;
    drag.current = undefined;
    if (keep && now !== undefined) editing.set(as(now));
    editing.preview();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const nudge = NUDGES[event.key];
    if (event.key === "Escape" && drag.current) event.stopPropagation();
    if (event.key === "Escape") finish(false);
    if (nudge === undefined) return;
    const { value } = accessorOf(editing, line.key);
    editing.set(as(snapped((typeof value === "number" ? value : line.value / unit) + nudge * step)));
  }

  return (
    <div
      className="handle"
      role="slider"
      tabIndex={0}
      aria-label={`Drag the ${nameOf(line)}`}
      aria-valuenow={Number(number)}
      style={{ left: handle.x, top: handle.y }}
      {...{ onPointerDown, onPointerMove, onKeyDown }}
      onPointerUp={() => finish(true)}
      onPointerCancel={() => finish(false)}
    />
  );
}

function DimensionValue({ editing, layout: { line, label } }: { editing: Editing; layout: Layout }): ReactNode {
  const [isTyping, setTyping] = useState(false);
  const { value, as } = accessorOf(editing, line.key);
  const [name, place] = [nameOf(line), { left: label.x, top: label.y }];
  const isFixed = editing.readOnly || Math.hypot(...line.pull) < MIN_PULL;
  const { measure, number } = readingOf(editing, line);
  const text = `${symbolOf(line.key)}${number}${measure === "angle" ? "°" : ""}`;
  if (!isTyping)
    return (
      <button
        type="button"
        className={isFormula(value) ? "dimension-value formula" : "dimension-value"}
        style={place}
        disabled={isFixed}
        aria-label={`${name} ${text}`}
        title={isFormula(value) ? `${name} = ${value}` : name}
        onClick={() => setTyping(true)}
      >
        {text}
      </button>
    );
  return (
    <div className="dimension-value typing" style={place}>
      <ValueField
        hideLabel
        editing={editing}
        label={`New ${name}`}
        value={value}
        measure={measure}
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
  preview,
}: {
  view: string;
  feature: StoredFeature;
  preview: Preview;
}): ReactNode {
  const editing = useEditing(view, feature);
  const layouts = layOut(useCamera(), preview);
  const at = ({ x, y }: Vector2, by = new Vector2()): string => `${x + by.x} ${y + by.y}`;
  // Dragging would overwrite a formula with a number.
  const isDraggable = ({ key, pull }: DimensionLine): boolean =>
    !editing.readOnly && Math.hypot(...pull) > MIN_PULL && !isFormula(accessorOf(editing, key).value);
  return (
    <>
      <svg className="overlay" aria-hidden="true">
        {layouts.map(({ line, from, to, offset, label }) => (
          <g key={line.key}>
            <path className="extension-line" d={`M${at(from)}L${at(from, offset)}M${at(to)}L${at(to, offset)}`} />
            <circle cx={from.x + offset.x} cy={from.y + offset.y} r={2.5} />
            <path d={`M${at(label)}L${at(from, offset)}L${at(to, offset)}`} />
          </g>
        ))}
      </svg>
      {layouts.map((layout) => (
        <DimensionValue key={layout.line.key} editing={editing} layout={layout} />
      ))}
      {layouts.map(
        (layout) => isDraggable(layout.line) && <Handle key={layout.line.key} editing={editing} layout={layout} />,
      )}
    </>
  );
}

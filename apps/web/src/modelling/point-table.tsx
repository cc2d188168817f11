// One loop of a profile as a table of numbers, for typing exact values and for working without a pointer.
import type { Json, StatedLoop, Value } from "@manyview/part";
import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../controls/button.tsx";
import { Field } from "../controls/field.tsx";
import type { Editing } from "./editing.ts";
import { textOf } from "./fields.tsx";
import { type Corner, type Evaluate, pointOf } from "./loops.ts";
import { readTypedValue } from "./typed-value.ts";

interface TableProps {
  editing: Editing;
  loop: StatedLoop;
  axes: readonly [string, string];
  evaluate: Evaluate;
  change(loop: StatedLoop): void;
}

export function PointTable({
  editing: { part, view, readOnly, description },
  loop,
  axes,
  evaluate,
  change,
}: TableProps): ReactNode {
  const cell = (
    label: string,
    value: Json | undefined,
    write: (value: Value) => void,
    placeholder?: string,
  ): ReactNode => (
    <Field
      key={label}
      hideLabel={Array.isArray(loop)}
      label={label}
      text={textOf(value)}
      placeholder={placeholder}
      readOnly={readOnly}
      read={(text) =>
        placeholder && !text.trim() ? 0 : readTypedValue(text, { measure: "length", kind: "distance" }, part, view)
      }
      write={(next) => write(next as Value)}
    />
  );
  if (!Array.isArray(loop))
    return (
      <div className="stack">
        {cell(`Centre ${axes[0]}`, loop.centre[0], (x) => change({ ...loop, centre: [x, loop.centre[1]] }))}
        {cell(`Centre ${axes[1]}`, loop.centre[1], (y) => change({ ...loop, centre: [loop.centre[0], y] }))}
        {cell("Circle diameter", loop.diameter, (diameter) => change({ ...loop, diameter }))}
      </div>
    );

  function row(corner: Corner, index: number): ReactNode {
    const corners = loop as Corner[];
    const [number, { to, radius, via, open }] = [index + 1, corner];
    const revise = (patch: Partial<Corner>): void => change(corners.with(index, { ...corner, ...patch }));
    const [[x, y], next] = [pointOf(to, evaluate), corners[number % corners.length] ?? corner];
    const [u, v] = pointOf(next.to, evaluate);
    return (
      <tr key={number}>
        <th scope="row">{number}</th>
        <td>{cell(`${axes[0]} of point ${number}`, to[0], (value) => revise({ to: [value, to[1]] }))}</td>
        <td>{cell(`${axes[1]} of point ${number}`, to[1], (value) => revise({ to: [to[0], value] }))}</td>
        <td>
          {cell(
            `Arc to point ${number}`,
            radius,
            (value) => revise({ radius: value || undefined, via: undefined }),
            via ? "Arc" : "Line",
          )}
        </td>
        {description?.openWalls && (
          <td>
            <input
              type="checkbox"
              aria-label={`The wall to point ${number} is open`}
              checked={open === true}
              disabled={readOnly}
              onChange={() => revise({ open: !open || undefined })}
            />
          </td>
        )}
        {!readOnly && (
          <td className="button-group">
            <IconButton
              icon={Plus}
              label={`Add a point after ${number}`}
              onClick={() => change(corners.toSpliced(number, 0, { to: [(x + u) / 2, (y + v) / 2], open: next.open }))}
            />
            <IconButton
              icon={X}
              label={`Remove point ${number}`}
              disabled={corners.length < 3}
              onClick={() => change(corners.toSpliced(index, 1))}
            />
          </td>
        )}
      </tr>
    );
  }

  return (
    <table className="points">
      <thead>
        <tr>
          <td />
          {[...axes, "Arc radius", ...(description?.openWalls ? ["Open"] : [])].map((title) => (
            <th key={title} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{loop.map(row)}</tbody>
    </table>
  );
}

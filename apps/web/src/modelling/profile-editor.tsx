// Edits a feature's profile, with the pointer on the canvas or with the keyboard in the table. Nothing is written until
// the user presses Apply.

import { type MeshChunk, MILLIMETRES_PER, type Preview, type StatedLoop, withValues } from "@manyview/part";
import { X } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { Vector3 } from "three";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Select } from "../controls/select.tsx";
import { sentence } from "../format.ts";
import { useLive } from "../session.ts";
import { usePreviews } from "../viewport/use-previews.ts";
import type { Editing } from "./editing.ts";
import { type Evaluate, evaluator, loopsOf, type Point2, pointOf, valuesOf } from "./loops.ts";
import { PointTable } from "./point-table.tsx";
import { SketchCanvas } from "./sketch-canvas.tsx";

/** The radius to show, in the part's units, when the profile has no size yet. */
const DEFAULT_RADIUS = 10;

/** The part's edges, projected onto the profile's plane, as an SVG path. */
function projectedEdges(
  chunks: MeshChunk[] | undefined,
  frame: Preview["frame"],
  isTurned: boolean,
  unit: number,
): string {
  if (!frame) return "";
  const { origin, axes } = frame;
  const path: string[] = [];
  const [start, x, y] = [new Vector3(...origin), new Vector3(...axes[0]), new Vector3(...axes[isTurned ? 2 : 1])];
  const offset = new Vector3();
  const along = (axis: Vector3): string => (offset.dot(axis) / unit).toFixed(3);
  for (const { edges } of chunks ?? [])
    for (let at = 0; at < edges.length; at += 3) {
      offset.fromArray(edges, at).sub(start);
      path.push(`${at % 6 ? "L" : "M"}${along(x)} ${along(y)}`);
    }
  return path.join("");
}

function extentOf(loop: StatedLoop | undefined, evaluate: Evaluate): { centre: Point2; radius: number } {
  if (loop && !Array.isArray(loop))
    return { centre: pointOf(loop.centre, evaluate), radius: evaluate(loop.diameter) || DEFAULT_RADIUS };
  const points = loop?.length ? loop.map(({ to }) => pointOf(to, evaluate)) : [[0, 0] as const];
  const [x = [0, 0], y = [0, 0]] = ([0, 1] as const).map((axis): Point2 => {
    const all = points.map((point) => point[axis]);
    return [Math.min(...all), Math.max(...all)];
  });
  return {
    centre: [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2],
    radius: Math.max(x[1] - x[0], y[1] - y[0]) || DEFAULT_RADIUS,
  };
}

export function ProfileEditor({ editing, close }: { editing: Editing; close(): void }): ReactNode {
  const { part, view, feature, description, readOnly } = editing;
  const [loops, setLoops] = useState(() => loopsOf(feature.profile));
  const [active, setActive] = useState(0);
  const [isDrawing, setDrawing] = useState(false);
  const evaluate = evaluator(
    part,
    useLive(({ report }) => report?.views[view]),
  );
  const [extent] = useState(() => extentOf(loops[0], evaluate));
  const chunks = useLive(({ meshes }) => meshes[view]);
  const [stored, drawn] = usePreviews(view, [feature, withValues(feature, Object.entries(valuesOf(loops)))]);
  const isTurned = description?.shape === "turned";
  const partEdges = useMemo(
    () => projectedEdges(chunks, stored?.frame, isTurned, MILLIMETRES_PER[part.units]),
    [chunks, stored, isTurned, part.units],
  );
  const change = (loop: StatedLoop): void => setLoops(loops.with(active, loop));

  function start(loop: StatedLoop, index: number): void {
    setLoops(loops.toSpliced(index, 1, loop));
    setActive(index);
    setDrawing(Array.isArray(loop));
  }

  const size = Number((extent.radius / 4).toPrecision(1));
  const about = isDrawing
    ? "Click the corners one after another. To finish, click the first corner again."
    : "Drag a corner to move it. Drag a small dot to add a corner. An arc with a positive radius runs anticlockwise.";
  return (
    <Dialog wide title={`Profile of ${feature.id}, in ${part.units}`} about={about} close={close}>
      <div className="profile">
        <SketchCanvas
          {...{ loops, active, isDrawing, partEdges, extent, readOnly, evaluate, change }}
          inInches={part.units === "in"}
          finish={() => setDrawing(false)}
        />
        <div className="stack">
          <div className="row">
            <Select
              label="Loop"
              value={String(active)}
              options={loops.map((_, index) => [String(index), index ? `Island ${index}` : "Outline"] as const)}
              disabled={isDrawing}
              choose={(index) => setActive(Number(index))}
            />
            {!readOnly &&
              (isDrawing ? (
                <Button onClick={() => setDrawing(false)}>Close the loop</Button>
              ) : (
                <Button onClick={() => start([], active)}>Draw it again</Button>
              ))}
            {!readOnly && active > 0 && (
              <IconButton
                icon={X}
                label="Remove this island"
                onClick={() => {
                  setLoops(loops.toSpliced(active, 1));
                  setActive(0);
                  setDrawing(false);
                }}
              />
            )}
          </div>
          <div className="scroll">
            <PointTable
              editing={editing}
              loop={loops[active] ?? []}
              axes={isTurned ? ["Radius", "Z"] : ["X", "Y"]}
              evaluate={evaluate}
              change={change}
            />
          </div>
          {!readOnly && !isTurned && !isDrawing && (
            <div className="row">
              <Button onClick={() => start([], loops.length)}>Draw an island</Button>
              <Button
                onClick={() => start({ centre: [extent.centre[0], extent.centre[1]], diameter: size }, loops.length)}
              >
                Add a round island
              </Button>
            </div>
          )}
          <ErrorMessage>{!isDrawing && drawn?.problem ? sentence(drawn.problem) : undefined}</ErrorMessage>
          <div className="row actions">
            <Button onClick={close}>{readOnly ? "Close" : "Cancel"}</Button>
            {!readOnly && (
              <Button
                variant="primary"
                disabled={isDrawing || drawn?.problem !== undefined}
                onClick={() => {
                  editing.set(valuesOf(loops));
                  close();
                }}
              >
                Apply
              </Button>
            )}
          </div>
        </div>
      </div>
    </Dialog>
  );
}

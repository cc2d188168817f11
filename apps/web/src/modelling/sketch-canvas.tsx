// The 2D canvas of the profile editor. It draws the loops over the part's edges, with corners that can be dragged.
import type { StatedLoop } from "@manyview/part";
import { type PointerEvent, type ReactNode, useRef, useState } from "react";
import { roundForStorage } from "../format.ts";
import { snapStep } from "../viewport/snapping.ts";
import { type Evaluate, type Point2, pathsOf, pointOf } from "./loops.ts";

interface Props {
  loops: StatedLoop[];
  active: number;
  /** Clicks add corners to the active loop, which is not closed yet. */
  isDrawing: boolean;
  /** The part's edges, as an SVG path. */
  partEdges: string;
  /** What to fit in the picture. */
  extent: { centre: Point2; radius: number };
  inInches: boolean;
  readOnly: boolean;
  evaluate: Evaluate;
  change(loop: StatedLoop): void;
  finish(): void;
}

const [WIDTH, HEIGHT] = [520, 440];
/** The canvas is this many times as high as the extent's radius, which leaves a margin around the profile. */
const HEIGHT_IN_RADII = 2.3;
/** Points snap to the smallest round step that is at least this long on the screen. */
const MIN_SNAP_PX = 4;
const [MIN_ZOOM, MAX_ZOOM] = [0.1, 20];
/** The zoom factor for each pixel that the wheel scrolls. */
const WHEEL_ZOOM = 0.999;

export function SketchCanvas(props: Props): ReactNode {
  const { loops, active, isDrawing, partEdges, extent, inInches, readOnly, evaluate, change, finish } = props;
  const modelSpace = useRef<SVGGElement>(null);
  const [zoom, setZoom] = useState(1);
  const [pointer, setPointer] = useState<Point2>();
  const [dragged, setDragged] = useState<number>();
  const scale = (zoom * HEIGHT) / (HEIGHT_IN_RADII * extent.radius);
  const step = snapStep(MIN_SNAP_PX / scale, inInches);
  const loop = loops[active] ?? [];
  const corners = Array.isArray(loop) ? loop : [];
  const points = (Array.isArray(loop) ? loop.map(({ to }) => to) : [loop.centre]).map((each) =>
    pointOf(each, evaluate),
  );

  function snapped({ clientX, clientY }: PointerEvent): [number, number] {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(modelSpace.current?.getScreenCTM()?.inverse());
    const snap = (value: number): number => roundForStorage(Math.round(value / step) * step);
    return [snap(x), snap(y)];
  }

  function onPointerMove(event: PointerEvent): void {
    const to = snapped(event);
    setPointer(to);
    if (dragged === undefined) return;
    change(
      Array.isArray(loop)
        ? loop.map((each, index) => (index === dragged ? { ...each, to } : each))
        : { ...loop, centre: to },
    );
  }

  const grab = (index: number, insert: boolean) => (event: PointerEvent) => {
    event.stopPropagation();
    if (isDrawing) return index === 0 && corners.length > 2 ? finish() : undefined;
    modelSpace.current?.ownerSVGElement?.setPointerCapture(event.pointerId);
    if (insert) change(corners.toSpliced(index, 0, { to: snapped(event), open: corners[index]?.open }));
    setDragged(index);
  };

  const paths = loops.map((each, index) => pathsOf(each, evaluate, !(isDrawing && index === active)));
  const far = 100 * extent.radius;
  return (
    <svg
      className="sketch-canvas"
      role="img"
      aria-label="The profile. The table beside it has the same points."
      viewBox={`${-WIDTH / 2} ${-HEIGHT / 2} ${WIDTH} ${HEIGHT}`}
      onPointerDown={(event) => isDrawing && change([...corners, { to: snapped(event) }])}
      onPointerMove={onPointerMove}
      onPointerUp={() => setDragged(undefined)}
      onWheel={({ deltaY }) => setZoom(Math.min(MAX_ZOOM, Math.max(MIN_ZOOM, zoom * WHEEL_ZOOM ** deltaY)))}
    >
      <g ref={modelSpace} transform={`scale(${scale} ${-scale}) translate(${-extent.centre[0]} ${-extent.centre[1]})`}>
        <path className="axes" d={`M${-far} 0H${far}M0 ${-far}V${far}`} />
        <path className="part-edges" d={partEdges} />
        <path className="area" d={paths.map(({ whole }) => whole).join("")} />
        <path className="open" d={paths.map(({ open }) => open).join("")} />
        {isDrawing && pointer && points.length > 0 && <path className="open" d={`M${points.at(-1)}L${pointer}`} />}
        {!readOnly &&
          points.flatMap(([x, y], index) => {
            const [[u, v] = [x, y], { radius, via } = { radius: 0, via: undefined }] = [
              points.at(index - 1),
              corners[index],
            ];
            const splits = !isDrawing && radius === undefined && !via;
            const place = `${index}`;
            return [
              splits && (
                <circle
                  key={`between ${place}`}
                  className="midpoint"
                  cx={(x + u) / 2}
                  cy={(y + v) / 2}
                  r={4 / scale}
                  onPointerDown={grab(index, true)}
                />
              ),
              <circle
                key={`corner ${place}`}
                className="corner"
                cx={x}
                cy={y}
                r={5.5 / scale}
                onPointerDown={grab(index, false)}
              />,
            ];
          })}
      </g>
      {corners.map((_, index) => {
        const [[x, y] = [0, 0], label] = [points[index], index + 1];
        return (
          <text key={label} x={(x - extent.centre[0]) * scale + 8} y={(extent.centre[1] - y) * scale - 8}>
            {label}
          </text>
        );
      })}
      <text x={8 - WIDTH / 2} y={HEIGHT / 2 - 8}>
        {pointer?.join(", ")}
      </text>
    </svg>
  );
}

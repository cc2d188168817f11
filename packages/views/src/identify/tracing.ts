// From a rough polygon to an exact profile: the polygon says only which curves bound it, and in what order.
import {
  CHORD_TOLERANCE,
  type Curve,
  cornerOf,
  distance2d,
  heightOver,
  item,
  normalAngle,
  type Profile,
  parameterOf,
  pointAt,
  profileError,
  RESOLUTION,
  type Segment,
  TURN,
  type Vec2,
} from "@manyview/geometry";
import { lineThrough } from "./section.ts";

/** A corner this near to a line lies on it. */
const ON_LINE = RESOLUTION / 100;

/** Where curves cross at a shallow angle, their exact corner may be this many errors away from the polygon's. */
const CORNER_ERRORS = 10;

/** A run that is shorter than this many errors is left out if the profile has no other way to be sound. */
const RAG_ERRORS = 4;
const MAX_RAG_ERROR = 5 * CHORD_TOLERANCE;

/** A short arc that seems to run this far round its circle has in fact been reversed. */
const REVERSED_SWEEP = 0.9 * TURN;

/** A corner of a polygon, and the curve that the edge from there stands for. */
export interface Vertex {
  readonly at: Vec2;
  readonly curve: Curve;
}

export const rectangle = (x0: number, y0: number, x1: number, y1: number): Vertex[] => [
  { at: [x0, y0], curve: { kind: "line", normal: [0, -1], level: -y0 } },
  { at: [x1, y0], curve: { kind: "line", normal: [1, 0], level: x1 } },
  { at: [x1, y1], curve: { kind: "line", normal: [0, 1], level: y1 } },
  { at: [x0, y1], curve: { kind: "line", normal: [-1, 0], level: -x0 } },
];

/** What lies of a convex polygon inside a line. The new edge stands for `curve`. */
export function clipped(polygon: readonly Vertex[], line: Curve, curve = line): Vertex[] {
  const heights = polygon.map(({ at }) => heightOver(line, at));
  const onLine = (index: number): boolean => item(heights, index % heights.length) > -ON_LINE;
  if (heights.every((height) => height < ON_LINE))
    return polygon.map((vertex, index) => (onLine(index) && onLine(index + 1) ? { ...vertex, curve } : vertex));
  return polygon.flatMap((vertex, index): Vertex[] => {
    const next = (index + 1) % polygon.length;
    const [p, q, [x0, y0], [x1, y1]] = [item(heights, index), item(heights, next), vertex.at, item(polygon, next).at];
    const at: Vec2 = [x0 + ((x1 - x0) * p) / (p - q), y0 + ((y1 - y0) * p) / (p - q)];
    if (p > 0) return q > 0 ? [] : [{ at, curve: vertex.curve }];
    return q > 0 ? [vertex, { at, curve }] : [vertex];
  });
}

/** Consecutive edges of the polygon that follow one curve. */
interface Run {
  readonly curve: Curve;
  readonly from: Vec2;
  readonly to: Vec2;
  readonly length: number;
}

function merged(runs: readonly Run[]): Run[] {
  const first = runs.findIndex((run, index) => run.curve !== runs.at(index - 1)?.curve);
  const joined: Run[] = [];
  for (const run of [...runs.slice(Math.max(first, 0)), ...runs.slice(0, Math.max(first, 0))]) {
    const last = joined.at(-1);
    if (last?.curve === run.curve) joined.splice(-1, 1, { ...last, to: run.to, length: last.length + run.length });
    else joined.push(run);
  }
  return joined;
}

const footOn = (curve: Curve, point: Vec2): Vec2 => pointAt(curve, parameterOf(curve, point));

/** Where one run gives way to the next: at the corner of their curves, or by a short line where they have none. */
function junction(before: Run, after: Run, error: number): Vec2[] {
  const corner = cornerOf(before.curve, after.curve, after.from);
  // Near a tangent, a facet can stand for either curve.
  const radius = Math.max(...[before, after].map(({ curve }) => (curve.kind === "circle" ? curve.radius : 0)));
  if (corner && distance2d(corner, after.from) < CORNER_ERRORS * error + Math.sqrt(8 * radius * error)) return [corner];
  const feet = [footOn(before.curve, before.to), footOn(after.curve, after.from)] as const;
  return distance2d(...feet) > RESOLUTION ? [...feet] : [before.curve.kind === "circle" ? feet[0] : feet[1]];
}

/** Whether exact corners leave nothing of a run, or turn it round. */
function vanishes({ curve, length }: Run, from: Vec2, to: Vec2): boolean {
  const advance = parameterOf(curve, to) - parameterOf(curve, from);
  if (curve.kind === "line") return advance < RESOLUTION;
  return (
    length < (TURN / 2) * curve.radius && (distance2d(from, to) < RESOLUTION || normalAngle(advance) > REVERSED_SWEEP)
  );
}

const segmentOn = (curve: Curve, from: Vec2, face: string): Segment =>
  curve.kind === "circle" ? { face, from, centre: curve.centre, clockwise: !curve.convex } : { face, from };

/** Faces are named as a stored profile would name them. `error` is how far the polygon may lie from its curves. */
export function trace(polygon: readonly Vertex[], error: number, prefix = ""): Profile | undefined {
  let runs = merged(
    polygon.map(({ at, curve }, index) => {
      const to = item(polygon, (index + 1) % polygon.length).at;
      return { curve, from: at, to, length: distance2d(at, to) };
    }),
  );
  while (runs.length > 1) {
    const all = runs;
    const junctions = all.map((run, index) => junction(all.at(index - 1) ?? run, run, error));
    const startOf = (index: number): Vec2 => item(junctions, index).at(-1) ?? item(all, index).from;
    const ahead = (index: number): Vec2[] => item(junctions, (index + 1) % all.length);
    const lost = all.filter((run, index) => vanishes(run, startOf(index), item(ahead(index), 0)));
    if (lost.length === 0) {
      const segments = all.flatMap(({ curve }, index): Vertex[] => {
        const [end, next] = ahead(index);
        return [{ at: startOf(index), curve }, ...(end && next ? [{ at: end, curve: lineThrough(end, next) }] : [])];
      });
      const profile = segments.map(({ at, curve }, index) => segmentOn(curve, at, `${prefix}wall${index + 1}`));
      if (!profileError(profile)) return profile;
    }
    // The corner between two faceted walls may be ragged, and a rag may happen to follow some curve.
    const rags =
      lost.length > 0 ? lost : all.filter(({ length }) => length < RAG_ERRORS * Math.min(error, MAX_RAG_ERROR));
    const [shortest] = rags.sort((a, b) => a.length - b.length);
    if (!shortest) return undefined;
    runs = merged(all.filter((run) => run !== shortest));
  }
  const curve = runs[0]?.curve;
  return curve?.kind === "circle" ? wholeCircle(curve, prefix) : undefined;
}

export const wholeCircle = (curve: Curve, prefix = ""): Profile =>
  [0, TURN / 2].map((angle) => segmentOn(curve, pointAt(curve, angle), `${prefix}wall`));

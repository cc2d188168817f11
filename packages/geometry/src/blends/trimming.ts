// The solids that cut the end of a blend to shape where a plane cannot. Each is large enough to cover that end.

import { frameOf } from "../frame.ts";
import type { SweptPrimitive } from "../primitive.ts";
import {
  along2d,
  anticlockwise,
  direction2d,
  distance2d,
  endOf,
  type Profile,
  type Segment,
  TURN,
  type Vec2,
} from "../profile.ts";
import { normalAt, type Surface } from "../surface.ts";
import { extrusionAlong, revolutionAbout, type SweepPath } from "../sweep-path.ts";
import { FLOAT_ERROR, RESOLUTION } from "../tolerances.ts";
import { distance, dot, negate, subtract, type Vec3 } from "../vector.ts";
import { type End, type SolidEdge, vertexOf } from "./edges.ts";
import { parameterOn, type Range, sectionDirectionOn, speedOn, sweepOn } from "./path.ts";
import { type BlendCurve, faceSegmentOf, HIDDEN_FACE } from "./section.ts";

/** `point`, moved by `length` times `direction`. About an axis it stops there. */
function reaching({ turned }: SweepPath, point: Vec2, direction: Vec2, length: number): Vec2 {
  const toAxis = turned && direction[0] < -FLOAT_ERROR ? -point[0] / direction[0] : Infinity;
  return along2d(point, direction, Math.min(length, toAxis));
}

/** A loop without the segments that reaching the axis has left with no length. */
const loopOf = (segments: readonly Segment[]): Profile =>
  anticlockwise(segments.filter(({ from }, index) => distance2d(from, endOf(segments, index)) > RESOLUTION / 2));

const hidden = (from: Vec2): Segment => ({ face: HIDDEN_FACE, from });

/** The parameters within `reach` of a point. */
function rangeAround(path: SweepPath, point: Vec3, reach: number): Range {
  const [at, [radius]] = [parameterOn(path, point), path.flatten(point)];
  const half = !path.turned ? reach : reach < radius ? Math.asin(reach / radius) : TURN / 2;
  return [at - half, at + half];
}

/** What lies beyond a surface near a point, seen along `heading`. Undefined for a surface that is curved both ways. */
export function beyondSurface(
  surface: Surface,
  point: Vec3,
  heading: Vec3,
  reach: number,
  depth: number,
): SweptPrimitive | undefined {
  if (surface.kind === "free" || surface.kind === "torus") return undefined;
  const path =
    surface.kind === "plane"
      ? extrusionAlong(frameOf(point, frameOf(point, surface.normal).axes[0], surface.normal))
      : revolutionAbout(frameOf(surface.point, surface.axis));
  const [at, front] = [parameterOn(path, point), normalAt(surface, point)];
  const normal = sectionDirectionOn(path, at, dot(front, heading) > 0 ? front : negate(front));
  const ends = [1, -1].map((sense) =>
    reaching(path, path.flatten(point), [-sense * normal[1], sense * normal[0]], reach),
  );
  const far = ends.map((each) => reaching(path, each, normal, depth)).reverse();
  return sweepOn(path, loopOf([...ends, ...far].map(hidden)), rangeAround(path, point, reach));
}

const isStraightSided = ({ sides }: SolidEdge): boolean => sides.every(({ curve }) => curve.kind === "line");

/** The three far corners of the area between an edge's legs, from the first leg to the second. */
function farCorners({ path, corner, sides: [a, b] }: SolidEdge, reach: number): Vec2[] {
  const middle = direction2d(corner, along2d(along2d(corner, a.leg, 1), b.leg, 1));
  const [first, last] = [reaching(path, corner, a.leg, reach), reaching(path, corner, b.leg, reach)];
  return [first, reaching(path, first, middle, reach), reaching(path, last, middle, reach), last];
}

/** What a blend leaves of its edge's corner, near a point. Undefined if the edge's faces are curved in its section. */
export function leftByBlend(
  edge: SolidEdge,
  blend: BlendCurve,
  point: Vec3,
  reach: number,
): SweptPrimitive | undefined {
  if (!isStraightSided(edge)) return undefined;
  const rest = [blend.contacts[1], ...farCorners(edge, reach).reverse()].map(hidden);
  return sweepOn(edge.path, loopOf([faceSegmentOf(blend), ...rest]), rangeAround(edge.path, point, reach));
}

/**
 * The corner that a ball leaves between three fillets. `pole` is where the ball touches the flat face that the edges
 * `beside` share, and `third` is the other edge. A point within both solids belongs to the corner.
 */
export function ballCornerOf(
  centre: Vec3,
  pole: Vec3,
  contacts: readonly [Vec3, Vec3],
  third: SolidEdge,
  end: End,
): SweptPrimitive[] | undefined {
  if (!isStraightSided(third)) return undefined;
  const vertex = vertexOf(third, end);
  const [radius, reach] = [distance(centre, pole), 2 * distance(centre, vertex)];
  const about = revolutionAbout(frameOf(centre, subtract(pole, centre), subtract(contacts[0], centre)));
  const turn = parameterOn(about, contacts[1]);
  const outside = anticlockwise([
    { face: "face", from: [0, radius], centre: [0, 0], clockwise: true },
    ...(
      [
        [0, -radius],
        [0, -reach],
        [reach, -reach],
        [reach, radius],
      ] as const
    ).map(hidden),
  ]);
  const at = parameterOn(third.path, centre, third.range[end]);
  const length = Math.min(reach / speedOn(third.path, third.corner), third.path.turned ? TURN / 2 : Infinity);
  return [
    sweepOn(about, outside, [Math.min(0, turn), Math.max(0, turn)]),
    sweepOn(
      third.path,
      loopOf([third.corner, ...farCorners(third, reach)].map(hidden)),
      end === 0 ? [at - length, at] : [at, at + length],
    ),
  ];
}

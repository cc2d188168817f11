// Sections that are given by their corners, some of which are rounded.
import {
  anticlockwise,
  distance2d,
  type Extent,
  endOf,
  extentOf,
  type Frame,
  item,
  orient2d,
  type Profile,
  RESOLUTION,
  type Segment,
  TOLERANCE,
  type Vec2,
} from "@manyview/geometry";

/** It starts the straight face that it names. With `round`, an arc takes its place. */
export interface Corner {
  readonly face: string;
  readonly from: Vec2;
  readonly round?: { readonly face: string; readonly radius: number | undefined };
}

function segmentsAt({ face, from: corner, round }: Corner, before: Vec2, after: Vec2): Segment[] {
  if (!round?.radius || round.radius < RESOLUTION) return [{ face, from: corner }];
  const toward = (point: Vec2): Vec2 => {
    const length = distance2d(corner, point);
    return [(point[0] - corner[0]) / length, (point[1] - corner[1]) / length];
  };
  const out = ([x, y]: Vec2, by: number): Vec2 => [corner[0] + x * by, corner[1] + y * by];
  const [u, v] = [toward(before), toward(after)];
  const angle = Math.acos(u[0] * v[0] + u[1] * v[1]);
  const setback = round.radius / Math.tan(angle / 2);
  const centre = out([u[0] + v[0], u[1] + v[1]], round.radius / Math.sin(angle));
  return [
    { face: round.face, from: out(u, setback), centre, clockwise: orient2d(before, corner, after) < 0 },
    { face, from: out(v, setback) },
  ];
}

/** The corners may run either way round. A face that the radii consume is left out. */
export function sectionThrough(corners: readonly Corner[]): Profile {
  const pointAt = (index: number): Vec2 => item(corners, (index + corners.length) % corners.length).from;
  const segments = corners.flatMap((corner, index) => segmentsAt(corner, pointAt(index - 1), pointAt(index + 1)));
  return anticlockwise(segments.filter(({ from }, index) => distance2d(from, endOf(segments, index)) > TOLERANCE));
}

/** The corners are (radius, z), and the section is revolved about the frame's z. */
export const ringExtent = (frame: Frame, corners: readonly Corner[]): Extent =>
  extentOf({ kind: "revolution", frame, profile: sectionThrough(corners) });
